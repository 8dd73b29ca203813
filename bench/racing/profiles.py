"""Measures the three profiles, by whole commands that must all print the same.

A whole run rewrites its tables in docs/performance.md. A run that names corpora or measures
updates only their saved figures; --report then writes the page.
"""

import argparse
import json
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

from . import machine, profile_tables
from .figures import figure
from .lineup import DEFAULT_PROFILE, Lineup, Places
from .options import CACHE, PROJECT, add_filter, add_folder, corpus_origin
from .pages import fill
from .results import PROFILES, Cell, Results
from .running import REPEATS, Command, RaceError, Run, require, run, say

CORPORA = ("chrx", "markers", "pangenome", "english", "source")
EXTRACTED_BYTES = 20_000_000
# A run this long is steady enough not to be repeated.
LONG_SECONDS = 3.0

# A cell's name, and a way to run each of its entrants.
Heat = tuple[str, Mapping[str, Callable[[], Run]]]


def _all_run(lineup: Lineup, verb: str, *arguments: str | Path) -> dict[str, Callable[[], Run]]:
    return {entrant: partial(run, lineup.command(entrant, verb, *arguments)) for entrant in PROFILES}


def _short_patterns(lineup: Lineup) -> Path:
    return lineup.to_count(500_000 if lineup.is_dna else 150_000)


def _located_patterns(lineup: Lineup, share: int = 1) -> Path:
    return lineup.to_locate(_short_patterns(lineup), (1_000_000 if lineup.is_dna else 400_000) // share)


def _count(lineup: Lineup) -> Iterator[Heat]:
    yield "count", _all_run(lineup, "count", "--escapes", "-f", _short_patterns(lineup))


def _long_count(lineup: Lineup) -> Iterator[Heat]:
    if lineup.is_dna:
        yield "count 150", _all_run(lineup, "count", "-f", lineup.to_count(150_000, length=150))


def _locate(lineup: Lineup) -> Iterator[Heat]:
    yield "locate", _all_run(lineup, "locate", "--escapes", "-f", _located_patterns(lineup))


def _context(lineup: Lineup) -> Iterator[Heat]:
    yield "context", _all_run(lineup, "locate", "-C", "50", "--escapes", "-f", _located_patterns(lineup, share=4))


def _first_bytes(command: Command) -> Run:
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        output = process.stdout.read(EXTRACTED_BYTES)
        seconds = time.perf_counter() - start
    require(len(output) == EXTRACTED_BYTES, f"{command} ended after {len(output)} bytes")
    return Run(seconds, output)


def _extract(lineup: Lineup) -> Iterator[Heat]:
    yield "extract", {name: partial(_first_bytes, lineup.command(name, "extract", "--all")) for name in PROFILES}


def _grep(lineup: Lineup) -> Iterator[Heat]:
    for hits in profile_tables.GREP_HITS if lineup.name == "source" else ():
        word = lineup.to_grep(hits)
        ripgrep = partial(run, ["rg", "--no-config", "-aFnH", word, lineup.plain.name], folder=lineup.plain.parent)
        yield f"grep {hits}", _all_run(lineup, "grep", word) | {"ripgrep": ripgrep}


def _threads(lineup: Lineup) -> Iterator[Heat]:
    for verb, file in ("count", _short_patterns(lineup)), ("locate", _located_patterns(lineup)):
        commands = {str(n): lineup.command("balanced", verb, "--escapes", "-f", file, threads=n) for n in (1, 2)}
        yield f"{verb} threads", {name: partial(run, command) for name, command in commands.items()}


MEASURES: dict[str, Callable[[Lineup], Iterator[Heat]]] = {
    "count": _count,
    "long": _long_count,
    "locate": _locate,
    "context": _context,
    "extract": _extract,
    "grep": _grep,
    "threads": _threads,
}


def _sizes(lineup: Lineup) -> Cell:
    infos = {name: json.loads(run(lineup.command(name, "info", "--json")).output) for name in PROFILES}
    for profile in PROFILES:
        require(infos[profile]["profile"] == profile, f"{lineup.index(profile)} has another profile")
    return {name: info["bits_per_symbol"] for name, info in infos.items()} | {
        "symbols": infos[DEFAULT_PROFILE]["symbols"]
    }


def _best_seconds(title: str, entrants: Mapping[str, Callable[[], Run]]) -> Cell:
    """The entrants take turns, so that a slow spell of the machine falls on all. Every run's output is checked."""
    best: Cell = {}
    expected = None
    for _ in range(REPEATS):
        for name, start in entrants.items():
            if best.get(name, 0) > LONG_SECONDS:
                continue
            timed = start()
            expected = expected or timed.output
            require(bool(expected) and timed.output == expected, f"{title}: {name} prints something else")
            best[name] = min(timed.seconds, best.get(name, timed.seconds))
    assert expected
    return best | {"rows": expected.count(b"\n"), "bytes": len(expected)}


def _measure(options: argparse.Namespace, results: Results) -> None:
    paths = (options.corpora, options.workspace, options.psidx)
    places = Places(*(Path(path).resolve() for path in paths))
    results.setting = machine.describe(["ripgrep"])
    for name in options.corpus or CORPORA:
        results.origins[name] = corpus_origin(places.corpora, name)
        lineup = Lineup(places, name)
        results.put(name, "size", _sizes(lineup), places.psidx)
        for measure in options.measure or MEASURES:
            for cell_name, entrants in MEASURES[measure](lineup):
                if options.prepare:
                    continue
                lineup.fill_cache()
                cell = _best_seconds(f"{cell_name} on {name}", entrants)
                results.put(name, cell_name, cell, places.psidx)
                times = ", ".join(f"{entrant} {figure(1e3 * cell[entrant])}" for entrant in entrants)
                say(f"{name} {cell_name}, ms: {times}")


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="bench/profiles", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add_filter(parser, ("-c", "--corpus"), list(CORPORA))
    add_filter(parser, ("-m", "--measure"), list(MEASURES))
    add_folder(parser, "--corpora", CACHE / "corpora", "the texts; missing ones are made")
    workspace = "indexes, queries and results.json; delete an index to have it made again"
    parser.add_argument("--workspace", type=Path, default=CACHE / "profiles", metavar="DIR", help=workspace)
    parser.add_argument("--psidx", default=PROJECT / "build" / "psidx", metavar="FILE", help="the command to measure")
    parser.add_argument("--prepare", action="store_true", help="make the indexes and queries, and time nothing")
    parser.add_argument("--report", action="store_true", help="measure nothing; write the saved figures")
    options = parser.parse_args()
    try:
        results = Results(options.workspace / "results.json")
        if not options.report:
            _measure(options, results)
        if options.report or not (options.corpus or options.measure or options.prepare):
            results.check_for_report()
            fill(PROJECT / "docs" / "performance.md", "profiles", profile_tables.render(results))
    except (RaceError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"profiles: {str(error).rstrip()}")
    except KeyboardInterrupt:
        sys.exit("profiles: interrupted; the figures so far are saved")
