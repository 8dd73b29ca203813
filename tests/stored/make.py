"""make.py BUILD: stores a small file of every kind and layout, with the answers that later releases must give.

BUILD is a build folder with the tests. The files go to the folder here that is named for the format version that its
psidx writes, in place of what was there, so never run it again after that version's release. The inputs are simulated,
and the answers come from plain scans of them, not from psidx. It ends by listing the layouts that the files hold:
each one in docs/format/ should be there.
"""

import collections
import contextlib
import io
import json
import os
import random
import re
import shutil
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

# A command's arguments, and its output as Latin-1; None where it need only succeed.
Answers = Iterator[tuple[list[str], str | None]]
Records = dict[str, str]

HERE = Path(__file__).resolve().parent
PROFILES = ("small", "balanced", "fast")

chance = random.Random(1)


def letters(alphabet: str, size: int) -> str:
    return "".join(chance.choices(alphabet, k=size))


def run(line: str) -> None:
    subprocess.run([*line.split(), "--quiet"], check=True)


def write(name: str, text: str) -> None:
    Path(name).write_bytes(text.encode("latin-1"))


def fasta(records: Records) -> str:
    return "".join(f">{name} simulated\n" + re.sub("(.{1,60})", "\\1\n", text) for name, text in records.items())


def index_answers(name: str, records: Records, patterns: list[str], content: str) -> Answers:
    def searched(text: str) -> str:
        return text if content == "text" else text.upper().replace("U", "T" if content == "dna" else "U")

    strand = "+" if content == "dna" else "."
    hits = [
        (pattern, f"{record}\t{found.start()}\t{found.start() + len(pattern)}\t{pattern}\t0\t{strand}\n")
        for pattern in patterns
        for record, text in records.items()
        for found in re.finditer(f"(?={re.escape(pattern)})", searched(text))
    ]
    counts = collections.Counter(pattern for pattern, _ in hits)
    assert counts
    yield ["verify", name], None
    yield ["records", name], "".join(f"{record}\t{len(text)}\n" for record, text in records.items())
    yield ["count", name, "--strand", "forward", *patterns], "".join(f"{p}\t{counts[p]}\n" for p in patterns)
    yield ["locate", name, "--strand", "forward", *patterns], "".join(row for _, row in hits)
    if content == "text":
        for record, text in list(records.items())[:2]:
            yield ["extract", name, record], text + ("\n" if ":" in record else "")
    elif whole := records.get("genome"):
        start = len(whole) // 2 - 30
        region = f"genome:{start + 1}-{start + 60}"
        yield ["extract", name, region], f">{region}\n{whole[start : start + 60]}\n"
    else:
        # A header keeps the name that it was read with.
        yield ["extract", name, "--all"], re.sub(r"~\d+", "", fasta(records))


def indexes(folder: Path) -> Answers:
    repeat = letters("ACGT", 300)
    dna = {
        "one": letters("ACGT", 6000) + "N" * 40 + letters("acgt", 200) + "RY" + repeat * 3,
        "empty": "",
        "rna": letters("ACGU", 300),
        "one~2": repeat + letters("ACGT", 1500),
    }
    write("dna.fa", fasta(dna).replace("~2", ""))
    probes = ["GATTA", repeat[:30], "N" * 39, "RY", "A" * 25]
    for psi in ("runs", "strict"):
        run(f"psidx build dna.fa -o {folder}/dna-{psi}.psidx --psi {psi} --sample 16")
        yield from index_answers(f"dna-{psi}.psidx", dna, probes, "dna")
    (folder / "shards").mkdir()
    shards = {"0.psidx": ["one"], "1.psidx": ["empty", "rna"], "2.psidx": ["one~2"]}
    for (shard, names), profile in zip(shards.items(), PROFILES, strict=True):
        write(f"{profile}.fa", fasta({name: dna[name] for name in names}).replace("~2", ""))
        run(f"psidx build {profile}.fa -o {folder}/shards/{shard} --profile {profile}")
    subprocess.run(["write_manifest", folder / "shards", *shards], check=True)
    yield from index_answers("shards", dna, probes, "dna")

    # Four bases get a layout of their own only where the exceptions are few among many.
    genome = {"genome": letters("ACGT", 70_000) + "N" * 50 + letters("ACGT", 70_000)}
    write("genome.fa", fasta(genome))
    for profile in PROFILES:
        run(f"psidx build genome.fa -o {folder}/genome-{profile}.psidx --profile {profile}")
        yield from index_answers(f"genome-{profile}.psidx", genome, ["GATTACA", "N" * 49], "dna")

    protein = {"p": letters("ACDEFGHIKLMNPQRSTVWY", 2000) + "MEULFP*"}
    write("protein.fa", fasta(protein))
    run(f"psidx build protein.fa -o {folder}/protein.psidx")
    yield from index_answers("protein.psidx", protein, ["MEUL", "METL", "WW"], "protein")

    texts = {"bytes.bin": "".join(map(chr, range(256))) * 2, "repeats.txt": letters("ab c\n", 200) * 12}
    for name, text in texts.items():
        write(name, text)
    for psi in ("runs", "strict"):
        run(f"psidx build bytes.bin repeats.txt -o {folder}/text-{psi}.psidx --format bytes --psi {psi}")
        yield from index_answers(f"text-{psi}.psidx", texts, ["abc", "XYZ", "zz"], "text")
    run(f"psidx build bytes.bin repeats.txt -o {folder}/text-fast.psidx --format bytes --profile fast")
    yield from index_answers("text-fast.psidx", texts, ["abc", "XYZ", "zz"], "text")

    # A copy of the text is coded in factors only if it is long, and has factors to learn.
    vocabulary = [letters("eettaaoinshrdlucmfwyp", chance.randint(2, 8)) for _ in range(40)]
    prose = {"prose.txt": "".join(word + chance.choice("     \n") for word in chance.choices(vocabulary, k=9000))}
    write("prose.txt", prose["prose.txt"])
    for profile in PROFILES:
        run(f"psidx build prose.txt -o {folder}/prose-{profile}.psidx --profile {profile} --psi strict")
        yield from index_answers(f"prose-{profile}.psidx", prose, [max(vocabulary, key=len), "zz"], "text")

    # Run bitmaps pay only on a longer text, whose runs are short.
    varied = {"varied.txt": " ".join(chance.choices([letters("etaoinshrdlu", 5) for _ in range(3000)], k=25_000))}
    write("varied.txt", varied["varied.txt"])
    for profile in ("small", "balanced"):
        run(f"psidx build varied.txt -o {folder}/varied-{profile}.psidx --profile {profile} --psi strict")
        yield from index_answers(f"varied-{profile}.psidx", varied, [varied["varied.txt"][:5], "zz"], "text")


