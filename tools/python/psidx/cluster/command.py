"""psidx-cluster: it connects to the cluster, and runs a subcommand."""

import contextlib
import functools
import importlib.util
import logging
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..building import BuildOptions
from ..errors import ArgumentError, Error, InputWarning
from ..index import Index
from .arguments import given, parse
from .printing import note, print_rows, say

# Dask is imported late: it takes a second, and may not be installed.
if TYPE_CHECKING:
    from distributed import Client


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
    options = given(arguments, BuildOptions)
    report = functools.partial(note, arguments)
    with connect(arguments) as client:
        info = build(client, arguments.inputs, arguments.output, arguments.shard_size, report, **options).info()
    report(f"{arguments.output}: {info['records']:,} records, {info['symbols']:,} symbols, {info['bytes']:,} bytes")
    if arguments.json:
        print_rows(arguments, {key: [info[key]] for key in ("records", "symbols", "bytes")})


def run_query(arguments: Namespace) -> None:
    from .subcommands import QUERIES

    if not arguments.patterns and not arguments.file:
        raise ArgumentError("there is no pattern; give some, or -f FILE")
    index = Index(arguments.index)
    with connect(arguments) as client:
        QUERIES[arguments.command](arguments, client, index)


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
