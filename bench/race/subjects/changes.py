"""Ways to one index of 99 pieces of chrx: a build, a build within --memory, adding a piece, and removing one."""

from collections.abc import Iterator
from functools import partial

from race import jobs
from race.contest import BUILT, Contest, Word, psidx
from race.workspace import Index, Workspace


def contests(work: Workspace) -> Iterator[Contest]:
    chrx = work.corpus("chrx")
    pieces = work.pieces(chrx, 100)
    gone = pieces.pop(50)
    copy_of_all: list[Word] = ["cp", Index(gone.parent), BUILT]
    writing = partial(jobs.writing, work, chrx)
    entrants = {
        "build": writing(psidx("build", *pieces, "-o", BUILT)),
        "build --memory": writing(psidx("build", *pieces, "-o", BUILT, "--memory", "150M")),
        "remove": writing(psidx("remove", BUILT, "piece50"), [copy_of_all]),
        "add": writing(psidx("add", BUILT, pieces[0]), [copy_of_all, psidx("remove", BUILT, "piece0", "piece50")]),
    }
    yield Contest("chrx in pieces", entrants, peak=True)
