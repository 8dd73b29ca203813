"""The one way from Python to a query, here or on a cluster."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Set
from typing import Any, TypeAlias

import numpy as np

from . import _core
from ._common import Batch, Columns, Numbers, Text, as_batch, one_or_more, path_list, refuse_table
from .errors import ArgumentError

Pairs: TypeAlias = Mapping[Any, tuple[Text, Text]] | Iterable[tuple[Text, Text]]
Keywords: TypeAlias = Mapping[str, Any]


def as_names(keys: Iterable[object]) -> list[Text]:
    return [key if isinstance(key, bytes) else str(key) for key in keys]


def primers_of(pairs: Any) -> tuple[list[Text], list[Text]]:
    """The primers two by two, and a name for each."""
    refuse_table(pairs, "pairs of primers, such as zip(table['forward'], table['reverse'])")
    named = pairs if isinstance(pairs, Mapping) else dict(enumerate(pairs, 1))
    if any(isinstance(pair, str | bytes | Mapping | Set) for pair in named.values()):
        raise TypeError("expected pairs of a forward and a reverse primer")
    primers = [primer for forward, reverse in named.values() for primer in (forward, reverse)]
    return primers, [name for name in as_names(named) for _ in range(2)]


def start(
    index: _core.Index | _core.WordIndex, name: str, keywords: Keywords, as_text: bool, dispatcher: object
) -> _core.Run:
    options = dict(keywords)
    threads = options.pop("threads", None) or 0
    if isinstance(options.get("context"), tuple):
        options["before"], options["after"] = options.pop("context")
    if options.get("source") is not None:
        options["source"] = path_list(options["source"])
        if not options["source"]:
            raise ArgumentError("source is empty; leave it out to search every source")
    if "plot" in options:
        options["plot"] = bool(options["plot"])
    return _core.Run(index, name, options, threads, as_text, dispatcher)


def labelled(columns: Columns, place: str, keys: list[object] | None) -> Columns:
    if keys is not None:
        columns["label"] = np.fromiter(keys, object)[columns[place]]
    return columns


def results(
    index: _core.Index | _core.WordIndex,
    name: str,
    batches: Iterable[Text | Batch | Pairs],
    keywords: Keywords,
    dispatcher: object = None,
) -> Iterator[Columns]:
    """The rows for each batch. A query that takes no batches gives one result."""
    run = start(index, name, keywords, False, dispatcher)
    place = run.place_name()
    keys: deque[list[object] | None] = deque([] if place else [None])
    batch: Any
    for batch in batches:
        if not place:
            raise TypeError(f"{name} takes keywords, and no batch of patterns")
        keys.append(list(batch) if isinstance(batch, Mapping) else None)
        patterns, names = primers_of(batch) if place == "pair" else (one_or_more(batch), [])
        for columns in run.add(patterns, names, ()):
            yield labelled(columns, place, keys.popleft())
    for columns in run.finish():
        yield labelled(columns, place, keys.popleft())
    if keywords.get("plot"):
        run.save_plot(keywords["plot"])


def result(
    index: _core.Index | _core.WordIndex, name: str, batch: Text | Batch | Pairs | None, keywords: Keywords
) -> Columns:
    found = list(results(index, name, () if batch is None else (batch,), keywords))
    if not found:
        raise TypeError(f"{name} needs patterns")
    return found[0]


def counts(
    index: _core.Index | _core.WordIndex, batches: Iterable[Batch], keywords: Keywords, dispatcher: object = None
) -> Iterator[Numbers]:
    """A count for each pattern of each batch. One that is skipped has no row, and counts 0."""
    for key, method in ("by_record", "count_by_record"), ("by_source", "count_by_source"), ("matrix", "matrix"):
        if key in keywords:
            raise TypeError(f"unknown option {key!r}; call {method}")
    sizes: deque[int] = deque()

    def measured(batch: Batch) -> tuple[Text, ...]:
        patterns = tuple(as_batch(batch))
        sizes.append(len(patterns))
        return patterns

    for columns in results(index, "count", map(measured, batches), keywords, dispatcher):
        found, size = columns["count"], sizes.popleft()
        if len(found) < size:
            found = np.zeros(size, np.int64)
            found[columns["pattern"]] = columns["count"]
        yield found


def sam(index: _core.Index, reads: Batch, qualities: Batch, keywords: Keywords, dispatcher: object = None) -> str:
    named = reads if isinstance(reads, Mapping) else dict(enumerate(as_batch(reads), 1))
    if isinstance(qualities, Mapping):
        qualities = [qualities[name] for name in named]
    run = start(index, "locate", {**keywords, "sam": True}, True, dispatcher)
    return "".join(run.add(named.values(), as_names(named), qualities) + run.finish())
