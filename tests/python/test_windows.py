"""Questions about the whole text, against plain Python."""

import random
from collections import Counter
from pathlib import Path

import pytest

import psidx

TEXT = "".join(random.Random(1).choices("abc", k=500))
COUNTS = Counter(TEXT[start : start + 6] for start in range(len(TEXT) - 5))


@pytest.fixture
def index(tmp_path: Path) -> psidx.Index:
    return psidx.build_records({"t": TEXT}, tmp_path / "index")


def test_kmers(index: psidx.Index, tmp_path: Path) -> None:
    found = index.kmers(6, top=0, memory=1 << 20, plot=tmp_path / "spectrum.svg")
    assert dict(zip(found["kmer"], found["count"], strict=True)) == COUNTS
    assert "<svg" in (tmp_path / "spectrum.svg").read_text(encoding="utf-8")
    bins = index.kmer_histogram(6)
    assert dict(zip(bins["count"], bins["kmers"], strict=True)) == Counter(COUNTS.values())


def test_repeats(index: psidx.Index) -> None:
    found = index.repeats(6)
    covered = {at for start, end in zip(found["start"], found["end"], strict=True) for at in range(start, end)}
    assert covered == {at + i for at in range(len(TEXT)) if COUNTS[TEXT[at : at + 6]] > 1 for i in range(6)}


def test_mappability(index: psidx.Index) -> None:
    runs = index.mappability(6, "t:1-50", max_count=2)
    counts = runs["count"].repeat(runs["end"] - runs["start"])
    assert list(counts) == [min(COUNTS[TEXT[at : at + 6]], 2) for at in range(50)]
    with pytest.raises(psidx.ArgumentError, match="regions is empty"):
        index.mappability(6, [])


def test_overlap(tmp_path: Path) -> None:
    (tmp_path / "a").write_text("one two\nthree four", encoding="utf-8")
    words = psidx.WordIndex.build(tmp_path / "a", tmp_path / "words")
    found = words.overlap(["One, TWO three five", "six"], 2)
    assert list(found["share"]) == [0.75, 0]
    assert list(found["record"]) == [str(tmp_path / "a"), ""]
