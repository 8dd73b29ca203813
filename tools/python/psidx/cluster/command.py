"""psidx-cluster. psidx's own code parses the command line and prints; this connects it to Dask."""

import contextlib
import importlib.util
import logging
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from .. import _core
from ..errors import Error, InputWarning, IoError, message_of
from .keywords import build_keywords
from .patience import patiently


def say(message: str) -> None:
    print(f"psidx-cluster: {_core.printable(message)}", file=sys.stderr)


class NoteHandler(logging.Handler):
    def __init__(self, note: Callable[[str], None]) -> None:
        super().__init__()
        self.note = note

    def emit(self, record: logging.LogRecord) -> None:
        self.note(message_of(record.msg).with_flags)


class Connection:
    """What `_core.run_client` calls: `connect` when there is work, and then `build`, or the `dispatcher`."""

    def __init__(self, cleanup: contextlib.ExitStack) -> None:
        self.cleanup = cleanup

    def open(self, path: Path) -> _core.Index:
        try:
            return _core.Index.open(path, False)
        except IoError:
            if not os.path.exists(path / "manifest"):
                raise
            return patiently(path, lambda: _core.Index.open(path, False))

    def connect(self, scheduler: str, local: int, threads: int, quiet: bool) -> None:
        # Dask is imported late: it takes a second, and may not be installed.
        for package in ("distributed",) if scheduler else ("distributed", "cryptography"):
            if importlib.util.find_spec(package) is None:
                raise Error(f"the package {package} is not installed; run: pip install 'psidx[cluster]'")
        from distributed import Client

        from .answering import query_dispatcher
        from .local import Shares, local_cluster

        self.shares = Shares(0, 0, 0) if scheduler else Shares.of_this_machine(local)
        self.threads = threads or self.shares.threads
        self.quiet = quiet
        # Dask warns of each task that it runs again.
        for handler in filter(None, [*logging.getLogger("distributed").handlers, logging.lastResort]):
            handler.setLevel(logging.ERROR)
        notes = logging.getLogger("psidx")
        notes.setLevel(logging.INFO)
        notes.addHandler(NoteHandler(self.note))
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = lambda message, *_, **__: self.note(f"warning: {message_of(message).with_flags}")
        cluster = scheduler or self.cleanup.enter_context(local_cluster(self.shares.workers))
        self.client = self.cleanup.enter_context(Client(cluster))
        self.dispatcher = query_dispatcher(self.client, self.threads)

    def note(self, message: str) -> None:
        if not self.quiet:
            say(message)

    def verify(self, path: Path, fingerprint: int, shards: int) -> None:
        from .dispatch import verify_shards

        verify_shards(self.client, path, fingerprint, shards)

    def build(
        self, inputs: list[str], folder: str, shard_size: int, given: Sequence[tuple[str, str | None]]
    ) -> dict[str, Any]:
        from .building import build

        options = {"memory": self.shares.memory, **build_keywords(given), "threads": self.threads}
        info = build(self.client, inputs, folder, shard_size, self.note, **options).info()
        self.note(f"{folder}: {info['records']:,} records, {info['symbols']:,} symbols, {info['bytes']:,} bytes")
        return info


def main() -> int:
    words = sys.argv[1:]
    try:
        with contextlib.ExitStack() as cleanup:
            return _core.run_client(words, Connection(cleanup))
    except KeyboardInterrupt:
        return 130
    except Exception as error:  # Dask's errors, such as a task that kills every worker, have no common family.
        say(f"error: {message_of(error).with_flags or type(error).__name__}")
        return 2