def near_copies(folder: Path) -> Answers:
    """Just enough to be sampled by strict runs. The insertion has positions that φ does not lead to."""
    genomes = [letters("ACGT", 3000)]
    while len(genomes) < 380:
        parent, place = chance.choice(genomes), chance.randrange(3000)
        genomes.append(parent[:place] + letters("ACGT", 1) + parent[place + 1 :])
    insertion = letters("ACGT", 200)
    genomes[200] = genomes[200][:1000] + insertion + genomes[200][1000:]
    records = {"genome" if i == 200 else f"g{i}": genome for i, genome in enumerate(genomes)}
    write("outbreak.fa", fasta(records))
    run(f"psidx build outbreak.fa -o {folder}/outbreak.psidx")
    assert any("phi" in name for name, _ in numbers(folder / "outbreak.psidx"))
    yield from index_answers("outbreak.psidx", records, [genomes[0][500:520], insertion[90:110]], "dna")


def sources_and_fields(folder: Path) -> Answers:
    posts = {"a.jsonl": ["the cat sat", "on a mat"], "b.jsonl": ["a cat"]}
    for path, texts in posts.items():
        write(path, "".join(json.dumps({"text": text, "url": f"example.org/{len(text)}"}) + "\n" for text in texts))
    run(f"psidx build a.jsonl b.jsonl -o {folder}/posts.psidx --keep url")
    rows = (f"{path}\t{path}\t{len(texts)}\t{sum(map(len, texts))}\n" for path, texts in posts.items())
    yield ["sources", "posts.psidx"], "".join(rows)
    shown = "a.jsonl:1\t4\t7\tcat\t0\t.\texample.org/11\nb.jsonl:1\t2\t5\tcat\t0\t.\texample.org/5\n"
    yield ["locate", "posts.psidx", "cat", "--show", "url"], shown
    run(f"psidx words build a.jsonl b.jsonl -o {folder}/posts-words.psidx --keep url")
    yield ["words", "locate", "posts-words.psidx", "cat", "--show", "url"], shown


def lines_and_words(folder: Path) -> Answers:
    vocabulary = ["the", "The", "THE", "cat", "sat", "on", "mAt", *(letters("bdfgio", 5) for _ in range(60))]
    lines = {
        f"lines.txt:{number}": "".join(
            word + chance.choice([" ", " ", ", "]) for word in chance.choices(vocabulary, k=9)
        )
        + "the cat."
        for number in range(1, 41)
    }
    text = "".join(line + "\n" for line in lines.values())
    write("lines.txt", text)
    run(f"psidx build lines.txt -o {folder}/lines.psidx --format lines")
    yield from index_answers("lines.psidx", lines, ["mAt", "cat."], "text")

    run(f"psidx words build lines.txt -o {folder}/words.psidx --format lines")
    yield ["verify", "words.psidx"], None
    yield ["words", "extract", "words.psidx", "--all"], text
    for phrase in ("mat", "the cat"):
        sought = re.compile(r"\b" + phrase.replace(" ", r"\W+") + r"\b", re.IGNORECASE)
        hits = [(name, found) for name, line in lines.items() for found in sought.finditer(line)]
        rows = (f"{name}\t{found.start()}\t{found.end()}\t{phrase}\t0\t.\n" for name, found in hits)
        yield ["words", "locate", "words.psidx", phrase], "".join(rows)


