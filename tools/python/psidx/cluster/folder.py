"""The folder that a build writes to: whose it is, and which of its files are the build's own."""

import contextlib
import fcntl
import json
import os
import re
import stat
from collections.abc import Iterable, Iterator
from pathlib import Path

from ..errors import ArgumentError, IoError, Message
from .plan import fingerprint

SHARD = re.compile(r"shard-\d+-[0-9a-f]{16}\.psidx")
SURVEY = re.compile(r"survey-[0-9a-f]{16}\.json")
# It lists hashes, since a path may be private. A build holds it locked.
INPUTS = "psidx-inputs.json"


def needs_force(cause: str, effect: str) -> ArgumentError:
    return ArgumentError(Message(f"{cause}; force=True {effect}", f"{cause}; --force {effect}"))


def hashes_of(paths: Iterable[str | bytes]) -> set[str]:
    return {fingerprint(os.path.realpath(os.fsencode(path))) for path in paths}


class ShardFolder:
    def __init__(self, path: Path, record: int) -> None:
        self.path = path
        self.record = record

    def refuse_other_inputs(self, inputs: Iterable[bytes], files: Iterable[str]) -> None:
        """A build may replace shards whose inputs are all among its own, or among the files that those hold."""
        if not any(map(SHARD.fullmatch, os.listdir(self.path))):
            return
        try:
            earlier = set(json.loads(os.pread(self.record, os.fstat(self.record).st_size, 0)))
        except json.JSONDecodeError:
            raise needs_force(f"{self.path}: holds shards of unknown inputs", "replaces them") from None
        others = earlier - hashes_of(inputs)
        if others and others - hashes_of(files):
            raise needs_force(f"{self.path}: holds the shards of other inputs", "replaces them")

    def record_inputs(self, inputs: Iterable[bytes]) -> None:
        os.ftruncate(self.record, os.pwrite(self.record, json.dumps(sorted(hashes_of(inputs))).encode(), 0))

    def delete_all_but(self, kept: set[Path]) -> None:
        """Deletes what earlier builds left."""
        for path in self.path.iterdir():
            if (SHARD.fullmatch(path.name) or SURVEY.fullmatch(path.name)) and path not in kept:
                path.unlink(missing_ok=True)


@contextlib.contextmanager
def locked_folder(folder: Path, force: bool) -> Iterator[ShardFolder]:
    """It is for one build at a time, since each deletes the shards that are not its own."""
    folder.mkdir(parents=True, exist_ok=True)
    names = os.listdir(folder)
    if names and not any(name == INPUTS or SHARD.fullmatch(name) or SURVEY.fullmatch(name) for name in names):
        raise ArgumentError(f"{folder}: the folder holds other files; give a new or empty one")
    for path in (folder / "manifest", folder / INPUTS):
        if path.exists() and not (mode := path.stat().st_mode) & 0o222:
            if not force:
                raise needs_force(f"{path}: is read-only", "replaces the shards")
            path.chmod(mode | stat.S_IWUSR)
    record = os.open(folder / INPUTS, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o666)
    try:
        try:
            fcntl.flock(record, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise IoError(f"{folder}: another build is writing it; run this one when that has ended") from None
        except OSError:
            pass  # Some shared storage has no locks.
        yield ShardFolder(folder, record)
    finally:
        os.close(record)
