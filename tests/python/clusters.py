"""What the tests of psidx-cluster share: running commands, and a real scheduler and workers on loopback."""

import contextlib
import json
import multiprocessing
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from distributed import Client

from psidx.cluster.command import main

# Importing Dask takes most of a short command's time, so most commands are forked from a process that has done it.
FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload(["distributed", "psidx.cluster.building", "psidx.cluster.command"])


class Outcome(NamedTuple):
    status: int | None
    stdout: str
    stderr: str


def run_main(words: list[str], folder: Path, environment: dict[str, str]) -> None:
    for stream in (1, 2):
        os.dup2(os.open(folder / str(stream), os.O_WRONLY | os.O_CREAT), stream)
    os.environ.update(environment)
    sys.argv = words
    os._exit(main())


def outcome_of(line: str) -> Outcome:
    """Its texts have a character for each byte."""
    words = shlex.split(line)
    if words[0] != "psidx-cluster" or "--scheduler" not in words:
        result = subprocess.run(words, capture_output=True, timeout=120)
        return Outcome(result.returncode, result.stdout.decode("latin-1"), result.stderr.decode("latin-1"))
    with tempfile.TemporaryDirectory() as folder:
        process = FORKS.Process(target=run_main, args=(words, Path(folder), dict(os.environ)))
        process.start()
        process.join(120)
        process.kill()
        return Outcome(process.exitcode, *(Path(folder, stream).read_bytes().decode("latin-1") for stream in "12"))


def run(line: str, status: int = 0) -> Outcome:
    result = outcome_of(line)
    assert result.status == status, result.stderr
    return result


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def letters(alphabet: bytes, size: int, seed: int) -> str:
    return np.random.default_rng(seed).choice(np.frombuffer(alphabet, np.uint8), size).tobytes().decode()


class Cluster(NamedTuple):
    address: str
    client: Client
    start_worker: Callable[[], None]

    def workers(self) -> dict[str, int]:
        """Each worker's address and process."""
        return dict(self.client.run(os.getpid))

    def run_and_kill_a_worker(self, line: str, under_way: Callable[[], object]) -> None:
        """Runs a command to its end, with its output in out.txt; a worker dies with tasks in hand."""
        victim, process = next(iter(self.workers().items()))
        with (
            open("out.txt", "w") as out,
            subprocess.Popen([*line.split(), "--scheduler", self.address], stdout=out) as job,
        ):
            try:
                wait_until(lambda: job.poll() is not None or under_way())
                os.kill(process, signal.SIGSTOP)  # So that it cannot finish its tasks between a look and the kill.
                wait_until(lambda: job.poll() is not None or self.client.processing()[victim])
                os.kill(process, signal.SIGKILL)
                assert job.poll() is None, "it ended before a worker could be killed"
                assert job.wait(300) == 0
            finally:
                job.kill()
        self.start_worker()
        wait_until(lambda: len(self.client.nthreads().keys() - {victim}) == 2)


@contextlib.contextmanager
def cluster_on_loopback(folder: Path) -> Iterator[Cluster]:
    """Its processes have another working folder than the tests."""
    with contextlib.ExitStack() as stack:

        def start(role: str, *options: str) -> None:
            local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            words = [sys.executable, "-m", f"distributed.cli.dask_{role}", *local, *options]
            process = stack.enter_context(subprocess.Popen(words, cwd=folder, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)

        def start_worker() -> None:
            start("worker", address, "--no-nanny", "--nthreads", "1", "--memory-limit", "2GB")

        contact = folder / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", str(contact))
        wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        start_worker()
        start_worker()
        client = stack.enter_context(Client(address))
        client.wait_for_workers(2, timeout=120)
        yield Cluster(address, client, start_worker)
