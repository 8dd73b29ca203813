"""The subcommands of psidx-cluster that search: each reads patterns, asks the workers, and prints rows."""

import functools
import itertools
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from distributed import Client

from .. import _core
from .._common import Columns, Text
from ..errors import ArgumentError
from ..index import Index, pattern_batches
from ..options import MatchOptions, PatternFileOptions, PcrOptions, SearchOptions, search_options
from .arguments import given
from .printing import note, print_rows
from .querying import count, in_turns, locate, rank_in_pattern


class Batch(NamedTuple):
    labels: Sequence[Text]
    patterns: Sequence[Text]
    qualities: Sequence[Text] = ()


def read_batches(arguments: Namespace, index: Index, **reading: bool) -> Iterator[Batch]:
    if typed := [os.fsencode(pattern) for pattern in arguments.patterns]:
        labels = [b"/".join(typed)] * 2 if reading.get("pairs") else typed
        yield Batch(labels, [_core.unescape(pattern) for pattern in typed] if arguments.escapes else typed)
    for batch in pattern_batches(index, arguments.file, given(arguments, PatternFileOptions), **reading):
        yield Batch(batch["label"], batch["pattern"], batch["quality"])


def labels_and_patterns(batches: Iterator[Batch]) -> tuple[Iterator[Sequence[Text]], Iterator[Sequence[Text]]]:
    """The workers get patterns some batches before their labels are printed."""
    labelled, asked = itertools.tee(batches)
    return (batch.labels for batch in labelled), (batch.patterns for batch in asked)


def print_table(arguments: Namespace, rows: Columns, labels: Sequence[Text], columns: str) -> None:
    """Prints those of `columns` that the rows have. Their first column numbers the labels."""
    cells: dict[str, Any] = {key: values.tolist() for key, values in rows.items()}
    cells["label"] = map(labels.__getitem__, next(iter(cells.values())))
    if "name" in cells:
        cells["record"] = cells["name"]
    if "bulge" in cells:
        cells["bulge"] = (f"{'D' if size > 0 else 'R'}NA:{abs(size)}" if size else "." for size in cells["bulge"])
    print_rows(arguments, {key: cells[key] for key in columns.split() if key in cells})


def note_more_hits(arguments: Namespace, patterns: int) -> None:
    if patterns:
        note(arguments, f"{patterns:,} of the patterns have more hits than --max-hits {arguments.max_hits}")


def print_counts(arguments: Namespace, client: Client, index: Index) -> None:
    labels, patterns = labels_and_patterns(read_batches(arguments, index))
    for counts in count(client, index, patterns, **given(arguments, SearchOptions)):
        print_rows(arguments, {"label": next(labels), "count": counts.tolist()})


def print_hits(arguments: Namespace, client: Client, index: Index) -> None:
    before, after = (arguments.context if side is None else side for side in (arguments.before, arguments.after))
    context = None if before is None and after is None else (before or 0, after or 0)
    if arguments.sam:
        if context or arguments.json:
            raise ArgumentError("--sam has no place for context, and is not JSON")
        return print_sam(arguments, client, index)
    limit = arguments.max_hits
    cut_short = 0
    # One hit past the limit shows that there are more.
    max_hits = None if limit is None else limit + 1
    options = given(arguments, SearchOptions)
    options.update(context=context, chars=arguments.chars, max_hits=max_hits)
    labels, patterns = labels_and_patterns(read_batches(arguments, index))
    for hits in locate(client, index, patterns, cuts_characters=True, **options):
        if limit is not None:
            shown = rank_in_pattern(hits["pattern"]) < limit
            cut_short += int((~shown).sum())
            hits = {key: values[shown] for key, values in hits.items()}
        print_table(arguments, hits, next(labels), "record start end label mismatches strand left match right bulge")
    note_more_hits(arguments, cut_short)


def sam_writer(index: Index, options: dict[str, Any], max_hits: int | None) -> _core.SamText:
    return _core.SamText(index._core, search_options(options, max_hits=max_hits))


def sam_rows(options: dict[str, Any], max_hits: int | None, index: Index, batch: Batch) -> tuple[str, int]:
    return sam_writer(index, options, max_hits).rows(*batch)


def print_sam(arguments: Namespace, client: Client, index: Index) -> None:
    options = given(arguments, SearchOptions)
    sys.stdout.buffer.write(os.fsencode(sam_writer(index, options, arguments.max_hits).header()))
    cut_short = 0
    answer = functools.partial(sam_rows, options, arguments.max_hits)
    for rows, reads in in_turns(client, index, read_batches(arguments, index, qualities=True), answer):
        sys.stdout.buffer.write(os.fsencode(rows))
        cut_short += reads
    sys.stdout.buffer.flush()
    note_more_hits(arguments, cut_short)


def amplify(options: dict[str, Any], index: Index, primers: Sequence[Text]) -> Columns:
    return index.pcr_many(zip(primers[::2], primers[1::2], strict=True), **options)


def print_products(arguments: Namespace, client: Client, index: Index) -> None:
    if len(arguments.patterns) not in (0, 2):
        raise ArgumentError("give a forward and a reverse primer, or -f PAIRS")
    labels, primers = labels_and_patterns(read_batches(arguments, index, pairs=True))
    answer = functools.partial(amplify, given(arguments, PcrOptions))
    for products in in_turns(client, index, primers, answer):
        print_table(arguments, products, next(labels)[::2], "record start end label mismatches strand size left right")


def print_continuations(arguments: Namespace, client: Client, index: Index) -> None:
    labels, patterns = labels_and_patterns(read_batches(arguments, index))
    options = given(arguments, MatchOptions) | {key: getattr(arguments, key) for key in ("length", "top", "before")}
    for rows in in_turns(client, index, patterns, functools.partial(Index.next, **options)):
        print_table(arguments, rows, next(labels), "label continuation count")


QUERIES: dict[str, Callable[[Namespace, Client, Index], None]] = {
    "count": print_counts,
    "locate": print_hits,
    "pcr": print_products,
    "next": print_continuations,
}
