"""The indexes of one corpus, each built on first use and kept in the workspace."""

import json
import mmap
import shutil
import subprocess
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from .running import BuildStep, Command, build_cost, require, run

SDSL_TYPES = ("huff", "rlmn", "rrr", "sada")


@dataclass(frozen=True)
class Setup:
    corpora: Path
    workspace: Path
    build: Path
    rebuild: bool
    build_rivals: bool

    @property
    def psidx(self) -> Path:
        return self.build / "psidx"

    def program(self, name: str) -> Path:
        return self.build / "bench" / name


class PsidxIndex:
    """An index of one input, built with default options."""

    def __init__(self, setup: Setup, source: Path, path: Path) -> None:
        self.psidx = setup.psidx
        self.path = path
        self.step = BuildStep(path.with_suffix(".cost"))
        if setup.rebuild or not (path.exists() and self.step.done()):
            # From the input's folder, so that a text's record has the same name everywhere.
            self.step.perform([self.psidx, "build", source.name, "-o", path], folder=source.parent)

    def command(self, verb: str, *arguments: str | Path) -> Command:
        return [self.psidx, verb, self.path, "--threads", "1", *arguments]

    def info(self) -> Any:
        return json.loads(run(self.command("info", "--json")).output)


@dataclass(frozen=True)
class Lap:
    queries: int
    results: int
    seconds: float


class Probe:
    """A process that holds one loaded index and runs queries singly. probe.hpp has the protocol."""

    def __init__(self, process: "subprocess.Popen[str]") -> None:
        self.process = process

    def ask(self, operation: str, file: Path, limit: int, seconds: float, answers: Path | str = "-") -> Lap:
        assert self.process.stdin and self.process.stdout
        print(operation, file, limit, seconds, answers, sep="\t", file=self.process.stdin, flush=True)
        reply = self.process.stdout.readline().split()
        require(len(reply) == 3, f"{self.process.args!r} ended without a reply")
        return Lap(int(reply[0]), int(reply[1]), float(reply[2]))


class Corpus(ExitStack):
    """A text and its indexes. Leaving the context ends the probes."""

    def __init__(self, setup: Setup, name: str) -> None:
        super().__init__()
        self.setup = setup
        self.name = name
        self.path = setup.corpora / f"{name}.txt"
        self.fasta = self.path.with_suffix(".fa")
        self.folder = setup.workspace / name
        self.folder.mkdir(parents=True, exist_ok=True)
        with self.path.open("rb") as file:
            self.text = self.enter_context(mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ))
        self._probes: dict[str, Probe] = {}

    @cached_property
    def index(self) -> PsidxIndex:
        return PsidxIndex(self.setup, self.path, self.folder / "psidx.index")

    def index_under(self, profile: str) -> Path:
        """The default index, or a conversion of it that is made again whenever that is newer."""
        if profile == "balanced":
            return self.index.path
        path = self.folder / f"psidx-{profile}.index"
        if not path.exists() or path.stat().st_mtime < self.index.path.stat().st_mtime:
            run([self.setup.psidx, "merge", self.index.path, "--profile", profile, "-o", path])
        return path

    @cached_property
    def fasta_index(self) -> PsidxIndex:
        return PsidxIndex(self.setup, self.fasta, self.folder / "psidx-fasta.index")

    @cached_property
    def sdsl_types(self) -> list[str]:
        """The types that take part: all, unless building is forbidden and some are not there."""
        missing = [kind for kind in SDSL_TYPES if not self._sdsl_step(kind).done()]
        if missing and self.setup.build_rivals:
            self._build_sdsl(missing)
        return [kind for kind in SDSL_TYPES if self._sdsl_step(kind).done()]

    def sdsl_index(self, kind: str) -> Path:
        return self.folder / f"sdsl-{kind}.index"

    def sdsl_cost(self, kind: str) -> dict[str, float]:
        """What building this type alone would take: the shared sort, and then its own step."""
        return build_cost(self._sdsl_step("sort"), self._sdsl_step(kind))

    def probe(self, name: str) -> Probe:
        """The probe of an sdsl type, or of psidx's library if the name is "single"."""
        if name not in self._probes:
            command: Command = (
                [self.setup.program("psidx_probe"), self.index.path]
                if name == "single"
                else [self.setup.program("sdsl_probe"), name, self.sdsl_index(name)]
            )
            process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
            self._probes[name] = Probe(self.enter_context(process))
        return self._probes[name]

    def _sdsl_step(self, name: str) -> BuildStep:
        return BuildStep(self.folder / f"sdsl-{name}.cost")

    def _build_sdsl(self, kinds: list[str]) -> None:
        cache = self.folder / "sdsl-cache"
        cache.mkdir(exist_ok=True)
        sort: Command = [self.setup.program("sdsl_build"), self.path, cache]
        try:
            self._sdsl_step("sort").perform(sort)
            for kind in kinds:
                self._sdsl_step(kind).perform([*sort, kind, self.sdsl_index(kind)])
        finally:
            shutil.rmtree(cache)
