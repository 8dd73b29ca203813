"""What each profile costs in size and time."""

from collections.abc import Callable, Iterator

from race import jobs
from race.contest import Contest, Result, Results
from race.pages import figure, label, table
from race.workspace import PROFILES, Workspace

CORPORA = ("chrx", "markers", "pangenome", "english", "source")


def contests(work: Workspace) -> Iterator[Contest]:
    for corpus in map(work.corpus, CORPORA):
        yield jobs.size(corpus, PROFILES)
        yield jobs.count(work, corpus, PROFILES)
        yield jobs.locate(work, corpus, PROFILES)
        yield jobs.locate(work, corpus, PROFILES, context=True)
        yield jobs.extract(work, corpus, PROFILES)


def tables(results: Results) -> dict[str, str]:
    def row(title: str, job: str, value: Callable[[Result], float] = lambda result: 1e6 * result.each) -> list[str]:
        cells = (results[f"{corpus} {job}"].values() for corpus in CORPORA)
        return [title, *(" · ".join(figure(value(result)) for result in cell) for cell in cells)]

    rows = [
        row("bits a symbol", "size", lambda result: 8 * result.size / result.contest.units),
        row("count a 32-mer, µs", "count"),
        row("locate a hit, µs", "locate"),
        row("with `-C 50`, µs", "context"),
        row("extract a symbol, ns", "extract", lambda result: 1e9 * result.each),
    ]
    return {"profiles": table(["", *map(label, CORPORA)], rows)}
