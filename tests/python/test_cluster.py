"""psidx-cluster against psidx on one index, with a real scheduler and workers on loopback."""

import json
import os
import re
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from clusters import Cluster, letters, run

import psidx
from psidx._core import Division
from psidx.cluster import building, querying
from psidx.cluster.dispatch import Dispatcher
from psidx.cluster.folder import locked_folder
from psidx.cluster.plan import InputFile, Survey, divide

pytestmark = pytest.mark.usefixtures("in_own_folder")


def assert_same_answers(where: str, *queries: str) -> None:
    assert run("psidx records shards").stdout == run("psidx records whole").stdout
    for query in queries:
        expected = run("psidx " + query.format("whole")).stdout
        assert expected
        assert run(f"psidx-cluster {query.format('shards')} {where}").stdout == expected


def test_a_worker_dies_in_a_build_and_another_in_a_query(cluster: Cluster) -> None:
    records = [letters(b"ACGT", 50_000 + 100 * number, number) for number in range(90)]
    Path("in.fa").write_text("".join(f">r{number % 70}\n{bases}\n" for number, bases in enumerate(records)))
    probes = (bases[start : start + 200] for bases in records for start in range(0, 49_000, 100))
    Path("probes.txt").write_text("\n".join(probes))
    run("psidx build in.fa -o whole")

    build = "psidx-cluster build in.fa -o shards --shard-size 200K -t 1"
    cluster.run_and_kill_a_worker(build, lambda: any(Path("shards").glob("*.psidx")))
    run("psidx verify shards")
    assert max(psidx.open(path).info()["symbols"] for path in Path("shards").glob("*.psidx")) <= 200 << 10

    query = "locate {} -f probes.txt -t 1"
    cluster.run_and_kill_a_worker("psidx-cluster " + query.format("shards"), lambda: os.path.getsize("out.txt"))
    assert Path("out.txt").read_text().splitlines() == run("psidx " + query.format("whole")).stdout.splitlines()

    where = f"--scheduler {cluster.address}"
    assert_same_answers(where, "count {} A --strand reverse GATTACA NNN", "locate {} GATTACAGATRA -d -m 1 -B 4 --json")
    limited = run(f"psidx-cluster locate shards GATTACA NNN --max-hits 3 {where}")
    assert len(set(limited.stdout.splitlines()) & set(run("psidx locate whole GATTACA").stdout.splitlines())) == 3
    assert limited.stdout.count("\n") == 3
    assert "more hits" in limited.stderr


def test_a_build_resumes_and_follows_its_inputs(cluster: Cluster) -> None:
    def stamps() -> dict[str, Any]:
        return {path.name: path.stat().st_mtime_ns for path in Path("shards").glob("*.psidx")}

    Path("texts").mkdir()
    for number in range(4):
        Path(f"texts/{number}.txt").write_bytes(b"a\tcat\xff.\n\n" * 30 + b"the end %d" % number)
    where = f"--scheduler {cluster.address}"
    build = f"psidx-cluster build texts -o shards --format lines --shard-size 150 {where}"
    run(build)
    before = stamps()
    lost, cut = sorted(before)[1:3]
    for name in (lost, "manifest"):
        Path("shards", name).unlink()
    os.truncate(Path("shards", cut), 100)
    assert f"{len(before) - 2} built already" in run(build).stderr
    assert {name for name, stamp in stamps().items() if stamp != before[name]} == {lost, cut}

    Path("texts/3.txt").write_text("Another cat")
    run(build)
    assert len(stamps()) == len(psidx.open("shards").info()["shards"])
    run("psidx build texts -o whole --format lines")
    assert_same_answers(where, r"locate {} --escapes '\tcat' ANOTHER . -i -C 1")


def test_dna_or_protein_is_settled_for_all_shards(cluster: Cluster) -> None:
    Path("a.fa").write_text(f">dna\n{letters(b'ACGT', 900, 1)}\n")
    Path("b.txt").write_text("\n")
    Path("c.fa").write_text(f">protein\n{letters(b'MELFPQ', 1100, 2)}\n>looks-like-dna\nGATC\n")
    where = f"--scheduler {cluster.address}"
    for command in ("psidx build", f"psidx-cluster build --shard-size 1000 {where}"):
        assert re.search(r"a\.fa.*c\.fa.*--alphabet", run(f"{command} a.fa c.fa -o never", 2).stderr)
    run("psidx build b.txt c.fa -o whole")
    run(f"psidx-cluster build b.txt c.fa -o shards --shard-size 1000 {where}")
    assert_same_answers(where, "locate {} GATC MEL")


def test_a_folder_is_chosen_from_as_psidx_does(cluster: Cluster) -> None:
    Path("tree/.git").mkdir(parents=True)
    files = {
        "a.c": "a cat",
        ".env": "cat",
        ".gitignore": "*.log",
        "b.log": "cat",
        "c.jsonl": '{"text": "", "k": "cat"}',
    }
    for name, text in files.items():
        Path("tree", name).write_text(text)
    Path("tree/a.c").chmod(0o600)
    where = f"--scheduler {cluster.address}"
    for options in ("", "--hidden --no-gitignore --no-follow"):
        run(f"psidx build tree -o whole {options}")
        notes = run(f"psidx-cluster build tree -o shards --shard-size 1K {options} {where}").stderr
        assert ("--hidden" in notes) == (not options)
        assert_same_answers(where, "grep {} cat")
    readable = [path.name for path in Path("shards").iterdir() if path.stat().st_mode & 0o044]
    assert readable in ([], ["psidx-inputs.json"])


