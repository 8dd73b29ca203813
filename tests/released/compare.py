"""compare.py SOURCE OLD NEW: the command NEW must do what OLD did, whose release's files are in the folder SOURCE.

Each line of the three lists here, and each command in that release's docs, must give the same standard output
and exit status: on files that NEW made, and on files that OLD made. Standard error may differ. So may the sizes of
what is stored, and `info` may say more. Every option in OLD's help must be in NEW's. The inputs are simulated.
"""

import difflib
import itertools
import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
# What follows from how a file is laid out, or from the CPU.
FREE_KEYS = {"format_version", "bytes", "bits_per_symbol", "parts", "sample", "kernel"}
Outcome = tuple[int, str]


def write_inputs(folder: Path, source: Path) -> None:
    chance = random.Random(1)

    def letters(alphabet: str, size: int) -> str:
        return "".join(chance.choices(alphabet, k=size))

    def fasta(*records: tuple[str, str]) -> str:
        return "".join(f">{name} simulated\n" + re.sub("(.{1,70})", "\\1\n", text) for name, text in records)

    def sentence() -> str:
        return " ".join(chance.choices(["the", "The", "cat", "sat", "on", "mAt,", "жук", "a\tb", "-x"], k=8)) + "."

    one = letters("ACGT", 6000) + "N" * 40 + letters("acgt", 300) + "RY"
    starts = range(0, 5900, 400)
    labels = [chance.randrange(6) for _ in range(3000)]
    files = {
        "dna.fa": fasta(("one", one), ("empty", ""), ("rna", letters("ACGU", 300)), ("one", one[:1600])),
        "genome.fa": fasta(("genome", letters("ACGT", 70_000) + "N" * 50 + one + letters("ACGT", 70_000))),
        "copies.fa": fasta(*((f"copy{i}", one[:i] + "T" + one[i + 1 : 700]) for i in range(0, 600, 10))),
        "protein.fa": fasta(("p", letters("ACDEFGHIKLMNPQRSTVWY", 3000) + "MEULFP*")),
        "reads.fq": "".join(f"@r{i} x\n{one[i : i + 40]}\n+\n{'I' * 40}\n" for i in starts),
        "probes.txt": "".join(f"{one[i : i + 14]}\n{letters('ACGT', 11)}\n" for i in starts),
        "texts/a.txt": "".join(sentence() + "\n" for _ in range(200)),
        "texts/b.txt": "\r\n".join(sentence() for _ in range(30)),
        "rows.jsonl": "".join(json.dumps({"id": i, "body": sentence()}) + "\n" for i in range(50)),
        "runs.txt": " ".join(map(str, sorted(range(3000), key=labels.__getitem__))),
        "function.txt": " ".join(map(str, chance.choices(range(3000), k=3000))),
    }
    (folder / "texts").mkdir(parents=True)
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())
    (folder / "bytes.bin").write_bytes(bytes(range(256)) * 3)
    (folder / "latin.txt").write_bytes("café crème\n".encode("latin-1"))
    shutil.copytree(source / "tests/stored/v1", folder / "v1")
    shutil.copytree(source / "datasets", folder / "datasets")


def lines_of(name: str) -> Iterator[str]:
    for line in (HERE / name).read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            parts = re.split(r"\{\{(.*?)\}\}", line)
            choices = [part.split("|") if i % 2 else [part] for i, part in enumerate(parts)]
            yield from map("".join, itertools.product(*choices))


def documented_commands(page: Path) -> Iterator[str]:
    for block in re.findall(r"^```console\n(.*?)^```$", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL):
        yield from re.findall(r"^\$ ((?:.*\\\n)*.*)$", block, re.MULTILINE)


