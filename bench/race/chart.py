"""Draws size against time, a panel for each corpus and operation, as SVG."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from itertools import pairwise

from .workspace import PROFILES

# A figure for each index, by its name.
Cell = dict[str, float]

PANEL_WIDTH, PANEL_HEIGHT = 300, 250
LEFT, TOP, PLOT_WIDTH, PLOT_HEIGHT = 62, 34, 220, 185
TITLE_HEIGHT = 84
OURS = "#d55e00"
# Where each profile's name stands, from its point.
NAME_PLACES = ((-8, 0, "end"), (0, 18, "middle"), (0, -10, "middle"))

INK, FAINT, GRID = "#1f2328", "#59636e", "#e1e4e8"


@dataclass(frozen=True)
class Marker:
    name: str
    colour: str
    outline: str

    def at(self, x: float, y: float) -> str:
        return f'<path transform="translate({x:.1f} {y:.1f})" d="{self.outline}" fill="{self.colour}"/>'


def _circle(radius: float) -> str:
    return f"M{-radius} 0a{radius} {radius} 0 1 0 {2 * radius} 0a{radius} {radius} 0 1 0 {-2 * radius} 0"


# Shapes differ as well as colours, for readers who cannot tell the colours apart.
PSIDX_MARKER = Marker("psidx's profiles", OURS, _circle(5))
SDSL_MARKERS = {
    "huff": Marker("sdsl csa_wt, wt_huff", "#0072b2", "M-4.5-4.5h9v9h-9z"),
    "rlmn": Marker("sdsl csa_wt, wt_rlmn", "#009e73", "M0-6l6 6l-6 6l-6-6z"),
    "rrr": Marker("sdsl csa_wt, rrr_vector", "#56b4e9", "M0-6l6 10h-12z"),
    "sada": Marker("sdsl csa_sada", "#6e7781", "M0 6l6-10h-12z"),
}


def _text(x: float, y: float, words: str, style: str = "", colour: str = FAINT) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" fill="{colour}" {style}>{escape(words)}</text>'


def _line(x1: float, y1: float, x2: float, y2: float, style: str = f'stroke="{GRID}"') -> str:
    return f'<path d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}" {style}/>'


@dataclass(frozen=True)
class Axes:
    """Shared by the panels of one operation: bits from 0, and nanoseconds on a logarithmic scale."""

    most_bits: int
    first_decade: int
    last_decade: int

    def x(self, bits: float) -> float:
        return LEFT + PLOT_WIDTH * bits / self.most_bits

    def y(self, nanoseconds: float) -> float:
        share = (math.log10(nanoseconds) - self.first_decade) / (self.last_decade - self.first_decade)
        return TOP + PLOT_HEIGHT * (1 - share)

    def draw(self) -> Iterator[str]:
        bottom = TOP + PLOT_HEIGHT
        for decade in range(self.first_decade, self.last_decade + 1):
            y = self.y(10**decade)
            yield _line(LEFT, y, LEFT + PLOT_WIDTH, y)
            yield _text(LEFT - 5, y + 4, f"{10**decade:,}", 'text-anchor="end"')
        for bits in range(0, self.most_bits + 1, 2):
            yield _line(self.x(bits), TOP, self.x(bits), bottom)
            yield _text(self.x(bits), bottom + 15, str(bits), 'text-anchor="middle"')


def _axes_for(panels: list[tuple[Cell, Cell]]) -> Axes:
    bits = [size for sizes, _ in panels for size in sizes.values()]
    decades = [math.log10(time) for _, times in panels for time in times.values()]
    return Axes(2 * math.ceil(max(bits) / 2), math.floor(min(decades) - 0.2), math.floor(max(decades)) + 1)


def _panel(title: str, sizes: Cell, times: Cell, axes: Axes) -> Iterator[str]:
    yield _text(LEFT, TOP - 10, title, 'font-size="13" font-weight="bold"', INK)
    yield from axes.draw()
    places = {name: (axes.x(sizes[name]), axes.y(time)) for name, time in times.items()}
    yield from (SDSL_MARKERS[name].at(*places[name]) for name in SDSL_MARKERS if name in places)
    for one, other in pairwise(PROFILES):
        yield _line(*places[one], *places[other], f'stroke="{OURS}"')
    for profile, (right, down, anchor) in zip(PROFILES, NAME_PLACES, strict=True):
        x, y = places[profile]
        yield PSIDX_MARKER.at(x, y)
        yield _text(x + right, y + down, profile, f'text-anchor="{anchor}"', OURS)


def _legend() -> Iterator[str]:
    for place, marker in enumerate([PSIDX_MARKER, *SDSL_MARKERS.values()]):
        x, y = 22 + 170 * place, TITLE_HEIGHT - 14
        yield marker.at(x, y)
        yield _text(x + 12, y + 4, marker.name, 'font-size="12"', INK)


def draw(bits: dict[str, Cell], nanoseconds: dict[str, dict[str, Cell]]) -> str:
    """Sizes are by corpus, and times by operation and then corpus."""
    width, height = len(nanoseconds) * PANEL_WIDTH, TITLE_HEIGHT + PANEL_HEIGHT * len(bits)
    title = "Size against time, for a batch of queries on one thread: lower and further left is better"
    scales = "Across: the whole index, in bits a symbol. Up: nanoseconds, on a log scale."
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        f'height="{height}" font-family="Helvetica, Arial, sans-serif" font-size="11" role="img">',
        f"<title>{title}</title>",
        f'<rect width="{width}" height="{height}" fill="white"/>',
        _text(16, 26, title, 'font-size="16" font-weight="bold"', INK),
        _text(16, 46, scales, 'font-size="12"'),
        *_legend(),
    ]
    for column, (operation, times) in enumerate(nanoseconds.items()):
        panels = [(sizes, {name: times[corpus][name] for name in sizes}) for corpus, sizes in bits.items()]
        for row, (corpus, cells) in enumerate(zip(bits, panels, strict=True)):
            corner = f"{column * PANEL_WIDTH} {TITLE_HEIGHT + row * PANEL_HEIGHT}"
            panel = _panel(f"{corpus}: {operation}", *cells, _axes_for(panels))
            parts += [f'<g transform="translate({corner})">', *panel, "</g>"]
    return "\n".join([*parts, "</svg>\n"])
