"""The corpora, and the indexes that are built once and shared by all subjects."""

import hashlib
import json
import mmap
import random
import shutil
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from .timer import Command, Cost, output_of, require, run, say

PROJECT = Path(__file__).resolve().parents[2]
PROFILES = ("small", "balanced", "fast")
NEAR_COPIES = ("pangenome", "outbreak", "outbreak20k")
DNA = ("chrx", "bacteria", "markers", *NEAR_COPIES)
QUICK_DIVISOR = 500


@dataclass(frozen=True)
class Index:
    """Stands in a command for the index that the command's own psidx has built of this input."""

    input: Path
    profile: str = "balanced"


@dataclass(frozen=True)
class PeerIndex:
    """`prefix` is what the peer's commands take. The cost is that of the run that built it."""

    prefix: Path
    size: int
    cost: Cost


@dataclass(frozen=True)
class Corpus:
    name: str
    plain: Path

    @property
    def is_dna(self) -> bool:
        return self.name in DNA

    @property
    def input(self) -> Path:
        return self.plain.with_suffix(".fa") if self.is_dna else self.plain

    @cached_property
    def text(self) -> mmap.mmap:
        with self.plain.open("rb") as file:
            return mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ)

    def index(self, profile: str = "balanced") -> Index:
        return Index(self.input, profile)


class Psidx:
    """One psidx command, and the folder of its indexes. Those of another build of it are made again."""

    def __init__(self, program: Path, folder: Path, keep_indexes: bool) -> None:
        require(program.is_file(), f"{program} is not there: build it, or name another with --psidx")
        self.program, self.folder = program, folder
        stamp, digest = folder / "built-by", hashlib.sha256(program.read_bytes()).hexdigest()
        if stamp.exists() and stamp.read_text() != digest and not keep_indexes:
            shutil.rmtree(folder)
        if not stamp.exists():
            folder.mkdir(parents=True, exist_ok=True)
            stamp.write_text(digest)

    def path_of(self, index: Index) -> Path:
        """Other profiles are converted from the default, which sorts nothing again."""
        path = self.folder / f"{index.input.name}.{index.profile}.psidx"
        if not path.exists():
            if index.profile == "balanced":
                # A plain file of bases is refused unless it is said to be text.
                as_text = ["--format", "text"] if index.input.suffix == ".txt" else []
                words: Command = ["build", index.input.name, *as_text]
            else:
                words = ["merge", self.path_of(Index(index.input)), "--profile", index.profile]
            say(f"making {path}")
            # From the input's folder, so that a text's record has the same name everywhere.
            run([self.program, *words, "-o", path], index.input.parent)
        return path


@dataclass
class Workspace:
    corpora: Path
    folder: Path
    build: Path
    psidx: Psidx
    quick: bool
    # What each corpus in use was made from.
    origins: dict[str, str] = field(default_factory=dict)

    def scaled(self, number: int) -> int:
        """The size of a batch, which is tiny in a quick run."""
        return max(min(number, 2), number // QUICK_DIVISOR) if self.quick else number

    def corpus(self, name: str) -> Corpus:
        corpus, origin = Corpus(name, self.corpora / f"{name}.txt"), self.corpora / f"{name}.origin"
        if not origin.exists() and self.quick:
            _write_stand_in(corpus)
            origin.write_text("a stand-in")
        elif not origin.exists():
            subprocess.run([PROJECT / "datasets/make-corpora", self.corpora, name], check=True)
        self.origins[name] = origin.read_text().strip()
        return corpus

    def program(self, name: str) -> Path:
        """A compiled benchmark, by its path under bench/."""
        path = self.build / "bench" / name
        require(path.exists(), f"{path} is not there: build the target benchmarks, as bench/README.md says")
        return path

    def ask(self, verb: str, index: Index, *arguments: str | Path) -> bytes:
        """What psidx prints, for making queries."""
        return output_of([self.psidx.program, verb, self.psidx.path_of(index), *arguments])

    def cached(self, name: str, make: Callable[[], bytes]) -> Path:
        """A file that is made on first use."""
        path = self.folder / "inputs" / name
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = path.with_name(f"{path.name}.part")
            draft.write_bytes(make())
            draft.rename(path)
        return path

    def pieces(self, corpus: Corpus, number: int, symbols: int | None = None) -> list[Path]:
        """The start of a corpus, or all, as a folder of files of unequal lengths."""
        size, chance = min(symbols or len(corpus.text), len(corpus.text)), random.Random(1)
        cuts = [size * cut // number - chance.randrange(size // number // 2) for cut in range(1, number)]

        def piece(place: int, start: int, end: int) -> Path:
            # Text gets a title too, lest a piece start as another format does.
            header = b"%spiece%d\n" % (b">" if corpus.is_dna else b"", place)
            name = f"{corpus.name}-{size}-in-{number}/piece{place:04}{corpus.input.suffix}"
            return self.cached(name, lambda: header + corpus.text[start:end] + b"\n")

        return [piece(place, *ends) for place, ends in enumerate(pairwise([0, *cuts, size]))]

    def peer_index(self, name: str, command: Callable[[Path], Sequence[str | Path]]) -> PeerIndex:
        """Runs `command(prefix)` on first use, and keeps what it cost."""
        folder = self.folder / "peers" / name
        receipt = folder.with_name(f"{name}.json")
        if not receipt.exists():
            say(f"making {folder}")
            folder.mkdir(parents=True, exist_ok=True)
            receipt.write_text(json.dumps(asdict(run(command(folder / "index"), peak=True)[0])))
        size = sum(file.stat().st_size for file in folder.iterdir())
        return PeerIndex(folder / "index", size, Cost(**json.loads(receipt.read_text())))


def _write_stand_in(corpus: Corpus) -> None:
    """Tiny data from the checkout, for a quick run: phage lambda, near copies of it, or some source files."""
    corpus.plain.parent.mkdir(parents=True, exist_ok=True)
    if not corpus.is_dna:
        code = b"".join(file.read_bytes() for file in sorted(PROJECT.glob("src/base/*pp")))
        sought = b"struct kvm_arch_vm_ioctl(spin_lock_irqsave, 0123456789abcdef, %s) \n" % (b"A" * 30)
        corpus.plain.write_bytes(code + sought)
        return
    bases = b"".join((PROJECT / "datasets/lambda.fa").read_bytes().splitlines()[1:])
    copies = range(4 if corpus.name in NEAR_COPIES else 1)
    records = [bases[: 1000 * copy] + bases[1000 * copy :].replace(b"GAT", b"GCT", copy) for copy in copies]
    corpus.input.write_bytes(b"".join(b">copy%d\n%s\n" % record for record in enumerate(records)))
    corpus.plain.write_bytes(b"".join(records))
