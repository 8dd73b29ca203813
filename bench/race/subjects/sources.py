"""Updating an index, and answers by source."""

from collections.abc import Iterator

from race import jobs, queries
from race.contest import BUILT, SCRATCH, Contest, Entrant, Word, psidx
from race.workspace import Index, Workspace


def updating(work: Workspace) -> Iterator[Contest]:
    source = work.corpus("source")
    pieces, tree = work.pieces(source, 1000, 100_000_000), f"{SCRATCH}/tree"
    copy: list[Word] = ["cp", "-r", pieces[0].parent, tree]
    change: list[Word] = ["sed", "-i", "1i changed", *(f"{tree}/{piece.name}" for piece in pieces[100::300])]
    build, update = psidx("build", tree, "-o", BUILT), psidx("update", BUILT)
    changed = {
        "build": jobs.writing(work, source, build, [copy, change]),
        "update": jobs.writing(work, source, update, [copy, build, change]),
    }
    yield Contest("three files changed", changed, runs=1, peak=True)
    unchanged = {
        "update": jobs.writing(work, source, update, [copy, build]),
        "xxhsum": Entrant(["xxhsum", "-H2", *pieces], answer=None),
    }
    yield Contest("nothing changed", unchanged, runs=1)


def total(output: bytes) -> int:
    return sum(int(row.rpartition(b"\t")[2]) for row in output.splitlines())


def contests(work: Workspace) -> Iterator[Contest]:
    yield from updating(work)

    pangenome = work.corpus("pangenome")
    index, patterns = Index(work.pieces(pangenome, 100)[0].parent), queries.to_locate(work, pangenome, 1_000_000)[0]
    ways = {way: Entrant(psidx("count", index, way, "-f", patterns), total) for way in ("--by-record", "--by-source")}
    yield Contest("counts in 100 sources", ways)

    english = work.corpus("english")
    index = Index(work.pieces(english, work.scaled(1_000_000))[0].parent)
    yield Contest("opening a million sources", {"count": Entrant(psidx("count", index, "psidx"))})
    for rows in 10, 100:
        matrix = psidx("count", index, "--matrix", "--escapes", "-f", queries.to_count(work, english, rows)[0])
        yield Contest(f"matrix of {rows} rows", {"count": Entrant(matrix)}, peak=True)
