"""shard_cost.py PSIDX TEXT_FILE: measures one shard on one thread, and prints the tables of docs/scale.md."""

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


def rounded(value: float, digits: int) -> str:
    return f"{float(f'{value:.{digits}g}'):,g}"


def projection(symbols: int, build: float, size: float, count: float) -> list[str]:
    """From the seconds and bytes a symbol, and the seconds a pattern and shard."""
    shards = symbols // SHARD
    machines = math.ceil(symbols * size / MEMORY)
    hours = symbols * build / 3600
    rough = (hours, machines, hours / CORES / machines, machines * CORES / (shards * count))
    return [f"{shards:,}", f"{rounded(symbols * size / 1e12, 2)} TB", *(rounded(value, 1) for value in rough)]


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
    rows = [" | ".join([f"{tb} TB", *projection(tb * 10**12, build / symbols, size, count)]) for tb in (1, 100)]
    print(f"""| cost | measured |
|---|--:|
| time to build | {rounded(build, 2)} s, or {rounded(build / symbols * 1e9, 2)} ns a symbol |
| peak memory of the build | {rounded(peak / symbols, 2)} bytes a symbol |
| size | {size:.0%} of the text |
| counting a {LENGTH}-byte pattern that occurs, among {PATTERNS:,} in a file | {rounded(count * 1e6, 2)} µs |

| text | shards | storage | core-hours to build | machines | hours to build on them | patterns counted a second |
|---|--:|--:|--:|--:|--:|--:|
| {rows[0]} |
| {rows[1]} |""")


if __name__ == "__main__":
    main()
