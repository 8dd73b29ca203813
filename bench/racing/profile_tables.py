"""The tables that bench/profiles writes."""

import textwrap
from collections.abc import Callable

from .figures import figure, quotient, ratio
from .lineup import BASELINE, ENTRANTS
from .pages import label, provenance, table
from .results import PROFILES, Cell, Results

GREP_HITS = (5, 5000, 50_000, 500_000)


def _microseconds_a_row(cell: Cell) -> str:
    return figure(1e6 * cell[BASELINE] / cell["rows"], " µs")


def _megabytes_a_second(cell: Cell) -> str:
    return figure(cell["bytes"] / cell[BASELINE] / 1e6, " MB/s")


JOBS: dict[str, tuple[str, Callable[[Cell], str]]] = {
    "count": ("count a 32-mer", _microseconds_a_row),
    "count 150": ("count a 150-mer", _microseconds_a_row),
    "locate": ("locate a hit", _microseconds_a_row),
    "context": ("the same, `-C 50`", _microseconds_a_row),
    "extract": ("`extract --all`", _megabytes_a_second),
}


def _sizes(results: Results) -> str:
    rows = ([label(name), *(figure(bits[entrant]) for entrant in ENTRANTS)] for name, bits in results.each("size"))
    return table(["bits a symbol", BASELINE, *(f"`{profile}`" for profile in PROFILES)], rows)


def _speeds(results: Results) -> str:
    rows = []
    for name, (title, absolute) in JOBS.items():
        for place, (corpus, cell) in enumerate(results.each(name)):
            gains = (figure(ratio(cell, BASELINE, profile), "×") for profile in PROFILES)
            rows.append([title if place == 0 else "", label(corpus), absolute(cell), *gains])
    return table(["job", "corpus", BASELINE, *(f"`{profile}`" for profile in PROFILES)], rows, text_columns=2)


def _grep(results: Results) -> str:
    entrants = (*ENTRANTS, "ripgrep")
    cells = (cell for hits in GREP_HITS for _, cell in results.each(f"grep {hits}"))
    rows = (
        [figure(cell["rows"]).removesuffix(".0"), *(figure(quotient(cell[name], 1e-3), " ms") for name in entrants)]
        for cell in cells
    )
    return table(["lines found", *(f"`{name}`" if name in PROFILES else name for name in entrants)], rows, 0)


def _threads(results: Results) -> str:
    corpora = [corpus for corpus, _ in results.each("count threads")]
    rows = (
        [verb, *(figure(ratio(results.get(corpus, f"{verb} threads"), "1", "2"), "×") for corpus in corpora)]
        for verb in ("count", "locate")
    )
    return table(["two threads against one", *map(label, corpora)], rows)


def _headline(results: Results) -> str:
    size = results.get("chrx", "size")
    counted, located = (ratio(results.get("chrx", name), "rows", "balanced") for name in ("count", "locate"))
    megabytes = quotient(size.get("balanced", 0) * size.get("symbols", 0), 8e6)
    sentence = (
        f"psidx holds {figure(quotient(size.get('symbols'), 1e6))} million bases of a human chromosome in "
        f"{figure(megabytes)} MB. In a second, one core counts {figure(quotient(counted, 1e6))} million 32-mers "
        f"on both strands of it, or lists {figure(quotient(located, 1e6))} million of their hits."
    )
    return textwrap.fill(sentence, width=120, break_on_hyphens=False)


def render(results: Results) -> dict[str, str]:
    parts = (value for part, value in results.setting.items() if part not in ("date", "rivals"))
    return {
        "headline": _headline(results),
        "sizes": _sizes(results),
        "speeds": _speeds(results),
        "grep": _grep(results),
        "threads": _threads(results),
        "provenance": provenance(results),
        "machine": f"{'; '.join(parts)}.",
    }
