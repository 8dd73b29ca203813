"""Rows and messages, as the psidx command prints them."""

import itertools
import sys
from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from .. import _core

ROWS_PER_WRITE = 1 << 14


def say(message: str) -> None:
    print(f"psidx-cluster: {_core.printable(message)}", file=sys.stderr)


def note(arguments: Namespace, message: str) -> None:
    if not arguments.quiet:
        say(message)


def print_rows(arguments: Namespace, columns: dict[str, Iterable[Any]]) -> None:
    rows = zip(*columns.values(), strict=True)
    while text := _core.format_rows(arguments.json, list(columns), itertools.islice(rows, ROWS_PER_WRITE)):
        sys.stdout.buffer.write(text)
    sys.stdout.buffer.flush()
