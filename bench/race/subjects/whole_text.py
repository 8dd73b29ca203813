"""Jobs that read all of the text, for a run with --baseline."""

from collections.abc import Iterator

from race import jobs
from race.contest import Contest
from race.workspace import Workspace


def contests(work: Workspace) -> Iterator[Contest]:
    for corpus in map(work.corpus, ("english", "source", "outbreak", "pangenome")):
        yield jobs.extract_all(corpus)
    source = work.corpus("source")
    # ripgrep's \s takes in more characters than RE2's.
    yield jobs.grep(source, r"\s+$", ripgrep=False)
    yield jobs.grep(source, "[0-9a-f]{16}")
    yield jobs.grep(source, "[A-Z]{30}")
