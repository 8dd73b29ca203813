"""The sizes of indexes, for a run with --baseline."""

from collections.abc import Iterator

from race import jobs
from race.contest import Contest
from race.workspace import NEAR_COPIES, Workspace


def contests(work: Workspace) -> Iterator[Contest]:
    for corpus in map(work.corpus, ("chrx", "markers", "english", "source", *NEAR_COPIES)):
        yield jobs.size(corpus, ("small", "balanced"))
