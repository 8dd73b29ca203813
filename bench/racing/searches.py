"""Inexact search against bowtie, and grep against ripgrep, by whole commands."""

import re
from collections.abc import Iterator

from . import genomes, workloads
from .contestants import Corpus
from .measures import Cells
from .running import Command, best_seconds, require, run

MISMATCH_READS = 20_000
CHECKED_READS = 500
# grep is timed on a string of each of these kinds, by its number of hits.
GREP_HITS = {"few": range(1, 10), "most": range(80, 100)}
GREP_DRAWS = 5000
GREP_REPEATS = 10


def mismatches(corpus: Corpus) -> Cells:
    """All hits of 32-mers within two substitutions, on both strands and one thread. Checks K from 1 to 3."""
    if corpus.name != "chrx" or not genomes.rival_build(corpus, "bowtie"):
        return
    bowtie = corpus.folder / "bowtie"

    def commands(budget: int, number: int) -> dict[str, Command]:
        reads = genomes.reads_file(corpus, number)
        return {
            "psidx": corpus.fasta_index.command("locate", "-m", str(budget), "-f", reads),
            "bowtie": ["bowtie", f"-v{budget}", "-a", "-p1", "--quiet", "-x", bowtie, "-f", reads],
        }

    for budget in 1, 2, 3:
        ours, theirs = (run(command).output for command in commands(budget, CHECKED_READS).values())
        # To psidx an N in the genome is a mismatch, while bowtie reports no site that has one.
        length = workloads.PATTERN_LENGTH
        hits = sorted(hit for hit in genomes.bed_hits(ours) if b"N" not in corpus.text[hit[1] : hit[1] + length])
        same = bool(hits) and hits == sorted(genomes.bowtie_hits(theirs))
        require(same, f"bowtie and psidx disagree on the hits within {budget} mismatches")
    yield "mismatches", best_seconds(commands(2, MISMATCH_READS), repeats=1)


def _counted_names(corpus: Corpus) -> Iterator[tuple[str, int]]:
    """Identifiers drawn from the text, as a programmer might look for them."""
    drawn = (re.search(rb"\W([a-z]\w{11,})\W", text) for text in workloads.substrings(corpus, 80, GREP_DRAWS))
    names = [found[1] for found in drawn if found]
    file = workloads.write_lines(corpus.folder / "names.patterns", names)
    counts = workloads.counts_in(run(corpus.index.command("count", "-f", file)).output)
    return zip(map(bytes.decode, names), counts, strict=True)


def grep(corpus: Corpus) -> Cells:
    """Numbered lines for a string with under 100 hits, from a cached file and a cached index."""
    if corpus.name != "source":
        return
    names = list(_counted_names(corpus))
    for kind, wanted in GREP_HITS.items():
        name, hits = next((name, hits) for name, hits in names if hits in wanted)
        commands: dict[str, Command] = {
            "psidx": [corpus.setup.psidx, "grep", corpus.index.path, name],
            "ripgrep": ["rg", "--no-config", "-aFnH", name, corpus.path],
        }
        ours, theirs = (
            [line.partition(b":")[2] for line in workloads.lines_of(run(command).output)]
            for command in commands.values()
        )
        require(ours == theirs, f"ripgrep and psidx disagree on the lines with {name}")
        yield f"grep {kind}", best_seconds(commands, GREP_REPEATS) | {"hits": hits}
