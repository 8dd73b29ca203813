"""One corpus indexed under each profile, with the queries that all of them get."""

import mmap
import random
import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from pathlib import Path

from .results import DNA, PROFILES
from .running import Command, run, say
from .workloads import MOST_HITS, PATTERN_LENGTH, cached, counts_in, escape, lines_of, write_lines

DEFAULT_PROFILE = "balanced"
GREP_DRAWS = 3000


@dataclass(frozen=True)
class Places:
    corpora: Path
    workspace: Path
    psidx: Path


class Lineup:
    """Indexes and queries are made on first use, and kept in the workspace."""

    def __init__(self, places: Places, name: str) -> None:
        self.places = places
        self.name = name
        self.is_dna = name in DNA
        self.plain = places.corpora / f"{name}.txt"
        self.folder = places.workspace / name
        self.folder.mkdir(parents=True, exist_ok=True)

    def index(self, profile: str) -> Path:
        """The other profiles' indexes are converted from the default's, which sorts nothing again."""
        path = self.folder / f"{profile}.psidx"
        if not path.exists():
            say(f"making {path}")
            if profile == DEFAULT_PROFILE:
                source = self.plain.with_suffix(".fa") if self.is_dna else self.plain
                run([self.places.psidx, "build", source.name, "-o", path], folder=source.parent)
            else:
                run([self.places.psidx, "merge", self.index(DEFAULT_PROFILE), "--profile", profile, "-o", path])
        return path

    def fill_cache(self) -> None:
        """A long run is timed only once, so it must not be the one that reads its index from the disk."""
        for profile in PROFILES:
            with self.index(profile).open("rb", buffering=0) as file:
                while file.read(8 << 20):
                    pass

    def command(self, profile: str, verb: str, *arguments: str | Path, threads: int = 1) -> Command:
        return [self.places.psidx, verb, self.index(profile), "--threads", str(threads), *arguments]

    @cached_property
    def _text(self) -> mmap.mmap:
        with self.plain.open("rb") as file:
            return mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ)

    def _drawn(self, length: int, draws: int) -> Iterator[bytes]:
        chance = random.Random(length)
        starts = (chance.randrange(len(self._text) - length + 1) for _ in range(draws))
        return (self._text[start : start + length] for start in starts)

    def _counted(self, lines: list[bytes]) -> list[tuple[bytes, int]]:
        file = write_lines(self.folder / "candidates.patterns", lines)
        counts = counts_in(run(self.command(DEFAULT_PROFILE, "count", "--escapes", "-f", file)).output)
        return list(zip(lines, counts, strict=True))

    def to_count(self, number: int, length: int = PATTERN_LENGTH) -> Path:
        """Substrings from random places. Those of DNA hold no N, and lie within a record."""

        def make() -> list[bytes]:
            drawn = self._drawn(length, 3 * number // 2)
            lines = [escape(each) for each in drawn if not (self.is_dna and each.strip(b"ACGT"))]
            return [line for line, count in self._counted(lines) if count > 0][:number]

        return cached(self.folder / f"count-{length}-{number}.patterns", make)

    def to_locate(self, pool: Path, hits: int) -> Path:
        """The first patterns of `pool` that have so many hits between them, less the very frequent."""

        def make() -> list[bytes]:
            few = [entry for entry in self._counted(lines_of(pool.read_bytes())) if entry[1] <= MOST_HITS]
            last = bisect_left(list(accumulate(count for _, count in few)), hits)
            return [line for line, _ in few[: last + 1]]

        return cached(self.folder / f"locate-{hits}.patterns", make)

    def to_grep(self, hits: int) -> str:
        """Of some words and names drawn from the text, the one that has nearest to so many hits."""

        def make() -> list[bytes]:
            drawn = (re.search(rb"\W([a-z]\w{3,})\W", text) for text in self._drawn(80, GREP_DRAWS))
            counted = self._counted([found[1] for found in drawn if found])
            return [min(counted, key=lambda entry: max(entry[1] / hits, hits / entry[1]))[0]]

        return cached(self.folder / f"grep-{hits}.patterns", make).read_text().strip()
