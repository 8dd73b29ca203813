"""Are repetitive 24-mers unique within two mismatches? Against bowtie -m 1."""

from collections.abc import Iterator
from itertools import islice

from race import queries
from race.contest import Contest, Entrant, Results, psidx
from race.pages import figure, table
from race.subjects.peers import bowtie_index
from race.workspace import Workspace

PACKAGES = ("bowtie",)


def counted_once(output: bytes) -> set[bytes]:
    return {row.split(b"\t")[0] for row in output.splitlines() if row.endswith(b"\t1")}


def aligned(output: bytes) -> set[bytes]:
    return {row.split(b"\t")[0] for row in output.splitlines()}


def contests(work: Workspace) -> Iterator[Contest]:
    chrx = work.corpus("chrx")
    draws = work.scaled(100_000)
    drawn = queries.counted(work, chrx.index(), "chrx.24-mers", lambda: islice(queries.substrings(chrx, 24), draws))
    # A few with one exact hit give the two tools something to agree on.
    chosen = [*[each for each, hits in drawn if hits >= 10][:1950], *[each for each, hits in drawn if hits == 1][:50]]
    file = queries.lines_file(work, "chrx.repetitive.fa", lambda: (b">%d\n%s" % read for read in enumerate(chosen)))
    bowtie = bowtie_index(work, chrx).prefix
    entrants = {
        "psidx": Entrant(psidx("count", chrx.index(), "-m", "2", "--max-count", "2", "-f", file), counted_once),
        "bowtie": Entrant(["bowtie", "-v", "2", "-m", "1", "--quiet", "-x", bowtie, "-f", file], aligned),
    }
    yield Contest("unique 24-mers", entrants, units=len(chosen))


def tables(results: Results) -> dict[str, str]:
    (result,) = results.values()
    row = [f"{result['psidx'].contest.units:,}", *(figure(1e3 * each.cost.wall) for each in result.values())]
    header = ["repetitive 24-mers", "`count -m 2 --max-count 2`, ms", "`bowtie -v 2 -m 1`, ms"]
    return {"max-count": table(header, [row])}
