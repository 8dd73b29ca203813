"""A simulated genome of over 2^32 bases, built within --memory. Patterns that were planted in it must be found."""

import random
from collections.abc import Iterator
from functools import partial

from race import queries
from race.contest import BUILT, Contest, Entrant, psidx
from race.workspace import Corpus, Workspace

PIECE = 10_000
PIECES_A_RECORD = 25_000
RECORDS = 18


def random_bases(count: int, chance: random.Random) -> bytes:
    return chance.randbytes(count).translate(b"ACGT" * 64)


def planted(number: int) -> bytes:
    return random_bases(40, random.Random(f"planted {number}"))


def record(source: Corpus, number: int, pieces: int) -> bytes:
    """Pieces of the source, with one base in about 75 drawn anew, and then the record's planted pattern."""
    chance, bases = random.Random(number), bytearray()
    for start in (chance.randrange(len(source.text) - PIECE) for _ in range(pieces)):
        piece, stride = bytearray(source.text[start : start + PIECE]), chance.randrange(50, 100)
        places = slice(chance.randrange(stride), None, stride)
        piece[places] = random_bases(len(piece[places]), chance)
        bases += piece
    return b">chr%d\n%s%s\n" % (number, bases, planted(number))


def places(output: bytes) -> list[list[bytes]]:
    return [row.split(b"\t")[:2] for row in output.splitlines()]


def contests(work: Workspace) -> Iterator[Contest]:
    markers, pieces, numbers = work.corpus("markers"), 1 if work.quick else PIECES_A_RECORD, range(RECORDS)
    files = [work.cached(f"large/chr{number}.fa", partial(record, markers, number, pieces)) for number in numbers]
    patterns = queries.lines_file(work, "large.planted", lambda: map(planted, numbers))
    build = psidx("build", *files, "-o", BUILT, "--memory", "21G", threads=2)
    entrant = Entrant(build, places, then=psidx("locate", BUILT, "--strand", "forward", "-f", patterns))
    expected = [[b"chr%d" % number, b"%d" % (pieces * PIECE)] for number in numbers]
    yield Contest("large genome", {"build": entrant}, expected, peak=True)
