"""What queries read, and how long they take, when the index is not in the page cache."""

from collections.abc import Iterator

from race import queries
from race.contest import Contest, Entrant, Results, psidx
from race.pages import figure, table
from race.workspace import Workspace

JOBS = (
    ("one count", 1, "count"),
    ("one locate, `-C 50`", 1, "locate -C 50"),
    ("100 counts", 100, "count"),
    ("50,000 counts", 50_000, "count"),
)


def contests(work: Workspace) -> Iterator[Contest]:
    markers = work.corpus("markers")
    for name, patterns, words in JOBS:
        verb, *options = words.split()
        command = psidx(verb, markers.index(), *options, "-f", queries.to_count(work, markers, patterns)[0])
        entrants = {
            "cold": Entrant(command, cold=True),
            "cold, `--no-verify`": Entrant([*command, "--no-verify"], cold=True),
            # The untimed run brings back the pages that the others have dropped.
            "cached": Entrant(command, before=[command]),
        }
        yield Contest(name, entrants, runs=3)


def tables(results: Results) -> dict[str, str]:
    rows = (
        [name, *(f"{figure(1e3 * run.cost.wall)} · {figure(run.cost.read / 1e6)}" for run in result.values())]
        for name, result in results.items()
    )
    return {"cold": table(["ms · MB read", *results["one count"]], rows)}
