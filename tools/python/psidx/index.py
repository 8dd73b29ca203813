"""The index of sequences or text."""

import itertools
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, Unpack

from . import _core, _queries
from ._common import (
    Batch,
    Columns,
    Numbers,
    PathLike,
    Stored,
    Text,
    as_batch,
    not_one_string,
    one_or_more,
    path_list,
    record_number,
    refuse_table,
    table,
    values_of,
)
from ._frames import labels_of, matrix_frame
from ._queries import Pairs
from ._strings import exact_texts
from .errors import ArgumentError
from .options import (
    AlignmentOptions,
    Circles,
    CountOptions,
    Flanks,
    Globs,
    GrepOptions,
    MaximalMatchOptions,
    NextOptions,
    PatternFileOptions,
    PcrOptions,
    SearchOptions,
    Shown,
    WindowOptions,
    grep_keywords,
    pattern_file_options,
)

if TYPE_CHECKING:
    import pandas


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

    def query(self, name: str, patterns: Text | Batch | Pairs | None = None, /, **options: Any) -> Columns:
        """The rows of any query of the command, whose long options are the keywords."""
        return _queries.result(self._core, name, patterns, options)

    def records(self, *, source: Globs | None = None, show: Shown = ()) -> Columns:
        """The columns name, length and header. `show` adds one for each kept field that it names, or "source"."""
        return self.query("records", headers=True, source=source, show=show)

    def sources(self, *, source: Globs | None = None) -> Columns:
        """The columns source, path, records and symbols, for each file that was indexed."""
        return self.query("sources", source=source)

    def name(self, record: int) -> str:
        return self._core.name(record)

    def length(self, record: Text | int) -> int:
        return self._core.length(record_number(record, self._core.find_record))

    def read_patterns(self, paths: PathLike | Iterable[PathLike], **options: Unpack[PatternFileOptions]) -> Columns:
        """The columns label and pattern, from lines, FASTA, FASTQ, a table or JSON Lines, as `-f` reads them."""
        return table(_core.read_patterns(self._core, path_list(paths), pattern_file_options(options)))

    def count(self, pattern: Text, **options: Unpack[CountOptions]) -> int:
        """Overlapping occurrences all count, and a site that matches on both strands counts on each."""
        return int(self.count_many((pattern,), **options)[0])

    def count_many(self, patterns: Batch, **options: Unpack[CountOptions]) -> Numbers:
        """A count for each pattern, or for each value of a dict. Many times faster than a loop over `count`."""
        (counts,) = _queries.counts(self._core, (patterns,), options)
        return counts

    def count_by_record(self, patterns: Batch, *, show: Shown = (), **options: Unpack[CountOptions]) -> Columns:
        """The columns pattern, record, name and count, for the counts that are not zero."""
        return self.query("count", not_one_string(patterns), by_record=True, show=show, **options)

    def count_by_source(self, patterns: Batch, **options: Unpack[CountOptions]) -> Columns:
        """The columns pattern, source and count, for the counts that are not zero. `best` is judged in each source."""
        return self.query("count", not_one_string(patterns), by_source=True, **options)

    def matrix(
        self, patterns: Batch, *, share: bool = False, by_record: bool = False, plot: PathLike = "", **options: Any
    ) -> "pandas.DataFrame":
        """A data frame of counts, with a row for each pattern or each key of a dict, and a column for each source.

        The keywords are those of `count_many`; or with `share`, which gives shares, of `maximal_matches`. With
        `by_record`, the columns are records. `plot` names an SVG file for a heat map.
        """
        texts = list(as_batch(patterns))
        keywords = {"matrix": True, "by_record": by_record, "plot": plot, **options}
        found = self.query("mem", texts, share=True, **keywords) if share else self.query("count", texts, **keywords)
        return matrix_frame(found, labels_of(patterns, texts), "record" if by_record else "source")

    def locate(
        self,
        pattern: Text,
        *,
        context: Flanks = None,
        chars: bool = False,
        max_hits: int | None = None,
        order: Literal["position", "context"] = "position",
        show: Shown = (),
        **options: Unpack[SearchOptions],
    ) -> Columns:
        """As `locate_many`, without the column pattern."""
        hits = self.locate_many(
            (pattern,), context=context, chars=chars, max_hits=max_hits, order=order, show=show, **options
        )
        del hits["pattern"]
        return hits

    def locate_many(
        self,
        patterns: Batch,
        *,
        context: Flanks = None,
        chars: bool = False,
        max_hits: int | None = None,
        order: Literal["position", "context"] = "position",
        show: Shown = (),
        **options: Unpack[SearchOptions],
    ) -> Columns:
        """The columns pattern (its place in the batch), record, name, start, end, mismatches and strand.

        `context`, a number of bytes or a pair for before and after, adds left, match and right. A character of UTF-8
        that it would cut is left out, and with `chars` it counts characters. `max_hits` limits each pattern's rows.
        `bulges` adds the column bulge: the bases that have no partner, negative if they are the guide's.
        `order="context"` lists hits by the text that follows them, shard by shard and strand by strand.
        """
        return self.query(
            "locate",
            not_one_string(patterns),
            context=context,
            chars=chars,
            max_hits=max_hits,
            order=order,
            show=show,
            **options,
        )

    def sam(
        self,
        reads: Batch,
        qualities: Batch = (),
        *,
        max_hits: int | None = None,
        **options: Unpack[AlignmentOptions],
    ) -> str:
        """The hits as SAM, with its header. `reads` maps names to reads, or lists reads, which are then numbered."""
        return _queries.sam(self._core, reads, qualities, {**options, "max_hits": max_hits})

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
        pairs: Pairs,
        *,
        sequences: bool = False,
        plot: PathLike = "",
        **options: Unpack[PcrOptions],
    ) -> Columns:
        """The columns pair, record, name, start, end, mismatches, strand, size, left and right ("F" or "R").

        `pairs` holds a forward and a reverse primer for each, perhaps by name. `plot` names an SVG file for a gel.
        `sequences` adds the column sequence: the whole product, with any tails. With `summary`, the columns are
        pair, source, status, products, sizes, forward and reverse, as in `psidx pcr --summary`.
        """
        return self.query("pcr", pairs, sequences=sequences, plot=plot, **options)

    def maximal_matches(self, queries: Batch, min_length: int = 20, **options: Unpack[MaximalMatchOptions]) -> Columns:
        """The columns query, start, end and count: each stretch that occurs and lies in no longer one that does.

        With `share`, they are query, copied, length and share: how much of each query lies in those stretches.
        """
        return self.query("mem", not_one_string(queries), min_length=min_length, **options)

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
        return self.query("next", patterns, length=length, top=top, before=before, **options)

    def repeats(self, length: int = 100, *, later: bool = False, **options: Unpack[WindowOptions]) -> Columns:
        """The columns record, name, start and end: the stretches covered by windows of `length` that occur again.

        `later` passes over each window's first place, so that cutting the stretches out leaves one copy.
        """
        return self.query("repeats", length=length, later=later, **options)

    def kmers(self, k: int, *, top: int = 10, min_count: int = 1, **options: Unpack[WindowOptions]) -> Columns:
        """The columns kmer and count, for the `top` commonest windows of `k` symbols. A `top` of 0 gives all."""
        return self.query("kmers", k=k, top=top, min_count=min_count, **options)

    def kmer_histogram(self, k: int, *, min_count: int = 1, **options: Unpack[WindowOptions]) -> Columns:
        """The columns count and kmers: how many distinct windows of `k` symbols occur so many times."""
        return self.query("kmers", k=k, histogram=True, min_count=min_count, **options)

    def mappability(
        self,
        k: int,
        regions: Text | Batch | None = None,
        *,
        mismatches: int = 0,
        max_count: int | None = None,
        **options: Unpack[WindowOptions],
    ) -> Columns:
        """The columns record, name, start, end and count: runs of starts whose windows of `k` have so many hits.

        `regions` are in the notation of samtools, and keep to the windows that start in them.
        """
        listed = None if regions is None else list(one_or_more(regions))
        if listed == []:
            raise ArgumentError("regions is empty; leave it out to take every window")
        return self.query("mappability", k=k, region=listed, mismatches=mismatches, max_count=max_count, **options)

    def grep(
        self, patterns: Text | Batch, *, offsets: bool = False, matches: bool = False, **options: Unpack[GrepOptions]
    ) -> Columns:
        """The columns path, line (from 1), text and is_match, for the lines that match any pattern, and context.

        `offsets` adds the column offset: the bytes of the file before the line. `matches` adds a column of that name,
        with a list of (start, end) for each line, in its bytes.
        """
        return self.query("grep", offsets=offsets, matches=matches, **grep_keywords(patterns, options))

    def grep_counts(self, patterns: Text | Batch, **options: Unpack[GrepOptions]) -> Columns:
        """The columns path and count: each file's number of matching lines, zeros included."""
        return self.query("grep", count=True, **grep_keywords(patterns, options))

    def grep_files(
        self, patterns: Text | Batch, *, without_match: bool = False, **options: Unpack[GrepOptions]
    ) -> list[str]:
        """The files in which a line matches, or else those in which none does."""
        listing = {"files_without_match" if without_match else "files_with_matches": True}
        return exact_texts(self.query("grep", **listing, **grep_keywords(patterns, options))["path"])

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
