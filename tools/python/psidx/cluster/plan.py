"""Divides the inputs' records into shards."""

import hashlib
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .._core import InputOrigin
from ..errors import InputError

# A survey reports stretches of records, and not each one. Shards then fall short by at most this share.
STRETCHES_PER_SHARD = 32


class InputFile(NamedTuple):
    """When any of this changes, the shards that hold the file are built again."""

    path: str
    size: int
    modified: int
    mode: int = 0
    group: int = 0
    origin: InputOrigin = InputOrigin.named
    found_under: str = ""

    @classmethod
    def at(cls, path: str, origin: InputOrigin, found_under: str) -> "InputFile":
        if path == "-" or not os.path.isfile(path):
            raise InputError(f"{path}: workers read their own inputs, so each must be a regular file")
        status = os.stat(path)
        return cls(path, status.st_size, status.st_mtime_ns, status.st_mode, status.st_gid, origin, found_under)


class Survey(NamedTuple):
    """What one file holds: stretches of consecutive records, each as its numbers of records and symbols."""

    sequences: bool
    stretches: list[tuple[int, int]]
    unused_fields: Sequence[tuple[str, str]] = ()  # Each as a keyword and as a flag.


@dataclass
class Shard:
    """The records of `files` from `first_record` on."""

    first_record: int
    files: list[InputFile] = field(default_factory=list)
    records: int = 0
    symbols: int = 0


def fingerprint(*facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]


def divide(surveys: Iterable[tuple[InputFile, Survey]], shard_size: int) -> list[Shard]:
    """Each shard has at most `shard_size` symbols, or else a single record."""
    shards: list[Shard] = []
    waiting: list[InputFile] = []  # A file with no record is a source too, and goes with the next that has one.
    for file, survey in surveys:
        first_record = 0
        if not survey.stretches:
            waiting.append(file)
        for records, symbols in survey.stretches:
            if not shards or shards[-1].symbols + symbols > shard_size:
                shards.append(Shard(first_record))
            shard = shards[-1]
            if first_record == 0 or not shard.files:
                shard.files += [*waiting, file]
                waiting = []
            shard.records += records
            shard.symbols += symbols
            first_record += records
    if shards:
        shards[-1].files += waiting
    return shards


def in_groups(files: list[InputFile], size: int) -> Iterator[list[InputFile]]:
    """Small files share a task, up to `size` bytes and a thousand files."""
    group: list[InputFile] = []
    total = 0
    for file in files:
        group.append(file)
        total += file.size
        if total >= size or len(group) == 1000:
            yield group
            group, total = [], 0
    if group:
        yield group
