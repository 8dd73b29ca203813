"""Shared storage fails now and then, and shows one machine's files to another late."""

import contextlib
import os
from collections.abc import Callable
from pathlib import Path
from time import monotonic, sleep
from typing import TypeVar

from ..errors import FormatError

Result = TypeVar("Result")

# NFS keeps what it knows of a folder for up to a minute.
DEFAULT_SECONDS = 90


def patiently(folder: Path, attempt: Callable[[], Result]) -> Result:
    """What `attempt` returns, once the files in `folder` let it. Its error is raised only if it lasts.

    A FormatError may pass too: a file can be seen before all its bytes, or a new manifest beside an old shard.
    """
    deadline = monotonic() + float(os.environ.get("PSIDX_PATIENCE") or DEFAULT_SECONDS)
    pause = 0.05
    while True:
        try:
            return attempt()
        except (OSError, FormatError):
            if monotonic() >= deadline:
                raise
        sleep(pause)
        pause = min(2 * pause, 2)
        # To open a folder makes NFS ask the server about it again.
        with contextlib.suppress(OSError):
            os.close(os.open(folder, os.O_RDONLY))
