"""The encoders' sizes beside the paper's bounds, and their speed beside sdsl-lite's."""

from collections.abc import Iterator

from race import google_benchmark
from race.contest import Contest, Results
from race.pages import figure, table
from race.workspace import Workspace

PACKAGES = ("libsdsl-dev",)
# The encoder, the input, and the paper's bound.
SIZES = {
    "size/runs/zipf/1000": ("`runs`", "1,000 Zipf runs", "2 + H"),
    "size/strict": ("`strict`", "the same, of τ strict runs of 100", "(τ/n)(H + 2 lg(n/τ) + O(1))"),
    "size/shuffled/zipf/16": ("`shuffled`", "16 Zipf upsequences", "2 + 2H"),
    "size/random": ("`packed`", "random", "lg n"),
}
STRUCTURES = {
    "psidx_batched": "psidx, batched",
    "psidx_single": "psidx, singly",
    "sdsl_wt_hutu": "sdsl-lite's `wt_hutu`",
    "sdsl_inv_perm": "sdsl-lite's `inv_perm_support`",
    "plain_arrays": "two arrays",
}


def contests(work: Workspace) -> Iterator[Contest]:
    yield google_benchmark.contest(work, "sizes", "permutation_bench", f"--benchmark_filter=^({'|'.join(SIZES)})/")
    by_turns = "--benchmark_repetitions=25", "--benchmark_min_time=0.15", "--benchmark_enable_random_interleaving"
    chosen = "--benchmark_filter=^(apply|invert)/16/"
    yield google_benchmark.contest(work, "queries", "permutation_bench", chosen, *by_turns)


def tables(results: Results) -> dict[str, str]:
    sizes, times = (google_benchmark.counters(results[name]) for name in ("sizes", "queries"))

    def size_row(name: str) -> list[str]:
        return [*SIZES[name], figure(sizes[name]["H"]) if "H" in sizes[name] else "", figure(sizes[name]["bits"])]

    def time_row(name: str) -> list[str]:
        both = [times[f"{way}/16/{name}"] for way in ("apply", "invert")]
        return [STRUCTURES[name], figure(both[0]["bits"]), *(figure(1e9 * way["each"]) for way in both)]

    first = table(["encoder", "input", "bound", "H", "bits a value"], map(size_row, SIZES), text_columns=3)
    second = table(["16 equal runs", "bits a value", "π, ns", "π⁻¹, ns"], map(time_row, STRUCTURES))
    return {"permutations": f"{first}\n\n{second}"}
