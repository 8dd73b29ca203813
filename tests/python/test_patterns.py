"""Patterns, tables and handles, as people really pass them."""

import multiprocessing
import pickle
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import psidx

BASES = "TTGACCATGCAAGGCTTACGATCC"


@pytest.fixture
def genome(tmp_path: Path) -> psidx.Index:
    return psidx.build_records({"c": BASES}, tmp_path / "genome", sequences=True)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("pasted", ["5'-GAC CAT GCA-3'", "3′-ACGTACCAG-5′", "1 gaccatgca", "GAC[CT]ATGCA"])
def test_a_pasted_primer_is_found(genome: psidx.Index, pasted: str) -> None:
    hits = genome.locate(pasted)
    assert (hits["start"].tolist(), hits["end"].tolist()) == ([2], [11])


@pytest.mark.filterwarnings("error")
def test_codes_match_unless_told_otherwise(genome: psidx.Index) -> None:
    assert genome.count_many(["GACYATGCA", "GACIATGCA", "GAC2ATGCA", "NNN"]).tolist() == [1, 1, 1, 0]
    assert genome.count("GACYATGCA", iupac=False) == 0
    assert genome.count("NNN", iupac=True, strand="forward") == len(BASES) - 2


@pytest.mark.parametrize("bad", ["", "GACC...CAAGG", "GAC[C>T]ATG", "FAM-GACCATGCA-IBFQ", "MKWVTFISLL", None])
def test_an_error_gives_the_place_in_the_batch(genome: psidx.Index, bad: Any) -> None:
    with pytest.raises((psidx.ArgumentError, TypeError), match=r"\b54,?32[12]\b"):
        genome.count_many(["GACC"] * 54_321 + [bad, "GACC"])


def test_skip_bad_keeps_the_places_and_warns_once(genome: psidx.Index) -> None:
    with pytest.warns(psidx.InputWarning, match="skipped 2") as caught:
        assert genome.count_many(["123", "GACC", "GA..CC"], skip_bad=True).tolist() == [0, 1, 0]
    assert len(caught) == 1


def test_a_note_is_logged(genome: psidx.Index, caplog: pytest.LogCaptureFixture) -> None:
    with caplog.at_level("INFO", "psidx"):
        genome.count("GAC2ATGCA")
    assert "GACCATGCA" in caplog.text


def test_the_values_of_a_dict_are_searched(genome: psidx.Index) -> None:
    named = {"cat1": "GACCATGCA", "GACC": "TTTTTTTT"}
    assert genome.count_many(named).tolist() == [1, 0]
    assert genome.locate_many(named)["start"].tolist() == [2]
    assert genome.count_by_record(named)["pattern"].tolist() == [0]
    assert genome.maximal_matches(named, 9)["query"].tolist() == [0]
    assert genome.next(named)["continuation"].tolist() == ["A"]
    assert genome.extract_many({"c": "c:3-6"}) == ["GACC"]


def test_the_keys_of_a_dict_label_its_rows(genome: psidx.Index) -> None:
    with pytest.warns(psidx.InputWarning, match="skipped 1"):
        hits = genome.locate_many({"bad": "12", "absent": "TTTTTTTT", 7: "GACCATGCA"}, skip_bad=True)
    assert (hits["pattern"].tolist(), hits["label"].tolist()) == ([2], [7])
    assert "label" not in genome.locate_many(["GACC"])


def test_shares(genome: psidx.Index) -> None:
    shares = genome.maximal_matches({"half": BASES[:12] + "C" * 12}, 10, share=True)
    assert pd.DataFrame(shares).to_dict("records") == [
        {"query": 0, "copied": 12, "length": 24, "share": 0.5, "label": "half"}
    ]


def test_keywords_are_checked_and_named(genome: psidx.Index) -> None:
    with pytest.raises(psidx.ArgumentError, match="skip_bad=True"):
        genome.count("GA,C")
    with pytest.raises(psidx.ArgumentError, match="strand: 'up' is not one of"):
        genome.query("count", "GAC", strand="up")
    wrong: list[dict[str, Any]] = [{"mismatch": 1}, {"mismatches": "1"}, {"mismatches": 1.5}, {"best": 1}]
    for options in wrong:
        with pytest.raises(TypeError, match=next(iter(options))):
            genome.query("count", "GAC", **options)
    assert genome.query("extract", region=["c:3-6"])["text"].tolist() == ["GACC"]


def test_n_is_a_no_call_in_reads(genome: psidx.Index, tmp_path: Path) -> None:
    (tmp_path / "reads.fq").write_text("@r\nTTGACNATGCAAGG\n+\nIIIIIIIIIIIIII\n@trimmed\n\n+\n\n")
    reads = genome.read_patterns(tmp_path / "reads.fq")["pattern"]
    assert genome.count_many(reads).tolist() == [0, 0]
    assert genome.locate_many(reads, mismatches=1)["mismatches"].tolist() == [1]
    assert (genome.count("TTGACNATGCAAGG"), genome.count("TTGACNATGCAAGG", reads=True)) == (1, 0)
    with pytest.raises(psidx.ArgumentError, match="reads=True"):
        genome.count_many([*reads, "GANC"])


