"""Sends batches to the workers, each of which has its own shards."""

import functools
import itertools
from collections import deque
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Generic, TypeVar

from distributed import Client, Future

from .._core import Division
from .mapping import Part

Answer = TypeVar("Answer")


def shares(shards: int, workers: int) -> list[range]:
    """The shards of each worker that has any."""
    groups = min(shards, workers)
    return [range(*ends) for ends in itertools.pairwise(group * shards // groups for group in range(groups + 1))]


class Dispatcher(Generic[Answer]):
    """Has workers call `ask(part, batch)`, for a few batches ahead of the one that is received."""

    def __init__(self, client: Client, ask: Callable[[Part, bytes], Answer]) -> None:
        self.client = client
        self.ask = ask
        self.pending: deque[deque[Future[Answer]]] = deque()
        self.turn = 0
        self.most_pending = 0

    def send(self, path: Path, fingerprint: int, shards: int, division: Division, batch: bytes) -> None:
        self.client.wait_for_workers(1)
        workers: list[str | None] = [*sorted(self.client.nthreads())] or [None]
        groups = shares(shards, 1 if division == Division.none else len(workers))
        teams = len(workers) // len(groups)
        # A task, which Dask can run again, as it could not scattered data.
        shared_batch = self.client.submit(bytes, batch, pure=False)
        futures: deque[Future[Answer]] = deque()
        # With workers to spare, those that hold the same shards take turns.
        for group, worker in zip(groups, workers[self.turn % teams * len(groups) :], strict=False):
            size = 1 if division == Division.by_shard else len(group)
            for first in group[::size]:
                task = functools.partial(self.ask, Part(path.absolute(), fingerprint, first, size))
                where = {"workers": worker, "allow_other_workers": bool(worker)}
                futures.append(self.client.submit(task, shared_batch, pure=False, **where))
        self.pending.append(futures)
        self.turn += 1
        self.most_pending = 2 * teams

    def is_busy(self) -> bool:
        return len(self.pending) > self.most_pending

    def receive(self) -> Iterator[Answer]:
        """The answers to the oldest batch, in the order of their shards. Each is fetched when it is wanted."""
        futures = self.pending.popleft()
        return (futures.popleft().result() for _ in range(len(futures)))


def verify_part(part: Part, _batch: bytes) -> None:
    part.verify()


def verify_shards(client: Client, path: Path, fingerprint: int, shards: int) -> None:
    """Each is checked by the worker that will search it, which then has it in cache."""
    dispatcher = Dispatcher(client, verify_part)
    dispatcher.send(path, fingerprint, shards, Division.by_worker, b"")
    list(dispatcher.receive())
