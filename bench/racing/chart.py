"""Draws size against the time to count, a panel a corpus, as SVG."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape

from .results import CORPORA, Cell, Results
from .tables import label
from .targets import fastest_sdsl, figure, speed_up
from .workloads import PATTERN_LENGTH

COLUMNS = 4
PANEL_WIDTH, PANEL_HEIGHT = 230, 240
LEFT, TOP, PLOT_WIDTH, PLOT_HEIGHT = 58, 30, 160, 170
TITLE_HEIGHT = 56

INK, FAINT, GRID = "#1f2328", "#59636e", "#e1e4e8"


@dataclass(frozen=True)
class Marker:
    name: str
    colour: str
    outline: str

    def at(self, x: float, y: float) -> str:
        return f'<path transform="translate({x:.1f} {y:.1f})" d="{self.outline}" {self.paint}/>'

    @property
    def paint(self) -> str:
        if self.name.endswith("single"):
            return f'fill="white" stroke="{self.colour}" stroke-width="2"'
        return f'fill="{self.colour}"'


def _circle(radius: float) -> str:
    return f"M{-radius} 0a{radius} {radius} 0 1 0 {2 * radius} 0a{radius} {radius} 0 1 0 {-2 * radius} 0"


# Shapes differ as well as colours, for readers who cannot tell the colours apart.
MARKERS = {
    "psidx": Marker("psidx, batch", "#d55e00", _circle(6)),
    "single": Marker("psidx, single", "#d55e00", _circle(4.5)),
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
    """Shared by all panels: bits from 0, and nanoseconds on a logarithmic scale."""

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


def _panel(corpus: str, sizes: Cell, times: Cell, axes: Axes) -> Iterator[str]:
    yield _text(LEFT, TOP - 10, label(corpus), 'font-size="13" font-weight="bold"', INK)
    yield from axes.draw()
    places = {name: (axes.x(sizes.get(name, sizes["psidx"])), axes.y(time)) for name, time in times.items()}
    x, y = places["psidx"]
    rival = places.get(fastest_sdsl(times), (x, y))
    yield _line(x, y, *rival, f'stroke="{FAINT}" stroke-dasharray="3 3"')
    yield from (MARKERS[name].at(*place) for name, place in reversed(places.items()))
    gain = figure(speed_up(times), "x")
    yield _text(x + 10, y + 9, gain, 'font-size="13" font-weight="bold"', MARKERS["psidx"].colour)


def _legend() -> Iterator[str]:
    for row, marker in enumerate(MARKERS.values()):
        y = TOP + 12 + 24 * row
        yield marker.at(LEFT - 10, y)
        yield _text(LEFT + 4, y + 4, marker.name, 'font-size="12"', INK)


def draw(results: Results) -> str:
    measured: dict[str, tuple[Cell, Cell]] = {}
    for corpus in CORPORA:
        sizes, counts = results.get(corpus, "size"), results.get(corpus, "count")
        if sizes and counts:
            patterns = results.get(corpus, "count single") | counts
            measured[corpus] = sizes, {name: time / PATTERN_LENGTH for name, time in patterns.items()}

    bits = [size for sizes, _ in measured.values() for size in sizes.values()] or [1]
    decades = [math.log10(time) for _, times in measured.values() for time in times.values()] or [0]
    axes = Axes(2 * math.ceil(max(bits) / 2), math.floor(min(decades)), math.floor(max(decades)) + 1)
    panels = [*(_panel(corpus, *cells, axes) for corpus, cells in measured.items()), _legend()]

    width, height = COLUMNS * PANEL_WIDTH, TITLE_HEIGHT + PANEL_HEIGHT * math.ceil(len(panels) / COLUMNS)
    title = f"Counting {PATTERN_LENGTH}-symbol patterns on one thread: lower and further left is better"
    scales = "Across: the whole index, in bits a symbol. Up: nanoseconds a pattern symbol, on a log scale."
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        f'height="{height}" font-family="Helvetica, Arial, sans-serif" font-size="11" role="img">',
        f"<title>{title}</title>",
        f'<rect width="{width}" height="{height}" fill="white"/>',
        _text(16, 26, title, 'font-size="16" font-weight="bold"', INK),
        _text(16, 46, scales, 'font-size="12"'),
    ]
    for number, panel in enumerate(panels):
        row, column = divmod(number, COLUMNS)
        corner = f"{column * PANEL_WIDTH} {TITLE_HEIGHT + row * PANEL_HEIGHT}"
        parts += [f'<g transform="translate({corner})">', *panel, "</g>"]
    return "\n".join([*parts, "</svg>\n"])
