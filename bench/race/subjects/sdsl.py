"""psidx against four of sdsl-lite's indexes. All index the corpus's plain file: one record, and one strand.

A profile is timed as a whole command. A probe makes one call a query, on a loaded index, and times itself.
"""

import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from race import chart, queries
from race.contest import Contest, Entrant, Result, Results, Word, psidx
from race.pages import figure, table
from race.timer import run
from race.workspace import PROFILES, Corpus, Index, PeerIndex, Workspace

PACKAGES = ("libsdsl-dev",)
CORPORA = ("chrx", "english")
TYPES = ("huff", "rlmn", "rrr", "sada")
UNITS = {"count": "ns a symbol", "locate": "ns a hit", "extract": "ns a symbol"}
REGION_LENGTH = 128
CHECKED_QUERIES = 100
PROBE_SECONDS = 0.3


def sdsl_indexes(work: Workspace, corpus: Corpus) -> dict[str, PeerIndex]:
    """The four share one sort."""
    program, cache = work.program("race/programs/sdsl_build"), work.folder / "sdsl-cache"

    def command(kind: str, prefix: Path) -> list[str | Path]:
        if not cache.exists():
            cache.mkdir()
            run([program, corpus.plain, cache])
        return [program, corpus.plain, cache, kind, prefix]

    try:
        return {kind: work.peer_index(f"sdsl-{kind}-{corpus.name}", partial(command, kind)) for kind in TYPES}
    finally:
        shutil.rmtree(cache, ignore_errors=True)


def evenly_mixed(entries: list[tuple[bytes, int]]) -> list[tuple[bytes, int]]:
    """Hits have a long tail, and a slow probe gets through only the top of a file.

    Stepping through the sorted counts by the golden ratio gives every prefix nearly the same mix as the whole.
    """
    ranked = sorted(entries, key=lambda entry: entry[1])
    turns = sorted(range(len(ranked)), key=lambda turn: (0.5 + turn * (5**0.5 - 1) / 2) % 1)
    return [entry for _, entry in sorted(zip(turns, ranked, strict=True))]


def numbers_in(is_sorted: bool, output: bytes) -> list[list[int]]:
    rows = ([*map(int, line.split())] for line in output.splitlines())
    return [sorted(row) if is_sorted else row for row in rows]


def contests_on(work: Workspace, corpus: Corpus) -> Iterator[Contest]:
    index, peers = Index(corpus.plain), sdsl_indexes(work, corpus)
    probes: dict[str, list[Word]] = {"single": [work.program("race/programs/psidx_probe"), index]}
    probes |= {kind: [work.program("race/programs/sdsl_probe"), kind, peer.prefix] for kind, peer in peers.items()}
    facts = {kind: peer.size for kind, peer in peers.items()} | {"symbols": len(corpus.text)}

    pool = queries.pool(work, corpus, index)
    few = evenly_mixed([entry for entry in pool if entry[1] <= 1000])[: work.scaled(50_000)]
    counted = queries.lines_file(work, f"{corpus.name}.sdsl-count", lambda: (pattern for pattern, _ in pool))
    located = queries.lines_file(work, f"{corpus.name}.sdsl-locate", lambda: (pattern for pattern, _ in few))
    regions, text = queries.regions(work, corpus, 100_000, REGION_LENGTH, index)
    for verb, options, file, units in (
        ("count", ["--escapes", "-f"], counted, len(pool) * queries.PATTERN_LENGTH),
        ("locate", ["--escapes", "-f"], located, sum(hits for _, hits in few)),
        ("extract", ["-r"], regions, len(text)),
    ):
        name, answers = f"{corpus.name} {verb}", work.folder / "scratch/answers"
        check = f"{verb}\t{file}\t{CHECKED_QUERIES}\t3600\t{answers}\n".encode()
        lap = f"{verb}\t{file}\t100000\t{PROBE_SECONDS}\t-\n".encode()
        parse = partial(numbers_in, verb == "locate")
        checks = {kind: Entrant(words, parse, then=["cat", answers], stdin=check) for kind, words in probes.items()}
        yield Contest(f"{name} answers", checks, runs=1)
        commands = {each: Entrant(psidx(verb, Index(corpus.plain, each), *options, file)) for each in PROFILES}
        laps = {kind: Entrant(words, answer=None, stdin=lap) for kind, words in probes.items()}
        yield Contest(name, commands | laps, units=units, runs=3, facts=facts)


def contests(work: Workspace) -> Iterator[Contest]:
    for corpus in map(work.corpus, CORPORA):
        yield from contests_on(work, corpus)


def nanoseconds(verb: str, entrant: str, result: Result) -> float:
    if entrant in PROFILES:
        return 1e9 * result.each
    done, found, seconds = map(float, result.output.split())
    return 1e9 * seconds / (done * queries.PATTERN_LENGTH if verb == "count" else found)


def tables(results: Results) -> dict[str, str]:
    bits: dict[str, chart.Cell] = {}
    times: dict[str, dict[str, chart.Cell]] = {f"{verb}, {unit}": {} for verb, unit in UNITS.items()}
    rows = []
    for corpus in CORPORA:
        counts = results[f"{corpus} count"]
        facts = counts["single"].contest.facts
        sizes = {name: 8 * facts.get(name, result.size) / facts["symbols"] for name, result in counts.items()}
        bits[corpus] = {name: size for name, size in sizes.items() if name != "single"}
        rows.append([f"{corpus}: bits a symbol", *map(figure, sizes.values())])
        for verb, (title, cells) in zip(UNITS, times.items(), strict=True):
            cells[corpus] = {name: nanoseconds(verb, name, lap) for name, lap in results[f"{corpus} {verb}"].items()}
            rows.append([title, *map(figure, cells[corpus].values())])
    header = ["", *(f"`{profile}`" for profile in PROFILES), "single", *TYPES]
    return {"sdsl": table(header, rows), "size-against-speed.svg": chart.draw(bits, times)}
