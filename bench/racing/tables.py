"""The tables that bench/race writes."""

import textwrap
from collections.abc import Iterator

from .contestants import SDSL_TYPES
from .figures import figure, quotient
from .genomes import READS, SCANNED_READS
from .pages import label, provenance, table
from .results import PROFILES, Cell, Results
from .searches import MISMATCH_READS
from .workloads import PATTERN_LENGTH, REGION_LENGTH

# Each operation's unit, and how many of them a timed query holds.
UNITS = {"count": ("ns a symbol", PATTERN_LENGTH), "locate": ("ns a hit", 1), "extract": ("ns a symbol", REGION_LENGTH)}


def _against_sdsl(results: Results) -> str:
    def rows(corpus: str) -> Iterator[list[str]]:
        bits = results.get(corpus, "size")
        yield ["size, bits a symbol", *(figure(bits.get(name)) for name in (*PROFILES, "balanced", *SDSL_TYPES))]
        for operation, (unit, symbols) in UNITS.items():
            times = results.get(corpus, f"{operation} single") | results.get(corpus, operation)
            names = (*PROFILES, "single", *SDSL_TYPES)
            yield [f"{operation}, {unit}", *(figure(quotient(times.get(name), symbols)) for name in names)]

    body = (
        [label(corpus) if place == 0 else "", *row]
        for corpus, _ in results.each("count")
        for place, row in enumerate(rows(corpus))
    )
    return table(["corpus", "", *(f"`{name}`" for name in PROFILES), "single", *SDSL_TYPES], body, text_columns=2)


def _against_genome_tools(results: Results) -> str:
    def row(title: str, tool: str, cell_name: str, patterns: float) -> list[str]:
        seconds, index = results.get("chrx", cell_name), results.get("chrx", f"fasta {tool}")
        times = (figure(seconds.get(name), " s") for name in (tool, "psidx"))
        return [title, f"{patterns:,.0f}", *times, *_index_costs(index)]

    rows = [
        ["psidx", "", "", "", *_index_costs(results.get("chrx", "fasta psidx"))],
        row("`bowtie -v2 -a`, two mismatches", "bowtie", "mismatches", MISMATCH_READS),
        row("`bowtie -v0 -a`", "bowtie", "mapper bowtie", READS)[:4] + [""] * 3,
        row("`bwa fastmap`", "bwa", "mapper bwa", READS),
        row("`seqkit locate`", "seqkit", "mapper seqkit", SCANNED_READS),
    ]
    return table(["tool", "patterns", "its time", "psidx's", "index", "build, CPU", "build, memory"], rows)


def _index_costs(index: Cell) -> list[str]:
    size, peak = (figure(quotient(index.get(name), 1e6), " MB") for name in ("bytes", "peak"))
    return [size, figure(index.get("cpu"), " s"), peak]


def _headline(results: Results) -> str:
    seconds = results.get("chrx", "mismatches")
    ours, theirs = (_index_costs(results.get("chrx", f"fasta {tool}")) for tool in ("psidx", "bowtie"))
    sentence = (
        f"To find every site of {MISMATCH_READS:,} {PATTERN_LENGTH}-base probes, with up to two mismatches, in 70 Mbp "
        f"of human chromosome X, **psidx takes {figure(seconds.get('psidx'), ' s')} and an index of {ours[0]}; bowtie "
        f"takes {figure(seconds.get('bowtie'), ' s')} and {theirs[0]}**, each on one core. Building those indexes "
        f"takes {ours[1]} and {theirs[1]} of CPU."
    )
    return textwrap.fill(sentence, width=120, break_on_hyphens=False)


def render(results: Results) -> dict[str, str]:
    return {
        "sdsl": _against_sdsl(results),
        "genome-tools": _against_genome_tools(results),
        "headline": _headline(results),
        "provenance": provenance(results),
    }
