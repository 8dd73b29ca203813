"""All hits of 32-mers on both strands of chrx, against bowtie, bwa and seqkit."""

import io
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import takewhile

from race import jobs, queries
from race.contest import Contest, Entrant, Results, Word, psidx
from race.pages import figure, paragraph, table
from race.workspace import Corpus, PeerIndex, Workspace

PACKAGES = ("bowtie", "bwa", "seqkit")
CHECKED_READS = 1000

# The read's number, the 0-based start and the strand. chrx has one record.
Hit = tuple[int, int, bytes]
Parser = Callable[[Iterator[list[bytes]]], Iterator[Hit]]


def bed_hits(rows: Iterator[list[bytes]]) -> Iterator[Hit]:
    return ((int(row[3]), int(row[1]), row[5]) for row in rows)


def bowtie_hits(rows: Iterator[list[bytes]]) -> Iterator[Hit]:
    return ((int(row[0]), int(row[3]), row[1]) for row in rows)


def fastmap_hits(rows: Iterator[list[bytes]]) -> Iterator[Hit]:
    read = 0
    for row in rows:
        if row[0] == b"SQ":
            read = int(row[1])
        elif row[0] == b"EM":
            for signed in (place.rpartition(b":")[2] for place in row[4:]):
                yield read, int(signed[1:]) - 1, signed[:1]


def first_hits(corpus: Corpus, parse: Parser, output: bytes) -> list[Hit]:
    """To psidx an N in the genome is a mismatch, while bowtie reports no site that has one."""
    rows = (line.rstrip(b"\n").split(b"\t") for line in io.BytesIO(output))
    hits = takewhile(lambda hit: hit[0] < CHECKED_READS, parse(rows))
    return sorted(hit for hit in hits if b"N" not in corpus.text[hit[1] : hit[1] + queries.PATTERN_LENGTH])


def bowtie_index(work: Workspace, corpus: Corpus) -> PeerIndex:
    return work.peer_index(f"bowtie-{corpus.name}", lambda prefix: ["bowtie-build", "-q", corpus.input, prefix])


def contests(work: Workspace) -> Iterator[Contest]:
    chrx = work.corpus("chrx")
    bowtie = bowtie_index(work, chrx)
    bwa = work.peer_index("bwa-chrx", lambda prefix: ["bwa", "index", "-p", prefix, chrx.input])

    def against(name: str, command: list[Word], parse: Parser, number: int, mismatches: int = 0) -> Contest:
        file = queries.reads(work, chrx, number)
        ours = psidx("locate", chrx.index(), "-m", str(mismatches), "-f", file)
        entrants = {
            "psidx": Entrant(ours, partial(first_hits, chrx, bed_hits)),
            "peer": Entrant([*command, file], partial(first_hits, chrx, parse)),
        }
        return Contest(name, entrants, units=work.scaled(number))

    def with_index(index: PeerIndex, contest: Contest) -> Contest:
        return replace(contest, facts={"size": index.size, "cpu": index.cost.cpu, "peak": index.cost.peak})

    every_hit: list[Word] = ["-a", "--quiet", "-x", bowtie.prefix, "-f"]
    fastmap: list[Word] = ["bwa", "fastmap", "-l", str(queries.PATTERN_LENGTH), "-w", str(len(chrx.text)), bwa.prefix]
    yield jobs.build(work, chrx)
    yield with_index(bowtie, against("bowtie -v2 -a", ["bowtie", "-v2", *every_hit], bowtie_hits, 20_000, 2))
    yield against("bowtie -v0 -a", ["bowtie", "-v0", *every_hit], bowtie_hits, 50_000)
    yield with_index(bwa, against("bwa fastmap", fastmap, fastmap_hits, 50_000))
    yield against("seqkit locate", ["seqkit", "locate", "-j1", "-i", "--bed", chrx.input, "-f"], bed_hits, 2)


def index_costs(size: float, cpu: float, peak: float) -> list[str]:
    return [figure(size / 1e6), figure(cpu), figure(peak / 1e6)]


def tables(results: Results) -> dict[str, str]:
    built = results["chrx build"]["-t 1"]
    ours = index_costs(built.size, built.cost.cpu, built.cost.peak)
    rows = [["psidx", "", "", "", *ours]]
    for name, result in results.items():
        if peer := result.get("peer"):
            costs = index_costs(**peer.contest.facts) if peer.contest.facts else [""] * 3
            times = figure(peer.cost.wall), figure(result["psidx"].cost.wall)
            rows.append([f"`{name}`", f"{peer.contest.units:,}", *times, *costs])
    _, probes, their_time, our_time, *theirs = rows[1]
    headline = (
        f"To find every site of {probes} {queries.PATTERN_LENGTH}-base probes, with up to two mismatches, in 70 Mbp "
        f"of human chromosome X, **psidx takes {our_time} s and an index of {ours[0]} MB; bowtie takes {their_time} s "
        f"and {theirs[0]} MB**, each on one core. Building those indexes takes {ours[1]} s and {theirs[1]} s of CPU."
    )
    header = ["tool", "patterns", "seconds", "psidx's", "index, MB", "build, CPU s", "build, MB"]
    return {"peers": table(header, rows), "headline": paragraph(headline)}
