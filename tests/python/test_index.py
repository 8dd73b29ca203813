"""The package against plain Python."""

import importlib.metadata
import os
import pickle
import random
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import psidx


def random_dna(size: int, seed: int = 1) -> str:
    return np.random.default_rng(seed).choice(np.frombuffer(b"ACGT", np.uint8), size).tobytes().decode()


def reverse_complement(bases: str) -> str:
    return bases[::-1].translate(str.maketrans("ACGT", "TGCA"))


GENOME = {"one": random_dna(3000), "empty": "", "two": random_dna(2000, 2)}


def scan(pattern: str, mismatches: int = 0) -> list[tuple[str, int, int, str]]:
    hits = []
    for name, bases in GENOME.items():
        for start in range(len(bases) - len(pattern) + 1):
            for strand, sought in (("+", pattern), ("-", reverse_complement(pattern))):
                differences = sum(map(str.__ne__, sought, bases[start : start + len(pattern)]))
                if differences <= mismatches:
                    hits.append((name, start, differences, strand))
    return hits


@pytest.fixture
def index(tmp_path: Path) -> psidx.Index:
    fasta = tmp_path / "genome.fa"
    fasta.write_text("".join(f">{name} about it\n{bases}\n" for name, bases in GENOME.items()))
    return psidx.build(fasta)


def test_version() -> None:
    assert psidx.__version__ == importlib.metadata.version("psidx")


def test_records_and_info(index: psidx.Index) -> None:
    assert index.path.name == "genome.fa.psidx"
    assert pd.DataFrame(index.records()).values.tolist() == [[n, len(s), f"{n} about it"] for n, s in GENOME.items()]
    assert (len(index), index.length("two"), index.info()["symbols"]) == (3, 2000, 5000)
    index.verify()


@pytest.mark.filterwarnings("ignore:.*by chance")
@pytest.mark.parametrize("mismatches", [0, 1, 2])
def test_hits_are_those_of_a_scan(index: psidx.Index, mismatches: int) -> None:
    for pattern in ("GAATTC", "ACGTA", GENOME["two"][-12:]):
        hits = pd.DataFrame(index.locate(pattern, mismatches=mismatches))
        expected = scan(pattern, mismatches)
        assert list(hits[["name", "start", "mismatches", "strand"]].itertuples(index=False, name=None)) == expected
        assert index.count(pattern.encode(), mismatches=mismatches) == len(expected)


def test_long_batches_keep_their_order(index: psidx.Index) -> None:
    bases = GENOME["one"]
    patterns = [bases[start : start + 25] for start in range(2900)]
    assert index.count_many(iter(patterns)).tolist() == [1] * 2900
    assert index.count_many(np.array(patterns[:3]), strand="reverse").tolist() == [0, 0, 0]
    hits = index.locate_many(patterns, context=(2, 3))
    assert hits["pattern"].tolist() == hits["start"].tolist() == list(range(2900))
    assert (hits["left"][2000], hits["right"][2000]) == (bases[1998:2000], bases[2025:2028])
    assert index.maximal_matches(patterns)["query"].tolist() == list(range(2900))
    assert set(index.count_by_record(patterns)["name"]) == {"one"}
    assert index.count_many([patterns[0], "ACG"], max_count=2).tolist() == [1, 2]


def test_empty_results_have_their_columns(index: psidx.Index) -> None:
    assert index.count_many([]).shape == (0,)
    assert pd.DataFrame(index.locate("N", context=1)).shape == (0, 9)
    assert len(index.locate("A", max_hits=3)["start"]) == 3


def test_extract(index: psidx.Index) -> None:
    bases = GENOME["two"]
    assert index.extract("two") == index.extract(2) == bases
    assert index.extract("two:11-20") == index.extract("two", 10, 20) == bases[10:20]
    assert index.extract("two:11-20", reverse=True) == reverse_complement(bases[10:20])
    assert index.extract_many(["two:1-3", ("empty", 0, 0), (2, 5, 9)]) == [bases[:3], "", bases[5:9]]
    with pytest.warns(psidx.InputWarning):
        assert index.extract("two:1999-5000") == bases[1998:]


def test_any_bytes_come_back(tmp_path: Path) -> None:
    data = bytes(range(256)) + "Жук".encode()
    index = psidx.build_records({b"odd\xff": data}, os.fsencode(tmp_path) + b"/\xfe.psidx")
    text = index.extract(index.name(0))
    assert text.encode(errors="surrogateescape") == data
    assert index.count_many([b"\0", text, "ук", "abc"], ignore_case=True).tolist() == [1, 1, 1, 2]


def test_add_and_merge(tmp_path: Path) -> None:
    first = psidx.build_records([("a", "ACGT")], tmp_path / "first", sequences=True)
    (tmp_path / "more.fa").write_text(">b\nGGACG\n")
    assert psidx.add(first.path, tmp_path / "more.fa", memory="1G").count("ACG", strand="forward") == 2
    assert len(first) == 1
    again = psidx.build_records([("a", "ACGT"), ("b", "GGACG")], tmp_path / "again", sequences=True)
    with pytest.warns(psidx.InputWarning):
        assert list(psidx.merge([first.path, again.path], tmp_path / "both").records()["name"]) == [
            "a",
            "b",
            "a~2",
            "b~2",
        ]


