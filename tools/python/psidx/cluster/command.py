"""psidx-cluster: only parsing and printing."""

import contextlib
import functools
import importlib.util
import itertools
import logging
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import _core
from .._common import Text
from ..errors import ArgumentError, Error, InputWarning
from ..index import Index, SearchOptions
from .arguments import parse

# Dask is imported late: it takes a second, and may not be installed.
if TYPE_CHECKING:
    from distributed import Client

BUILD_OPTIONS = ["format", "encoding", "field", "prefix_names", "alphabet", "psi", "sample", "memory", "tmp", "threads"]
ROWS_PER_WRITE = 1 << 14

Batch = tuple[Sequence[Text], Sequence[Text]]  # Labels and patterns.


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


@contextlib.contextmanager
def connect(arguments: Namespace) -> Iterator["Client"]:
    from distributed import Client, LocalCluster

    with contextlib.ExitStack() as stack:
        cluster = arguments.scheduler or stack.enter_context(
            LocalCluster(
                n_workers=arguments.local,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                memory_limit=0,  # Dask would count mapped shards as memory in use.
                silence_logs=logging.CRITICAL,
            )
        )
        yield stack.enter_context(Client(cluster))


def run_build(arguments: Namespace) -> None:
    from distributed.system import MEMORY_LIMIT

    from .building import build

    if not arguments.scheduler and not arguments.memory:
        arguments.memory = MEMORY_LIMIT // 2 // arguments.local
    options = {key: value for key in BUILD_OPTIONS if (value := getattr(arguments, key)) is not None}
    report = functools.partial(note, arguments)
    with connect(arguments) as client:
        info = build(client, arguments.inputs, arguments.output, arguments.shard_size, report, **options).info()
    report(f"{arguments.output}: {info['records']:,} records, {info['symbols']:,} symbols, {info['bytes']:,} bytes")
    if arguments.json:
        print_rows(arguments, {key: [info[key]] for key in ("records", "symbols", "bytes")})


def read_batches(arguments: Namespace, index: Index) -> Iterator[Batch]:
    if typed := [os.fsencode(pattern) for pattern in arguments.patterns]:
        yield typed, [_core.unescape(pattern) for pattern in typed] if arguments.escapes else typed
    for path in arguments.file:
        reader = _core.PatternReader(Path(path), index.info()["content"] != "text", arguments.escapes)
        while reader.next():
            yield reader.labels(), reader.patterns()


def run_query(arguments: Namespace) -> None:
    if not arguments.patterns and not arguments.file:
        raise ArgumentError("there is no pattern; give some, or -f FILE")
    index = Index(arguments.index)
    options = SearchOptions(
        strand=arguments.strand,
        mismatches=arguments.mismatches,
        iupac=arguments.iupac,
        ignore_case=arguments.ignore_case,
        threads=arguments.threads or 0,
    )
    labelled, asked = itertools.tee(read_batches(arguments, index))
    with connect(arguments) as client:
        printer = print_counts if arguments.command == "count" else print_hits
        printer(arguments, client, index, (batch[0] for batch in labelled), (batch[1] for batch in asked), options)


def print_counts(
    arguments: Namespace,
    client: "Client",
    index: Index,
    labels: Iterator[Sequence[Text]],
    patterns: Iterator[Sequence[Text]],
    options: SearchOptions,
) -> None:
    from .querying import count

    for counts in count(client, index, patterns, **options):
        print_rows(arguments, {"label": next(labels), "count": counts.tolist()})


def print_hits(
    arguments: Namespace,
    client: "Client",
    index: Index,
    labels: Iterator[Sequence[Text]],
    patterns: Iterator[Sequence[Text]],
    options: SearchOptions,
) -> None:
    from .querying import locate, rank_in_pattern

    before, after = (arguments.context if side is None else side for side in (arguments.before, arguments.after))
    context = None if before is None and after is None else (before or 0, after or 0)
    limit = arguments.max_hits
    cut_short = 0
    # One hit past the limit shows that there are more.
    max_hits = None if limit is None else limit + 1
    for hits in locate(client, index, patterns, context=context, max_hits=max_hits, **options):
        if limit is not None:
            shown = rank_in_pattern(hits["pattern"]) < limit
            cut_short += int((~shown).sum())
            hits = {key: values[shown] for key, values in hits.items()}
        cells = {key: values.tolist() for key, values in hits.items()}
        cells["record"] = cells["name"]
        cells["label"] = map(next(labels).__getitem__, cells["pattern"])
        columns = ["record", "start", "end", "label", "mismatches", "strand", "left", "match", "right"]
        print_rows(arguments, {key: cells[key] for key in columns if key in cells})
    if cut_short:
        note(arguments, f"{cut_short:,} of the patterns have more hits than --max-hits {limit}")


def run(arguments: Namespace) -> None:
    if importlib.util.find_spec("distributed") is None:
        raise Error("Dask is not installed; run: pip install 'psidx[cluster]'")
    if not arguments.scheduler and not arguments.threads:
        arguments.threads = max(1, len(os.sched_getaffinity(0)) // arguments.local)
    warnings.simplefilter("ignore")
    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = lambda message, *_, **__: note(arguments, f"warning: {message}")
    (run_build if arguments.command == "build" else run_query)(arguments)


def main() -> int:
    try:
        run(parse(sys.argv[1:]))
    except BrokenPipeError:
        return 0
    except KeyboardInterrupt:
        return 130
    except Exception as error:  # Dask's errors, such as a task that kills every worker, have no common family.
        say(f"error: {str(error) or type(error).__name__}")
        return 2
    finally:
        # After a failed write, Python's own flush at exit would fail too, and change the status.
        with contextlib.suppress(OSError):
            sys.stdout.close()
    return 0
