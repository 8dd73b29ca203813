"""Checks that each relative link in the Markdown pages leads to a file, and each #anchor to a heading of that file."""

import collections
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

ROOT = Path(__file__).resolve().parents[2]
# Named one by one, since build folders hold other projects' pages.
PAGES = ("*.md", "bench/**/*.md", "datasets/*.md", "docs/**/*.md", "tests/**/*.md", "tools/**/*.md")
FENCED = re.compile(r"^```.*?^```$", re.MULTILINE | re.DOTALL)
CODE = re.compile(r"`[^`\n]*`")
HEADING = re.compile(r"^#{1,6} +(.*)$", re.MULTILINE)
LINK = re.compile(r"\]\(([^)\s]+)\)")
SCHEME = re.compile(r"[a-z][a-z0-9+.-]*:")


def without_blocks(text: str) -> str:
    """Empties the lines of fenced code, so that the other lines keep their numbers."""
    return FENCED.sub(lambda block: "\n" * block[0].count("\n"), text)


def anchors(text: str) -> set[str]:
    """The anchors that GitHub gives to the headings. A repeated one gets -1, -2 and so on."""
    headings = HEADING.findall(without_blocks(text))
    slugs = collections.Counter(re.sub(r"[^\w -]", "", title.strip().lower()).replace(" ", "-") for title in headings)
    return {f"{slug}-{i}" if i else slug for slug, count in slugs.items() for i in range(count)}


def relative_links(text: str) -> Iterator[tuple[int, str]]:
    """The line and the target of each link or image that names no scheme."""
    for number, line in enumerate(without_blocks(text).splitlines(), 1):
        for target in LINK.findall(CODE.sub("", line)):
            if not SCHEME.match(target):
                yield number, target


def fault(page: Path, target: str) -> str | None:
    name, _, anchor = unquote(target).partition("#")
    path = page.parent / name if name else page
    if not path.exists():
        return "no such file"
    if anchor and path.suffix == ".md" and anchor not in anchors(path.read_text(encoding="utf-8")):
        return "no such heading"
    return None


def check_the_checking() -> None:
    assert anchors("# From C++\n## A `b`, c's\n```sh\n# no\n```\n# From C++\n") == {"from-c", "from-c-1", "a-b-cs"}
    assert list(relative_links("```\n[a](b)\n```\n`[c](d)` [`e`](f#g) [h](https://i)\n")) == [(4, "f#g")]
    assert fault(ROOT / "README.md", "missing.md")
    assert fault(ROOT / "README.md", "#missing")


def main() -> int:
    check_the_checking()
    links = broken = 0
    for page in sorted(page for pattern in PAGES for page in ROOT.glob(pattern)):
        for line, target in relative_links(page.read_text(encoding="utf-8")):
            links += 1
            if reason := fault(page, target):
                broken += 1
                print(f"{page.relative_to(ROOT)}:{line}: {target}: {reason}", file=sys.stderr)
    print(f"{broken} of {links} links are broken")
    return 0 if links > 0 and broken == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
