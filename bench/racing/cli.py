"""Races psidx against sdsl-lite, bowtie, bwa, seqkit and ripgrep, checking answers before it times them.

A whole run rewrites the tables and the picture of docs/performance.md. A run that names corpora or measures
updates only their saved figures; --report then writes the page.
"""

import argparse
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from . import chart, genomes, machine, searches, tables
from .contestants import Corpus, Setup
from .figures import figure
from .measures import Cells, Measures
from .options import CACHE, PROJECT, add_filter, add_folder, corpus_origin
from .pages import fill
from .results import CORPORA, MACHINE, Cell, Results
from .running import RaceError, require, say

TOOLS = ("cmake", "time", "bowtie", "bwa", "seqkit", "rg")

MEASURES: dict[str, Callable[[Measures], Cells]] = {
    "size": Measures.size,
    "count": Measures.count,
    "kernels": Measures.kernels,
    "locate": Measures.locate,
    "extract": Measures.extract,
    "single": Measures.single,
    "shapes": Measures.shapes,
    "decode": Measures.decode,
    "scan": Measures.scan,
    "mappers": lambda measures: genomes.mappers(measures.corpus),
    "mismatches": lambda measures: searches.mismatches(measures.corpus),
    "grep": lambda measures: searches.grep(measures.corpus),
    "records": lambda measures: genomes.records(measures.corpus),
}
MEMORY = "memory"


def _parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="bench/race", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )

    add_filter(parser, ("-c", "--corpus"), list(CORPORA))
    add_filter(parser, ("-m", "--measure"), [*MEASURES, MEMORY])
    add_folder(parser, "--corpora", CACHE / "corpora", "the texts; missing ones are made")
    add_folder(parser, "--workspace", CACHE / "race", "indexes, queries and results.json")
    add_folder(parser, "--build", PROJECT / "build" / "race", "the CMake build")
    parser.add_argument("--rebuild", action="store_true", help="build anew the psidx indexes that are used")
    parser.add_argument("--cached-rivals", action="store_true", help="leave out rivals whose index is not built")
    parser.add_argument("--no-compile", action="store_true", help="use the programs as they are")
    parser.add_argument("--report", action="store_true", help="measure nothing; write the saved figures")
    return parser.parse_args()


def _compile(build: Path) -> None:
    switches = ["-DCMAKE_BUILD_TYPE=Release", "-DPSIDX_BENCHMARKS=ON", "-DPSIDX_BENCH_SDSL=ON"]
    subprocess.run(["cmake", "-S", str(PROJECT), "-B", str(build), *switches], check=True)
    jobs = str(len(os.sched_getaffinity(0)))
    subprocess.run(["cmake", "--build", build, "--parallel", jobs, "--target", "race_programs"], check=True)


def _measure(setup: Setup, corpora: list[str], measures: list[str]) -> Iterator[tuple[str, str, Cell]]:
    if MEMORY in measures:
        yield from ((MACHINE, *cell) for cell in machine.memory_latency(setup))
    chosen = [measure for name, measure in MEASURES.items() if name in measures]
    for name in corpora if chosen else []:
        with Corpus(setup, name) as corpus:
            shared = Measures(corpus)
            yield from ((name, *cell) for measure in chosen for cell in measure(shared))


def _race(options: argparse.Namespace, results: Results) -> None:
    setup = Setup(
        corpora=options.corpora.resolve(),
        workspace=options.workspace.resolve(),
        build=options.build.resolve(),
        rebuild=options.rebuild,
        build_rivals=not options.cached_rivals,
    )
    missing = [tool for tool in TOOLS if not shutil.which(tool)]
    require(not missing, f"{', '.join(missing)} not found: run tools/dev/setup build bench race")
    if not options.no_compile:
        _compile(setup.build)
    setup.workspace.mkdir(parents=True, exist_ok=True)
    results.setting = machine.describe(["libsdsl-dev", "bowtie", "bwa", "seqkit", "ripgrep"])
    corpora = options.corpus or list(CORPORA)
    measures = options.measure or [*MEASURES, MEMORY]
    if measures != [MEMORY]:
        results.origins |= {name: corpus_origin(setup.corpora, name) for name in corpora}

    start = time.monotonic()
    for corpus, name, cell in _measure(setup, corpora, measures):
        results.put(corpus, name, cell, setup.psidx)
        figures = ", ".join(f"{key} {figure(value)}" for key, value in cell.items())
        say(f"{time.monotonic() - start:4.0f} s  {corpus} {name}: {figures}")


def _report(results: Results) -> None:
    results.check_for_report()
    for page in PROJECT / "docs" / "performance.md", PROJECT / "README.md":
        fill(page, "race", tables.render(results))
    (PROJECT / "docs" / "size-against-speed.svg").write_text(chart.draw(results), encoding="utf-8")


def main() -> None:
    options = _parse_options()
    os.environ.pop("PSIDX_KERNEL", None)
    try:
        results = Results(options.workspace / "results.json")
        if not options.report:
            _race(options, results)
        if options.report or not (options.corpus or options.measure):
            _report(results)
    except (RaceError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"race: {str(error).rstrip()}")
    except KeyboardInterrupt:
        sys.exit("race: interrupted; the figures so far are saved")
