"""Mismatches, edits, guides and primers on chrx, with every hit printed."""

from collections.abc import Iterator
from itertools import islice

from race import jobs, queries
from race.contest import Contest, Results
from race.pages import figure, table
from race.workspace import Workspace

PROFILES = ("balanced", "fast")


def contests(work: Workspace) -> Iterator[Contest]:
    chrx = work.corpus("chrx")
    sites = (site[:20] for site in queries.substrings(chrx, 23) if site.endswith(b"GG"))
    guides = queries.lines_file(work, "chrx.guides", lambda: islice(sites, work.scaled(200)))
    for patterns, file, options in (
        ("20,000 150-base reads", queries.reads(work, chrx, 20_000, 150, errors=2), "-m 2"),
        ("20,000 150-base reads", queries.reads(work, chrx, 20_000, 150, errors=4), "--edits 4"),
        ("2,000 20-base primers", queries.reads(work, chrx, 2000, 20), "-m 2"),
        ("200 guides", guides, "--pam NGG -m 4"),
    ):
        yield Contest(f"{patterns}, `{options}`", jobs.under(PROFILES, chrx, "locate", "-f", file, *options.split()))


def tables(results: Results) -> dict[str, str]:
    rows = ([name, *(figure(result[profile].cost.wall) for profile in PROFILES)] for name, result in results.items())
    return {"inexact": table(["seconds to locate", *(f"`{profile}`" for profile in PROFILES)], rows)}
