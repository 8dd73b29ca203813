"""Questions about the whole text, each beside its index's build or a peer."""

from collections.abc import Iterator
from itertools import islice

from race import jobs, queries
from race.contest import BUILT, PSIDX, SCRATCH, Contest, Entrant, Results, psidx
from race.pages import figure, table
from race.workspace import Index, Workspace

PACKAGES = ("jellyfish",)
JELLYFISH = 'jellyfish count -C -m 31 -s 100M -t 1 -o "$1" "$0" && jellyfish histo -t 1 -h 1000000 "$1"'
MAPPABILITIES = ("-k 36", "-k 100 -m 2", "-k 36 -m 2")


def ranges_and_bytes(output: bytes) -> tuple[int, int]:
    rows = [row.split(b"\t") for row in output.splitlines()]
    return len(rows), sum(int(end) - int(start) for _, start, end in rows)


def shares(output: bytes) -> set[float]:
    return {float(row.split(b"\t")[3]) for row in output.splitlines()}


def contests(work: Workspace) -> Iterator[Contest]:
    english, chrx = work.corpus("english"), work.corpus("chrx")
    repeats = Entrant(psidx("repeats", english.index(), "-l", "100"), ranges_and_bytes)
    yield Contest("english repeats", {"psidx": repeats}, None if work.quick else (3297, 421_101), peak=True)
    yield jobs.build(work, english)

    histograms = {
        "psidx": Entrant(psidx("kmers", chrx.index(), "-k", "31", "--histogram"), bytes.split),
        "jellyfish": Entrant(["sh", "-c", JELLYFISH, chrx.input, f"{SCRATCH}/counts"], bytes.split),
    }
    yield Contest("chrx kmers", histograms, peak=True)

    bases = slice(None) if work.quick else slice(20_000_000, 30_000_000)
    part = work.cached("chrx-part.fa", lambda: b">part\n%s\n" % chrx.text[bases])
    build_part = Entrant(psidx("build", part, "-o", BUILT), then=psidx("count", BUILT, "GATTACA"))
    yield Contest("mappability's build", {"psidx": build_part})
    for options in MAPPABILITIES:
        command = psidx("mappability", Index(part), *options.split())
        yield Contest(f"mappability {options}", {"psidx": Entrant(command)}, peak=True)

    text = work.cached("english-part.txt", lambda: english.text[:30_000_000])

    def copies() -> Iterator[bytes]:
        words = text.read_bytes().split()
        runs = (b" ".join(words[at : at + 50]).upper() for at in range(0, len(words) - 50, max(50, len(words) // 1100)))
        return islice(
            (b'{"text": "%s"}' % run.translate(bytes.maketrans(b'"\\', b"  ")) for run in runs if run.isascii()), 1000
        )

    items = queries.lines_file(work, "english.copies.jsonl", copies)
    overlap = Entrant(
        [PSIDX, "words", "overlap", BUILT, "--threads", "1", "-f", items, "--field", "text"],
        shares,
        before=[[PSIDX, "words", "build", text, "-o", BUILT]],
    )
    yield Contest("words overlap", {"psidx": overlap}, expected={1.0}, runs=2, peak=True)


def tables(results: Results) -> dict[str, str]:
    def row(job: str, contest: str, beside: str = "") -> list[str]:
        cost = results[contest]["psidx"].cost
        return [job, figure(cost.wall), figure(cost.peak / 1e6), beside]

    def build(contest: str) -> str:
        (result,) = results[contest].values()
        return f"its build: {figure(result.cost.wall)} s"

    peer = results["chrx kmers"]["jellyfish"].cost
    jellyfish = f"jellyfish: {figure(peer.wall)} s, {figure(peer.peak / 1e6)} MB"
    rows = [
        row("`repeats -l 100`, english", "english repeats", build("english build")),
        row("`kmers -k 31 --histogram`, chrx", "chrx kmers", jellyfish),
        *(
            row(f"`mappability {options}`, 10 Mbp of chrx", f"mappability {options}", build("mappability's build"))
            for options in MAPPABILITIES
        ),
        row("`words overlap`, 1,000 items of 50 words, 30 MB", "words overlap"),
    ]
    return {"windows": table(["job", "seconds", "peak, MB", "compare"], rows)}
