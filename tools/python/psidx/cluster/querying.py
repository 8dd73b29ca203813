"""Sends batches of patterns to the workers, each of which keeps its own shards mapped."""

import functools
import pickle
import re
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, Unpack

import numpy as np
from distributed import Client

from .. import _core
from .._common import Columns, Numbers, Text, table
from ..errors import InputWarning, warn
from ..index import Index
from ..options import Flanks, SearchOptions, locating_options, search_options

Answer = TypeVar("Answer")
Patterns = Sequence[Text]


class ShardFile(NamedTuple):
    path: Path
    modified: int  # Keeps a worker from answering out of an older file of that name.
    first_record: int


class Work(NamedTuple):
    batch: object
    is_for_whole_index: bool  # One worker then opens all the shards, and the others take other batches.


@functools.lru_cache(maxsize=16384)  # Linux allows a process 65,530 mappings.
def mapped(shard: ShardFile) -> Index:
    return Index(shard.path)


def count_in(shards: list[ShardFile], options: SearchOptions, patterns: Patterns) -> Numbers:
    total = np.zeros(len(patterns), dtype=np.int64)
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # The client has given them.
        for shard in shards:
            total += mapped(shard).count_many(patterns, **options)
    return total


class Locating(NamedTuple):
    options: Mapping[str, Any]
    context: Flanks
    chars: bool
    max_hits: int | None


def locate_in(shards: list[ShardFile], request: tuple[Locating, bool], patterns: Patterns) -> Columns:
    locating, cuts_characters = request
    settings = locating_options(*locating)
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        parts = [table(_core.locate(mapped(shard)._core, patterns, settings, cuts_characters)) for shard in shards]
    for shard, hits in zip(shards, parts, strict=True):
        hits["record"] += shard.first_record
    return joined(parts, locating.max_hits)


def joined(parts: list[Columns], max_hits: int | None) -> Columns:
    """The hits of consecutive shards, by pattern, with the first `max_hits` of each."""
    hits = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
    order = np.argsort(hits["pattern"], kind="stable")
    if max_hits is not None:
        order = order[rank_in_pattern(hits["pattern"][order]) < max_hits]
    return {key: values[order] for key, values in hits.items()}


def rank_in_pattern(patterns: Numbers) -> Numbers:
    """For each row of a sorted column, how many rows of the same pattern come before it."""
    return np.arange(len(patterns)) - np.searchsorted(patterns, patterns)


def checked(index: Index, batches: Iterable[Patterns], options: Mapping[str, Any]) -> Iterator[Patterns]:
    """The patterns as they are to be sought. Only the whole index can tell what is doubtful in them."""
    checker = _core.PatternChecker(index._core, search_options(options))
    for batch in batches:
        yield checker.check(batch, ())
    checker.report()


def needs_whole_index(options: Mapping[str, Any], patterns: Patterns, content: str) -> bool:
    """The best hits are the best of all shards, and names are the manifest's. A shard with no gap would drop gaps."""
    if options.get("best") or not isinstance(options.get("circular", False), bool):
        return True
    return content != "text" and re.search(r"[-.*]", "".join(map(str, patterns))) is not None


def searches(index: Index, batches: Iterable[Patterns], options: Mapping[str, Any]) -> Iterator[Work]:
    content = index.info()["content"]
    return (Work(batch, needs_whole_index(options, batch, content)) for batch in checked(index, batches, options))


def ask_shards(
    client: Client, index: Index, work: Iterable[Work], ask: Callable[..., Answer], request: object
) -> Iterator[list[Answer]]:
    """For each batch in order, the answers of `ask(shards, request, batch)` for consecutive groups of shards."""
    parts = [ShardFile(path, path.stat().st_mtime_ns, first) for path, first in index.info()["shards"]]
    whole = [ShardFile(index.path, index.path.stat().st_mtime_ns, 0)]
    pending: deque[list[Any]] = deque()
    for turn, (batch, is_for_whole_index) in enumerate(work):
        shards = whole if is_for_whole_index else parts
        client.wait_for_workers(1)
        workers: list[str | None] = [*sorted(client.nthreads())] or [None]
        groups = min(len(workers), len(shards))
        # A task, which Dask can run again, as it could not scattered data; pickled, or Dask would walk the list.
        patterns = client.submit(pickle.loads, pickle.dumps(batch), pure=False)
        futures = []
        for group in range(groups):
            task = functools.partial(ask, shards[group * len(shards) // groups : (group + 1) * len(shards) // groups])
            # With workers to spare, those that hold the same shards take turns.
            worker = workers[group + groups * (turn % (len(workers) // groups))]
            futures.append(
                client.submit(task, request, patterns, workers=worker, allow_other_workers=bool(worker), pure=False)
            )
        pending.append(futures)
        while len(pending) > 2 * (len(workers) // groups):
            yield client.gather(pending.popleft())
    while pending:
        yield client.gather(pending.popleft())


def count(
    client: Client, index: Index, batches: Iterable[Patterns], **options: Unpack[SearchOptions]
) -> Iterator[Numbers]:
    """What `index.count_many` gives, for each batch."""
    for parts in ask_shards(client, index, searches(index, batches, options), count_in, {**options, "strict": False}):
        yield np.sum(parts, axis=0)


def locate(
    client: Client,
    index: Index,
    batches: Iterable[Patterns],
    *,
    context: Flanks = None,
    chars: bool = False,
    max_hits: int | None = None,
    cuts_characters: bool = False,
    **options: Unpack[SearchOptions],
) -> Iterator[Columns]:
    """What `index.locate_many` gives, for each batch, though `max_hits` may choose other hits.

    `cuts_characters` leaves context as the command prints it, to the byte.
    """
    request = Locating({**options, "strict": False}, context, chars, max_hits), cuts_characters
    for parts in ask_shards(client, index, searches(index, batches, options), locate_in, request):
        yield table(joined(parts, max_hits), index.name)


def answer_in(
    shards: list[ShardFile], answer: Callable[[Index, Any], Answer], batch: object
) -> tuple[Answer, list[str]]:
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        return answer(mapped(shards[0]), batch), [str(warning.message) for warning in caught or ()]


def in_turns(
    client: Client, index: Index, batches: Iterable[object], answer: Callable[[Index, Any], Answer]
) -> Iterator[Answer]:
    """`answer(index, batch)` for each batch, by workers that each open the whole index. No warning is given twice."""
    said: set[str] = set()
    for [(result, messages)] in ask_shards(client, index, (Work(batch, True) for batch in batches), answer_in, answer):
        for message in messages:
            if message not in said:
                said.add(message)
                warn(message)
        yield result
