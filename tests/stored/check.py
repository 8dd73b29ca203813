"""check.py PSIDX: the stored files of every format version must give their stored answers, under each kernel.

If PSIDX_KERNEL is set, that kernel alone is tried.
"""

import json
import os
import subprocess
import sys
from pathlib import Path


def run(psidx: Path, folder: Path, kernel: str, words: list[str]) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run([psidx, *words], cwd=folder, env=os.environ | {"PSIDX_KERNEL": kernel}, capture_output=True)


def with_literal_codes(words: list[str]) -> list[str]:
    """The stored patterns were cut from the stored texts, so a code such as R in one stands for that letter."""
    return [*words, "--no-iupac"] if words[0] in ("count", "locate") else words


def main() -> int:
    psidx = Path(sys.argv[1]).resolve()
    asked = wrong = 0
    for answers in sorted(Path(__file__).parent.glob("v*/answers.jsonl")):
        folder = answers.parent
        best = json.loads(run(psidx, folder, "", ["info", "--json", "dna-runs.psidx"]).stdout)["kernel"]
        kernels = ["portable", "neon"] if best == "neon" else ["portable", "avx2-no-pdep", "avx2", "avx512"]
        chosen = os.environ.get("PSIDX_KERNEL")
        for kernel in [chosen] if chosen else kernels[: kernels.index(best) + 1]:
            for line in answers.read_text().splitlines():
                case = json.loads(line)
                result = run(psidx, folder, kernel, with_literal_codes(case["arguments"]))
                asked += 1
                if result.returncode != 0 or case["output"] not in (None, result.stdout.decode("latin-1")):
                    wrong += 1
                    print(f"{folder.name}, {kernel}: wrong answer to {case['arguments']} {result.stderr.decode()}")
    print(f"{wrong} of {asked} answers are wrong")
    return 0 if asked > 0 and wrong == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
