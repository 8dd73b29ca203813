"""grep, continuations and Unicode, against plain Python."""

import random
import re
import unicodedata
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest

import psidx

FILES = {f"src/{name}": "".join(random.Random(name).choices("ab_ \nж", k=2000)) + "\n" for name in ("a.c", "b.h")}


@pytest.fixture
def index(tmp_path: Path) -> psidx.Index:
    return psidx.build_records(FILES, tmp_path / "index")


@pytest.mark.parametrize("expression", ["abb", "^a.*ж$", "(ab|жж)_+b"])
def test_grep(index: psidx.Index, expression: str) -> None:
    expected = [
        (path, number, line)
        for path, text in FILES.items()
        for number, line in enumerate(text.splitlines(), 1)
        if re.search(expression, line)
    ]
    assert expected
    lines = index.grep(expression, regex=True, after=1)
    found = zip(*(lines[key][lines["is_match"]] for key in ("path", "line", "text")), strict=True)
    assert list(found) == expected
    assert not lines["is_match"].all()
    assert set(index.grep("a", include="*.h")["path"]) == {"src/b.h"}


def test_grep_refuses_an_expression_taken_for_a_string(index: psidx.Index) -> None:
    with pytest.raises(psidx.ArgumentError, match="regex=True"):
        index.grep("^a")
    assert len(index.grep("^a", regex=False)["line"]) == 0


def test_the_options_of_grep(index: psidx.Index) -> None:
    lines = FILES["src/b.h"].encode().splitlines(keepends=True)
    others = index.grep("a", invert=True, paths=Path("src/b.h"), offsets=True)
    assert list(zip(others["line"], others["offset"], strict=True)) == [
        (number + 1, sum(map(len, lines[:number]))) for number, line in enumerate(lines) if b"a" not in line
    ]
    spans = pd.DataFrame(index.grep("ab+", regex=True, exclude=b"*.c", matches=True))["matches"].tolist()
    assert spans == [[found.span() for found in re.finditer(b"ab+", line)] for line in lines if b"ab" in line]
    assert (
        index.grep_files("Ж", ignore_case=True)
        == index.grep_files("Ж", smart_case=True, without_match=True)
        == list(FILES)
    )


def test_grep_counts(index: psidx.Index) -> None:
    counts = index.grep_counts("abb")
    expected = {path: sum("abb" in line for line in text.splitlines()) for path, text in FILES.items()}
    assert dict(zip(counts["path"], counts["count"], strict=True)) == expected


def test_pandas_takes_text_that_is_not_utf8(tmp_path: Path) -> None:
    index = psidx.build_records({b"caf\xe9": b"un caf\xe9 noir\n"}, tmp_path / "index")
    lines = index.grep("noir")
    assert pd.DataFrame(lines)[["path", "text"]].values.tolist() == [[r"caf\xe9", r"un caf\xe9 noir"]]
    for columns in (lines, index.records(), index.locate("noir", context=5), index.next("caf", 2)):
        pd.DataFrame(columns).to_csv(tmp_path / "rows.csv")
    assert lines["text"][0].encode(errors="surrogateescape") == b"un caf\xe9 noir"
    assert index.extract(lines["path"][0], 0, 2) == "un"


def test_next(index: psidx.Index) -> None:
    expected = Counter(found[1] for text in FILES.values() for found in re.finditer("(?s)(?=ab(.{0,2}))", text))
    found = index.next("ab", 2, top=0)
    ranked = sorted(expected.items(), key=lambda item: (-item[1], item[0].encode()))
    assert list(zip(found["continuation"], found["count"], strict=True)) == ranked


def test_case_and_normal_forms(tmp_path: Path) -> None:
    index = psidx.build_records({"a": unicodedata.normalize("NFD", "Привет, café")}, tmp_path / "index")
    assert index.count("привет", ignore_case=True) == index.count("café") == len(index.grep("café")["line"]) == 1
    assert index.count("café", normalize=False) == len(index.grep("café", normalize=False)["line"]) == 0


def test_bytes_that_the_text_cannot_hold_need_raw_bytes(index: psidx.Index) -> None:
    half = "ж".encode()[:1]
    with pytest.raises(psidx.ArgumentError, match="UTF-8"):
        index.count(half)
    assert index.count(half, raw_bytes=True) == index.count("ж") > 0


def test_a_short_query_that_occurs_whole(index: psidx.Index) -> None:
    assert index.maximal_matches(["ab"])["end"].tolist() == []
    assert index.maximal_matches(["ab"], keep_whole=True)["end"].tolist() == [2]
