"""Edits, guides, circles, PCR and SAM, at sites that are planted in random bases."""

import os
import random
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import psidx

BASES = "".join(random.Random(1).choices("ACGT", k=3000))


def reverse_complement(bases: str) -> str:
    return bases[::-1].translate(str.maketrans("ACGT", "TGCA"))


@pytest.fixture
def index(tmp_path: Path) -> psidx.Index:
    return psidx.build_records({"plasmid": BASES}, tmp_path / "index", sequences=True)


def rows(columns: object, names: str) -> list[list[object]]:
    return list(pd.DataFrame(columns)[names.split()].values.tolist())


def test_edits(index: psidx.Index) -> None:
    read = BASES[100:120] + BASES[122:150]
    assert index.count(read, mismatches=2) == 0
    assert rows(index.locate(read, edits=2, best=True), "start end mismatches") == [[100, 150, 2]]


def test_guides(index: psidx.Index) -> None:
    pam = BASES.index("GG", 500) - 1
    guide = BASES[pam - 20 : pam]
    assert rows(index.locate(guide, pam="NGG"), "start end strand") == [[pam - 20, pam + 3, "+"]]
    assert index.count(BASES[pam + 3 : pam + 23], pam="NGG", pam_side=5) == 1
    assert [pam - 20, 0, 1] in rows(index.locate(guide[:9] + guide[10:], pam="NGG", bulges=1), "start mismatches bulge")


def test_circles(index: psidx.Index) -> None:
    across = BASES[-10:] + BASES[:10]
    assert index.count(across) == 0
    assert rows(index.locate(across, circular="plasmid"), "start end") == [[2990, 3010]]
    assert (
        index.extract("plasmid", 2990, 3010, circular=True) == index.extract("plasmid:2991-10", circular=True) == across
    )


def test_pcr(index: psidx.Index, tmp_path: Path) -> None:
    forward, reverse = BASES[200:220], reverse_complement(BASES[680:700])
    assert rows(index.pcr(forward, reverse), "name start size strand") == [["plasmid", 200, 500, "+"]]
    assert len(index.pcr(forward, reverse, max_size=499)["start"]) == 0
    products = index.pcr_many({"one": (forward, reverse), "other": (reverse, forward)}, plot=tmp_path / "gel.svg")
    assert rows(products, "pair strand left right") == [[0, "+", "F", "R"], [1, "-", "R", "F"]]
    assert "other" in (tmp_path / "gel.svg").read_text()


def test_pcr_with_a_tail(index: psidx.Index) -> None:
    forward, reverse = "CGCGGATCC" + BASES[200:220], reverse_complement(BASES[680:700])
    assert len(index.pcr(forward, reverse)["start"]) == 0
    products = index.pcr(forward, reverse, anneal=20, sequences=True)
    assert rows(products, "start size sequence") == [[200, 509, "CGCGGATCC" + BASES[200:700]]]


@pytest.mark.skipif(
    "PSIDX_ORACLES_OPTIONAL" in os.environ and not shutil.which("samtools"), reason="samtools is not installed"
)
def test_sam(index: psidx.Index) -> None:
    sam = index.sam({"hit": reverse_complement(BASES[100:140]), "miss": "A" * 40}, ["I" * 40] * 2, edits=1)
    viewed = subprocess.run(["samtools", "view"], input=sam, capture_output=True, text=True, check=True).stdout
    assert [line.split("\t")[:4] for line in viewed.splitlines()] == [
        ["hit", "16", "plasmid", "101"],
        ["miss", "4", "*", "0"],
    ]
