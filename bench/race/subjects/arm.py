"""The instructions that a count takes under ARM's kernels and AVX2, as qemu counts them."""

from collections.abc import Iterator

from race import queries
from race.contest import Contest, Entrant, Results
from race.pages import figure, label, table
from race.workspace import PROJECT, Workspace

PACKAGES = ("qemu-user",)
KERNELS = {"avx2": "`avx2`, x86-64", "neon": "`neon`", "portable": "`portable`, ARM"}


def contests(work: Workspace) -> Iterator[Contest]:
    for corpus in map(work.corpus, ("chrx", "pangenome", "english")):
        script, patterns = PROJECT / "bench/race/programs/instructions", queries.to_count(work, corpus, 200)[0]
        yield Contest(corpus.name, {"qemu": Entrant([script, corpus.index(), patterns], answer=None)}, runs=1)


def tables(results: Results) -> dict[str, str]:
    counts = [dict(map(str.split, result["qemu"].output.decode().splitlines())) for result in results.values()]
    rows = ([title, *(figure(int(count[kernel])) for count in counts)] for kernel, title in KERNELS.items())
    return {"arm": table(["kernel", *map(label, results)], rows)}
