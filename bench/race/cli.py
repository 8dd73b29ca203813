"""Times whole commands beside their peers, and rewrites those subjects' tables in the docs."""

import argparse
import os
import runpy
import subprocess
import tempfile
import time
from pathlib import Path

from . import pages
from .runner import Runner
from .timer import RaceError, say
from .workspace import PROJECT, Psidx, Workspace

SUBJECTS = {file.stem: file for file in sorted(Path(__file__).with_name("subjects").glob("[a-z]*.py"))}
USUAL_SUBJECTS = ("profiles", "peers", "inexact", "grep", "building", "cold")
# These need programs that an ordinary build lacks, so even a quick run takes them only by name.
COMPILED_SUBJECTS = ("arm", "permutations", "sdsl", "words")
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "psidx"


def _absolute(word: str) -> Path:
    return Path(word).resolve()


def _parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/race/run", description=__doc__)
    add = parser.add_argument
    add("subjects", nargs="*", metavar="SUBJECT", help=f"{', '.join(SUBJECTS)}, or a file; see bench/README.md")
    add("--build", type=_absolute, default=PROJECT / "build", metavar="DIR", help="the CMake build (%(default)s)")
    add("--psidx", type=_absolute, metavar="FILE", help="the command to measure (that of the build)")
    add("--baseline", type=_absolute, metavar="FILE", help="another psidx; ratios to it are printed, and not written")
    add("--corpora", type=_absolute, default=CACHE / "corpora", metavar="DIR", help="made if missing (%(default)s)")
    add("--work", type=_absolute, default=CACHE / "race", metavar="DIR", help="indexes and queries (%(default)s)")
    add("--prepare", action="store_true", help="make the corpora, indexes and queries, and time nothing")
    add("--keep-indexes", action="store_true", help="use indexes that another build of psidx made")
    add("--only", default="", metavar="TEXT", help="run the contests whose names hold TEXT, and make no table")
    add("--effort", type=float, default=1, metavar="X", help="repeat for X times as long; 0 runs everything once")
    add("--no-write", action="store_true", help="print the tables, and leave the docs alone")
    add("--quick", action="store_true", help="try the harness on tiny data, and leave the docs alone")
    options = parser.parse_args()
    for name in options.subjects:
        if name not in SUBJECTS and not Path(name).is_file():
            parser.error(f"no subject is called {name}: choose from {', '.join(SUBJECTS)}")
    if not options.subjects:
        options.subjects = sorted(SUBJECTS.keys() - COMPILED_SUBJECTS) if options.quick else USUAL_SUBJECTS
    return options


def _run_subject(file: Path, runner: Runner, options: argparse.Namespace, write: bool) -> None:
    subject = runpy.run_path(str(file))
    runner.work.origins.clear()
    contests = [contest for contest in subject["contests"](runner.work) if options.only in contest.name]
    for contest in contests:
        runner.prepare(contest)
    if options.prepare:
        return
    caption = pages.caption(runner.work, subject.get("PACKAGES", ()))
    results = {contest.name: runner.race(contest) for contest in contests}
    if "tables" in subject and not options.only:
        pages.publish(subject["tables"](results), caption, write)


def _run_subjects(options: argparse.Namespace) -> list[str]:
    """Returns those that failed. One's failure does not cost the others their turn."""
    ours = Psidx(options.psidx or options.build / "psidx", options.work / "psidx", options.keep_indexes)
    baseline = options.baseline and Psidx(options.baseline, options.work / "baseline", options.keep_indexes)
    options.corpora.mkdir(parents=True, exist_ok=True)
    work = Workspace(options.corpora, options.work, options.build, ours, options.quick)
    runner = Runner(work, baseline, 0 if options.quick else options.effort)
    write = not (options.quick or options.no_write or options.prepare)
    if write and not pages.is_the_pages_machine():
        say("docs/performance.md is of another processor, so tables are only printed: see bench/README.md")
        write = False
    failed = []
    for name in options.subjects:
        start = time.monotonic()
        try:
            _run_subject(SUBJECTS.get(name, Path(name)), runner, options, write)
        except (RaceError, OSError, subprocess.CalledProcessError) as error:
            say(f"race: {name}: {error}")
            failed.append(name)
        say(f"{name} took {time.monotonic() - start:.0f} s")
    return failed


def main() -> str | None:
    """Returns what went wrong."""
    options = _parse_options()
    try:
        with tempfile.TemporaryDirectory() as folder:
            if options.quick:
                options.corpora, options.work = Path(folder, "corpora"), Path(folder, "work")
            failed = _run_subjects(options)
    except (RaceError, OSError) as error:
        return f"race: {error}"
    except KeyboardInterrupt:
        return "race: interrupted; finished subjects' tables are kept"
    return f"race: failed: {', '.join(failed)}" if failed else None
