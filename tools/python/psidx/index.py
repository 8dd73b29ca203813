"""The index of sequences or text."""

import itertools
from collections.abc import Iterable, Mapping, Set
from typing import Any, Unpack

import numpy as np

from . import _core
from ._common import (
    Batch,
    Columns,
    Numbers,
    PathLike,
    Stored,
    Text,
    as_batch,
    configured,
    one_or_more,
    path_list,
    record_number,
    refuse_table,
    table,
    values_of,
)
from .errors import ArgumentError
from .options import (
    AlignmentOptions,
    Circles,
    Flanks,
    GrepOptions,
    MaximalMatchOptions,
    NextOptions,
    PatternFileOptions,
    PcrOptions,
    SearchOptions,
    grep_options,
    locating_options,
    pattern_file_options,
    search_options,
)


class Index(Stored[_core.Index]):
    """An index of sequences or text: one file, or a folder of shards.

    Positions count bytes from 0, and ranges are half-open. A batch of results is a dict of NumPy columns, which
    `pandas.DataFrame` takes. Text comes back as `str`; `.encode(errors="surrogateescape")` gives its exact bytes.
    """

    def _open(self, verify: bool) -> tuple[_core.Index, int]:
        index = _core.Index.open(self.path, verify)
        return index, index.fingerprint()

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

    def read_patterns(self, paths: PathLike | Iterable[PathLike], **options: Unpack[PatternFileOptions]) -> Columns:
        """The columns label and pattern, from lines, FASTA, FASTQ, a table or JSON Lines, as `-f` reads them."""
        return table(_core.read_patterns(self._core, path_list(paths), pattern_file_options(options)))

    def count(self, pattern: Text, **options: Unpack[SearchOptions]) -> int:
        """Overlapping occurrences all count, and a site that matches on both strands counts on each."""
        return int(self.count_many((pattern,), **options)[0])

    def count_many(self, patterns: Batch, **options: Unpack[SearchOptions]) -> Numbers:
        """A count for each pattern, or for each value of a dict. Many times faster than a loop over `count`."""
        return _core.count(self._core, as_batch(patterns), search_options(options))

    def count_by_record(self, patterns: Batch, **options: Unpack[SearchOptions]) -> Columns:
        """The columns pattern, record, name and count, for the counts that are not zero."""
        return table(_core.count_by_record(self._core, as_batch(patterns), search_options(options)), self.name)

    def locate(
        self,
        pattern: Text,
        *,
        context: Flanks = None,
        chars: bool = False,
        max_hits: int | None = None,
        **options: Unpack[SearchOptions],
    ) -> Columns:
        """As `locate_many`, without the column pattern."""
        hits = self.locate_many((pattern,), context=context, chars=chars, max_hits=max_hits, **options)
        del hits["pattern"]
        return hits

    def locate_many(
        self,
        patterns: Batch,
        *,
        context: Flanks = None,
        chars: bool = False,
        max_hits: int | None = None,
        **options: Unpack[SearchOptions],
    ) -> Columns:
        """The columns pattern (its place in the batch), record, name, start, end, mismatches and strand.

        `context`, a number of bytes or a pair for before and after, adds left, match and right. A character of UTF-8
        that it would cut is left out, and with `chars` it counts characters. `max_hits` limits each pattern's rows.
        `bulges` adds the column bulge: the bases that have no partner, negative if they are the guide's.
        """
        settings = locating_options(options, context, chars, max_hits)
        return table(_core.locate(self._core, as_batch(patterns), settings), self.name)

    def sam(
        self,
        reads: Batch,
        qualities: Batch = (),
        *,
        max_hits: int | None = None,
        **options: Unpack[AlignmentOptions],
    ) -> str:
        """The hits as SAM, with its header. `reads` maps names to reads, or lists reads, which are then numbered."""
        batch = reads if isinstance(reads, Mapping) else dict(enumerate(as_batch(reads), 1))
        names = [name if isinstance(name, bytes) else str(name) for name in batch]
        if isinstance(qualities, Mapping):
            qualities = [qualities[name] for name in batch]
        return _core.sam(self._core, names, batch.values(), qualities, search_options(options, max_hits=max_hits))

    def pcr(
        self,
        forward: Text,
        reverse: Text,
        *,
        sequences: bool = False,
        plot: PathLike = "",
        **options: Unpack[PcrOptions],
    ) -> Columns:
        """As `pcr_many`, without the column pair."""
        products = self.pcr_many([(forward, reverse)], sequences=sequences, plot=plot, **options)
        del products["pair"]
        return products

    def pcr_many(
        self,
        pairs: Mapping[Any, tuple[Text, Text]] | Iterable[tuple[Text, Text]],
        *,
        sequences: bool = False,
        plot: PathLike = "",
        **options: Unpack[PcrOptions],
    ) -> Columns:
        """The columns pair, record, name, start, end, mismatches, strand, size, left and right ("F" or "R").

        `pairs` holds a forward and a reverse primer for each, perhaps by name. `plot` names an SVG file for a gel.
        `sequences` adds the column sequence: the whole product, with any tails.
        """
        refuse_table(pairs, "pairs of primers, such as zip(table['forward'], table['reverse'])")
        named = pairs if isinstance(pairs, Mapping) else dict(enumerate(pairs, 1))
        if any(isinstance(pair, str | bytes | Mapping | Set) for pair in named.values()):
            raise TypeError("expected pairs of a forward and a reverse primer")
        primers = [primer for forward, reverse in named.values() for primer in (forward, reverse)]
        settings = configured(_core.PcrOptions(), options, PcrOptions.__annotations__)
        return table(_core.amplify(self._core, primers, settings, sequences, plot, map(str, named)), self.name)

    def maximal_matches(self, queries: Batch, min_length: int = 20, **options: Unpack[MaximalMatchOptions]) -> Columns:
        """The columns query, start, end and count: each stretch that occurs and lies in no longer one that does."""
        settings = configured(_core.MaximalMatchOptions(), options, MaximalMatchOptions.__annotations__)
        return table(
            _core.maximal_matches(self._core, as_batch(queries), configured(settings, {"min_length": min_length}))
        )

    def next(
        self,
        patterns: Text | Batch,
        length: int = 1,
        *,
        top: int = 10,
        before: bool = False,
        **options: Unpack[NextOptions],
    ) -> Columns:
        """The columns pattern, continuation and count: the `top` commonest strings that follow, or come `before`.

        `length` is in characters, and a `top` of 0 gives all. DNA is read on the forward strand, unless told.
        """
        settings = configured(search_options({"strand": "forward"}), options, NextOptions.__annotations__)
        return table(_core.continuations(self._core, one_or_more(patterns), length, top, before, settings))

    def grep(
        self, patterns: Text | Batch, *, offsets: bool = False, matches: bool = False, **options: Unpack[GrepOptions]
    ) -> Columns:
        """The columns path, line (from 1), text and is_match, for the lines that match any pattern, and context.

        `offsets` adds the column offset: the bytes of the file before the line. `matches` adds a column of that name,
        with a list of (start, end) for each line, in its bytes.
        """
        lines = _core.grep(self._core, one_or_more(patterns), grep_options(options), offsets, matches)
        if matches:
            lines["matches"] = np.fromiter(lines["matches"], object)
        return table(lines)

    def grep_files(
        self, patterns: Text | Batch, *, without_match: bool = False, **options: Unpack[GrepOptions]
    ) -> list[str]:
        """The files in which a line matches, or else those in which none does."""
        return _core.grep_files(self._core, one_or_more(patterns), grep_options(options), without_match)

    def extract(
        self,
        region: Text | int,
        start: int | None = None,
        end: int | None = None,
        *,
        reverse: bool = False,
        circular: bool = False,
    ) -> str:
        """A region in the notation of samtools, "chr1:1001-1100", or a record's bytes from `start` to `end`.

        `reverse` gives the reverse complement. With `circular`, a region may go on across the record's origin.
        """
        return self._core.extract_many([self._region(region, start, end, reverse, circular)], 0)[0]

    def extract_many(
        self,
        regions: Iterable[Text | tuple[Text | int, int, int]],
        *,
        reverse: bool = False,
        circular: bool = False,
        threads: int = 0,
    ) -> list[str]:
        """Each region is in the notation of samtools, or is a tuple of record, start and end."""
        if isinstance(regions, str | bytes):
            raise TypeError("expected a list of regions, not one string")
        refuse_table(regions, "regions, such as zip(table['name'], table['start'], table['end'])")
        triples = (region if isinstance(region, tuple) else (region, None, None) for region in values_of(regions))
        parsed = [self._region(record, start, end, reverse, circular) for record, start, end in triples]
        return self._core.extract_many(parsed, threads)

    def extract_features(
        self,
        path: PathLike,
        *,
        split: bool = False,
        keep_going: bool = False,
        circular: Circles = False,
        encoding: str = "",
        threads: int = 0,
    ) -> Columns:
        """The columns title, name and text, for the rows of BED, GFF, GTF or VCF, as `psidx extract --bed` has them.

        `split` joins the blocks of BED12. `keep_going` leaves out, with a warning, a row that the index lacks.
        """
        features = self._core.read_features(path, split, keep_going, circular, encoding)
        rows = features.pop("parts")
        texts = iter(self._core.extract_many([part for parts in rows for part in parts], threads))
        return table(features | {"text": ["".join(itertools.islice(texts, len(parts))) for parts in rows]})

    def _region(
        self, record: Text | int, start: int | None, end: int | None, reverse: bool, circular: bool
    ) -> _core.Region:
        if start is None and end is None and isinstance(record, str | bytes):
            region = self._core.region(record, circular)
            region.reverse = reverse
            return region
        if min(start or 0, end or 0) < 0:
            raise ArgumentError("a position cannot be negative")
        number = record_number(record, self._core.find_record)
        return _core.Region(number, start or 0, self._core.length(number) if end is None else end, reverse, circular)
