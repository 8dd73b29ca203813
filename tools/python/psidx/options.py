"""The keywords of searching, and how they become the library's options."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypedDict

from . import _core
from ._common import Text, configured

Circles: TypeAlias = bool | Text | Iterable[Text]
Flanks: TypeAlias = int | tuple[int, int] | None
Strand = Literal["both", "forward", "reverse"]


class MatchOptions(TypedDict, total=False):
    """What a pattern stands for."""

    strand: Strand
    iupac: bool
    il: bool
    ignore_case: bool
    normalize: bool
    strict: bool
    threads: int


class SearchOptions(MatchOptions, total=False):
    """The keywords of counting and locating. Their defaults are the command's."""

    mismatches: int
    edits: int
    best: bool
    pam: str
    pam_side: Literal[3, 5]
    bulges: int
    circular: Circles


class GrepOptions(TypedDict, total=False):
    """The keywords of `grep`. `before` and `after` count lines of context, and `max_count` matches in each file."""

    regex: bool
    ignore_case: bool
    normalize: bool
    whole_words: bool
    whole_lines: bool
    before: int
    after: int
    max_count: int
    threads: int


class PcrOptions(TypedDict, total=False):
    """The keywords of `pcr`. `mismatches` is for each primer, and its last `clamp` bases must match."""

    mismatches: int
    clamp: int
    min_size: int
    max_size: int
    circular: Circles
    strict: bool
    threads: int


class PatternFileOptions(TypedDict, total=False):
    """How to read a file of patterns."""

    column: str | int | Iterable[str | int]
    field: str | Iterable[str]
    label: str | int
    full_labels: bool
    escapes: bool
    encoding: str
    strict: bool


def search_options(options: Mapping[str, Any], **more: object) -> _core.SearchOptions:
    return configured(configured(_core.SearchOptions(), options, SearchOptions.__annotations__), more)


def locating_options(
    options: Mapping[str, Any], context: Flanks, chars: bool, max_hits: int | None
) -> _core.SearchOptions:
    flanks = context if context is None or isinstance(context, tuple) else (context, context)
    return search_options(options, context=flanks, chars=chars, max_hits=max_hits)
