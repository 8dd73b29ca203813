"""Answers by source, matrices and shown fields."""

from pathlib import Path

import pandas as pd
import pytest

import psidx


@pytest.fixture
def isolates(tmp_path: Path) -> psidx.Index:
    (tmp_path / "a.fa").write_text(">c1\nGACCATGCAAGGCTT\n>c2\nGACCATGC\n")
    (tmp_path / "label.fa").write_text(">c3\nGACCATGCAAGGCAT\n")
    return psidx.build([tmp_path / "a.fa", tmp_path / "label.fa"], tmp_path / "index")


def test_a_matrix_is_a_labelled_frame(isolates: psidx.Index, tmp_path: Path) -> None:
    frame = isolates.matrix({"common": "GACCATGC", "absent": "ACACAC"}, plot=tmp_path / "map.svg")
    assert frame.to_dict("index") == {"common": {"a": 2, "label": 1}, "absent": {"a": 0, "label": 0}}
    assert "2 rows by 2 sources" in (tmp_path / "map.svg").read_text()
    frame = isolates.matrix(iter(["GA,C", "GGCTT"]), by_record=True, source="a", skip_bad=True)
    assert frame.to_dict("index") == {"GGCTT": {"c1": 1, "c2": 0}}
    frame = isolates.matrix(pd.Series(["GACCATGCAAGGCTT"]), share=True, min_length=10)
    assert frame.loc["GACCATGCAAGGCTT"].tolist() == [1, 13 / 15]
    assert isolates.matrix([]).shape == (0, 2)


def test_queries_keep_to_sources_and_answer_by_them(isolates: psidx.Index) -> None:
    assert isolates.sources()["records"].tolist() == [2, 1]
    assert isolates.count("GACCATGC", source=["label"]) == 1
    assert isolates.count_by_source(["GACCATGC"])["source"].tolist() == ["a", "label"]
    assert isolates.locate("GGCAT", show="source")["source"].tolist() == ["label"]
    assert isolates.pcr("GACCATG", "AAGCCTT", summary=True)["status"].tolist() == ["ok", "mismatch"]
    with pytest.raises(psidx.ArgumentError, match="source is empty"):
        isolates.count("GACC", source=[])
    with pytest.raises(TypeError, match="count_by_source"):
        isolates.count("GACC", by_source=True)  # type: ignore[call-arg]


def test_a_kept_field_hides_no_column(tmp_path: Path) -> None:
    rows = tmp_path / "rows.jsonl"
    rows.write_text('{"text": "red fox", "name": "Reynard", "url": "u"}\n')
    index = psidx.build(rows, tmp_path / "index", keep=["name", "url"])
    words = psidx.WordIndex.build(rows, tmp_path / "words", keep=["name", "url"])
    for hits in index.locate("fox", show=["name", "url"]), words.locate("fox", show=["name", "url"]):
        assert [hits[key][0] for key in ("name", "kept_name", "url")] == [f"{rows}:1", "Reynard", "u"]
