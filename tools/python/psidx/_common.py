"""What the kinds of index share."""

import operator
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .errors import ArgumentError

Text: TypeAlias = str | bytes
PathLike: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Numbers: TypeAlias = NDArray[np.int64]
Columns: TypeAlias = dict[str, NDArray[Any]]


class Stored:
    """A mapped file. It never changes, may be shared by threads, and pickles as its path."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(os.fsdecode(path)).absolute()

    def __reduce__(self) -> tuple[type[Self], tuple[Path]]:
        return type(self), (self.path,)

    def __repr__(self) -> str:
        return f"psidx.{type(self).__name__}({str(self.path)!r})"


def path_list(paths: PathLike | Iterable[PathLike]) -> list[bytes]:
    return [os.fsencode(path) for path in ([paths] if isinstance(paths, str | bytes | os.PathLike) else paths)]


def record_number(record: Text | int, find: Callable[[Text], int | None]) -> int:
    number = find(record) if isinstance(record, str | bytes) else operator.index(record)
    if number is None or number < 0:
        raise ArgumentError(f"there is no record {record!r}")
    return number


def table(columns: dict[str, Any], name_of: Callable[[int], str] | None = None) -> Columns:
    """Makes every column an array, and follows `record` with `name`, asking for each name once."""
    arrays: Columns = {}
    for key, values in columns.items():
        arrays[key] = np.array(values, dtype=object) if isinstance(values, list) else values
        if key == "record" and name_of:
            records, places = np.unique(values, return_inverse=True)
            arrays["name"] = np.array([name_of(record) for record in records.tolist()], dtype=object)[places]
    return arrays