def in_runs(size: int, runs: int) -> list[int]:
    labels = [chance.randrange(runs) for _ in range(size)]
    return sorted(range(size), key=labels.__getitem__)


def in_blocks(size: int, length: int) -> list[int]:
    starts = chance.sample(range(0, size, length), size // length)
    return [start + offset for start in starts for offset in range(length)]


def inverse(values: list[int]) -> list[int]:
    return sorted(range(len(values)), key=values.__getitem__)


def permutations(folder: Path) -> Answers:
    size = 3000
    shuffled = chance.sample(range(size), size)
    cases = {
        "few-runs": (in_runs(size, 4), "--encoder runs"),
        "wide-tree": (in_runs(size, 20), "--encoder runs"),
        "merge-tree": (shuffled, "--encoder runs"),
        "balanced": (in_runs(size, 20), "--encoder runs --balanced"),
        "descending-runs": (in_runs(size, 5)[::-1], "--encoder runs --monotone"),
        "long-blocks": (in_blocks(size, 100), "--encoder strict"),
        "short-blocks": (in_blocks(size, 2), "--encoder strict"),
        "shuffled": (inverse(in_runs(size, 5)), "--encoder shuffled"),
        "descending-shuffled": (inverse(in_runs(size, 5))[::-1], "--encoder shuffled --monotone"),
        "packed": (shuffled, "--encoder packed"),
        "long-cycles": (shuffled, "--powers"),
        "short-cycles": ([i ^ 1 for i in range(size)], "--powers"),
        "random-function": (chance.choices(range(size), k=size), "--function"),
        "regular-function": ([i // 8 for i in range(size)], "--function"),
    }
    elements = [*range(0, size, 97), size - 1]
    for case, (values, options) in cases.items():
        name = f"perm-{case}.psidx"
        write("values.txt", " ".join(map(str, values)))
        run(f"psidx perm encode values.txt -o {folder / name} {options}")
        images = {1: [values[i] for i in elements]}
        if options == "--function":
            preimages = (" ".join(str(x) for x in range(size) if values[x] == i) + "\n" for i in elements)
            yield ["perm", "apply", name, "-k", "-1", *map(str, elements)], "".join(preimages)
        else:
            images[-1] = [values.index(i) for i in elements]
        if options in ("--powers", "--function"):
            images[3] = [values[values[values[i]]] for i in elements]
        yield ["verify", name], None
        for k, expected in images.items():
            yield ["perm", "apply", name, "-k", str(k), *map(str, elements)], "".join(f"{i}\n" for i in expected)


def numbers(file: Path) -> Iterator[tuple[list[str], int]]:
    """The numbers in a file's table, each with the words of its name, read as docs/format.md says."""
    data = file.read_bytes()
    (entries,) = struct.unpack_from("<Q", data, 32)
    table = io.BytesIO(data[64:])

    def varint() -> int:
        (byte,) = table.read(1)
        return byte if byte < 128 else byte - 128 + 128 * varint()

    vocabulary: list[str] = []
    name: list[str] = []
    for _ in range(entries):
        head = varint()
        name, is_last = name[: head // 4], 0
        while not is_last:
            word, is_last = divmod(varint(), 2)
            if word == len(vocabulary):
                vocabulary.append(table.read(varint()).decode())
            name.append(vocabulary[word])
        value = varint()
        if head % 2 == 0:
            yield name, value
        elif value > 0:
            table.read(8)


def main() -> None:
    build = Path(sys.argv[1]).resolve()
    os.environ["PATH"] = os.pathsep.join([str(build), str(build / "tests"), os.environ["PATH"]])
    with tempfile.TemporaryDirectory() as inputs, contextlib.chdir(inputs):
        made = Path(inputs, "made")
        made.mkdir()
        kinds = (indexes, lines_and_words, permutations, near_copies, sources_and_fields)
        answers = [answer for kind in kinds for answer in kind(made)]
        cases = (json.dumps({"arguments": arguments, "output": output}) + "\n" for arguments, output in answers)
        (made / "answers.jsonl").write_text("".join(cases))
        (version,) = struct.unpack_from("<I", (made / "words.psidx").read_bytes(), 8)
        folder = HERE / f"v{version}"
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(made, folder)

    layouts = collections.defaultdict(set)
    for file in folder.rglob("*.psidx"):
        for name, number in numbers(file):
            if name[-1] == "layout":
                layouts[".".join(name[:-1])].add(number)
    for field, chosen in sorted(layouts.items()):
        print(f"{field}: layouts {sorted(chosen)}")


if __name__ == "__main__":
    main()
