"""The command line of psidx-cluster. Its options mean what they mean to psidx."""

import argparse
import os
from typing import NoReturn

from .. import __version__, _core
from ..errors import ArgumentError

EXAMPLES = """examples:
  psidx-cluster build reads/ -o reads.shards --shard-size 1G --local 4
  psidx-cluster count reads.shards -f probes.fa --scheduler tcp://head-node:8786
  psidx-cluster locate reads.shards GATTACAGATTACA -m 1 -C 10
"""


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ArgumentError(f"{message}; see '{self.prog} --help'")


def size(typed: str) -> int:
    return _core.parse_size(typed)


def number(typed: str) -> int:
    if not 0 <= int(typed) < 2**31:
        raise ValueError
    return int(typed)


def positive(typed: str) -> int:
    if number(typed) == 0:
        raise ValueError
    return int(typed)


def add_common(parser: Parser) -> None:
    where = parser.add_mutually_exclusive_group()
    cores = len(os.sched_getaffinity(0))
    where.add_argument(
        "--local", type=positive, default=cores, metavar="N", help="start N workers on loopback (default: one a core)"
    )
    where.add_argument("--scheduler", metavar="ADDRESS", help="use a running Dask cluster")
    parser.add_argument("-t", "--threads", type=positive, metavar="N", help="threads of each worker's task")
    parser.add_argument("-q", "--quiet", action="store_true", help="print no notes or warnings")
    parser.add_argument("--json", action="store_true", help="print results as JSON Lines")


def add_build(parser: Parser) -> None:
    add = parser.add_argument
    add("inputs", nargs="+", metavar="INPUT", help="a file or folder that every worker can read")
    add("-o", "--output", required=True, metavar="DIR", help="the folder of shards; a build into it resumes")
    add("--shard-size", required=True, type=size, metavar="SIZE", help="the most symbols in a shard, such as 1G")
    add("--format", choices=["auto", "fasta", "fastq", "text", "bytes", "lines", "jsonl"], help="of the inputs")
    add("--encoding", metavar="NAME", help="convert text from this encoding to UTF-8")
    add("--field", metavar="NAME", help="the JSON field that holds the text")
    add("--prefix-names", action="store_true", default=None, help="put FILESTEM# before each sequence's name")
    add("--alphabet", choices=["dna", "protein"], help="what the sequences are (default: by their letters)")
    add("--psi", choices=["auto", "strict", "runs"], help="the encoder")
    add("--sample", type=positive, metavar="N", help="the distance between suffix-array samples")
    add("--memory", type=size, metavar="SIZE", help="each worker's budget (default: half of its memory)")
    add("--tmp", metavar="DIR", help="where workers keep temporary files")


def add_count(parser: Parser) -> None:
    add = parser.add_argument
    add("index", metavar="INDEX", help="a folder of shards that every worker can read")
    add("patterns", nargs="*", default=[], metavar="PATTERN", help="what to search for")
    add("-f", "--file", action="append", default=[], help="a file of patterns: lines, FASTA or FASTQ")
    add("--escapes", action="store_true", help=r"read \t \n \r \\ and \xNN in patterns")
    add("--strand", choices=["forward", "reverse", "both"], default="both", help="of DNA (default: both)")
    add("-i", "--ignore-case", action="store_true", help="ignore ASCII case in text")
    add("-d", "--iupac", action="store_true", help="read IUPAC codes in patterns")
    add("-m", "--mismatches", type=number, default=0, metavar="K", help="allow K substitutions")


def add_locate(parser: Parser) -> None:
    add_count(parser)
    parser.add_argument("-C", "--context", type=number, metavar="N", help="show N bytes on each side")
    parser.add_argument("-B", "--before", type=number, metavar="N", help="show N bytes before")
    parser.add_argument("-A", "--after", type=number, metavar="N", help="show N bytes after")
    parser.add_argument("--max-hits", type=number, metavar="N", help="print at most N hits a pattern")


def parse(words: list[str]) -> argparse.Namespace:
    def parser_for(name: str, description: str | None) -> Parser:
        layout = argparse.RawDescriptionHelpFormatter
        return Parser(name, description=description, epilog=EXAMPLES, formatter_class=layout, allow_abbrev=False)

    commands = {"build": add_build, "count": add_count, "locate": add_locate}
    top = parser_for("psidx-cluster", "Build and query a folder of psidx shards on a Dask cluster.")
    top.add_argument("--version", action="version", version=f"psidx-cluster {__version__}")
    top.add_argument("command", choices=commands, help="COMMAND --help tells more")
    arguments = top.parse_args(words[:1])

    # Two parsers, since argparse's subcommands do not let operands follow options.
    parser = parser_for(f"psidx-cluster {arguments.command}", None)
    commands[arguments.command](parser)
    add_common(parser)
    return parser.parse_intermixed_args(words[1:], arguments)
