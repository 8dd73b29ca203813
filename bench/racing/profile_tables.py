"""The tables that bench/profiles writes."""

from collections.abc import Callable

from .figures import figure, quotient, ratio
from .pages import label, provenance, table
from .results import PROFILES, Cell, Results

GREP_HITS = (5, 5000, 50_000, 500_000)


def _microseconds_a_row(cell: Cell, entrant: str) -> str:
    return figure(1e6 * cell[entrant] / cell["rows"])


def _megabytes_a_second(cell: Cell, entrant: str) -> str:
    return figure(cell["bytes"] / cell[entrant] / 1e6)


JOBS: dict[str, tuple[str, Callable[[Cell, str], str]]] = {
    "size": ("size, bits a symbol", lambda cell, entrant: figure(cell[entrant])),
    "count": ("count a 32-mer, µs", _microseconds_a_row),
    "count 150": ("count a 150-mer, µs", _microseconds_a_row),
    "locate": ("locate a hit, µs", _microseconds_a_row),
    "context": ("the same with `-C 50`, µs", _microseconds_a_row),
    "extract": ("`extract --all`, MB/s", _megabytes_a_second),
}


def _costs(results: Results) -> str:
    corpora = [corpus for corpus, _ in results.each("size")]

    def side_by_side(cell: Cell, cost: Callable[[Cell, str], str]) -> str:
        return " · ".join(cost(cell, profile) for profile in PROFILES) if cell else ""

    rows = (
        [title, *(side_by_side(results.get(corpus, name), cost) for corpus in corpora)]
        for name, (title, cost) in JOBS.items()
    )
    return table([" · ".join(f"`{profile}`" for profile in PROFILES), *map(label, corpora)], rows)


def _grep(results: Results) -> str:
    entrants = (*PROFILES, "ripgrep")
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


def render(results: Results) -> dict[str, str]:
    parts = (value for part, value in results.setting.items() if part not in ("date", "rivals"))
    return {
        "costs": _costs(results),
        "grep": _grep(results),
        "threads": _threads(results),
        "provenance": provenance(results),
        "machine": f"{'; '.join(parts)}.",
    }
