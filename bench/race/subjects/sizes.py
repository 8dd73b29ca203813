"""The sizes of indexes that are not of near copies, for a run with --baseline."""

from collections.abc import Iterator

from race import jobs
from race.contest import Contest
from race.workspace import Workspace


def contests(work: Workspace) -> Iterator[Contest]:
    for corpus in map(work.corpus, ("chrx", "markers", "english", "source")):
        yield jobs.size(corpus, ("small", "balanced"))
