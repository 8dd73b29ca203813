"""Runs and times whole commands."""

import json
import os
import shlex
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]

REPEATS = 3


class RaceError(Exception):
    """A wrong answer or a failed command: no figure may come of it."""


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise RaceError(complaint)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@dataclass(frozen=True)
class Run:
    seconds: float
    output: bytes


# Commands write to one file in memory, so that output is paid for, can be checked, and waits for no disk.
_OUTPUT = os.memfd_create("output")


def run(command: Command, environment: Mapping[str, str] | None = None, folder: Path | None = None) -> Run:
    """Runs a command to its end, and times it from start to exit."""
    variables = {**os.environ, **(environment or {})}
    os.lseek(_OUTPUT, 0, os.SEEK_SET)
    start = time.perf_counter()
    ended = subprocess.run(command, stdout=_OUTPUT, stderr=subprocess.PIPE, env=variables, cwd=folder, check=False)
    seconds = time.perf_counter() - start
    if ended.returncode != 0:
        words = shlex.join(map(str, command))
        raise RaceError(f"{words} exited with {ended.returncode}: {ended.stderr.decode(errors='replace')}")
    return Run(seconds, os.pread(_OUTPUT, os.lseek(_OUTPUT, 0, os.SEEK_CUR), 0))


def best_seconds(commands: Mapping[str, Command], repeats: int = REPEATS) -> dict[str, float]:
    """The best time of each command. They take turns, so that a slow spell of the machine falls on all."""
    rounds = [{name: run(command).seconds for name, command in commands.items()} for _ in range(repeats)]
    return {name: min(times[name] for times in rounds) for name in commands}


@dataclass(frozen=True)
class BuildStep:
    """One command of a build. GNU time's account of it is kept in `receipt`, which also marks it as done."""

    receipt: Path

    def done(self) -> bool:
        return self.receipt.exists()

    def perform(self, command: Command, folder: Path | None = None) -> None:
        say(f"building {self.receipt.parent.name}: {self.receipt.stem}")
        self.receipt.unlink(missing_ok=True)
        draft = self.receipt.with_suffix(".part")
        fields = '{"wall": %e, "user": %U, "system": %S, "peak_kib": %M}'
        run(["time", "--output", draft, "--format", fields, *command], folder=folder)
        draft.rename(self.receipt)


def build_cost(*steps: BuildStep) -> dict[str, float]:
    """The seconds and peak resident bytes of steps that run one after another."""
    receipts = [json.loads(step.receipt.read_text()) for step in steps]
    return {
        "wall": sum(receipt["wall"] for receipt in receipts),
        "cpu": sum(receipt["user"] + receipt["system"] for receipt in receipts),
        "peak": max(receipt["peak_kib"] for receipt in receipts) * 1024,
    }
