"""Batches of counts and locates under the default options, for a run with --baseline."""

from collections.abc import Iterator
from dataclasses import replace

from race import jobs
from race.contest import Contest
from race.workspace import Workspace


def contests(work: Workspace) -> Iterator[Contest]:
    for corpus in map(work.corpus, ("chrx", "markers", "english", "source")):
        # To tell a tenth from the noise takes more runs than a table does.
        yield replace(jobs.count(work, corpus), seconds=3)
        yield replace(jobs.locate(work, corpus), seconds=3)
