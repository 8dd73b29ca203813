"""The one timer: it runs a whole command, from start to exit."""

import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]

# Commands write to one file in memory, so that output is paid for, can be checked, and waits for no disk.
_OUTPUT = os.memfd_create("output")


class RaceError(Exception):
    """A wrong answer or a failed command: no figure may come of it."""


class CommandError(RaceError):
    """A command that failed."""


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise RaceError(complaint)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@dataclass(frozen=True)
class Cost:
    """Seconds, and bytes: those resident at the peak, if that was asked for, and those read from the disk."""

    wall: float
    cpu: float
    peak: int
    read: int


def run(command: Command, folder: Path | None = None, stdin: bytes = b"", peak: bool = False) -> tuple[Cost, bytes]:
    """Returns the command's cost and its output.

    Linux starts a child's peak memory at its parent's, so the peak takes GNU time, which is small, as a go-between.
    That adds a millisecond, so it is used only on request.
    """
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as errors, tempfile.NamedTemporaryFile() as kib:
        os.pwrite(given.fileno(), stdin, 0)
        words = ["time", "--output", kib.name, "--format", "%M", *command] if peak else command
        os.lseek(_OUTPUT, 0, os.SEEK_SET)
        start = time.perf_counter()
        with subprocess.Popen(words, stdin=given, stdout=_OUTPUT, stderr=errors, cwd=folder) as process:
            _, status, usage = os.wait4(process.pid, 0)
            wall = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            errors.seek(0)
            message = errors.read().decode(errors="replace").strip()
            raise CommandError(f"{shlex.join(map(str, command))} exited with {process.returncode}: {message}")
        cost = Cost(wall, usage.ru_utime + usage.ru_stime, 1024 * int(kib.read() or 0), 512 * usage.ru_inblock)
    return cost, os.pread(_OUTPUT, os.lseek(_OUTPUT, 0, os.SEEK_CUR), 0)


def output_of(command: Command, folder: Path | None = None) -> bytes:
    return run(command, folder)[1]
