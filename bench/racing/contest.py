"""One operation on one file of queries: checks every entrant's answers, then times it."""

from abc import ABC, abstractmethod
from functools import cached_property
from itertools import islice
from pathlib import Path

from . import workloads
from .contestants import SDSL_TYPES, Corpus, Lap
from .results import PROFILES
from .running import REPEATS, Command, require, run

KERNELS = ("portable", "avx2", "avx512")
PROBES = (*SDSL_TYPES, "single")

CHECKED_QUERIES = 1000
CHECK_SECONDS = 0.05
PROBE_SECONDS = 0.3
PROBE_QUERIES = 100_000
OUTCLASSED = 2.0

Answers = list[list[int]]


class Contest(ABC):
    """Entrants are the probes, and the command, by the name of a profile or of a kernel."""

    operation: str
    file_options: tuple[str, ...] = ("--escapes", "-f")

    def __init__(self, corpus: Corpus, file: Path, probe_seconds: float = PROBE_SECONDS) -> None:
        self.corpus = corpus
        self.file = file
        self.probe_seconds = probe_seconds
        self.queries = workloads.lines_of(file.read_bytes())
        self.title = f"{self.operation} of {file}"
        self._best: dict[str, float] = {}
        self._batch_output: bytes | None = None

    @abstractmethod
    def verified_answers(self, queries: list[bytes], output: bytes) -> Answers:
        """Parses the command's output for some queries, holding it to the text itself where that is cheap."""

    @abstractmethod
    def verify_batch(self, output: bytes) -> None:
        """Checks that the command's output covers the whole file."""

    @abstractmethod
    def batch_units(self) -> int:
        """How many patterns, hits or regions the whole file comes to."""

    def lap_units(self, lap: Lap) -> int:
        return lap.queries

    def normalised(self, answer: list[int]) -> list[int]:
        return answer

    def nanoseconds(self, *entrants: str) -> dict[str, float]:
        """Each entrant's best time a unit. Those not yet timed take turns."""
        running = [name for name in entrants if name not in self._best]
        for name in running:
            self._check(name)
        for _ in range(REPEATS):
            for name in running:
                time = 1e9 * (self._time_probe(name) if name in PROBES else self._time_command(name))
                self._best[name] = min(time, self._best.get(name, time))
            running = [name for name in running if not self._is_outclassed(name)]
        return {name: self._best[name] for name in entrants}

    def _is_outclassed(self, name: str) -> bool:
        rivals = [time for kind, time in self._best.items() if kind in SDSL_TYPES]
        return name in SDSL_TYPES and self._best[name] > OUTCLASSED * min(rivals)

    def _command(self, name: str, file: Path) -> tuple[Command, dict[str, str]]:
        index = self.corpus.index_under(name if name in PROFILES else "balanced")
        command: Command = [self.corpus.setup.psidx, self.operation, index, "--threads", "1", *self.file_options, file]
        return command, {"PSIDX_KERNEL": name} if name in KERNELS else {}

    def _top_output(self, name: str) -> bytes:
        top = workloads.write_lines(self.corpus.folder / "top.queries", self.queries[:CHECKED_QUERIES])
        return run(*self._command(name, top)).output

    @cached_property
    def _reference(self) -> tuple[bytes, Answers]:
        output = self._top_output("balanced")
        return output, self.verified_answers(self.queries[:CHECKED_QUERIES], output)

    def _check(self, name: str) -> None:
        output, answers = self._reference
        if name not in PROBES:
            require(self._top_output(name) == output, f"{self.title}: the output differs with {name}")
            return
        path = self.corpus.folder / "probe.answers"
        lap = self.corpus.probe(name).ask(self.operation, self.file, CHECKED_QUERIES, CHECK_SECONDS, path)
        given = [self.normalised(list(map(int, line.split()))) for line in path.read_text().splitlines()]
        agreed = lap.queries > 0 and given == answers[: lap.queries]
        require(agreed, f"{self.title}: {name} and the psidx command disagree; {path} has {name}'s answers")

    def _time_probe(self, name: str) -> float:
        lap = self.corpus.probe(name).ask(self.operation, self.file, PROBE_QUERIES, self.probe_seconds)
        return lap.seconds / self.lap_units(lap)

    def _time_command(self, name: str) -> float:
        timed = run(*self._command(name, self.file))
        if self._batch_output is None:
            require(timed.output.startswith(self._reference[0]), f"{self.title}: a larger batch differs")
            self.verify_batch(timed.output)
            self._batch_output = timed.output
        require(timed.output == self._batch_output, f"{self.title}: the whole output differs with {name}")
        return timed.seconds / self.batch_units()


class Count(Contest):
    operation = "count"

    def __init__(self, corpus: Corpus, file: Path, occur: bool, probe_seconds: float = PROBE_SECONDS) -> None:
        super().__init__(corpus, file, probe_seconds)
        self.occur = occur

    def verified_answers(self, queries: list[bytes], output: bytes) -> Answers:
        counts = workloads.counts_in(output)
        require(len(counts) == len(queries), f"{self.title}: not one count a pattern")
        return [[count] for count in counts]

    def verify_batch(self, output: bytes) -> None:
        require(output.count(b"\n") == len(self.queries), f"{self.title}: not one count a pattern")
        zeros = 0 if self.occur else len(self.queries)
        require(output.count(b"\t0\n") == zeros, f"{self.title}: {zeros} of the counts should be 0")

    def batch_units(self) -> int:
        return len(self.queries)


class Locate(Contest):
    operation = "locate"

    def __init__(self, corpus: Corpus) -> None:
        file, self.hits = workloads.to_locate(corpus)
        super().__init__(corpus, file)

    def verified_answers(self, queries: list[bytes], output: bytes) -> Answers:
        file = workloads.write_lines(self.corpus.folder / "top.queries", queries)
        counts = workloads.counts_in(run(self.corpus.index.command("count", "--escapes", "-f", file)).output)
        starts = (int(row.split(b"\t")[1]) for row in workloads.lines_of(output))
        answers = [list(islice(starts, count)) for count in counts]
        require(output.count(b"\n") == sum(counts), f"{self.title}: count and locate disagree")
        for query, hits in zip(queries, answers, strict=True):
            pattern = workloads.unescape(query)
            real = {hit for hit in hits if self.corpus.text[hit : hit + len(pattern)] == pattern}
            require(hits == sorted(real), f"{self.title}: false or repeated hits of {pattern!r}")
        return answers

    def verify_batch(self, output: bytes) -> None:
        require(output.count(b"\n") == self.hits, f"{self.title}: there should be {self.hits} hits")

    def batch_units(self) -> int:
        return self.hits

    def lap_units(self, lap: Lap) -> int:
        return lap.results

    def normalised(self, answer: list[int]) -> list[int]:
        return sorted(answer)


class Extract(Contest):
    operation = "extract"
    file_options = ("-r",)

    def __init__(self, corpus: Corpus) -> None:
        super().__init__(corpus, workloads.regions(corpus))

    def _verified_passages(self, queries: list[bytes], output: bytes) -> list[bytes]:
        passages = [workloads.region_text(self.corpus, region) for region in queries]
        require(output == b"\n".join(passages) + b"\n", f"{self.title}: the output is not the text")
        return passages

    def verified_answers(self, queries: list[bytes], output: bytes) -> Answers:
        return [list(passage) for passage in self._verified_passages(queries, output)]

    def verify_batch(self, output: bytes) -> None:
        self._verified_passages(self.queries, output)

    def batch_units(self) -> int:
        return len(self.queries)
