"""python_count.py BATCH_PROBE INDEX [PATTERNS]: Python's count_many beside the C++ batch, on a sequence index."""

import random
import subprocess
import sys
import tempfile
import timeit

import psidx

LENGTH = 32


def main() -> None:
    probe, path, *rest = sys.argv[1:]
    index = psidx.open(path)
    text = index.extract(0)
    starts = random.Random(1).choices(range(len(text) - LENGTH), k=int(rest[0]) if rest else 1_000_000)
    patterns = [text[start : start + LENGTH] for start in starts]
    with tempfile.NamedTemporaryFile("w") as file:
        print(*patterns, sep="\n", file=file, flush=True)
        total, seconds = subprocess.check_output([probe, path, file.name], text=True).split()
    if index.count_many(patterns).sum() != int(total):
        sys.exit("the counts differ")
    ours = min(timeit.repeat(lambda: index.count_many(patterns, threads=1), repeat=3, number=1))
    print(f"C++ {float(seconds):.3f} s, Python {ours:.3f} s: {ours / float(seconds):.2f} times as long")


if __name__ == "__main__":
    main()
