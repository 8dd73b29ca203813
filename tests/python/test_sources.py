"""Updating, removing by source, and kept fields."""

from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import psidx


def test_update_returns_the_changes(tmp_path: Path) -> None:
    folder, index = tmp_path / "genomes", tmp_path / "index"
    folder.mkdir()
    for name in "abc":
        (folder / f"{name}.fa").write_text(f">{name}\nGATTACAGATTACA\n")
    psidx.build(folder, index)
    assert psidx.update(index) == []
    (folder / "a.fa").write_text(">a\nCCCCCCCCCC\n")
    assert psidx.update(index, dry_run=True) == psidx.update(index) == [("changed", str(folder / "a.fa"))]
    assert psidx.open(index).count("GATTACA") == 4
    assert psidx.remove(index, source="b").count("GATTACA") == 2
    (folder / "d.fa").write_text(">d\nACGTACGT\n")
    with pytest.raises(psidx.ArgumentError, match="force"):
        psidx.update(index, folder / "d.fa")


def test_parquet_keeps_fields_and_is_updated(tmp_path: Path) -> None:
    table, index = tmp_path / "rows.parquet", tmp_path / "index"
    pq.write_table(pa.table({"text": ["one", "two"], "url": ["u1", None]}), table)
    assert "kept" in str(psidx.build(table, index, keep="url").info())
    assert psidx.update(index) == []
    pq.write_table(pa.table({"text": ["three"], "url": ["u3"]}), table)
    assert psidx.update(index) == [("changed", str(table))]
    assert psidx.open(index).count("three") == 1