def test_errors(index: psidx.Index, tmp_path: Path) -> None:
    (tmp_path / "cut.fq").write_text("@r\nACGT\n+\nII")
    failures: list[tuple[type[Exception], Callable[[], object]]] = [
        (psidx.IoError, lambda: psidx.open(tmp_path / "none\udcff")),
        (psidx.FormatError, lambda: psidx.open(tmp_path / "genome.fa")),
        (psidx.InputError, lambda: psidx.build(tmp_path / "cut.fq")),
        (psidx.MemoryLimitError, lambda: psidx.build(tmp_path / "genome.fa", memory=1000)),
        (psidx.ArgumentError, lambda: index.count("")),
        (psidx.ArgumentError, lambda: index.extract("three")),
        (psidx.ArgumentError, lambda: index.extract("one", -1)),
        (psidx.ArgumentError, lambda: index.count("A", strand="up")),  # type: ignore[arg-type]
        (TypeError, lambda: index.count_many("ACGT")),
        (TypeError, lambda: index.count_many([1])),  # type: ignore[list-item]
        (TypeError, lambda: psidx.build(tmp_path / "genome.fa", colour=1)),  # type: ignore[call-arg]
    ]
    for kind, fail in failures:
        with pytest.raises(kind):
            fail()


def test_an_index_pickles_as_its_path(index: psidx.Index, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(index.path.parent)
    pickled = pickle.dumps(psidx.open(index.path.name))
    monkeypatch.chdir("/")
    assert len(pickled) < 200 + len(str(index.path))
    assert pickle.loads(pickled).count("GAATTC") == len(scan("GAATTC"))


@pytest.mark.parametrize("kind", [psidx.Index, psidx.WordIndex, psidx.Permutation])
def test_damage_is_found_on_opening(tmp_path: Path, kind: type[psidx.Index]) -> None:
    chance = random.Random(1)
    (tmp_path / "text").write_text(" ".join(chance.choices(["to", "be", "or", "not"], k=50_000)))
    psidx.build(tmp_path / "text", tmp_path / "Index")
    psidx.WordIndex.build(tmp_path / "text", tmp_path / "WordIndex")
    psidx.Permutation.build(chance.sample(range(20_000), 20_000), tmp_path / "Permutation")
    path = tmp_path / kind.__name__
    pickled = pickle.dumps(kind(path))
    size = len(pickle.loads(pickled))
    damaged = bytearray(path.read_bytes())
    damaged[len(damaged) // 2] ^= 1
    (tmp_path / "damaged").write_bytes(damaged)
    (tmp_path / "damaged").replace(path)
    with pytest.raises(psidx.FormatError):
        kind(path)
    with pytest.raises(psidx.FormatError):
        pickle.loads(pickled)
    assert len(kind(path, verify=False)) == size


def test_words(tmp_path: Path) -> None:
    (tmp_path / "play.txt").write_text("To be, or not to be\nBe quick\n")
    words = psidx.WordIndex.build(tmp_path / "play.txt", tmp_path / "words", format="lines")
    words = pickle.loads(pickle.dumps(words))
    assert words.count_many(["to be", b"be", "be be"]).tolist() == [2, 3, 0]
    hits = pd.DataFrame(words.locate("be or", context=1))
    assert hits[["word", "start", "left", "match", "right"]].values.tolist() == [[1, 3, "To ", "be, or", " not"]]
    assert [words.extract(name) for name in words.find("be", "quick")] == ["Be quick"]
    assert len(words.find(any=["quick", "not"])) == 2
    assert [words.extract(name) for name in words.find("be", none="not")] == ["Be quick"]
    assert (len(words), words.info()["words"]) == (2, 8)


@pytest.mark.parametrize("encoder", ["auto", "runs", "strict", "shuffled"])
def test_permutation(tmp_path: Path, encoder: str) -> None:
    values = random.Random(1).sample(range(1000), 1000)
    psidx.Permutation.build(values, tmp_path / "pi", encoder=encoder, powers=True)  # type: ignore[arg-type]
    pi = pickle.loads(pickle.dumps(psidx.Permutation(tmp_path / "pi")))
    assert (len(pi), pi.apply(7), pi.apply(values[7], -1)) == (1000, values[7], 7)
    assert pi.apply_many(np.arange(1000), 3).tolist() == [values[values[value]] for value in values]
    for wrong in (1000, -1):
        with pytest.raises(psidx.ArgumentError):
            pi.apply(wrong)
    with pytest.raises(psidx.Error):
        psidx.Permutation.build([0, 0], tmp_path / "no")


def test_function(tmp_path: Path) -> None:
    halve = psidx.Permutation.build(np.arange(100) // 2, tmp_path / "f", function=True)
    assert (halve.apply(99, 3), halve.preimages(5, 2).tolist()) == (12, [20, 21, 22, 23])
    with pytest.raises(TypeError):
        halve.apply_many([1.5])
