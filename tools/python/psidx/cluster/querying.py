"""Sends batches of patterns to the workers, each of which keeps its own shards mapped."""

import functools
import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, Unpack

import numpy as np
from distributed import Client

from .._common import Columns, Numbers, Text, table
from ..index import Index, SearchOptions

Answer = TypeVar("Answer")
Patterns = Sequence[Text]


class ShardFile(NamedTuple):
    path: Path
    modified: int  # Keeps a worker from answering out of an older file of that name.
    first_record: int


@functools.lru_cache(maxsize=16384)  # Linux allows a process 65,530 mappings.
def mapped(shard: ShardFile) -> Index:
    return Index(shard.path)


def count_in(shards: list[ShardFile], options: SearchOptions, patterns: Patterns) -> Numbers:
    total = np.zeros(len(patterns), dtype=np.int64)
    for shard in shards:
        total += mapped(shard).count_many(patterns, **options)
    return total


def locate_in(shards: list[ShardFile], options: dict[str, Any], patterns: Patterns) -> Columns:
    parts = [mapped(shard).locate_many(patterns, **options) for shard in shards]
    for shard, hits in zip(shards, parts, strict=True):
        hits["record"] += shard.first_record
        del hits["name"]  # Only the manifest knows which names repeat.
    return joined(parts, options["max_hits"])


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


def ask_shards(
    client: Client, index: Index, batches: Iterable[Patterns], ask: Callable[..., Answer], options: object
) -> Iterator[list[Answer]]:
    """For each batch in order, the answers of `ask(shards, options, patterns)` for consecutive groups of shards."""
    shards = [ShardFile(path, path.stat().st_mtime_ns, first) for path, first in index.info()["shards"]]
    pending: deque[list[Any]] = deque()
    for turn, batch in enumerate(batches):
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
                client.submit(task, options, patterns, workers=worker, allow_other_workers=bool(worker), pure=False)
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
    for parts in ask_shards(client, index, batches, count_in, options):
        yield np.sum(parts, axis=0)


def locate(
    client: Client,
    index: Index,
    batches: Iterable[Patterns],
    *,
    context: int | tuple[int, int] | None = None,
    max_hits: int | None = None,
    **options: Unpack[SearchOptions],
) -> Iterator[Columns]:
    """What `index.locate_many` gives, for each batch, though `max_hits` may choose other hits."""
    for parts in ask_shards(client, index, batches, locate_in, {"context": context, "max_hits": max_hits, **options}):
        yield table(joined(parts, max_hits), index.name)
