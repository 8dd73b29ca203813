"""The index of sequences or text."""

from collections.abc import Iterable
from typing import Any, Literal, TypedDict, Unpack

import numpy as np

from . import _core
from ._common import Columns, Numbers, PathLike, Stored, Text, record_number, table
from .errors import ArgumentError

Strand = Literal["both", "forward", "reverse"]


class SearchOptions(TypedDict, total=False):
    """The keywords of counting and locating. Their defaults are the command's."""

    strand: Strand
    mismatches: int
    iupac: bool
    ignore_case: bool
    threads: int


class Index(Stored):
    """An index of sequences or text: one file, or a folder of shards.

    Positions count bytes from 0, and ranges are half-open. A batch of results is a dict of NumPy columns, which
    `pandas.DataFrame` takes. Text comes back as `str`; `.encode(errors="surrogateescape")` gives its exact bytes.
    """

    def __init__(self, path: PathLike) -> None:
        super().__init__(path)
        self._core = _core.Index.open(self.path)

    def __len__(self) -> int:
        """The number of records."""
        return self._core.record_count()

    def info(self) -> dict[str, Any]:
        """What `psidx info --json` shows; `shards` lists each file with the number of its first record."""
        return self._core.info()

    def verify(self) -> None:
        """Checks every byte, and raises FormatError at any damage."""
        self._core.verify()

    def records(self) -> Columns:
        """The columns name, length and header."""
        return table(self._core.records())

    def name(self, record: int) -> str:
        return self._core.name(record)

    def length(self, record: Text | int) -> int:
        return self._core.length(record_number(record, self._core.find_record))

    def count(self, pattern: Text, **options: Unpack[SearchOptions]) -> int:
        """Overlapping occurrences all count, and a site that matches on both strands counts on each."""
        return int(self.count_many((pattern,), **options)[0])

    def count_many(self, patterns: Iterable[Text], **options: Unpack[SearchOptions]) -> Numbers:
        """A count for each pattern. Many times faster than a loop over `count`."""
        return self._core.count_many(patterns, _core.SearchOptions(**options))

    def count_by_record(self, patterns: Iterable[Text], **options: Unpack[SearchOptions]) -> Columns:
        """The columns pattern, record, name and count, for the counts that are not zero."""
        return table(self._core.count_by_record(patterns, _core.SearchOptions(**options)), self.name)

    def locate(
        self,
        pattern: Text,
        *,
        context: int | tuple[int, int] | None = None,
        max_hits: int | None = None,
        **options: Unpack[SearchOptions],
    ) -> Columns:
        """As `locate_many`, without the column pattern."""
        hits = self.locate_many((pattern,), context=context, max_hits=max_hits, **options)
        del hits["pattern"]
        return hits

    def locate_many(
        self,
        patterns: Iterable[Text],
        *,
        context: int | tuple[int, int] | None = None,
        max_hits: int | None = None,
        **options: Unpack[SearchOptions],
    ) -> Columns:
        """The columns pattern (its place in the batch), record, name, start, end, mismatches and strand.

        `context`, a number of bytes or a pair for before and after, adds left, match and right. `max_hits` limits
        each pattern's rows.
        """
        flanks = context if context is None or isinstance(context, tuple) else (context, context)
        hits = self._core.locate_many(patterns, _core.SearchOptions(**options), max_hits, flanks)
        hits["strand"] = hits["strand"].astype(np.uint32).view("U1")
        return table(hits, self.name)

    def maximal_matches(
        self, queries: Iterable[Text], min_length: int = 20, *, strand: Strand = "both", threads: int = 0
    ) -> Columns:
        """The columns query, start, end and count: each stretch that occurs and lies in no longer one that does."""
        options = _core.SearchOptions(strand=strand, threads=threads)
        return table(self._core.maximal_matches(queries, min_length, options))

    def extract(
        self, region: Text | int, start: int | None = None, end: int | None = None, *, reverse: bool = False
    ) -> str:
        """A region in the notation of samtools, "chr1:1001-1100", or a record's bytes from `start` to `end`.

        `reverse` gives the reverse complement.
        """
        return self._core.extract_many([self._region(region, start, end, reverse)], 0)[0]

    def extract_many(
        self, regions: Iterable[Text | tuple[Text | int, int, int]], *, reverse: bool = False, threads: int = 0
    ) -> list[str]:
        """Each region is in the notation of samtools, or is a tuple of record, start and end."""
        if isinstance(regions, str | bytes):
            raise TypeError("expected a list of regions, not one string")
        triples = (region if isinstance(region, tuple) else (region, None, None) for region in regions)
        parsed = [self._region(record, start, end, reverse) for record, start, end in triples]
        return self._core.extract_many(parsed, threads)

    def _region(self, record: Text | int, start: int | None, end: int | None, reverse: bool) -> _core.Region:
        if start is None and end is None and isinstance(record, str | bytes):
            region = self._core.region(record)
            region.reverse = reverse
            return region
        if min(start or 0, end or 0) < 0:
            raise ArgumentError("a position cannot be negative")
        number = record_number(record, self._core.find_record)
        return _core.Region(number, start or 0, self._core.length(number) if end is None else end, reverse)
