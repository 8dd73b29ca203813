"""shard_cost.py PSIDX TEXT_FILE: measures one shard on one thread, and prints the last sections of docs/scale.md."""

import json
import math
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PATTERNS = 200_000
LENGTH = 32
SHARD = 10**9
CORES = 64
MEMORY = 512 * 10**9


def seconds_of(*words: str | Path) -> float:
    start = time.perf_counter()
    subprocess.run([*words, "-q", "-t", "1"], stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def write_patterns(source: Path, target: Path) -> None:
    text = source.read_bytes()
    starts = random.Random(1).choices(range(len(text) - LENGTH), k=PATTERNS)
    target.write_text(
        "".join("\\x" + text[start : start + LENGTH].hex(" ").replace(" ", "\\x") + "\n" for start in starts)
    )


def projection(symbols: int, build: float, size: float, count: float) -> list[str]:
    """From the seconds and bytes a symbol, and the seconds a pattern and shard."""
    shards = symbols // SHARD
    machines = math.ceil(symbols * size / MEMORY)
    return [
        f"{shards:,}",
        f"{symbols * size / 1e12:.2f} TB",
        f"{symbols * build / 3600:,.0f}",
        f"{machines:,}",
        f"{symbols * build / 3600 / CORES / machines:.1f}",
        f"{machines * CORES / (shards * count):,.0f}",
    ]


def main() -> None:
    psidx, source = sys.argv[1], Path(sys.argv[2])
    with tempfile.TemporaryDirectory() as folder:
        index, patterns = Path(folder, "index"), Path(folder, "patterns")
        build = seconds_of(psidx, "build", source, "--format", "text", "-o", index)
        peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024
        info = json.loads(subprocess.check_output([psidx, "info", "--json", index]))
        write_patterns(source, patterns)
        count = seconds_of(psidx, "count", index, "--escapes", "-f", patterns) / PATTERNS
    symbols = info["symbols"]
    size = info["bytes"] / symbols
    cpu = next(line for line in Path("/proc/cpuinfo").read_text().splitlines() if line.startswith("model name"))
    rows = [" | ".join([f"{tb} TB", *projection(tb * 10**12, build / symbols, size, count)]) for tb in (1, 100)]
    print(f"""
## What a shard costs

Measured by `python3 bench/shard_cost.py build/psidx {source.name}` on one thread of an {cpu.split(": ")[1]}.
The shard is the {symbols / 1e6:,.0f} million bytes of the corpus `{source.stem}` ([datasets](../datasets/README.md)).

| cost | measured |
|---|--:|
| time to build | {build:.1f} s, or {build / symbols * 1e9:.0f} ns a symbol |
| peak memory of the build | {peak / symbols:.1f} bytes a symbol |
| size | {size:.0%} of the text |
| counting a {LENGTH}-byte pattern that occurs, among {PATTERNS:,} in a file | {count * 1e6:.1f} µs |

## Projection

**These figures are a projection, not a measurement.** They scale the costs above to shards of 10⁹ symbols, on just
enough machines of {CORES} such cores and {MEMORY // 10**9} GB to hold every shard in memory.

| text | shards | storage | core-hours to build | machines | hours to build on them | patterns counted a second |
|---|--:|--:|--:|--:|--:|--:|
| {rows[0]} |
| {rows[1]} |

They leave out Dask's own work and the shared storage's speed. Larger shards miss the cache more often, and cost more
for each symbol; a pattern that a shard lacks costs less. Every pattern visits every shard, so the rate of queries
stays level when text and machines grow together.

For comparison, infini-gram mini (arXiv 2506.12229) reports an index of 44% of its corpus, and 83 TB built in 99 days
on 128 vCPUs.""")


if __name__ == "__main__":
    main()