def test_proteins(tmp_path: Path) -> None:
    protein = psidx.build_records({"p": "MKWWPQRLEIK"}, tmp_path / "protein", sequences=True)
    assert protein.locate("K.WWPQR.L")["start"].tolist() == [2]
    assert protein.locate("WWXQR")["start"].tolist() == [2]
    assert protein.locate("RIELK", il=True)["start"].tolist() == [6]
    with pytest.raises(psidx.ArgumentError, match="strand"):
        protein.count("MKW", strand="reverse")


def test_a_sheet_of_primers(genome: psidx.Index, tmp_path: Path) -> None:
    sheet = tmp_path / "primers.csv"
    sheet.write_text("My primers\n\nname;forward;reverse\np1;GACCATGCA;GGATCGTAA\n", encoding="utf-16")
    with pytest.raises(psidx.Error, match="forward"):
        genome.read_patterns(sheet)
    primers = genome.read_patterns(sheet, column=["forward", "reverse"], label=1)
    assert primers["label"].tolist() == ["p1:forward", "p1:reverse"]
    assert genome.count_many(primers["pattern"]).tolist() == [1, 1]


def test_the_keys_of_a_table_are_not_taken_for_data(genome: psidx.Index, tmp_path: Path) -> None:
    frame = pd.DataFrame({"AC": ["GACC"], "GT": ["CATG"]})
    records: list[Any] = [[{"id": "a", "text": "b"}], frame, ["ab"], [{"a", "b"}]]
    for wrong in records:
        with pytest.raises(TypeError, match="pairs of name and text"):
            psidx.build_records(wrong, tmp_path / "never")
    calls: list[Callable[[Any], object]] = [genome.count_many, genome.locate_many, genome.extract_many, psidx.build]
    for call in calls:
        for table in (frame, genome.records()):
            with pytest.raises(TypeError, match="not a table"):
                call(table)
    assert genome.count_many(frame["AC"]).tolist() == [1]


@pytest.mark.parametrize("flank", range(10))
def test_context_holds_whole_characters(tmp_path: Path, flank: int) -> None:
    left, right = "a😀€ж", "к€😀z"
    index = psidx.build_records({"word": f"{left}у{right}"}, tmp_path / "index")
    hits = pd.DataFrame(index.locate("у", context=flank))
    hits.to_csv(tmp_path / "hits.csv")
    assert hits["left"][0] == left.encode()[10 - flank :].decode(errors="ignore")
    assert hits["right"][0] == right.encode()[:flank].decode(errors="ignore")
    assert index.locate("у", context=flank, chars=True)["right"][0] == right[:flank]


def test_context_keeps_other_bytes(tmp_path: Path) -> None:
    index = psidx.build_records({"latin": b"\xa9\xe9x\xe9\xa9"}, tmp_path / "index")
    assert index.locate("x", context=2)["left"][0].encode(errors="surrogateescape") == b"\xa9\xe9"


def test_a_pickle_notices_that_its_file_was_replaced(tmp_path: Path) -> None:
    def make_all(text: str) -> list[object]:
        (tmp_path / "text").write_text(text)
        return [
            psidx.build(tmp_path / "text"),
            psidx.WordIndex.build(tmp_path / "text", tmp_path / "words"),
            psidx.Permutation.build([0, 1] if text == "old" else [1, 0], tmp_path / "permutation"),
        ]

    old = make_all("old")
    make_all("old")
    assert [type(pickle.loads(pickle.dumps(one))) for one in old] == list(map(type, old))
    make_all("new")
    for one in old:
        with pytest.raises(psidx.FormatError, match="replaced"):
            pickle.loads(pickle.dumps(one))


def test_closing_unmaps_the_file(genome: psidx.Index) -> None:
    def mappings() -> int:
        return Path("/proc/self/maps").read_text().count(str(genome.path))

    genome.close()
    assert mappings() == 0
    with psidx.open(genome.path) as index:
        assert (index.count("GACC"), mappings()) == (1, 1)
    index.close()
    assert mappings() == 0
    with pytest.raises(psidx.ArgumentError, match="closed"):
        index.count("GACC")


def count_on_threads(index: psidx.Index) -> int:
    return int(index.count_many(["GACC"] * 100_000, threads=16).sum())


def test_a_forked_child_answers_after_a_threaded_query(genome: psidx.Index) -> None:
    assert count_on_threads(genome) == 100_000
    with warnings.catch_warnings(action="ignore"), multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(count_on_threads, [genome] * 4).get(120) == [100_000] * 4


def test_features(genome: psidx.Index, tmp_path: Path) -> None:
    bed = tmp_path / "genes.bed"
    bed.write_text("c\t2\t11\tg\t0\t-\t2\t11\t0\t2\t2,3\t0,6\nother\t0\t2\tx\t0\t+\t0\t2\t0\t1\t2\t0\n")
    with pytest.raises(psidx.InputError, match="other"):
        genome.extract_features(bed)
    with pytest.warns(psidx.InputWarning, match="other"):
        genes = genome.extract_features(bed, split=True, keep_going=True)
    assert (genes["name"].tolist(), genes["text"].tolist()) == (["g"], ["TGCTC"])
