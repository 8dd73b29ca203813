"""What a subject declares, and what it gets back."""

import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .timer import Cost
from .workspace import Index

Word = str | Path | Index

# In a command, these stand for the psidx in question, and for a folder that is empty before each run.
PSIDX = "{psidx}"
SCRATCH = "{scratch}"
BUILT = f"{SCRATCH}/built.psidx"


def checksum(output: bytes) -> object:
    """Empty output is no answer."""
    return output and (len(output), zlib.crc32(output))


@dataclass(frozen=True)
class Entrant:
    command: Sequence[Word]
    # Takes from the output what all entrants must agree on. None is for a program that checks itself.
    answer: Callable[[bytes], object] | None = checksum
    # Commands that run, untimed, before each run.
    before: Sequence[Sequence[Word]] = ()
    # An untimed command whose output stands for that of one which prints nothing, such as a build.
    then: Sequence[Word] = ()
    stdin: bytes = b""
    # Whether its index is dropped from the page cache before each run.
    cold: bool = False


@dataclass(frozen=True)
class Contest:
    """One job, done by each entrant."""

    name: str
    entrants: Mapping[str, Entrant]
    # The answer, and the number of lines of output, where the subject knows them.
    expected: object = None
    lines: int | None = None
    # How many patterns, hits or symbols the job comes to.
    units: int = 1
    # An entrant runs again until it has had so many runs, or so many seconds.
    runs: int = 9
    seconds: float = 1.2
    peak: bool = False
    # Figures that were known beforehand, such as the size of a peer's index, for the subject's tables.
    facts: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Result:
    """An entrant's fastest run. `size` is that of the index that it built or read. Long output is not kept."""

    contest: Contest
    cost: Cost
    size: int
    lines: int
    output: bytes

    @property
    def each(self) -> float:
        """Seconds a unit."""
        return self.cost.wall / self.contest.units


# By contest, and then by entrant.
Results = dict[str, dict[str, Result]]


def psidx(verb: str, *arguments: Word, threads: int = 1) -> list[Word]:
    return [PSIDX, verb, "--threads", str(threads), *arguments]
