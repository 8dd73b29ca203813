"""The cluster of `--local`, on a machine that others may share."""

import contextlib
import logging
import tempfile
from collections.abc import Iterator
from typing import NamedTuple

import dask
from distributed import LocalCluster

from .. import _core
from ..errors import MemoryLimitError

# What Python takes with Dask and NumPy loaded, and some room.
PROCESS_BYTES = 100 << 20


class Shares(NamedTuple):
    """The number of workers, and the threads and bytes that each may use."""

    workers: int
    threads: int
    memory: int

    @classmethod
    def of_this_machine(cls, workers: int = 0) -> "Shares":
        """Unless told, a worker for each core, as long as each has a fair room for its work."""
        cores, memory = _core.available_threads(), _core.available_memory()
        workers = workers or max(1, min(cores, memory // (4 * PROCESS_BYTES)))
        spare = memory - (workers + 1) * PROCESS_BYTES  # The client is a process too.
        if spare <= 0:
            raise MemoryLimitError(
                f"--local {workers}: each worker takes {PROCESS_BYTES >> 20}M before it begins, as does the client, "
                f"and {memory >> 20}M is available; give a smaller --local, or ask for more memory"
            )
        return cls(workers, max(1, cores // workers), spare // workers)


@contextlib.contextmanager
def local_cluster(workers: int) -> Iterator[LocalCluster]:
    """Its ports admit only those who hold a key that is made for this run, and its HTTP servers have no page."""
    no_pages: dict[str, list[str]] = {f"distributed.{role}.http.routes": [] for role in ("scheduler", "worker")}
    # Workers import from their scratch folders, which by default lie under a name that anyone can take first.
    with (
        tempfile.TemporaryDirectory(prefix="psidx-") as scratch,
        dask.config.set({"temporary-directory": scratch, **no_pages}),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            security=True,
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            memory_limit=0,  # Dask would count mapped shards as memory in use.
            silence_logs=logging.CRITICAL,
        ) as cluster,
    ):
        yield cluster
