"""The indexes that a worker keeps mapped between tasks."""

import os
import threading
import time
from pathlib import Path
from typing import NamedTuple

from .. import _core
from ..errors import FormatError
from .patience import patiently

SECONDS_BETWEEN_LOOKS = 2


class Part(NamedTuple):
    """Consecutive shards of the index that the client has open."""

    path: Path
    fingerprint: int
    first_shard: int
    shards: int

    def open(self) -> _core.Index:
        index = patiently(self.path, lambda: mapped_index(self.path, self.fingerprint))
        return index.part(self.first_shard, self.shards)

    def verify(self) -> None:
        try:
            self.open().verify()
        except FormatError:
            # A good copy may have taken the place of the damaged shard that is still mapped.
            with mapping_lock:
                mapped.pop(self.path, None)
            self.open().verify()


mapped: dict[Path, _core.Index] = {}
mapping_lock = threading.Lock()


def stamp_of(path: Path) -> tuple[int, int] | None:
    """It changes when the index is built again or deleted."""
    try:
        status = os.stat(path / "manifest" if path.is_dir() else path)
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns


def mapped_index(path: Path, fingerprint: int) -> _core.Index:
    with mapping_lock:
        if path not in mapped or mapped[path].fingerprint() != fingerprint:
            stamp = stamp_of(path)
            index = _core.Index.open(path, False)  # The client has its shards checked, once.
            if index.fingerprint() != fingerprint:
                raise FormatError(f"{path}: a worker sees another index there; if it was built anew, ask again")
            mapped[path] = index
            threading.Thread(target=release_when_replaced, args=(path, fingerprint, stamp), daemon=True).start()
        return mapped[path]


def release_when_replaced(path: Path, fingerprint: int, stamp: tuple[int, int] | None) -> None:
    """A deleted shard keeps its room on the disk for as long as it is mapped, and no task may ever come again."""
    while stamp is not None and stamp_of(path) == stamp:
        time.sleep(SECONDS_BETWEEN_LOOKS)
    with mapping_lock:
        if path in mapped and mapped[path].fingerprint() == fingerprint:
            del mapped[path]
