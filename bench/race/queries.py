"""Files of patterns and regions, drawn from a corpus with fixed seeds, and kept in the workspace."""

import random
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, islice
from pathlib import Path

from .workspace import Corpus, Index, Workspace

PATTERN_LENGTH = 32
COMPLEMENT = bytes.maketrans(b"ACGT", b"TGCA")


def lines_file(work: Workspace, name: str, make: Callable[[], Iterable[bytes]]) -> Path:
    return work.cached(name, lambda: b"".join(line + b"\n" for line in make()))


def lines_in(file: Path) -> list[bytes]:
    return file.read_bytes().splitlines()


def escaped(pattern: bytes) -> bytes:
    """For `--escapes`. Nothing is left that could make a list look like a table, or be trimmed from a line."""
    return re.sub(rb"[^\w ]|^ | \Z", lambda found: b"\\x%02x" % found[0][0], pattern)


def substrings(corpus: Corpus, length: int) -> Iterator[bytes]:
    """From random places, without end. Those of DNA are of A, C, G and T, and those of text are ASCII, not blank."""
    chance = random.Random(length)
    while True:
        start = chance.randrange(len(corpus.text) - length + 1)
        drawn = corpus.text[start : start + length]
        if not drawn.strip(b"ACGT") if corpus.is_dna else drawn.isascii() and drawn.strip():
            yield drawn


def counted(work: Workspace, index: Index, name: str, make: Callable[[], Iterable[bytes]]) -> list[tuple[bytes, int]]:
    """Each pattern that `make` gives, escaped, with its number of hits."""
    file = lines_file(work, name, lambda: map(escaped, make()))
    rows = work.cached(f"{name}.{index.input.name}.counts", lambda: work.ask("count", index, "--escapes", "-f", file))
    return list(zip(lines_in(file), (int(row.rpartition(b"\t")[2]) for row in lines_in(rows)), strict=True))


def pool(work: Workspace, corpus: Corpus, index: Index | None = None) -> list[tuple[bytes, int]]:
    """The 32-mers of a batch, with their hits. Those that span two records have none, and are left out."""
    draws = work.scaled(500_000 if corpus.is_dna else 150_000)
    name = f"{corpus.name}.pool"
    drawn = counted(work, index or corpus.index(), name, lambda: islice(substrings(corpus, PATTERN_LENGTH), draws))
    return [(pattern, hits) for pattern, hits in drawn if hits]


def to_count(work: Workspace, corpus: Corpus, number: int | None = None) -> tuple[Path, int]:
    """The pool, or its start, and how many patterns that is."""
    name = f"{corpus.name}.count-{number or 'all'}"
    file = lines_file(work, name, lambda: (pattern for pattern, _ in pool(work, corpus)[:number]))
    return file, len(lines_in(file))


def to_locate(work: Workspace, corpus: Corpus, hits: int) -> tuple[Path, int]:
    """The first patterns of the pool that have about so many hits between them, and just how many.

    A few very frequent patterns would make up most of the batch, so none has over 1,000 hits, or ten times the median.
    """

    def choose() -> Iterator[bytes]:
        entries = pool(work, corpus)
        most = max(1000, 10 * sorted(count for _, count in entries)[len(entries) // 2])
        total = 0
        for pattern, count in entries:
            if count <= most and total < work.scaled(hits):
                total += count
                yield b"%d %s" % (count, pattern)

    chosen = [line.split(b" ", 1) for line in lines_in(lines_file(work, f"{corpus.name}.chosen-{hits}", choose))]
    file = lines_file(work, f"{corpus.name}.locate-{hits}", lambda: (pattern for _, pattern in chosen))
    return file, sum(int(count) for count, _ in chosen)


def regions(
    work: Workspace, corpus: Corpus, number: int, length: int, index: Index | None = None
) -> tuple[Path, bytes]:
    """A file of regions, and their text, end to end, as the corpus has it."""

    def draw() -> Iterator[bytes]:
        records = [row.split(b"\t") for row in work.ask("records", index or corpus.index()).splitlines()]
        sizes = [int(size) for _, size in records]
        offsets, chance = [0, *accumulate(sizes)], random.Random(length)
        weights = [max(0, size - length + 1) for size in sizes]
        for record in chance.choices(range(len(records)), weights, k=work.scaled(number)):
            start = chance.randrange(weights[record])
            yield b"%d {%s}:%d-%d" % (offsets[record] + start, records[record][0], start + 1, start + length)

    name = f"{(index or corpus.index()).input.name}.regions-{number}-{length}"
    drawn = [line.split(b" ", 1) for line in lines_in(lines_file(work, f"{name}.drawn", draw))]
    text = b"".join(corpus.text[int(offset) : int(offset) + length] for offset, _ in drawn)
    return lines_file(work, name, lambda: (region for _, region in drawn)), text


def reads(work: Workspace, corpus: Corpus, number: int, length: int = PATTERN_LENGTH, errors: int = 0) -> Path:
    """FASTA of simulated reads, named by their numbers: from either strand, with up to so many substitutions."""

    def simulate() -> Iterator[bytes]:
        chance = random.Random(1)
        for name, drawn in enumerate(islice(substrings(corpus, length), work.scaled(number))):
            bases = bytearray(chance.choice([drawn, drawn.translate(COMPLEMENT)[::-1]]))
            for place in chance.sample(range(length), chance.randint(0, errors)):
                bases[place] = chance.choice([base for base in b"ACGT" if base != bases[place]])
            yield b">%d\n%s" % (name, bases)

    return lines_file(work, f"{corpus.name}.reads-{number}-{length}-{errors}.fa", simulate)
