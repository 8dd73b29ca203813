"""What the command lines of bench/race and bench/profiles share."""

import argparse
import os
import subprocess
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "psidx"


def add_filter(parser: argparse.ArgumentParser, flags: tuple[str, str], names: list[str]) -> None:
    choice = f"only these, of: {', '.join(names)}"
    parser.add_argument(*flags, nargs="+", action="extend", choices=names, metavar="NAME", help=choice)


def add_folder(parser: argparse.ArgumentParser, flag: str, default: Path, purpose: str) -> None:
    variable = f"PSIDX_RACE_{flag.removeprefix('--').upper()}"
    text = f"{purpose} (default: ${variable}, else {default})"
    parser.add_argument(flag, type=Path, default=os.environ.get(variable, default), metavar="DIR", help=text)


def corpus_origin(corpora: Path, name: str) -> str:
    """Makes the corpus if it is missing, and says what it was made from."""
    subprocess.run([PROJECT / "datasets" / "make-corpora", corpora, name], stdout=subprocess.DEVNULL, check=True)
    return (corpora / f"{name}.origin").read_text().strip()
