"""Queries on a cluster, from Python."""

from collections.abc import Iterable, Iterator
from typing import Any, Unpack

from distributed import Client

from .. import _queries
from .._common import Batch, Columns, Numbers, not_one_string
from ..index import Index
from ..options import AlignmentOptions, CountOptions, Flanks, SearchOptions, Shown
from .answering import query_dispatcher


def query(
    client: Client, index: Index, name: str, batches: Iterable[Batch | _queries.Pairs] = (), /, **options: Any
) -> Iterator[Columns]:
    """What `index.query` gives, for each batch; or once, for a query that takes no batches."""
    dispatcher = query_dispatcher(client, options.get("threads") or 0)
    checked = (not_one_string(batch) for batch in batches)
    return _queries.results(index._core, name, checked, options, dispatcher)


def count(client: Client, index: Index, batches: Iterable[Batch], **options: Unpack[CountOptions]) -> Iterator[Numbers]:
    """What `index.count_many` gives, for each batch."""
    return _queries.counts(index._core, batches, options, query_dispatcher(client, options.get("threads") or 0))


def locate(
    client: Client,
    index: Index,
    batches: Iterable[Batch],
    *,
    context: Flanks = None,
    chars: bool = False,
    max_hits: int | None = None,
    show: Shown = (),
    **options: Unpack[SearchOptions],
) -> Iterator[Columns]:
    """What `index.locate_many` gives, for each batch."""
    return query(
        client, index, "locate", batches, context=context, chars=chars, max_hits=max_hits, show=show, **options
    )


def sam(
    client: Client,
    index: Index,
    reads: Batch,
    qualities: Batch = (),
    *,
    max_hits: int | None = None,
    **options: Unpack[AlignmentOptions],
) -> str:
    """What `index.sam` gives."""
    dispatcher = query_dispatcher(client, options.get("threads") or 0)
    return _queries.sam(index._core, reads, qualities, {**options, "max_hits": max_hits}, dispatcher)
