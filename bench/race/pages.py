"""The one writer of tables, into their marked places in the docs."""

import math
import os
import platform
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime

from .timer import output_of, require
from .workspace import NEAR_COPIES, PROJECT, Workspace

PERFORMANCE = PROJECT / "docs/performance.md"
README = PROJECT / "README.md"
# The corpora whose bytes depend on the day that they were made.
CHANGING_CORPORA = ("source", "versions")


def figure(value: float, digits: int = 2) -> str:
    """Two significant digits are all that a shared machine can repeat."""
    rounded = float(f"{value:.{digits}g}")
    decimals = max(0, digits - 1 - math.floor(math.log10(rounded))) if rounded > 0 else 0
    return f"{rounded:,.{decimals}f}"


def label(corpus: str) -> str:
    return f"{corpus} (simulated)" if corpus in NEAR_COPIES else corpus


def paragraph(text: str) -> str:
    return textwrap.fill(text, 120, break_on_hyphens=False)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    rule = "|---" * text_columns + "|--:" * (len(header) - text_columns) + "|"
    first, *rest = (f"| {' | '.join(row)} |" for row in (header, *rows))
    return "\n".join([first, rule, *rest])


def _lscpu(field: str) -> str:
    found = re.search(rf"^\s*{field}:\s*(.*)", output_of(["env", "LC_ALL=C", "lscpu"]).decode(), re.MULTILINE)
    return found[1] if found else "unknown"


def machine() -> str:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    system = platform.freedesktop_os_release()["PRETTY_NAME"]
    return f"{_lscpu('Model name')}; {len(os.sched_getaffinity(0))} cores; {memory:.0f} GiB; {system}."


def caption(work: Workspace, packages: Sequence[str]) -> str:
    """The date, and the versions of psidx, of the peers' Debian packages, and of corpora that change."""
    query = ["dpkg-query", "--show", "--showformat=${Package} ${source:Upstream-Version}"]
    versions = [output_of([work.psidx.program, "--version"]), *(output_of([*query, name]) for name in packages)]
    origins = [origin for name, origin in work.origins.items() if name in CHANGING_CORPORA]
    parts = [datetime.now(UTC).date().isoformat(), *(version.decode().strip() for version in versions), *origins]
    return f"<sub>{'; '.join(parts)}</sub>"


def _place(name: str) -> re.Pattern[str]:
    return re.compile(rf"(?<=<!-- race:{re.escape(name)} -->\n).*?(?=<!-- /race -->)", re.DOTALL)


def is_the_pages_machine() -> bool:
    """Whether the page names this processor, or none yet."""
    named = _place("machine").findall(PERFORMANCE.read_text(encoding="utf-8"))[0]
    return not named.strip() or named.startswith(f"{_lscpu('Model name')};")


def publish(tables: Mapping[str, str], caption: str, write: bool) -> None:
    """Puts each table between <!-- race:NAME --> and <!-- /race -->, or prints it. NAME.svg is a file of docs/."""
    pages = {page: page.read_text(encoding="utf-8") for page in (PERFORMANCE, README)}
    for name, text in {**tables, "machine": machine()}.items():
        if name.endswith(".svg"):
            pages[PERFORMANCE.with_name(name)] = text
            continue
        places = [(page, place) for page in (PERFORMANCE, README) if (place := _place(name).search(pages[page]))]
        require(bool(places) or not write, f"no page has <!-- race:{name} -->")
        block = f"{text}\n\n{caption}\n" if text.startswith("|") else f"{text}\n"
        for page, place in places:
            pages[page] = pages[page][: place.start()] + block + pages[page][place.end() :]
        if not write and name != "machine":
            print(f"\n{block}", flush=True)
    for page, text in pages.items() if write else ():
        page.write_text(text, encoding="utf-8")
