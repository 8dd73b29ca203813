"""The tables that bench/race writes."""

from collections.abc import Iterator

from .contestants import SDSL_TYPES
from .figures import figure, quotient
from .pages import label, provenance, table
from .results import PROFILES, Results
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


def render(results: Results) -> dict[str, str]:
    return {"sdsl": _against_sdsl(results), "provenance": provenance(results)}
