"""From the options of `psidx build` to the keywords of `psidx.build`, which have the same names."""

from collections.abc import Iterable, Sequence
from typing import Any, get_args

from ..building import BuildOptions


def build_keywords(given: Sequence[tuple[str, str | None]]) -> dict[str, Any]:
    """`given` has each option's long name and its value as typed, or None for a flag."""
    keywords: dict[str, Any] = {}
    for option, typed in given:
        if option == "--exclude":  # The last glob that matches decides, so both kinds must share one list.
            option, typed = "--include", f"!{typed}"
        key = option.removeprefix("--").removeprefix("no-").replace("-", "_")
        kind = BuildOptions.__annotations__[key]
        if typed is None:
            keywords[key] = not option.startswith("--no-")
        elif Iterable[str] in get_args(kind):
            keywords.setdefault(key, []).append(typed)
        else:
            keywords[key] = int(typed) if kind is int else typed
    return keywords
