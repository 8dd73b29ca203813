"""What the kinds of index share."""

import operator
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Generic, Self, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._strings import text_array
from .errors import ArgumentError, FormatError

Text: TypeAlias = str | bytes
Batch: TypeAlias = Mapping[Any, Text] | Iterable[Text]
PathLike: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Numbers: TypeAlias = NDArray[np.int64]
Columns: TypeAlias = dict[str, NDArray[Any]]

Core = TypeVar("Core")
Item = TypeVar("Item")


# The files that this process has checked. A pool unpickles an index for each task, and should check it only once.
verified_stamps: set[int] = set()


def stamp_of_files(path: Path) -> int | None:
    """It changes when the file does, or any file in the folder."""
    try:
        files = sorted(path.rglob("*")) if path.is_dir() else [path]
        return hash((path, *((one.st_ino, one.st_size, one.st_ctime_ns) for one in map(os.stat, files))))
    except OSError:
        return None


class Stored(Generic[Core]):
    """A mapped file. It never changes, may be shared by threads, and pickles as its path and its fingerprint."""

    def __init__(self, path: PathLike, *, verify: bool = True) -> None:
        """No answer comes from a damaged byte, unless `verify` is false; then only the header is checked."""
        self.path = Path(os.fsdecode(path)).absolute()
        self._verifies = verify
        self._opened: Core | None
        self._opened, self._fingerprint = self._open(verify)

    def _open(self, verify: bool) -> tuple[Core, int]:
        """The library's object, and what identifies the file's contents."""
        raise NotImplementedError

    def verify(self) -> None:
        """Checks every byte, and raises FormatError at any damage."""
        raise NotImplementedError

    @property
    def _core(self) -> Core:
        if self._opened is None:
            raise ArgumentError(f"{self.path}: is closed")
        return self._opened

    def close(self) -> None:
        """Unmaps the file, once any query that another thread has under way has ended."""
        self._opened = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __getstate__(self) -> tuple[Path, bool, int]:
        return self.path, self._verifies, self._fingerprint

    def __setstate__(self, state: tuple[Path, bool, int]) -> None:
        path, verify, fingerprint = state
        stamp = stamp_of_files(path) if verify else None
        Stored.__init__(self, path, verify=verify and stamp is None)
        self._verifies = verify
        if stamp is not None and stamp not in verified_stamps:
            self.verify()  # Opening may leave pages to be checked as they are read.
            verified_stamps.add(stamp)
        if fingerprint != self._fingerprint:
            raise FormatError(f"{self.path}: has been replaced since it was opened and pickled; open it again")

    def __repr__(self) -> str:
        return f"psidx.{type(self).__name__}({str(self.path)!r})"


def configured(options: Core, keywords: Mapping[str, Any], known: Iterable[str] | None = None) -> Core:
    """One of the library's option structs, with a member set for each keyword that is not None."""
    if known is not None and (unknown := keywords.keys() - set(known)):
        raise TypeError(f"unknown option {min(unknown)!r}")
    for key, value in keywords.items():
        if value is not None:
            try:
                setattr(options, key, value)
            except TypeError:
                raise TypeError(f"{key} cannot be {value!r}") from None
    return options


def refuse_table(values: object, wanted: str) -> None:
    """To iterate over a table gives the names of its columns, which would be taken for data."""
    is_columns = isinstance(values, dict) and values and all(isinstance(one, np.ndarray) for one in values.values())
    if is_columns or hasattr(values, "columns"):
        raise TypeError(f"expected {wanted}, not a table")


def values_of(items: Mapping[Any, Item] | Iterable[Item]) -> Iterable[Item]:
    """The keys of a dict are labels, and its values the data."""
    return items.values() if isinstance(items, Mapping) else items


def not_one_string(texts: Item) -> Item:
    if isinstance(texts, str | bytes):
        raise TypeError("expected a list of strings, not one string")
    return texts


def as_batch(texts: Batch) -> Iterable[Text]:
    refuse_table(not_one_string(texts), "one column, such as table['sequence']")
    return values_of(texts)


def one_or_more(texts: Text | Batch) -> Iterable[Text]:
    return (texts,) if isinstance(texts, str | bytes) else as_batch(texts)


def as_list(names: PathLike | int | Iterable[PathLike | int] | None) -> list[str]:
    """One name or number, or any number of them."""
    if names is None:
        return []
    several = [names] if isinstance(names, str | bytes | os.PathLike | int) else names
    return [os.fsdecode(name) if isinstance(name, bytes | os.PathLike) else str(name) for name in several]


def path_list(paths: PathLike | Iterable[PathLike]) -> list[bytes]:
    refuse_table(paths, "paths; for records that are in memory, call build_records")
    if isinstance(paths, str | bytes | os.PathLike):
        return [os.fsencode(paths)]
    return [os.fsencode(path) for path in values_of(paths)]


def record_number(record: Text | int, find: Callable[[Text], int | None]) -> int:
    number = find(record) if isinstance(record, str | bytes) else operator.index(record)
    if number is None or number < 0:
        raise ArgumentError(f"there is no record {record!r}")
    return number


def names_of(records: Numbers, name_of: Callable[[int], str]) -> NDArray[np.object_]:
    """Each name is asked for once. Hits come in runs of one record, so only the runs are sorted."""
    starts = np.flatnonzero(np.diff(records, prepend=-1))
    distinct, places = np.unique(records[starts], return_inverse=True)
    names = text_array([name_of(record) for record in distinct.tolist()])
    return np.repeat(names[places], np.diff(starts, append=len(records)))


def table(columns: dict[str, list[str]]) -> Columns:
    return {key: text_array(texts) for key, texts in columns.items()}
