"""The types of the keywords. The queries themselves declare them, and check them."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypedDict, TypeVar

from . import _core
from ._common import Batch, PathLike, Text, as_list, configured, one_or_more, path_list
from .errors import ArgumentError

Circles: TypeAlias = bool | Text | Iterable[Text]
Flanks: TypeAlias = int | tuple[int, int] | None
Globs: TypeAlias = PathLike | Iterable[PathLike]
Shown: TypeAlias = Text | Iterable[Text]
Strand = Literal["both", "forward", "reverse"]


class PatternOptions(TypedDict, total=False):
    """How patterns are read. `raw_bytes` lets one be any bytes, as --escapes does."""

    strand: Strand
    normalize: bool
    raw_bytes: bool
    skip_bad: bool
    strict: bool
    threads: int


class MaximalMatchOptions(PatternOptions, total=False):
    """With `keep_whole`, a query that occurs whole is a match however short it is, as under `share`."""

    keep_whole: bool
    share: bool
    by_source: bool
    by_record: bool
    source: Globs


class MatchOptions(PatternOptions, total=False):
    """What a pattern stands for. `iupac` is -d if True, and --no-iupac if False."""

    iupac: bool | None
    il: bool
    ignore_case: bool


class NextOptions(MatchOptions, total=False):
    reads: bool


class AlignmentOptions(MatchOptions, total=False):
    """How a hit may differ from its pattern."""

    mismatches: int
    edits: int
    best: bool
    pam: str
    pam_side: Literal[3, 5]
    bulges: int
    circular: Circles
    source: Globs


class SearchOptions(AlignmentOptions, total=False):
    """The keywords of counting and locating. Their defaults are the command's. In `reads`, N is a no-call."""

    reads: bool


class CountOptions(SearchOptions, total=False):
    """The keywords of counting, which stops at `max_count`."""

    max_count: int


class GrepOptions(TypedDict, total=False):
    """The keywords of `grep`. `before` and `after` count lines of context, and `max_count` matches in each file."""

    regex: bool | None
    ignore_case: bool
    smart_case: bool
    invert: bool
    include: Globs
    exclude: Globs
    paths: PathLike | Iterable[PathLike]
    normalize: bool
    only_matching: bool
    context: int
    whole_words: bool
    whole_lines: bool
    before: int
    after: int
    max_count: int
    show: Shown
    threads: int


class PcrOptions(TypedDict, total=False):
    """The keywords of `pcr`. `mismatches` is for each primer, whose last `anneal` bases bind, and `clamp` match."""

    mismatches: int
    clamp: int
    anneal: int | None
    iupac: bool
    skip_bad: bool
    min_size: int
    max_size: int
    summary: bool
    by_record: bool
    source: Globs
    circular: Circles
    strict: bool
    threads: int


class WindowOptions(TypedDict, total=False):
    """The keywords of questions about the whole text. `memory` is in bytes, and `plot` names an SVG file to draw."""

    strand: Literal["both", "forward"]
    memory: int
    plot: PathLike
    threads: int


class PatternFileOptions(TypedDict, total=False):
    """How to read a file of patterns."""

    column: str | int | Iterable[str | int]
    field: str | Iterable[str]
    label: str | int
    full_labels: bool
    lines: bool
    skip_bad: bool
    escapes: bool
    encoding: str
    strict: bool


Options = TypeVar("Options")


def configured_with_globs(options: Options, keywords: Mapping[str, Any], known: Iterable[str]) -> Options:
    rest = dict(keywords)
    globs = as_list(rest.pop("include", None)), as_list(rest.pop("exclude", None))
    return configured(configured(options, rest, known), {"globs": globs})


def grep_keywords(patterns: Text | Batch, options: Mapping[str, Any]) -> dict[str, Any]:
    paths = options.get("paths")
    listed = None if paths is None else path_list(paths)
    if listed == []:
        raise ArgumentError("paths is empty; leave it out to search every file")
    return {**options, "pattern": one_or_more(patterns), "paths": listed}


def pattern_file_options(options: Mapping[str, Any]) -> _core.PatternFileOptions:
    label = options.get("label")
    names = {key: as_list(options.get(key)) for key in ("column", "field")}
    keywords = {**options, **names, "label": None if label is None else str(label)}
    return configured(_core.PatternFileOptions(), keywords, PatternFileOptions.__annotations__)
