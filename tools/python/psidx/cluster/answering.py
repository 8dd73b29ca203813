"""A worker's share of a query."""

import functools
import threading

from distributed import Client

from .. import _core
from ..errors import Error
from .dispatch import Dispatcher
from .mapping import Part

# Held by a worker's task. The cores and the memory budget are the whole worker's, and so is the working folder.
one_at_a_time = threading.Lock()


def answer(version: str, threads: int, part: Part, task: bytes) -> bytes:
    if version != _core.version:
        raise Error(f"a worker has psidx {_core.version}, and this is {version}; install one version everywhere")
    index = part.open()
    with one_at_a_time:
        return _core.answer(index, task, threads)


def query_dispatcher(client: Client, threads: int) -> Dispatcher[bytes]:
    return Dispatcher(client, functools.partial(answer, _core.version, threads))
