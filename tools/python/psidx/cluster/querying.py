"""Counting and locating on a cluster, from Python."""

import functools
import pickle
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple, TypeVar, Unpack

import numpy as np
from distributed import Client

from .. import _core
from .._common import Batch, Columns, Numbers, as_batch, table
from ..errors import InputWarning
from ..index import Index
from ..options import Flanks, SearchOptions, locating_options, search_options
from .dispatch import Dispatcher
from .mapping import Part

Answer = TypeVar("Answer")


class Locating(NamedTuple):
    options: Mapping[str, Any]
    context: Flanks
    chars: bool
    max_hits: int | None


def count_in(options: Mapping[str, Any], part: Part, batch: bytes) -> Numbers:
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # The client has given them.
        return _core.count(part.open(), pickle.loads(batch), search_options(options))


def locate_in(locating: Locating, part: Part, batch: bytes) -> Columns:
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return table(_core.locate(part.open(), pickle.loads(batch), locating_options(*locating)))


def joined(parts: list[Columns]) -> Columns:
    """The hits of consecutive shards, by pattern."""
    hits = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
    order = np.argsort(hits["pattern"], kind="stable")
    return {key: values[order] for key, values in hits.items()}


def ask_shards(
    dispatcher: Dispatcher[Answer], index: Index, batches: Iterable[Batch], options: _core.SearchOptions
) -> Iterator[list[Answer]]:
    """For each batch in order, the answers for consecutive groups of shards."""
    division = _core.division_for(options)
    checker = _core.PatternChecker(index._core, options)
    for batch in batches:
        checked = pickle.dumps(checker.check(as_batch(batch)))
        dispatcher.send(index.path, index._core.fingerprint(), index._core.shard_count(), division, checked)
        while dispatcher.is_busy():
            yield list(dispatcher.receive())
    checker.report()
    while dispatcher.pending:
        yield list(dispatcher.receive())


def count(
    client: Client, index: Index, batches: Iterable[Batch], **options: Unpack[SearchOptions]
) -> Iterator[Numbers]:
    """What `index.count_many` gives, for each batch."""
    dispatcher = Dispatcher(client, functools.partial(count_in, {**options, "strict": False}))
    for parts in ask_shards(dispatcher, index, batches, search_options(options)):
        yield np.sum(parts, axis=0)


def locate(
    client: Client,
    index: Index,
    batches: Iterable[Batch],
    *,
    context: Flanks = None,
    chars: bool = False,
    max_hits: int | None = None,
    **options: Unpack[SearchOptions],
) -> Iterator[Columns]:
    """What `index.locate_many` gives, for each batch."""
    locating = Locating({**options, "strict": False}, context, chars, max_hits)
    dispatcher = Dispatcher(client, functools.partial(locate_in, locating))
    for parts in ask_shards(dispatcher, index, batches, locating_options(options, context, chars, max_hits)):
        yield table(joined(parts), index.name)
