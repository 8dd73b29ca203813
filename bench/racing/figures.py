"""Arithmetic on figures that may not have been measured, and their printing."""

import math

from .results import Cell


def figure(value: float | None, unit: str = "") -> str:
    """Two significant digits, which is all that a shared machine can repeat."""
    if value is None:
        return "–"
    rounded = float(f"{value:.2g}")
    decimals = max(0, 1 - math.floor(math.log10(rounded))) if rounded > 0 else 0
    return f"{rounded:,.{decimals}f}{unit}"


def quotient(above: float | None, below: float | None) -> float | None:
    return None if above is None or not below else above / below


def ratio(cell: Cell, above: str, below: str) -> float | None:
    return quotient(cell.get(above), cell.get(below))
