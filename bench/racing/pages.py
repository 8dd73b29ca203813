"""Markdown tables, and their places in the docs."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from .results import Results


def label(corpus: str) -> str:
    return f"{corpus} (simulated)" if corpus == "pangenome" else corpus


def table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    rule = ["---"] * text_columns + ["--:"] * (len(header) - text_columns)
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))


def provenance(results: Results) -> str:
    """When the figures were taken, and from what."""
    corpora = "; ".join(f"{name}, {origin}" for name, origin in results.origins.items())
    return f"Measured on {results.setting['date']}, with {results.setting['rivals']}. Corpora: {corpora}."


def fill(page: Path, tool: str, blocks: dict[str, str]) -> None:
    """Rewrites whatever stands between <!-- TOOL:NAME --> and <!-- /TOOL -->."""

    def block(marker: re.Match[str]) -> str:
        return f"<!-- {tool}:{marker[1]} -->\n{blocks[marker[1]]}\n<!-- /{tool} -->"

    text = page.read_text(encoding="utf-8")
    filled = re.sub(rf"<!-- {tool}:([\w-]+) -->.*?<!-- /{tool} -->", block, text, flags=re.DOTALL)
    page.write_text(filled, encoding="utf-8")
