"""The tables of docs/performance.md. Each fills the space between two markers that bear its name."""

import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from . import targets
from .contest import KERNELS
from .contestants import SDSL_TYPES
from .results import CORPORA, DNA, MACHINE, Results
from .targets import Target, fastest_sdsl, figure, quotient, ratio, speed_up
from .workloads import BATCH_SIZES, PATTERN_LENGTH, REGION_LENGTH

INDEXES = ("psidx", *SDSL_TYPES)


def label(corpus: str) -> str:
    return f"{corpus} (simulated)" if corpus == "pangenome" else corpus


def _table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    rule = ["---"] * text_columns + ["--:"] * (len(header) - text_columns)
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))


def _by_corpus(header: Sequence[str], row: Callable[[str], Iterable[str]]) -> str:
    return _table(["corpus", *header], ([label(corpus), *row(corpus)] for corpus in CORPORA))


def _gain(value: float | None) -> str:
    """A speed-up, in bold if psidx loses."""
    return f"**{figure(value, 'x')}**" if value is not None and value < 1 else figure(value, "x")


def _target_grid(results: Results, row: Callable[[Results, str], list[Target]]) -> str:
    names = [target.name for target in row(results, CORPORA[0])]
    return _by_corpus(names, lambda corpus: map(str, row(results, corpus)))


def tally(results: Results) -> str:
    every = targets.all_targets(results)
    missed = sum(target.missed for target in every)
    unmeasured = sum(target.measured is None for target in every)
    counts = f"Of {len(every)} targets, {len(every) - missed - unmeasured} are met and {missed} missed"
    return f"{counts}; {unmeasured} are not measured." if unmeasured else f"{counts}."


def _absentees(results: Results) -> str:
    notes = []
    for corpus in CORPORA:
        counts = results.get(corpus, "count")
        if counts and (absent := [kind for kind in SDSL_TYPES if kind not in counts]):
            notes.append(
                f"On {corpus}, these sdsl-lite types were not built: {', '.join(absent)}. "
                "Its gains are against the rest, and may be too high."
            )
    return "\n".join(notes) or "All four sdsl-lite types ran on every corpus that was measured."


def _headline(results: Results) -> str:
    def span(operation: str) -> str:
        gains = [gain for corpus in CORPORA if (gain := speed_up(results.get(corpus, operation)))]
        return f"{figure(min(gains, default=None))} to {figure(max(gains, default=None))}"

    def relative_size(corpus: str) -> float | None:
        counts = results.get(corpus, "count")
        return ratio(results.get(corpus, "size"), "psidx", fastest_sdsl(counts)) if counts else None

    sizes = [100 * size for corpus in CORPORA if (size := relative_size(corpus))]
    sentences = (
        f"On {len(sizes)} corpora, with one thread and a batch of queries, psidx counts {span('count')} "
        f"times as fast as the fastest sdsl-lite index in the race, locates {span('locate')} times as fast, "
        f"and extracts {span('extract')} times as fast. Its index is {min(sizes, default=0):.0f}% to "
        f"{max(sizes, default=0):.0f}% of the size of the one that counts fastest."
    )
    return textwrap.fill(sentences, width=120, break_on_hyphens=False)


def _sizes(results: Results) -> str:
    def row(corpus: str) -> Iterable[str]:
        bits = results.get(corpus, "size")
        for name in INDEXES:
            beats_us = name in bits and bits[name] < bits["psidx"]
            yield f"**{figure(bits[name])}**" if beats_us else figure(bits.get(name))

    return _by_corpus(INDEXES, row)


def _times(results: Results, operation: str, symbols: int) -> str:
    def row(corpus: str) -> list[str]:
        batch, single = results.get(corpus, operation), results.get(corpus, f"{operation} single")
        times = [batch.get("psidx"), single.get("single"), *map(batch.get, SDSL_TYPES)]
        gains = [speed_up(batch), speed_up(single, "single")]
        return [*(figure(quotient(time, symbols)) for time in times), *map(_gain, gains)]

    return _by_corpus(["psidx, batch", "psidx, single", *SDSL_TYPES, "batch gain", "single gain"], row)


def _shapes(results: Results) -> str:
    shapes = [f"{length} {kind}" for length in BATCH_SIZES for kind in ("present", "absent")]

    def row(corpus: str) -> Iterable[str]:
        for shape in shapes:
            cell = results.get(corpus, f"count {shape}")
            yield f"{figure(cell['psidx'])} ({_gain(speed_up(cell))})" if cell else figure(None)

    return _by_corpus(shapes, row)


