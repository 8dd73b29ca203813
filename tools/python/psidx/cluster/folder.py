"""The folder that a build writes to: whose it is, and which of its files are the build's own."""

import json
import os
import re
from collections.abc import Iterable
from pathlib import Path

from ..errors import ArgumentError
from .plan import fingerprint

SHARD = re.compile(r"shard-\d+-[0-9a-f]{16}\.psidx")
SURVEY = re.compile(r"survey-[0-9a-f]{16}\.json")
# It lists hashes, since a path may be private.
INPUTS = "psidx-inputs.json"


def hashes_of(paths: Iterable[str | bytes]) -> set[str]:
    return {fingerprint(os.path.realpath(os.fsencode(path))) for path in paths}


def earlier_inputs(folder: Path) -> set[str] | None:
    try:
        return set(json.loads((folder / INPUTS).read_text()))
    except (FileNotFoundError, json.JSONDecodeError):
        return None


def claim(folder: Path, inputs: list[bytes], files: Iterable[str], force: bool) -> None:
    """Unless forced, a build replaces only shards whose inputs are all among its own, or among their `files`."""
    folder.mkdir(parents=True, exist_ok=True)
    names = os.listdir(folder)
    has_shards = any(map(SHARD.fullmatch, names))
    if names and not (has_shards or INPUTS in names or any(map(SURVEY.fullmatch, names))):
        raise ArgumentError(f"{folder}: the folder holds other files; give a new or empty one")
    named, earlier = hashes_of(inputs), earlier_inputs(folder)
    if has_shards and not force:
        if earlier is None:
            raise ArgumentError(f"{folder}: holds shards, and does not say of which inputs; --force replaces them")
        if not (earlier <= named or earlier <= named | hashes_of(files)):
            raise ArgumentError(f"{folder}: holds the shards of other inputs; --force replaces them")
    if named != earlier:
        (folder / INPUTS).write_text(json.dumps(sorted(named)))


def delete_all_but(folder: Path, kept: set[Path]) -> None:
    """Deletes what earlier builds left."""
    for path in folder.iterdir():
        if (SHARD.fullmatch(path.name) or SURVEY.fullmatch(path.name)) and path not in kept:
            path.unlink(missing_ok=True)
