"""A compressed suffix array text indexer: count, locate and extract from one compressed file.

index = psidx.build("genome.fa.gz", "genome.psidx")
psidx.open("genome.psidx").count("GATTACA")
"""

from . import _core
from ._common import PathLike
from .building import BuildOptions, SourceChange, add, build, build_records, merge, remove, update
from .errors import ArgumentError, Error, FormatError, InputError, InputWarning, IoError, MemoryLimitError
from .index import Index
from .options import SearchOptions
from .permutation import Permutation
from .words import WordIndex

__version__: str = _core.version

__all__ = [
    "ArgumentError",
    "BuildOptions",
    "Error",
    "FormatError",
    "Index",
    "InputError",
    "InputWarning",
    "IoError",
    "MemoryLimitError",
    "Permutation",
    "SearchOptions",
    "SourceChange",
    "WordIndex",
    "add",
    "build",
    "build_records",
    "merge",
    "open",
    "remove",
    "update",
]


def open(path: PathLike, *, verify: bool = True) -> Index:
    """Maps an index, or a folder of shards, whose bytes are checked before they are used, if `verify`."""
    return Index(path, verify=verify)
