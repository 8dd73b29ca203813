"""psidx-cluster. psidx's own code parses the command line and prints; this connects it to Dask."""

import contextlib
import functools
import importlib.util
import logging
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import _core
from ..errors import Error, InputWarning
from .keywords import build_keywords
from .patience import patiently

# Dask is imported late: it takes a second, and may not be installed.
if TYPE_CHECKING:
    from distributed import LocalCluster


def say(message: str) -> None:
    print(f"psidx-cluster: {_core.printable(message)}", file=sys.stderr)


def local_cluster(workers: int) -> "LocalCluster":
    from distributed import LocalCluster

    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=0,  # Dask would count mapped shards as memory in use.
        silence_logs=logging.CRITICAL,
    )


class Connection:
    """What `_core.run_client` calls: `connect` when there is work, and then `build`, or the others for a query."""

    def __init__(self, words: list[str], cleanup: contextlib.ExitStack) -> None:
        self.words = words
        self.cleanup = cleanup

    def wait_for_shards(self, folder: Path) -> None:
        if os.path.exists(folder / "manifest"):
            patiently(folder, lambda: _core.Index.open(folder))

    def connect(self, scheduler: str, local: int, threads: int, quiet: bool) -> None:
        if importlib.util.find_spec("distributed") is None:
            raise Error("Dask is not installed; run: pip install 'psidx[cluster]'")
        from distributed import Client

        from .answering import CommandLine, answer
        from .dispatch import Dispatcher

        cores = len(os.sched_getaffinity(0))
        self.local_workers = 0 if scheduler else local or cores
        self.threads = threads or (0 if scheduler else max(1, cores // self.local_workers))
        self.quiet = quiet
        logging.disable(logging.WARNING)  # Dask tells of each task that it runs again.
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = lambda message, *_, **__: self.note(f"warning: {message}")
        cluster = scheduler or self.cleanup.enter_context(local_cluster(self.local_workers))
        self.client = self.cleanup.enter_context(Client(cluster))
        line = CommandLine(self.words, self.threads, os.getcwd(), _core.version)
        self.dispatcher = Dispatcher(self.client, functools.partial(answer, line))

    def note(self, message: str) -> None:
        if not self.quiet:
            say(message)

    def send(self, path: Path, fingerprint: int, shards: int, division: _core.Division, batch: bytes) -> None:
        self.dispatcher.send(path, fingerprint, shards, division, batch)

    def is_busy(self) -> bool:
        return self.dispatcher.is_busy()

    def receive(self) -> Iterator[bytes]:
        return self.dispatcher.receive()

    def build(
        self, inputs: list[str], folder: str, shard_size: int, given: Sequence[tuple[str, str | None]]
    ) -> dict[str, Any]:
        from distributed.system import MEMORY_LIMIT

        from .building import build

        options = build_keywords(given) | {"threads": self.threads}
        if self.local_workers:
            options.setdefault("memory", MEMORY_LIMIT // 2 // self.local_workers)
        info = build(self.client, inputs, folder, shard_size, self.note, **options).info()
        self.note(f"{folder}: {info['records']:,} records, {info['symbols']:,} symbols, {info['bytes']:,} bytes")
        return info


def main() -> int:
    words = sys.argv[1:]
    try:
        with contextlib.ExitStack() as cleanup:
            return _core.run_client(words, Connection(words, cleanup))
    except KeyboardInterrupt:
        return 130
    except Exception as error:  # Dask's errors, such as a task that kills every worker, have no common family.
        say(f"error: {str(error) or type(error).__name__}")
        return 2