def test_the_shards_of_other_inputs_are_replaced_only_by_force(cluster: Cluster) -> None:
    for name in "ab":
        Path(name).write_text(f"the text {name}")
    build = f"psidx-cluster build -o shards --shard-size 10 --scheduler {cluster.address}"
    run(f"{build} a")
    assert "--force" in run(f"{build} b", 2).stderr
    assert psidx.open("shards").name(0) == "a"
    run(f"{build} ./a b")
    run(f"{build} b --force")
    assert psidx.open("shards").records()["name"].tolist() == ["b"]
    with locked_folder(Path("shards"), force=False):
        assert "another build" in run(f"{build} b", 2).stderr
    Path("shards/manifest").chmod(0o444)
    assert "--force" in run(f"{build} b", 2).stderr
    run(f"{build} b --force")


def test_no_answer_comes_from_a_damaged_shard(cluster: Cluster) -> None:
    Path("in.fa").write_text("".join(f">r{number}\n{letters(b'ACGT', 90_000, number)}\n" for number in range(3)))
    where = f"--scheduler {cluster.address}"
    build = f"psidx-cluster build in.fa -o shards --shard-size 100K {where}"
    run(build)
    shard = max(Path("shards").glob("*.psidx"))
    damaged = bytearray(shard.read_bytes())
    damaged[len(damaged) // 2] ^= 1
    shard.write_bytes(damaged)
    refused = run(f"psidx-cluster count shards GATC {where}", 2)
    assert (refused.stdout, shard.name in refused.stderr) == ("", True)
    run(f"psidx-cluster count shards GATC --no-verify {where}")
    assert "2 built already" in run(build).stderr
    run(f"psidx-cluster count shards GATC {where}")


def test_every_way_of_searching_reaches_the_shards(cluster: Cluster) -> None:
    records = [letters(b"ACGT", 900, number) for number in range(4)]
    guide = records[0][100:118]
    records[1] += "-ACGTTGCA"
    records[2] += guide[:9] + guide[10:] + "TGG"
    records[3] += guide + "AGG"
    Path("in.fa").write_text("".join(f">r{number % 3}\n{bases}\n" for number, bases in enumerate(records)))
    across = records[3][-8:] + records[3][:8]
    Path("sheet.csv").write_text(f"Guides\nname,bases\ng,5'-{guide}-3'\nacross,{across}\n")
    where = f"--scheduler {cluster.address}"
    run("psidx build in.fa -o whole --no-ungap")
    run(f"psidx-cluster build in.fa -o shards --no-ungap --shard-size 1000 --profile fast {where}")
    assert psidx.open("shards").info()["profile"] == "fast"
    assert_same_answers(
        where,
        "locate {} -f sheet.csv --edits 2 --circular",
        "count {} -f sheet.csv --column bases --edits 2 --best --circular=r0~2",
        f"locate {{}} {guide} --pam NGG --bulges 1 -m 1 -C 2 --json",
        f"count {{}} {guide[:6]}-{guide[6:]} A[CG]T GAYC",
        "locate {} -f sheet.csv --edits 1 --sam",
        f"pcr {{}} {guide} {records[0][400:420][::-1].translate(str.maketrans('ACGT', 'TGCA'))} -m 1 --clamp 2",
        f"next {{}} GA {records[0][-9:]} -n 2 --top 3",
    )


def test_a_data_set_in_parquet(cluster: Cluster) -> None:
    Path("set").mkdir()
    for part in range(2):
        rows = [{"key": f"{part}-{row}", "body": f"жук {letters(b'abc', 20, row)}"} for row in range(30)]
        pq.write_table(pa.Table.from_pylist(rows), f"set/{part}.parquet", row_group_size=7)
    Path("set/README.md").write_text("About this set")
    assert "psidx[parquet]" in run("psidx build set/0.parquet -o never", 2).stderr
    psidx.build("set", "whole", field="body", id_field="key", include="*.parquet")
    where = f"--scheduler {cluster.address}"
    run(f"psidx-cluster build set -o shards --shard-size 500 --field body --id-field key --exclude *.md {where}")
    assert_same_answers(where, "locate {} abc У -i -C 1", "locate {} у -C 2 --chars")


def test_build_takes_the_options_of_psidx(cluster: Cluster) -> None:
    Path("set").mkdir()
    Path("set/a.jsonl").write_text('{"body": "one cat"}\n' * 9)
    Path("set/b.jsonl").write_text('{"title": "cats", "body": "two cats"}\n' * 9)
    Path("set/c.jsonl").write_text('{"body": "no cat"}\n')
    where = f"--scheduler {cluster.address}"
    options = "--field title --field body --exclude *.jsonl --include [ab].jsonl --sample 5 --memory 1G --psi runs"
    run(f"psidx build set -o whole {options}")
    built = run(f"psidx-cluster build set -o shards --shard-size 50 {options} --json -q {where}")
    info = psidx.open("shards").info()
    assert (json.loads(built.stdout), built.stderr) == ({"records": 18, "symbols": 180, "bytes": info["bytes"]}, "")
    assert (info["sample"], info["psi_encoder"]) == (5, "runs")
    assert_same_answers(where, "locate {} cat")
    Path("prose.txt").write_text("a cat")
    for inputs, unused in [("set --field body", "--field titel"), ("prose.txt", "--id-field key")]:
        assert unused in run(f"psidx build {inputs} {unused} -o never", 2).stderr
        assert unused in run(f"psidx-cluster build {inputs} {unused} -o unfinished --shard-size 50 {where}", 2).stderr


def test_the_functions_for_python(cluster: Cluster) -> None:
    Path("in.fa").write_text("".join(f">r{number % 3}\n{letters(b'ACGT', 900, number)}\n" for number in range(5)))
    with pytest.warns(psidx.InputWarning):
        whole = psidx.build("in.fa", "whole")
    with pytest.warns(psidx.InputWarning):
        shards = building.build(cluster.client, "in.fa", "shards", 1000)
    batches = [["GATTA", "A[CG]TTA"], ["CCCCCC"]] * 3
    counts = querying.count(cluster.client, shards, batches, mismatches=1, best=True)
    hits = querying.locate(cluster.client, shards, batches, context=2, circular="r0~2")
    for batch, some_counts, some_hits in zip(batches, counts, hits, strict=True):
        assert some_counts.tolist() == whole.count_many(batch, mismatches=1, best=True).tolist()
        expected = whole.locate_many(batch, context=2, circular="r0~2")
        assert {key: list(values) for key, values in some_hits.items()} == {
            key: list(values) for key, values in expected.items()
        }
    (limited,) = querying.locate(cluster.client, shards, [["GA", "TC"]], max_hits=2)
    assert limited["pattern"].tolist() == [0, 0, 1, 1]
    assert limited["start"].tolist() == shards.locate_many(["GA", "TC"], max_hits=2)["start"].tolist()
    with pytest.warns(psidx.InputWarning, match="skipped 1"):
        (named,) = querying.count(cluster.client, shards, [{"a": "GAYTA", "b": "12"}], skip_bad=True)
    assert named.tolist() == [whole.count("GAYTA"), 0]
    mosaic = {"mosaic": whole.extract(0, 10, 50) + whole.extract(4, 0, 30) + "N" * 30}
    (shares,) = querying.query(cluster.client, shards, "mem", [mosaic], share=True)
    assert (shares["label"].tolist(), shares["share"].tolist()) == (["mosaic"], [0.7])
    assert querying.sam(cluster.client, shards, ["GATTAC"]) == shards.sam(["GATTAC"])
    with pytest.raises(psidx.ArgumentError, match="force=True"):
        Path("other.fa").write_text(">o\nACGT\n")
        building.build(cluster.client, "other.fa", "shards", 1000)


@pytest.mark.parametrize(
    ("division", "parts"),
    [("by_worker", [(0, 2), (2, 3)]), ("by_shard", [(shard, 1) for shard in range(5)]), ("none", [(0, 5)])],
)
def test_each_shard_is_asked_once(cluster: Cluster, division: str, parts: list[tuple[int, int]]) -> None:
    dispatcher = Dispatcher(cluster.client, lambda part, _: (part.first_shard, part.shards))
    for _ in range(3):
        dispatcher.send(Path("shards"), 0, 5, Division[division], b"")
    assert [list(dispatcher.receive()) for _ in range(3)] == [parts] * 3


def test_errors_are_one_line(cluster: Cluster) -> None:
    Path("cut.fq").write_text("@r\nACGT\n+\nII")
    Path("in.fa").write_text(">r\nACGT\n")
    Path("in.txt").write_text("prose")
    for words, cause in [
        ("build cut.fq -o out --shard-size 1K", "cut.fq"),
        ("build in.fa in.txt -o out --shard-size 1K", "in.txt is text"),
        ("build - -o out --shard-size 1K", "regular file"),
        ("build in.fa -o . --shard-size 1K", "other files"),
        ("build in.fa -o out --shard-size big", "--shard-size"),
        ("count in.fa A", "in.fa"),
    ]:
        (line,) = run(f"psidx-cluster {words} --scheduler {cluster.address}", 2).stderr.splitlines()
        assert line.startswith("psidx-cluster: error: ")
        assert cause in line


def test_shards_end_at_the_ends_of_records() -> None:
    a, b = InputFile("a", 0, 0), InputFile("b", 0, 0)
    shards = divide([(a, Survey(True, [(1, 25), (2, 6), (3, 3)])), (b, Survey(True, [(1, 1), (4, 2)]))], 10)
    assert [(shard.files, shard.first_record, shard.records, shard.symbols) for shard in shards] == [
        ([a], 0, 1, 25),
        ([a, b], 1, 6, 10),
        ([b], 1, 4, 2),
    ]
