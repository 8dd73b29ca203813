"""Making indexes: from files, from memory, and from other indexes."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict, Unpack

from . import _core
from ._common import PathLike, Text, path_list
from .errors import ArgumentError
from .index import Index


class InputOptions(TypedDict, total=False):
    """How to read the inputs."""

    format: Literal["auto", "fasta", "fastq", "text", "bytes", "lines", "jsonl"]
    encoding: str
    field: str
    prefix_names: bool


class BuildOptions(InputOptions, total=False):
    """The keywords of building, which are the options of `psidx build`. `memory` is in bytes, or such as "8G"."""

    alphabet: Literal["auto", "dna", "protein"]
    psi: Literal["auto", "strict", "runs"]
    sample: int
    memory: int | str
    tmp: PathLike
    threads: int
    force: bool


def core_options(options: Mapping[str, Any]) -> _core.BuildOptions:
    if unknown := options.keys() - BuildOptions.__annotations__.keys():
        raise TypeError(f"unknown option {min(unknown)!r}")
    rest = dict(options)
    reading = {key: rest.pop(key) for key in InputOptions.__annotations__ if key in rest}
    if isinstance(rest.get("memory"), str):
        rest["memory"] = _core.parse_size(rest["memory"])
    return _core.BuildOptions(_core.InputOptions(**reading), **rest)


def build(
    inputs: PathLike | Iterable[PathLike], output: PathLike | None = None, **options: Unpack[BuildOptions]
) -> Index:
    """Indexes files or folders, and opens the index. `output` defaults to the first input's name + ".psidx"."""
    paths = path_list(inputs)
    if not paths:
        raise ArgumentError("there is no input")
    if output is None:
        output = os.path.normpath(paths[0]) + b".psidx"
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
    pairs = list(records.items() if isinstance(records, Mapping) else records)
    names, texts = [name for name, _ in pairs], [text for _, text in pairs]
    _core.build_records(names, texts, sequences, output, core_options(options))
    return Index(output)


def add(
    index: PathLike,
    inputs: PathLike | Iterable[PathLike],
    output: PathLike | None = None,
    **options: Unpack[BuildOptions],
) -> Index:
    """Appends the records of `inputs`; in place without `output`. Whoever has the old index open keeps it."""
    _core.add(index, path_list(inputs), output or "", core_options(options))
    return Index(output or index)


def merge(indexes: Iterable[PathLike], output: PathLike, **options: Unpack[BuildOptions]) -> Index:
    """Joins indexes, in order, without sorting again."""
    _core.merge(path_list(indexes), output, core_options(options))
    return Index(output)
