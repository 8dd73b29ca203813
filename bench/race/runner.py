"""Runs a contest. Entrants take turns, so that a slow spell of the machine falls on all."""

import os
import shutil
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .contest import BUILT, PSIDX, SCRATCH, Contest, Entrant, Result, Word
from .pages import figure
from .timer import CommandError, output_of, require, run, say
from .workspace import Index, Psidx, Workspace

KEPT_OUTPUT = 1 << 20


@dataclass
class Lane:
    """An entrant, bound to the psidx that its commands mean."""

    name: str
    entrant: Entrant
    psidx: Psidx
    work: Workspace
    runs: list[Result] = field(default_factory=list)

    @property
    def best(self) -> Result:
        return min(self.runs, key=lambda result: result.cost.wall)

    def spelled(self, word: Word) -> str:
        if isinstance(word, Index):
            return str(self.psidx.path_of(word))
        return str(word).replace(PSIDX, str(self.psidx.program)).replace(SCRATCH, str(self.work.folder / "scratch"))

    def indexes(self, words: Sequence[Word]) -> list[Path]:
        """Builds those that are missing."""
        return [self.psidx.path_of(word) for word in words if isinstance(word, Index)]

    def fill_cache(self) -> None:
        """A long run is timed only once, so it must not be the one that reads its files from the disk."""
        for word in self.entrant.command:
            if isinstance(word, Index | Path):
                path = Path(self.spelled(word))
                for file in filter(Path.is_file, [path] if path.exists() else path.parent.glob(f"{path.name}.*")):
                    with file.open("rb", buffering=0) as bytes_in:
                        while bytes_in.read(8 << 20):
                            pass

    def run_once(self, contest: Contest) -> tuple[Result, object]:
        """Returns the result, and the answer."""
        entrant, folder, scratch = self.entrant, self.work.corpora, Path(self.spelled(SCRATCH))
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir()
        for words in entrant.before:
            run([*map(self.spelled, words)], folder)
        indexes = self.indexes(entrant.command)
        for index in indexes if entrant.cold else ():
            with index.open("rb") as file:
                os.fsync(file.fileno())
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        cost, output = run([*map(self.spelled, entrant.command)], folder, entrant.stdin, contest.peak)
        if entrant.then:
            output = output_of([*map(self.spelled, entrant.then)], folder)
        built = Path(self.spelled(BUILT))
        size = sum(index.stat().st_size for index in ([built] if built.exists() else indexes))
        result = Result(contest, cost, size, output.count(b"\n"), output if len(output) <= KEPT_OUTPUT else b"")
        return result, entrant.answer(output) if entrant.answer else None


@dataclass(frozen=True)
class Runner:
    work: Workspace
    baseline: Psidx | None
    # A factor on each contest's runs and seconds.
    effort: float

    def _lanes(self, contest: Contest) -> Iterator[Lane]:
        for name, entrant in contest.entrants.items():
            yield Lane(name, entrant, self.work.psidx, self.work)
            if self.baseline and PSIDX in entrant.command:
                yield Lane(name, entrant, self.baseline, self.work)

    def prepare(self, contest: Contest) -> None:
        for lane in self._lanes(contest):
            for words in lane.entrant.command, *lane.entrant.before:
                lane.indexes(words)

    def race(self, contest: Contest) -> dict[str, Result]:
        """No run counts until its answer has been checked. The baseline's results are printed, and go no further."""
        self.prepare(contest)
        lanes, expected = list(self._lanes(contest)), contest.expected
        for lane in lanes:
            lane.fill_cache()
        while waiting := [lane for lane in lanes if self._needs_a_run(contest, lane, lanes)]:
            for lane in waiting:
                who = f"{contest.name}: {'the baseline of ' if lane.psidx is self.baseline else ''}{lane.name}"
                try:
                    result, answer = lane.run_once(contest)
                except CommandError as error:
                    if lane.psidx is not self.baseline:
                        raise
                    say(f"{who} is left out: {error}")
                    lanes.remove(lane)
                    continue
                if lane.entrant.answer:
                    expected = answer if expected is None else expected
                    require(bool(answer), f"{who} gives no answer")
                    require(answer == expected, f"{who} gives another answer")
                require(contest.lines in (None, result.lines), f"{who} prints {result.lines} of {contest.lines} lines")
                lane.runs.append(result)
        ours = {lane.name: lane.best for lane in lanes if lane.psidx is not self.baseline}
        theirs = {lane.name: lane.best for lane in lanes if lane.psidx is self.baseline}
        for name, result in ours.items():
            print(f"{contest.name}, {name}:".ljust(54), _describe(result, theirs.get(name)), flush=True)
        return ours

    def _needs_a_run(self, contest: Contest, lane: Lane, lanes: list[Lane]) -> bool:
        """An entrant and its baseline get equally many runs, since the best of more would be better."""
        spent = min(sum(result.cost.wall for result in twin.runs) for twin in lanes if twin.name == lane.name)
        return not lane.runs or (len(lane.runs) < self.effort * contest.runs and spent < self.effort * contest.seconds)


def _describe(result: Result, baseline: Result | None) -> str:
    """Each figure, and its ratio to the baseline's."""

    def figures(of: Result) -> dict[str, float]:
        megabytes = {"MB peak": of.cost.peak, "MB read": of.cost.read, "MB index": of.size}
        return {"s": of.cost.wall, "s CPU": of.cost.cpu} | {unit: size / 1e6 for unit, size in megabytes.items()}

    others = figures(baseline) if baseline else {}
    return "; ".join(
        f"{figure(value, 3)} {unit}" + (f" ({value / others[unit]:.3f}× baseline)" if others.get(unit) else "")
        for unit, value in figures(result).items()
        if value
    )
