"""The time and memory of default builds, and what they would come to over many shards."""

import math
from collections.abc import Iterator

from race import jobs
from race.contest import Contest, Results
from race.pages import figure, label, table
from race.workspace import Workspace

CORPORA = ("chrx", "pangenome", "english", "source")
SHARD_SYMBOLS = 10**9
MACHINE_CORES = 64
MACHINE_BYTES = 512 * 10**9


def contests(work: Workspace) -> Iterator[Contest]:
    for corpus in map(work.corpus, CORPORA):
        yield jobs.build(work, corpus, threads=(1, 2))
    yield jobs.count(work, work.corpus("source"))


def projection(results: Results, terabytes: int) -> list[str]:
    built, count = results["source build"]["-t 1"], results["source count"]["balanced"]
    symbols = terabytes * 10**12
    stored = symbols * built.size / built.contest.units
    machines = math.ceil(stored / MACHINE_BYTES)
    counts_a_second = machines * MACHINE_CORES / (symbols / SHARD_SYMBOLS * count.each)
    rough = symbols * built.each / 3600, machines, counts_a_second
    return [str(terabytes), figure(stored / 1e12), *(figure(value, 1) for value in rough)]


def tables(results: Results) -> dict[str, str]:
    def row(corpus: str) -> list[str]:
        builds = results[f"{corpus} build"].values()
        symbols = next(iter(builds)).contest.units
        seconds = " · ".join(figure(build.cost.wall) for build in builds)
        peaks = " · ".join(figure(build.cost.peak / symbols) for build in builds)
        return [label(corpus), figure(symbols / 1e6), seconds, peaks]

    header = ["text, TB", "index, TB", "core-hours to build", "machines", "counts a second"]
    return {
        "building": table(
            ["one thread · two", "million symbols", "seconds", "peak, bytes a symbol"], map(row, CORPORA)
        ),
        "shards": table(header, (projection(results, terabytes) for terabytes in (1, 100)), text_columns=0),
    }
