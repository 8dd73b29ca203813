"""The files of patterns and regions that every contestant reads, drawn with fixed seeds."""

import random
import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate
from pathlib import Path

from .contestants import Corpus
from .running import run

PATTERN_LENGTH = 32
BATCH_SIZES = {12: 200_000, PATTERN_LENGTH: 500_000, 150: 50_000}
ABSENT_DRAWS = 200_000
MOST_HITS = 1000
PILOT_HITS = 200_000
LOCATE_SECONDS = 1.0
REGIONS = 100_000
REGION_LENGTH = 128

_ESCAPED = {b"\\": b"\\", b"n": b"\n", b"r": b"\r"}


def escape(pattern: bytes) -> bytes:
    return pattern.replace(b"\\", b"\\\\").replace(b"\n", b"\\n").replace(b"\r", b"\\r")


def unescape(line: bytes) -> bytes:
    return re.sub(rb"\\(.)", lambda match: _ESCAPED[match[1]], line)


def lines_of(data: bytes) -> list[bytes]:
    return data.split(b"\n")[:-1]


def write_lines(path: Path, lines: Iterable[bytes]) -> Path:
    draft = path.with_suffix(".part")
    draft.write_bytes(b"".join(line + b"\n" for line in lines))
    return draft.rename(path)


def cached(path: Path, make: Callable[[], Iterable[bytes]]) -> Path:
    return path if path.exists() else write_lines(path, make())


def starts(corpus: Corpus, length: int, draws: int) -> Iterator[int]:
    chance = random.Random(length)
    return (chance.randrange(len(corpus.text) - length + 1) for _ in range(draws))


def substrings(corpus: Corpus, length: int, draws: int) -> Iterator[bytes]:
    return (corpus.text[start : start + length] for start in starts(corpus, length, draws))


def counts_in(output: bytes) -> list[int]:
    return [int(row.rpartition(b"\t")[2]) for row in lines_of(output)]


def _counted(corpus: Corpus, file: Path) -> Iterable[tuple[bytes, int]]:
    counts = counts_in(run(corpus.index.command("count", "--escapes", "-f", file)).output)
    return zip(lines_of(file.read_bytes()), counts, strict=True)


def present(corpus: Corpus, length: int = PATTERN_LENGTH) -> Path:
    path = corpus.folder / f"present-{length}.patterns"
    return cached(path, lambda: map(escape, substrings(corpus, length, BATCH_SIZES[length])))


def absent(corpus: Corpus, length: int) -> Path:
    """Near misses: substrings with one symbol replaced, where the result does not occur."""
    chance = random.Random(0)

    def altered(pattern: bytes) -> bytes:
        place, donor = chance.randrange(length), chance.randrange(len(corpus.text))
        return escape(pattern[:place] + corpus.text[donor : donor + 1] + pattern[place + 1 :])

    def make() -> list[bytes]:
        drawn = substrings(corpus, length, min(ABSENT_DRAWS, 2 * BATCH_SIZES[length]))
        candidates = write_lines(corpus.folder / "candidates.patterns", map(altered, drawn))
        return [line for line, count in _counted(corpus, candidates) if count == 0]

    return cached(corpus.folder / f"absent-{length}.patterns", make)


def _locatable(corpus: Corpus) -> Iterator[bytes]:
    """Lines "COUNT PATTERN" for the patterns that have few enough hits.

    Counts have a long tail, and a slow contestant gets through only the top of the file. Stepping through the
    sorted counts by the golden ratio gives every prefix nearly the same mix as the whole.
    """
    golden_step = (5**0.5 - 1) / 2
    few = [(count, line) for line, count in _counted(corpus, present(corpus)) if count <= MOST_HITS]
    few.sort(key=lambda entry: entry[0])
    turns = sorted(range(len(few)), key=lambda turn: (0.5 + turn * golden_step) % 1)
    return (b"%d %s" % entry for _, entry in sorted(zip(turns, few, strict=True)))


def to_locate(corpus: Corpus) -> tuple[Path, int]:
    """As many patterns as psidx locates in about LOCATE_SECONDS, and their number of hits."""
    pool = lines_of(cached(corpus.folder / "locatable.counts", lambda: _locatable(corpus)).read_bytes())
    totals = list(accumulate(int(line[: line.index(b" ")]) for line in pool))

    def batch(hits: float) -> tuple[Path, int]:
        last = min(bisect_left(totals, hits), len(pool) - 1)
        patterns = (line.partition(b" ")[2] for line in pool[: last + 1])
        return write_lines(corpus.folder / "locate.patterns", patterns), totals[last]

    pilot, hits = batch(PILOT_HITS)
    seconds = run(corpus.index.command("locate", "--escapes", "-f", pilot)).seconds
    return batch(hits * LOCATE_SECONDS / seconds)


def regions(corpus: Corpus) -> Path:
    """No region ends in a newline, so that the one which psidx puts after each is never in doubt."""

    def make() -> Iterator[bytes]:
        for start in starts(corpus, REGION_LENGTH, REGIONS):
            if corpus.text[start + REGION_LENGTH - 1] != ord("\n"):
                yield f"{corpus.path.name}:{start + 1}-{start + REGION_LENGTH}".encode()

    return cached(corpus.folder / "extract.regions", make)


def region_text(corpus: Corpus, region: bytes) -> bytes:
    first, last = map(int, region.rpartition(b":")[2].split(b"-"))
    return corpus.text[first - 1 : last]
