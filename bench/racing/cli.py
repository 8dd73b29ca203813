"""Races psidx against sdsl-lite, bowtie, bwa, seqkit and ripgrep, checking answers before it times them.

A whole run rewrites the tables and the picture of docs/performance.md. A run that names corpora or measures
updates only their saved figures; --report then writes the page.
"""

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from . import chart, genomes, machine, searches, tables, targets
from .contestants import Corpus, Setup
from .measures import Cells, Measures
from .results import CORPORA, MACHINE, Cell, Results
from .running import RaceError, require, say

PROJECT = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "psidx"
TOOLS = ("cmake", "time", "bowtie", "bwa", "seqkit", "rg")

MEASURES: dict[str, Callable[[Measures], Cells]] = {
    "size": Measures.size,
    "count": Measures.count,
    "kernels": Measures.kernels,
    "threads": Measures.threads,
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

    def add_filter(flags: tuple[str, str], names: list[str]) -> None:
        choice = f"only these, of: {', '.join(names)}"
        parser.add_argument(*flags, nargs="+", action="extend", choices=names, metavar="NAME", help=choice)

    def add_folder(flag: str, default: Path, purpose: str) -> None:
        variable = f"PSIDX_RACE_{flag.removeprefix('--').upper()}"
        text = f"{purpose} (default: ${variable}, else {default})"
        parser.add_argument(flag, type=Path, default=os.environ.get(variable, default), metavar="DIR", help=text)

    add_filter(("-c", "--corpus"), list(CORPORA))
    add_filter(("-m", "--measure"), [*MEASURES, MEMORY])
    add_folder("--corpora", CACHE / "corpora", "the texts; missing ones are made")
    add_folder("--workspace", CACHE / "race", "indexes, queries and results.json")
    add_folder("--build", PROJECT / "build" / "race", "the CMake build")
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
        subprocess.run([PROJECT / "datasets" / "make-corpora", setup.corpora, name], check=True)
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
    require(not missing, f"{', '.join(missing)} not found: run tools/setup build bench race")
    if not options.no_compile:
        _compile(setup.build)
    setup.workspace.mkdir(parents=True, exist_ok=True)
    binary = hashlib.sha256(setup.psidx.read_bytes()).hexdigest()[:12]
    results.setting = machine.describe(setup)

    start, fresh = time.monotonic(), set()
    measures = options.measure or [*MEASURES, MEMORY]
    for corpus, name, cell in _measure(setup, options.corpus or list(CORPORA), measures):
        results.put(corpus, name, cell, binary)
        fresh.add((corpus, name))
        figures = ", ".join(f"{key} {targets.figure(value)}" for key, value in cell.items())
        say(f"{time.monotonic() - start:4.0f} s  {corpus} {name}: {figures}")
    for target in targets.all_targets(results):
        if (target.corpus, target.cell) in fresh:
            print(f"{target.corpus:10} {target.name:42} {str(target).strip('*')}")


def _report(results: Results) -> None:
    require(bool(results.cells), f"{results.path} holds no figures: run the race first")
    if (binaries := len(set(results.binaries.values()))) > 1:
        say(f"warning: the figures come from {binaries} different builds of psidx")
    blocks = tables.render(results)
    for page in PROJECT / "docs" / "performance.md", PROJECT / "README.md":
        if page.exists():
            tables.fill(page, blocks)
    (PROJECT / "docs" / "size-against-speed.svg").write_text(chart.draw(results), encoding="utf-8")
    print(blocks["tally"])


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