def _kernels(results: Results) -> str:
    def row(corpus: str) -> Iterable[str]:
        times = results.get(corpus, "count kernels")
        return (figure(quotient(times.get(kernel), PATTERN_LENGTH)) for kernel in KERNELS)

    return _by_corpus(KERNELS, row)


def _megabytes(size: float | None) -> str:
    return figure(quotient(size, 1e6))


def _builds(results: Results) -> str:
    def row(corpus: str) -> Iterable[str]:
        yield figure(results.get(corpus, "build psidx").get("wall"), " s")
        for name in INDEXES:
            cost = results.get(corpus, f"build {name}")
            yield f"{figure(cost['cpu'])} s, {_megabytes(cost['peak'])} MB" if cost else figure(None)

    return _by_corpus(["psidx, elapsed", *INDEXES], row)


def _mappers(results: Results) -> str:
    def row(tool: str) -> list[str]:
        cell = results.get("chrx", f"mapper {tool}")
        reads = f"{cell['reads']:,.0f}" if cell else figure(None)
        times = [figure(cell.get(name)) for name in (tool, "psidx")]
        return [tool, reads, *times, _gain(ratio(cell, tool, "psidx"))]

    return _table(["rival", "patterns", "its seconds", "psidx's", "gain"], map(row, ("bowtie", "bwa", "seqkit")))


def _mapper_indexes(results: Results) -> str:
    def row(tool: str) -> list[str]:
        cell = results.get("chrx", f"fasta {tool}")
        return [tool, _megabytes(cell.get("bytes")), figure(cell.get("cpu")), _megabytes(cell.get("peak"))]

    header = ["tool", "index, MB", "build, CPU seconds", "build, peak MB"]
    return _table(header, map(row, ("psidx", "bowtie", "bwa")))


def _scan(results: Results) -> str:
    def row(corpus: str) -> list[str]:
        cell = results.get(corpus, "scan")
        times = [figure(quotient(cell.get(name), 1e-3)) for name in ("ripgrep", "psidx")]
        return [*times, _gain(ratio(cell, "ripgrep", "psidx"))]

    return _by_corpus(["ripgrep, ms", "psidx, ms", "gain"], row)


def _decode_memory(results: Results) -> str:
    heaps = [_megabytes(results.get(corpus, "decode").get("heap")) for corpus in DNA]
    return _table(["corpus", *map(label, DNA)], [["memory of `extract --all`, MB", *heaps]])


def _memory(results: Results) -> str:
    rows = (
        [size, *(figure(results.get(MACHINE, f"memory {size}").get(reads)) for reads in ("1", "64"))]
        for size in ("32 MiB", "256 MiB")
    )
    return _table(["array", "one read at a time, ns", "64 reads in flight, ns each"], rows)


def render(results: Results) -> dict[str, str]:
    sequences = ([each.name, label(each.corpus), str(each)] for each in targets.on_sequences(results))
    searches = ([each.name, label(each.corpus), str(each)] for each in targets.of_searches(results))
    return {
        "headline": _headline(results),
        "tally": tally(results),
        "absentees": _absentees(results),
        "against-sdsl": _target_grid(results, targets.against_sdsl),
        "against-itself": _target_grid(results, targets.against_itself),
        "on-sequences": _table(["what", "corpus", "measured (target)"], sequences, text_columns=2),
        "searches": _table(["what", "corpus", "measured (target)"], searches, text_columns=2),
        "sizes": _sizes(results),
        "count": _times(results, "count", PATTERN_LENGTH),
        "locate": _times(results, "locate", 1),
        "extract": _times(results, "extract", REGION_LENGTH),
        "decode-memory": _decode_memory(results),
        "shapes": _shapes(results),
        "kernels": _kernels(results),
        "builds": _builds(results),
        "mappers": _mappers(results),
        "mapper-indexes": _mapper_indexes(results),
        "scan": _scan(results),
        "memory": _memory(results),
        "machine": _table(["part", "value"], results.setting.items(), text_columns=2),
    }


def fill(page: Path, blocks: dict[str, str]) -> None:
    """Rewrites whatever stands between <!-- race:NAME --> and <!-- /race -->."""

    def block(marker: re.Match[str]) -> str:
        return f"<!-- race:{marker[1]} -->\n{blocks[marker[1]]}\n<!-- /race -->"

    text = page.read_text(encoding="utf-8")
    filled = re.sub(r"<!-- race:([\w-]+) -->.*?<!-- /race -->", block, text, flags=re.DOTALL)
    page.write_text(filled, encoding="utf-8")