def run(command: Path, folder: Path, line: str) -> Outcome:
    result = subprocess.run(
        ["bash", "-o", "pipefail", "-c", line],
        cwd=folder,
        env=os.environ | {"PATH": f"{command.parent}{os.pathsep}{os.environ['PATH']}"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=300,
    )
    return result.returncode, result.stdout.decode(errors="backslashreplace")


def facts(info: str) -> set[str]:
    """What `info` says, as lines of a key and a value; only the key where the value may change."""
    if info.startswith("{"):
        found = json.loads(info)
        found |= {f"part {name}": "" for name in found["parts"]}
    else:
        rows = (line.partition("  ") for line in info.split("\n\n")[0].splitlines())
        found = {key.replace(" ", "_"): value.strip() for key, _, value in rows}
    return {key if key in FREE_KEYS else f"{key}: {value}" for key, value in found.items()}


def without_sizes(stats: str) -> list[list[str]]:
    """The rows of `perm stats`, less the two columns that give each encoder's size."""
    measures, _, encoders = stats.partition("\nencoder")
    rows = [line.split() for line in encoders.splitlines()]
    return [measures.split(), *rows[:1], *(row[:1] + row[3:] for row in rows[1:])]


def agree(line: str, old: Outcome, new: Outcome) -> bool:
    if old[0] == new[0] == 0 and re.fullmatch(r"psidx info [^|]*", line):
        return facts(old[1]) <= facts(new[1])
    if old[0] == new[0] == 0 and line.endswith("--help"):
        option = re.compile(r"(?<= )--?[A-Za-z][\w-]*")
        return set(option.findall(old[1])) <= set(option.findall(new[1]))
    if old[0] == new[0] == 0 and "perm stats" in line and "\nencoder" in old[1]:
        return without_sizes(old[1]) == without_sizes(new[1])
    return old == new


def check_the_agreement() -> None:
    assert agree("psidx info x", (0, "records  2\nbytes  9\n"), (0, "records  2\nmore  1\nbytes  8\n"))
    assert not agree("psidx info x", (0, "records  2\n"), (0, "records  3\n"))
    assert not agree("psidx info x", (0, "bytes  2\n"), (0, ""))
    assert not agree("psidx --help", (0, " -a, --all"), (0, " --all"))
    assert not agree("psidx count", (0, ""), (2, ""))


class Comparison:
    def __init__(self, old: Path, new: Path) -> None:
        self.old, self.new = old, new
        self.compared = self.differing = 0

    def check(self, line: str, expected: Outcome, folder: Path) -> None:
        actual = run(self.new, folder, line)
        self.compared += 1
        if agree(line, expected, actual):
            return
        self.differing += 1
        print(f"$ {line}\non {folder.name}: status {expected[0]} became {actual[0]}")
        changes = difflib.unified_diff(expected[1].splitlines(), actual[1].splitlines(), n=0, lineterm="")
        for change in itertools.islice(changes, 2, 10):
            print(f"    {change[:160]}")

    def reference(self, line: str, folder: Path, is_refused: bool) -> Outcome:
        """A slip in a list must not pass for agreement, as it would if both commands refused the line."""
        outcome = run(self.old, folder, line)
        assert (outcome[0] > 1) == is_refused, f"release 1 exits {outcome[0]} from: {line}"
        return outcome

    def compare_lists(self, inputs: Path) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            reference, new_files = (shutil.copytree(inputs, Path(scratch, name)) for name in ("reference", "new files"))
            for line in lines_of("making.txt"):
                self.check(line, self.reference(line, reference, is_refused=False), new_files)
            old_files = shutil.copytree(reference, Path(scratch, "old files"))
            for name in ("asking.txt", "refusing.txt"):
                for line in lines_of(name):
                    expected = self.reference(line, reference, is_refused=name == "refusing.txt")
                    self.check(line, expected, new_files)
                    self.check(line, expected, old_files)

    def compare_page(self, inputs: Path, page: Path) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            reference, folder = (Path(scratch, name) for name in ("reference", page.name))
            for place in (reference, folder):
                shutil.copytree(inputs / "datasets", place / "datasets")
            for line in documented_commands(page):
                self.check(line, run(self.old, reference, line), folder)


def main() -> int:
    source, old, new = (Path(argument).resolve() for argument in sys.argv[1:])
    check_the_agreement()
    comparison = Comparison(old, new)
    with tempfile.TemporaryDirectory() as scratch:
        inputs = Path(scratch, "inputs")
        write_inputs(inputs, source)
        comparison.compare_lists(inputs)
        for page in [source / "README.md", *sorted(source.glob("docs/*.md"))]:
            comparison.compare_page(inputs, page)
    print(f"{comparison.differing} of {comparison.compared} outcomes differ from release 1's")
    return 0 if comparison.compared > 0 and comparison.differing == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
