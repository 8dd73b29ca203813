"""Making indexes: from files, from memory, and from other indexes."""

import os
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, Literal, NamedTuple, TypedDict, Unpack

from . import _core
from ._common import PathLike, Text, as_list, configured, path_list, refuse_table
from .errors import ArgumentError
from .index import Index
from .options import Globs, configured_with_globs


class InputOptions(TypedDict, total=False):
    """How to read the inputs. `x=True` is the command's --x, `x=False` its --no-x, and None is neither."""

    format: Literal[
        "auto", "fasta", "fastq", "text", "bytes", "lines", "jsonl", "csv", "tsv", "genbank", "embl", "2bit"
    ]
    encoding: str
    field: str | Iterable[str]
    id_field: str
    keep: str | Iterable[str]
    prefix_names: bool | None
    ungap: bool | None
    include: Globs
    exclude: Globs
    hidden: bool | None
    gitignore: bool | None
    follow: bool | None
    skip_bad: bool | None


class BuildOptions(InputOptions, total=False):
    """The keywords of building, which are the options of `psidx build`. `memory` is in bytes, or such as "8G"."""

    alphabet: Literal["auto", "dna", "protein"]
    psi: Literal["auto", "strict", "runs"]
    profile: Literal["small", "balanced", "fast"]
    sample: int
    memory: int | str
    tmp: PathLike
    threads: int
    force: bool


class SourceChange(NamedTuple):
    change: str  # "added", "changed" or "removed".
    path: str


# For each file that was chosen before: its origin, and the input that it was found under.
Chosen = Sequence[tuple[_core.InputOrigin, str]]


def input_options(options: Mapping[str, Any], chosen: Chosen = ()) -> _core.InputOptions:
    settings = configured_with_globs(_core.InputOptions(), options, InputOptions.__annotations__)
    return configured(
        settings, {"origins": [origin for origin, _ in chosen], "found_under": [root for _, root in chosen]}
    )


def core_options(options: Mapping[str, Any], chosen: Chosen = ()) -> _core.BuildOptions:
    rest = dict(options)
    reading = input_options({key: rest.pop(key) for key in InputOptions.__annotations__ if key in rest}, chosen)
    return configured(configured(_core.BuildOptions(), rest, BuildOptions.__annotations__), {"input": reading})


def index_name_for(first_input: bytes) -> bytes:
    """As the command names it."""
    path = first_input.rstrip(b"/") or b"/"
    if path == b"-" or (os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))):
        raise ArgumentError(f"{os.fsdecode(path)}: a pipe or device has no name to give the index; give an output")
    return (os.path.realpath(path) if os.path.basename(path) in (b".", b"..") else path) + b".psidx"


def build(
    inputs: PathLike | Iterable[PathLike], output: PathLike | None = None, **options: Unpack[BuildOptions]
) -> Index:
    """Indexes files or folders, and opens the index. `output` defaults to the first input's name + ".psidx"."""
    paths = path_list(inputs)
    if not paths:
        raise ArgumentError("there is no input")
    if output is None:
        output = index_name_for(paths[0])
    _core.build(paths, output, core_options(options))
    return Index(output)


def build_records(
    records: Mapping[Any, Text] | Iterable[tuple[Text, Text]],
    output: PathLike,
    *,
    sequences: bool = False,
    **options: Unpack[BuildOptions],
) -> Index:
    """Indexes pairs of name and text that are in memory. With `sequences`, they are as if read from FASTA."""
    wanted = "pairs of name and text, such as zip(table['id'], table['text'])"
    refuse_table(records, wanted)
    pairs = list(records.items() if isinstance(records, Mapping) else records)
    for place, pair in enumerate(pairs):
        # Each of these can unpack into two strings that were never meant as a record.
        if isinstance(pair, Mapping | Set | str | bytes):
            raise TypeError(f"expected {wanted}, but item {place} is a {type(pair).__name__}")
    names, texts = [name for name, _ in pairs], [text for _, text in pairs]
    _core.build_records(names, texts, sequences, output, core_options(options))
    return Index(output)


def add(
    index: PathLike,
    inputs: PathLike | Iterable[PathLike],
    output: PathLike | None = None,
    *,
    replace: bool = False,
    **options: Unpack[BuildOptions],
) -> Index:
    """Appends the records of `inputs`; in place without `output`. Whoever has the old index open keeps it.

    They are read as the first inputs were. A source that the index holds is skipped if it is unchanged;
    with `replace`, a changed one takes the place of the old.
    """
    _core.add(index, path_list(inputs), output or "", configured(core_options(options), {"replace": replace}))
    return Index(output or index)


def update(
    index: PathLike,
    inputs: PathLike | Iterable[PathLike] | None = None,
    output: PathLike | None = None,
    *,
    dry_run: bool = False,
    **options: Unpack[BuildOptions],
) -> list[SourceChange]:
    """Makes the index hold what `build` would now make of `inputs`, by default its own, and returns the changes.

    It works in place without `output`. Open the index again to see them.
    """
    paths = [] if inputs is None else path_list(inputs)
    if inputs is not None and not paths:
        raise ArgumentError("inputs is empty; leave it out to use those of the index")
    changes = _core.update(index, paths, output or "", configured(core_options(options), {"dry_run": dry_run}))
    return [SourceChange(*change) for change in changes]


def remove(
    index: PathLike,
    names: Text | Iterable[Text] = (),
    output: PathLike | None = None,
    *,
    glob: str | Iterable[str] = (),
    source: str | Iterable[str] = (),
    **options: Unpack[BuildOptions],
) -> Index:
    """Takes out the records that are named, or that a glob matches, and whole sources; in place without `output`."""
    refuse_table(names, "names, such as table['name']")
    _core.remove(
        index,
        names if isinstance(names, str | bytes) else list(names),
        as_list(glob),
        as_list(source),
        output or "",
        core_options(options),
    )
    return Index(output or index)


def merge(indexes: Iterable[PathLike], output: PathLike, **options: Unpack[BuildOptions]) -> Index:
    """Joins indexes, in order, without sorting again."""
    _core.merge(path_list(indexes), output, core_options(options))
    return Index(output)
