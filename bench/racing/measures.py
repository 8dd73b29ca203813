"""The measures taken on every corpus. Each yields named cells of figures."""

import re
import subprocess
import time
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from . import workloads
from .contest import KERNELS, Contest, Count, Extract, Locate
from .contestants import Corpus
from .results import DNA, PROFILES, Cell
from .running import REPEATS, RaceError, best_seconds, build_cost, require, run

Cells = Iterator[tuple[str, Cell]]

SHAPE_SECONDS = 0.1
FEWEST_ABSENT = 20_000
DECODED_BYTES = 70_000_000


class Measures:
    """Holds a corpus's contests, so that measures which share an entrant time it once."""

    def __init__(self, corpus: Corpus) -> None:
        self.corpus = corpus

    @cached_property
    def _count(self) -> Contest:
        return Count(self.corpus, workloads.present(self.corpus), occur=True)

    @cached_property
    def _locate(self) -> Contest:
        return Locate(self.corpus)

    @cached_property
    def _extract(self) -> Contest:
        return Extract(self.corpus)

    def size(self) -> Cells:
        corpus = self.corpus
        files = {profile: corpus.index_under(profile) for profile in PROFILES}
        files |= {kind: corpus.sdsl_index(kind) for kind in corpus.sdsl_types}
        yield "size", {name: 8 * file.stat().st_size / len(corpus.text) for name, file in files.items()}
        yield "build psidx", build_cost(corpus.index.step)
        for kind in corpus.sdsl_types:
            yield f"build {kind}", corpus.sdsl_cost(kind)

    def count(self) -> Cells:
        yield "count", self._count.nanoseconds(*PROFILES, *self.corpus.sdsl_types)

    def locate(self) -> Cells:
        yield "locate", self._locate.nanoseconds(*PROFILES, *self.corpus.sdsl_types)

    def extract(self) -> Cells:
        yield "extract", self._extract.nanoseconds(*PROFILES, *self.corpus.sdsl_types)

    def single(self) -> Cells:
        for contest in self._count, self._locate, self._extract:
            yield f"{contest.operation} single", contest.nanoseconds("single", *self.corpus.sdsl_types)

    def kernels(self) -> Cells:
        # The default is the best kernel that the CPU has, and it has all the lesser ones.
        default = self.corpus.index.info()["kernel"]
        times = self._count.nanoseconds("balanced", *KERNELS[: KERNELS.index(default)])
        times[default] = times.pop("balanced")
        yield "count kernels", times

    def shapes(self) -> Cells:
        corpus = self.corpus
        for length in workloads.BATCH_SIZES:
            present = (
                self._count
                if length == workloads.PATTERN_LENGTH
                else Count(corpus, workloads.present(corpus, length), occur=True, probe_seconds=SHAPE_SECONDS)
            )
            yield f"count {length} present", present.nanoseconds("balanced", *self.corpus.sdsl_types)
            absent = Count(corpus, workloads.absent(corpus, length), occur=False, probe_seconds=SHAPE_SECONDS)
            if len(absent.queries) >= FEWEST_ABSENT:
                yield f"count {length} absent", absent.nanoseconds("balanced", *self.corpus.sdsl_types)

    def decode(self) -> Cells:
        if self.corpus.name in DNA:
            speeds, heaps = zip(*(self._decode_once() for _ in range(REPEATS)), strict=True)
            yield "decode", {"bytes a second": max(speeds), "heap": max(heaps)}

    def _decode_once(self) -> tuple[float, int]:
        """Reads `extract --all` through a pipe, comparing it with the text and watching its memory."""
        text = self.corpus.text
        command = self.corpus.index.command("extract", "--all")
        wanted, done, heap = min(len(text), DECODED_BYTES), 0, 0
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            assert process.stdout
            try:
                while done < wanted:
                    piece = process.stdout.read(min(1 << 20, wanted - done))
                    same = bool(piece) and piece == text[done : done + len(piece)]
                    require(same, f"extract --all of {self.corpus.name} is not the text after byte {done}")
                    done += len(piece)
                    heap = max(heap, _anonymous_memory(process.pid))
                return done / (time.perf_counter() - start), heap
            finally:
                process.kill()

    def scan(self) -> Cells:
        """One pattern, from a cold start of each command: what the index saves over reading the file."""
        pattern = _plain_pattern(self.corpus)
        ours = self.corpus.index.command("locate", "--", pattern)
        theirs: list[str | Path] = ["rg", "--no-config", "-aFobN", "--", pattern, self.corpus.path]
        our_hits = [int(row.split(b"\t")[1]) for row in workloads.lines_of(run(ours).output)]
        their_hits = [int(row.partition(b":")[0]) for row in workloads.lines_of(run(theirs).output)]
        require(our_hits == their_hits, f"ripgrep and psidx disagree on {pattern!r} in {self.corpus.name}")
        yield "scan", best_seconds({"psidx": ours, "ripgrep": theirs})


def _anonymous_memory(pid: int) -> int:
    """Resident bytes that belong to no file, so without the mapped index. 0 once the process has ended."""
    found = re.search(r"RssAnon:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) * 1024 if found else 0


def _plain_pattern(corpus: Corpus) -> str:
    """The first drawn pattern that ripgrep finds everywhere: within a line, and unable to overlap itself."""
    for pattern in workloads.substrings(corpus, workloads.PATTERN_LENGTH, draws=1000):
        overlaps = any(pattern.endswith(pattern[:length]) for length in range(1, len(pattern)))
        if not overlaps and re.fullmatch(rb"[ -~]+", pattern):
            return pattern.decode()
    raise RaceError(f"{corpus.name} has no printable pattern")
