"""What psidx sets out to reach, beside what was measured."""

import math
from dataclasses import dataclass

from .contestants import SDSL_TYPES
from .results import CORPORA, DNA, Cell, Results

# Bits a symbol at most, and the least speed-up of count. Bacteria has no targets of this kind.
SIZE_AND_COUNT = {
    "chrx": (3.4, 20),
    "markers": (3.4, 20),
    "english": (4.5, 8),
    "source": (3.7, 10),
    "versions": (1.3, 10),
    "pangenome": (0.5, 10),
}
LOCATE_SPEED_UP = 10
EXTRACT_SPEED_UP = 5


def figure(value: float | None, unit: str = "") -> str:
    """Three significant digits, but every digit of a whole number."""
    if value is None:
        return "–"
    decimals = max(0, 2 - math.floor(math.log10(value))) if value > 0 else 0
    return f"{value:,.{decimals}f}{unit}"


def quotient(above: float | None, below: float | None) -> float | None:
    return None if above is None or not below else above / below


def ratio(cell: Cell, above: str, below: str) -> float | None:
    return quotient(cell.get(above), cell.get(below))


def fastest_sdsl(cell: Cell) -> str:
    return min(SDSL_TYPES, key=lambda kind: cell.get(kind, math.inf))


def speed_up(cell: Cell, ours: str = "psidx") -> float | None:
    return ratio(cell, fastest_sdsl(cell), ours)


@dataclass(frozen=True)
class Target:
    corpus: str
    name: str
    cell: str
    measured: float | None
    goal: float | None
    unit: str = "x"
    at_most: bool = False

    @property
    def missed(self) -> bool:
        if self.measured is None or self.goal is None:
            return False
        return self.measured > self.goal if self.at_most else self.measured < self.goal

    def __str__(self) -> str:
        shown = figure(self.measured, self.unit)
        if self.goal is None:
            return shown
        goal = f"{'≤' if self.at_most else '≥'} {self.goal:g}"
        return f"**{shown} (misses {goal})**" if self.missed else f"{shown} ({goal})"


def against_sdsl(results: Results, corpus: str) -> list[Target]:
    def faster(name: str, cell: str, goal: float | None, ours: str = "psidx") -> Target:
        return Target(corpus, name, cell, speed_up(results.get(corpus, cell), ours), goal)

    bits, count = SIZE_AND_COUNT.get(corpus, (None, None))
    return [
        Target(corpus, "bits a symbol", "size", results.get(corpus, "size").get("psidx"), bits, "", True),
        faster("count", "count", count),
        faster("locate", "locate", LOCATE_SPEED_UP if count else None),
        faster("extract", "extract", EXTRACT_SPEED_UP if count else None),
        faster("single count", "count single", 1.5, ours="single"),
    ]


def against_itself(results: Results, corpus: str) -> list[Target]:
    def two_threads(operation: str) -> Target:
        cell = f"{operation} threads"
        gain = ratio(results.get(corpus, cell), "psidx", "two threads")
        return Target(corpus, f"{operation}, two threads against one", cell, gain, 1.7)

    avx2 = ratio(results.get(corpus, "count kernels"), "avx2", "avx512")
    return [
        two_threads("count"),
        two_threads("locate"),
        Target(corpus, "time with AVX2 against AVX-512", "count kernels", avx2, 1.5, at_most=True),
    ]


def on_sequences(results: Results) -> list[Target]:
    bowtie = ratio(results.get("chrx", "mapper bowtie"), "bowtie", "psidx")
    size = quotient(*(results.get("chrx", f"fasta {tool}").get("bytes") for tool in ("psidx", "bowtie")))
    opening = ratio(results.get("markers", "open"), "whole", "tiny")
    headers = ratio(results.get("markers", "headers"), "stored", "plain")
    decodes = {corpus: results.get(corpus, "decode") for corpus in DNA}
    heap = quotient(decodes["markers"].get("heap"), decodes["chrx"].get("heap"))
    speeds = {corpus: quotient(cell.get("bytes a second"), 1e6) for corpus, cell in decodes.items()}
    return [
        Target("chrx", "locate, speed against `bowtie -v0 -a`", "mapper bowtie", bowtie, 5),
        Target("chrx", "index size against bowtie's", "fasta bowtie", size, 0.5, at_most=True),
        Target("markers", "one count, time against a tiny index", "open", opening, 2, at_most=True),
        Target("markers", "names and headers, stored against plain", "headers", headers, 1, at_most=True),
        *(Target(corpus, "`extract --all`", "decode", speed, 30, " MB/s") for corpus, speed in speeds.items()),
        Target("markers", "`extract --all`, memory against chrx", "decode", heap, 1.25, at_most=True),
    ]


def of_searches(results: Results) -> list[Target]:
    def against(rival: str, corpus: str, name: str, cell: str, goal: float) -> Target:
        return Target(corpus, name, cell, ratio(results.get(corpus, cell), rival, "psidx"), goal)

    return [
        against("bowtie", "chrx", "`locate -m 2`, speed against `bowtie -v2 -a`", "mismatches", 2),
        against("ripgrep", "source", "`grep`, under 10 hits, speed against ripgrep", "grep few", 5),
        against("ripgrep", "source", "`grep`, 80 to 99 hits, speed against ripgrep", "grep most", 5),
    ]


def all_targets(results: Results) -> list[Target]:
    rows = [row(results, corpus) for corpus in CORPORA for row in (against_sdsl, against_itself)]
    rows += [on_sequences(results), of_searches(results)]
    return [target for row in rows for target in row if target.goal is not None]
