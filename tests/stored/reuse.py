"""reuse.py PSIDX: every stored index can be converted, added to, cut down and merged, and loses nothing on the way."""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
PSIDX = Path(sys.argv[1]).resolve()
# A record to add for each kind of content, as a file and as the text that it holds.
GUESTS = {
    "dna": ("guest.fa", ">guest\nTTGACCATGCAAGGCTTACGATCC\n", "TTGACCATGCAAGGCTTACGATCC"),
    "protein": ("guest.faa", ">guest\nMKWVTFISLLFLFSSAYSRG\n", "MKWVTFISLLFLFSSAYSRG"),
    "text": ("guest.txt", "a guest of honour", "a guest of honour"),
}


def rows(*words: str | Path) -> list[dict[str, object]]:
    output = subprocess.run([PSIDX, *words, "--json", "--quiet"], stdout=subprocess.PIPE, check=True).stdout
    return [json.loads(line) for line in output.splitlines()]


def texts(index: Path) -> list[dict[str, object]]:
    """Each record's bytes, without its name, which a merge may have to change."""
    return [{key: row[key] for key in row if key.startswith("text")} for row in rows("extract", index, "--all")]


def stored_indexes() -> Iterator[tuple[Path, str]]:
    for path in sorted([*HERE.glob("v*/*.psidx"), *HERE.glob("v*/shards")]):
        [info] = rows("info", path)
        if info["kind"] == "index":
            yield path, str(info["content"])


def check(old: Path, content: str, partner: Path, folder: Path) -> None:
    held = texts(old)
    assert any(record["text"] for record in held)
    new = folder / "new.psidx"

    rows("merge", old, "-o", new)
    assert texts(new) == held
    assert rows("records", new, "--headers") == rows("records", old, "--headers")

    name, file, text = GUESTS[content]
    (folder / name).write_text(file)
    if old.is_dir():
        rows("add", old, folder / name, "-o", new)
    else:
        shutil.copyfile(old, new)
        rows("add", new, folder / name)
    assert texts(new) == [*held, {"text": text}]
    [hit] = rows("locate", new, text)

    rows("remove", new, str(hit["record"]))
    assert texts(new) == held

    rows("merge", partner, old, "-o", new)
    assert texts(new) == texts(partner) + held


def main() -> None:
    oldest: dict[str, Path] = {}
    for old, content in stored_indexes():
        print(old.relative_to(HERE), flush=True)
        partner = oldest.setdefault(content, old)
        with tempfile.TemporaryDirectory() as folder:
            check(old, content, shutil.copyfile(partner, Path(folder, "partner.psidx")), Path(folder))
    assert oldest.keys() == GUESTS.keys()


if __name__ == "__main__":
    main()
