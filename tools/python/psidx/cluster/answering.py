"""A worker's share of a query of psidx-cluster."""

import contextlib
import os
import threading
from typing import NamedTuple

from .. import _core
from ..errors import Error
from .mapping import Part

# Held by a worker's task. The cores and the memory budget are the whole worker's, and so is the working folder.
one_at_a_time = threading.Lock()


class CommandLine(NamedTuple):
    words: list[str]
    threads: int
    folder: str
    version: str


def answer(line: CommandLine, part: Part, batch: bytes) -> bytes:
    if line.version != _core.version:
        raise Error(f"a worker has psidx {_core.version}, and this is {line.version}; install one version everywhere")
    index = part.open()
    # What names a file in the client's folder is not taken for a sequence.
    with one_at_a_time, contextlib.chdir(line.folder) if os.path.isdir(line.folder) else contextlib.nullcontext():
        return _core.answer(line.words, line.threads, index, batch)
