"""Jobs that read all of the text, and expressions with no literal that need not."""

from collections.abc import Iterator
from dataclasses import replace

from race import jobs
from race.contest import Contest, Results
from race.pages import figure, label, table
from race.workspace import Workspace

CORPORA = ("english", "source", "outbreak", "pangenome")
TRAILING_SPACE = r"\s+$"


def contests(work: Workspace) -> Iterator[Contest]:
    for corpus in map(work.corpus, CORPORA):
        yield replace(jobs.extract_all(corpus), peak=True)
    source = work.corpus("source")
    # ripgrep's \s takes in more characters than RE2's.
    yield replace(jobs.grep(source, TRAILING_SPACE, ripgrep=False), peak=True)
    yield jobs.grep(source, "[0-9a-f]{16}")
    yield jobs.grep(source, "[A-Z]{30}")


def tables(results: Results) -> dict[str, str]:
    titles = {f"{name} extract --all": f"`extract --all`, {label(name)}" for name in CORPORA}
    titles[f"source grep {TRAILING_SPACE}"] = f"`grep -E '{TRAILING_SPACE}'`, source"
    costs = {title: results[name]["balanced"].cost for name, title in titles.items()}
    rows = ([title, figure(cost.wall), figure(cost.peak / 1e6)] for title, cost in costs.items())
    return {"whole-text": table(["job", "seconds", "peak, MB"], rows)}
