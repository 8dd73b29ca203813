"""Folders, data sets, Parquet, and indexes that follow their files."""

import json
import random
import sys
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import psidx

pytestmark = pytest.mark.usefixtures("in_own_folder")


def contents(index: psidx.Index) -> dict[str, str]:
    return {index.name(record): index.extract(record) for record in range(len(index))}


def documents(count: int) -> list[dict[str, object]]:
    chance = random.Random(count)

    def text() -> str:
        return "".join(chance.choices('ab "\\\nж😀', k=chance.randrange(1, 30)))

    return [
        {"id": number, "text": text(), "meta": {"title": text()}, "turns": [{"say": text()}, {"say": text()}]}
        for number in range(count)
    ]


@pytest.mark.parametrize("field", ["text", "meta.title", ["text", "turns[].say"]])
def test_parquet_reads_as_json_lines_do(field: str | list[str]) -> None:
    rows = documents(2500)
    pq.write_table(pa.Table.from_pylist(rows), "rows.parquet", row_group_size=1100)
    Path("rows.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))
    from_parquet = contents(psidx.build("rows.parquet", field=field, id_field="id"))
    assert from_parquet == contents(psidx.build("rows.jsonl", field=field, id_field="id"))
    assert list(from_parquet) == [str(row["id"]) for row in rows]
    if field == "text":
        assert list(from_parquet.values()) == [row["text"] for row in rows]


def test_bad_parquet_is_named_or_skipped(monkeypatch: pytest.MonkeyPatch) -> None:
    Path("set").mkdir()
    pq.write_table(pa.table({"text": ["one", None, "three"], "image": [b"\xff"] * 3}), "set/a.parquet")
    Path("set/b.parquet").write_bytes(Path("set/a.parquet").read_bytes()[:-20])
    with pytest.raises(psidx.InputError, match=r"b\.parquet"):
        psidx.build("set/b.parquet")
    with pytest.raises(psidx.InputError, match=r"no column 'body'.*text, image"):
        psidx.build("set/a.parquet", field="body")
    with pytest.warns(psidx.InputWarning):
        assert contents(psidx.build("set", skip_bad=True)) == {"set/a.parquet:1": "one", "set/a.parquet:3": "three"}
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(psidx.InputError, match=r"psidx\[parquet\]"):
        psidx.build("set/a.parquet")


def test_parquet_with_two_columns_of_a_name_or_beside_a_marker() -> None:
    pq.write_table(pa.table([["a"], ["b"]], names=["text", "text"]), "twice.parquet")
    with pytest.raises(psidx.InputError, match="2 columns"):
        psidx.build("twice.parquet")
    Path("set").mkdir()
    Path("set/_SUCCESS").touch()
    pq.write_table(pa.table({"text": ["one"]}), "set/a.parquet")
    Path("set/a.parquet").chmod(0o600)
    assert contents(psidx.build("set")) == {"set/a.parquet:1": "one"}
    assert Path("set.psidx").stat().st_mode & 0o077 == 0


def test_nothing_private_is_indexed_unasked(monkeypatch: pytest.MonkeyPatch) -> None:
    Path("tree/.git").mkdir(parents=True)
    for name, text in {
        "tree/a.c": "a",
        "tree/.env": "key",
        "tree/.gitignore": "*.log",
        "tree/b.log": "b",
        "out": "c",
    }.items():
        Path(name).write_text(text)
    Path("tree/link").symlink_to("../out")
    assert list(contents(psidx.build("tree"))) == ["tree/a.c"]
    assert list(contents(psidx.build("tree", gitignore=False))) == ["tree/a.c", "tree/b.log"]
    assert list(contents(psidx.build("tree", follow=True))) == ["tree/a.c", "tree/link"]
    assert list(contents(psidx.build("tree", hidden=True, exclude=b".git*"))) == ["tree/.env", "tree/a.c"]
    monkeypatch.chdir("tree")
    assert psidx.build(".").path == Path.cwd().with_suffix(".psidx")


def test_gaps_need_a_choice() -> None:
    Path("a.fa").write_text(">a\nTTGAC--CATGCAAGG\n")
    with pytest.raises(psidx.InputError, match="ungap"):
        psidx.build("a.fa")
    assert [psidx.build("a.fa", ungap=ungap).count("GACCATGCA") for ungap in (True, False)] == [1, 0]


def test_another_kind_of_file_is_replaced_only_by_force() -> None:
    Path("a.txt").write_text("to be")
    psidx.build("a.txt", "index")
    with pytest.raises(psidx.Error, match="force"):
        psidx.WordIndex.build("a.txt", "index")
    with pytest.raises(psidx.Error, match="force"):
        psidx.Permutation.build([0], "index")
    assert psidx.WordIndex.build("a.txt", "index", force=True).count("be") == 1


def test_add_reads_as_the_build_did() -> None:
    Path("a.csv").write_text("key,body\nx,first\n")
    Path("b.csv").write_text("body;key\nsecond;y\n")
    psidx.build("a.csv", "index", field="body", id_field="key")
    assert contents(psidx.add("index", "b.csv")) == {"x": "first", "y": "second"}


def test_an_index_follows_a_tree() -> None:
    files = {"tree/a.c": "alpha", "tree/b.c": "beta", "tree/b.o": "object", "tree/old/c.c": "gamma", "tree/d.c": "d"}
    Path("tree/old").mkdir(parents=True)
    for name, text in files.items():
        Path(name).write_text(text)
    index = psidx.build("tree", "index", include="*.c", exclude=["old"], profile="fast")
    assert list(contents(index)) == ["tree/a.c", "tree/b.c", "tree/d.c"]
    Path("tree/a.c").write_text("changed")
    psidx.add("index", "tree/a.c", replace=True)
    psidx.remove("index", "tree/b.c")
    with pytest.raises(psidx.ArgumentError, match=r"b\.c"):
        psidx.remove("index", ["tree/b.c"])
    assert psidx.remove("index", glob="d.*").info()["profile"] == "fast"
    Path("tree/b.c").unlink()
    Path("tree/d.c").unlink()
    psidx.build("tree", "fresh", include="*.c", exclude=["old"], profile="fast")
    assert Path("index").read_bytes() == Path("fresh").read_bytes()
