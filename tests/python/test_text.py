"""grep, continuations and Unicode, against plain Python."""

import random
import re
import unicodedata
from collections import Counter
from pathlib import Path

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


def test_grep_tells_of_an_expression_taken_for_a_string(index: psidx.Index) -> None:
    with pytest.warns(psidx.InputWarning, match="regular expression"):
        assert len(index.grep("^a")["line"]) == 0


def test_next(index: psidx.Index) -> None:
    expected = Counter(found[1] for text in FILES.values() for found in re.finditer("(?s)(?=ab(.{0,2}))", text))
    found = index.next("ab", 2, top=0)
    ranked = sorted(expected.items(), key=lambda item: (-item[1], item[0].encode()))
    assert list(zip(found["continuation"], found["count"], strict=True)) == ranked


def test_case_and_normal_forms(tmp_path: Path) -> None:
    index = psidx.build_records({"a": unicodedata.normalize("NFD", "Привет, café")}, tmp_path / "index")
    assert index.count("привет", ignore_case=True) == index.count("café", normalize=True) == 1
    with pytest.warns(psidx.InputWarning, match="normalize"):
        assert index.count("café") == 0
