"""The command line of psidx-cluster. Its options mean what they mean to psidx."""

import argparse
import os
from typing import Any, NoReturn, get_args

from .. import __version__, _core
from ..building import BuildOptions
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


def circles(typed: str) -> bool | list[str]:
    return typed.split(",") if typed else True


def choices_of(option: str) -> tuple[str, ...]:
    return get_args(BuildOptions.__annotations__[option])


def add_flag(parser: Parser, *names: str, help: str) -> None:
    """A flag that is None unless it is given, as the other options are."""
    parser.add_argument(*names, action="store_true", default=None, help=help)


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
    add("--format", choices=choices_of("format"), help="of the inputs")
    add("--encoding", metavar="NAME", help="convert text from this encoding to UTF-8")
    add("--field", action="append", metavar="PATH", help="a field or column that holds the text")
    add("--id-field", metavar="PATH", help="the field or column that names each record")
    add("--include", action="append", metavar="GLOB", help="take only these files of a folder")
    add("--exclude", action="append", metavar="GLOB", help="leave out these files or folders")
    add_flag(parser, "--gitignore", help="leave out .git, and what .gitignore files name")
    add_flag(parser, "--skip-bad", help="leave out each file or row that cannot be read")
    add_flag(parser, "--ungap", help="drop -, . and ~ from sequences")
    add_flag(parser, "--prefix-names", help="put FILESTEM# before each sequence's name")
    add("--alphabet", choices=["dna", "protein"], help="what the sequences are (default: by their letters)")
    add("--profile", choices=choices_of("profile"), help="what to build for (default: balanced)")
    add("--psi", choices=choices_of("psi"), help="the encoder")
    add("--sample", type=positive, metavar="N", help="the distance between suffix-array samples")
    add("--memory", type=size, metavar="SIZE", help="each worker's budget (default: half of its memory)")
    add("--tmp", metavar="DIR", help="where workers keep temporary files")


def add_patterns(parser: Parser) -> None:
    add = parser.add_argument
    add("index", metavar="INDEX", help="a folder of shards that every worker can read")
    add("patterns", nargs="*", default=[], metavar="PATTERN", help="what to search for")
    add("-f", "--file", action="append", default=[], help="a file of patterns: lines, FASTA, FASTQ or a table")
    add("--column", action="append", metavar="NAME|N", help="a column of the table that holds patterns")
    add("--field", action="append", metavar="NAME", help="a field of JSON Lines that holds patterns")
    add("--label", metavar="NAME|N", help="the column or field that gives the label")
    add_flag(parser, "--full-labels", help="label a FASTA or FASTQ pattern by its whole header")
    add("--encoding", metavar="NAME", help="the encoding of the files, if it is not UTF-8")
    add_flag(parser, "--escapes", help=r"read \t \n \r \\ and \xNN in patterns")
    add_flag(parser, "--strict", help="make each warning about a pattern an error")


def add_matching(parser: Parser) -> None:
    add_patterns(parser)
    add = parser.add_argument
    add("--strand", choices=["forward", "reverse", "both"], help="of DNA (default: both, but forward for next)")
    add_flag(parser, "-i", "--ignore-case", help="ignore case in text")
    add_flag(parser, "--normalize", help="match text both in NFC and in NFD")
    add_flag(parser, "-d", "--iupac", help="read IUPAC codes in patterns")
    add_flag(parser, "--il", help="in protein, take I and L for one residue")


def add_sites(parser: Parser) -> None:
    add = parser.add_argument
    add("-m", "--mismatches", type=number, metavar="K", help="allow K substitutions")
    add("--circular", type=circles, metavar="=NAME,...", help="take all records, or those named, for circles")


def add_count(parser: Parser) -> None:
    add_matching(parser)
    add_sites(parser)
    add = parser.add_argument
    add("--edits", type=number, metavar="K", help="allow K substitutions, insertions and deletions")
    add_flag(parser, "--best", help="keep only each pattern's hits with the fewest differences")
    add("--pam", metavar="SEQ", help="take the patterns for guides, beside which SEQ must match")
    add("--pam-side", type=int, choices=[3, 5], help="the end of the guide that the PAM is at (default: 3)")
    add("--bulges", type=number, metavar="N", help="with --pam, allow one bulge of up to N bases")


def add_locate(parser: Parser) -> None:
    add_count(parser)
    parser.add_argument("-C", "--context", type=number, metavar="N", help="show N bytes on each side")
    parser.add_argument("-B", "--before", type=number, metavar="N", help="show N bytes before")
    parser.add_argument("-A", "--after", type=number, metavar="N", help="show N bytes after")
    add_flag(parser, "--chars", help="count context in characters of UTF-8")
    parser.add_argument("--max-hits", type=number, metavar="N", help="print at most N hits a pattern")
    add_flag(parser, "--sam", help="print SAM")


def add_pcr(parser: Parser) -> None:
    add_patterns(parser)
    add_sites(parser)
    parser.add_argument("--clamp", type=number, metavar="N", help="the last N bases of each primer must match")
    parser.add_argument("--min-size", type=number, metavar="N", help="leave out shorter products")
    parser.add_argument("--max-size", type=number, metavar="N", help="leave out longer products (default: 5000)")


def add_next(parser: Parser) -> None:
    add_matching(parser)
    parser.add_argument("-n", "--length", type=number, default=1, metavar="N", help="characters (default: 1)")
    parser.add_argument("--top", type=number, default=10, metavar="K", help="show K; 0 for all (default: 10)")
    parser.add_argument("--before", action="store_true", help="look at what comes before the pattern")


def given(arguments: argparse.Namespace, keywords: type) -> dict[str, Any]:
    """Those of the package's keywords that the command line has set. Their names are the options'."""
    return {key: value for key in keywords.__annotations__ if (value := getattr(arguments, key, None)) is not None}


def parse(words: list[str]) -> argparse.Namespace:
    def parser_for(name: str, description: str | None) -> Parser:
        layout = argparse.RawDescriptionHelpFormatter
        return Parser(name, description=description, epilog=EXAMPLES, formatter_class=layout, allow_abbrev=False)

    commands = {"build": add_build, "count": add_count, "locate": add_locate, "pcr": add_pcr, "next": add_next}
    top = parser_for("psidx-cluster", "Build and query a folder of psidx shards on a Dask cluster.")
    top.add_argument("--version", action="version", version=f"psidx-cluster {__version__}")
    top.add_argument("command", choices=commands, help="COMMAND --help tells more")
    arguments = top.parse_args(words[:1])

    # Two parsers, since argparse's subcommands do not let operands follow options.
    parser = parser_for(f"psidx-cluster {arguments.command}", None)
    commands[arguments.command](parser)
    add_common(parser)
    # The names of circles follow only an equals sign, so that a pattern may follow the bare flag.
    end = words.index("--") if "--" in words else len(words)
    options = ["--circular=" if word == "--circular" else word for word in words[1:end]]
    return parser.parse_intermixed_args(options + words[end:], arguments)
