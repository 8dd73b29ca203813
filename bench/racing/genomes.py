"""The measures that need a FASTA file: against the genome tools, and on a million records."""

from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

from . import workloads
from .contestants import Corpus, PsidxIndex
from .measures import Cells
from .running import BuildStep, Command, best_seconds, build_cost, require, run

READS = 50_000
CHECKED_READS = 1000
SCANNED_READS = 2
TINY_LINES = 100
OPEN_REPEATS = 30

# The read's name, the 0-based start and the strand. chrx has one record.
Hit = tuple[bytes, int, bytes]


def _rows(output: bytes) -> Iterator[list[bytes]]:
    return (line.split(b"\t") for line in workloads.lines_of(output))


def bed_hits(output: bytes) -> Iterator[Hit]:
    return ((row[3], int(row[1]), row[5]) for row in _rows(output))


def bowtie_hits(output: bytes) -> Iterator[Hit]:
    return ((row[0], int(row[3]), row[1]) for row in _rows(output))


def _fastmap_hits(output: bytes) -> Iterator[Hit]:
    read = b""
    for row in _rows(output):
        if row[0] == b"SQ":
            read = row[1]
        elif row[0] == b"EM":
            for place in row[4:]:
                signed = place.rpartition(b":")[2]
                yield read, int(signed[1:]) - 1, signed[:1]


def reads_file(corpus: Corpus, number: int) -> Path:
    """Without N, which bowtie and bwa do not index."""
    drawn = workloads.substrings(corpus, workloads.PATTERN_LENGTH, draws=2 * READS)
    reads = enumerate(islice((read for read in drawn if b"N" not in read), number))
    return workloads.cached(corpus.folder / f"reads-{number}.fa", lambda: (b">r%d\n%s" % r for r in reads))


def rival_build(corpus: Corpus, name: str) -> BuildStep | None:
    """Sees that the corpus's folder has the index of bowtie or bwa, under that name. None if it is left out."""
    prefix = corpus.folder / name
    commands: dict[str, Command] = {
        "bowtie": ["bowtie-build", "-q", "--threads", "1", corpus.fasta, prefix],
        "bwa": ["bwa", "index", "-p", prefix, corpus.fasta],
    }
    step = BuildStep(prefix.with_suffix(".cost"))
    if not step.done() and corpus.setup.build_rivals:
        step.perform(commands[name])
    return step if step.done() else None


def mappers(corpus: Corpus) -> Cells:
    """All exact hits on both strands, by whole commands on one thread."""
    if corpus.name != "chrx":
        return
    index, bowtie, bwa = corpus.fasta_index, corpus.folder / "bowtie", corpus.folder / "bwa"
    yield "fasta psidx", build_cost(index.step) | {"bytes": index.path.stat().st_size}

    unbuilt = set()
    for name, files in ("bowtie", "bowtie.*.ebwt"), ("bwa", "bwa.[abps]*"):
        if step := rival_build(corpus, name):
            size = sum(file.stat().st_size for file in corpus.folder.glob(files))
            yield f"fasta {name}", build_cost(step) | {"bytes": size}
        else:
            unbuilt.add(name)

    # Each command is completed by the file of reads.
    ours = index.command("locate", "-f")
    length, every = str(workloads.PATTERN_LENGTH), str(len(corpus.text))
    rivals: dict[str, tuple[Command, Callable[[bytes], Iterator[Hit]], int]] = {
        "bowtie": (["bowtie", "-v0", "-a", "-p1", "--quiet", "-x", bowtie, "-f"], bowtie_hits, READS),
        "bwa": (["bwa", "fastmap", "-l", length, "-w", every, bwa], _fastmap_hits, READS),
        "seqkit": (["seqkit", "locate", "-j1", "-i", "--bed", corpus.fasta, "-f"], bed_hits, SCANNED_READS),
    }
    for name, (theirs, parse, number) in rivals.items():
        if name in unbuilt:
            continue
        few, batch = reads_file(corpus, min(number, CHECKED_READS)), reads_file(corpus, number)
        our_hits = sorted(bed_hits(run([*ours, few]).output))
        same = bool(our_hits) and our_hits == sorted(parse(run([*theirs, few]).output))
        require(same, f"{name} and psidx disagree on the hits of {few}")
        seconds = best_seconds({"psidx": [*ours, batch], name: [*theirs, batch]})
        yield f"mapper {name}", seconds | {"reads": number}


def records(corpus: Corpus) -> Cells:
    """What a million records add to a single count, and what their headers cost."""
    if corpus.name != "markers":
        return
    with corpus.fasta.open("rb") as file:
        top = [line.rstrip() for line in islice(file, TINY_LINES)]
        file.seek(0)
        header_bytes = sum(len(line) - len(b">\n") for line in file if line.startswith(b">"))
    tiny_fasta = workloads.write_lines(corpus.folder / "tiny.fa", top)
    tiny = PsidxIndex(corpus.setup, tiny_fasta, corpus.folder / "psidx-tiny.index")

    pattern = top[1][: workloads.PATTERN_LENGTH].decode()
    commands = {"whole": corpus.fasta_index.command("count", pattern), "tiny": tiny.command("count", pattern)}
    for name, command in commands.items():
        require(workloads.counts_in(run(command).output)[0] > 0, f"the {name} index misses {pattern}")
    yield "open", best_seconds(commands, OPEN_REPEATS)

    parts = corpus.fasta_index.info()["parts"]
    stored = sum(size for part, size in parts.items() if "name" in part or "header" in part)
    require(stored > 0, "psidx info lists no part for names or headers")
    yield "headers", {"stored": stored, "plain": header_bytes}
