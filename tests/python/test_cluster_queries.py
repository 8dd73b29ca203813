"""psidx-cluster prints what psidx prints for the same folder: results, warnings and status, under every option."""

import os
import pty
import re
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pytest
from clusters import Cluster, letters, outcome_of, run

from psidx.cluster import building

RECORDS = [letters(b"ACGT", 900, number) for number in range(6)]
GUIDE = RECORDS[0][100:120]
FAR_PRIMER = RECORDS[0][400:420][::-1].translate(str.maketrans("ACGT", "TGCA"))
# The guide is exact in the first and the last shard, and near in two between. Only one shard holds a gap.
RECORDS[1] += "-ACGTTGCA" + GUIDE[:9] + GUIDE[10:] + "TGG"
RECORDS[3] += GUIDE[:4] + ("A" if GUIDE[4] != "A" else "C") + GUIDE[5:] + "AGG"
RECORDS[5] += RECORDS[0][90:430]
NEAR = RECORDS[3][-23:-3]
ACROSS = RECORDS[4][-8:] + RECORDS[4][:8]
# Its stretches lie in different shards, within one another, and in several shards at once.
MOSAIC = RECORDS[4][10:60] + RECORDS[0][80:150] + RECORDS[2][5:45] + RECORDS[0][200:260]

QUERIES = [
    (0, "count dna GATTACA A 5'-GAC-3' GAYC A3 G-ACGT --strand forward --verify -t 1"),
    (0, "count dna GAYC A[CG]T -d --json -q"),
    (0, f"count dna {NEAR} {GUIDE} GATTA --by-record -m 1"),
    (0, f"count dna {NEAR} {GUIDE} GATTA --max-count 3 -m 1"),
    (0, f"count dna {NEAR} {GUIDE} --by-record --edits 2 --best"),
    (0, f"count dna {NEAR} {GUIDE} {ACROSS} -m 2 --best --circular=r1~2"),
    (0, f"count dna {GUIDE} --pam NGG --pam-side 3 --bulges 1 -m 1"),
    (0, "count dna -f sheet.csv --column bases --label name --encoding latin1 --circular"),
    (0, "count dna -f reads.fq --full-labels -f sheet.csv"),
    (0, "count protein MKWI RIELK WWXQR --il -d --strand both"),
    (0, r"count lines café 'cat\t' --escapes"),
    (0, "count lines -f rows.jsonl --field text -i --normalize"),
    (0, "count dna GAYC NNN --no-iupac --no-verify"),
    (0, "count dna GAYC ACG,T GATT --skip-bad"),
    (0, "count lines café --no-normalize"),
    (2, "count dna GAYC ACG,T"),
    (2, "count dna -f empty.txt -m 9"),
    (2, "count dna -f sheet.csv --il"),
    (2, "count lines cat -d"),
    (2, "count lines cat --field text"),
    (2, "count dna ACGT --circular=nowhere"),
    (2, "count nothing ACGT"),
    (0, "locate dna GATTA TTTTT -C 3 -B 1 --strand reverse --verify --plot plot.svg"),
    (0, "locate dna GATT GAYCC -d --max-hits 9 -A 2 --json -t 1"),
    (0, f"locate dna GATTACA {GUIDE} -m 1 --max-hits 5"),
    (0, f"locate dna {GUIDE} {NEAR} --edits 2 --best -q"),
    (0, f"locate dna {GUIDE} --pam NGG --pam-side 3 --bulges 1 -m 1 -C 2"),
    (0, "locate dna -f reads.fq --edits 2 --sam --circular --full-labels"),
    (0, "locate dna -f reads.fq --edits 2 --sam --best --max-hits 1"),
    (0, "locate dna -f sheet.csv --column 2 --label 1 --encoding latin1 --sam"),
    (0, "locate protein K.WWPQR.L MKWI --il"),
    (0, "locate lines -f rows.jsonl --field text -i --normalize -C 2 --chars"),
    (0, r"locate files '\xff' --escapes -C 2"),
    (2, "locate dna GATTA -f sheet.csv -f missing.txt"),
    (2, "locate dna -f reads.fq -f bad.txt"),
    (2, "locate dna GATTA --sam -C 1"),
    (0, f"mem dna {MOSAIC} {GUIDE} 3'-{MOSAIC[::-1]}-5' {MOSAIC[:30]}N{MOSAIC[30:]} -l 2 --verify"),
    (0, "mem dna -f reads.fq --full-labels --share -l 12 --strand forward -t 1 -q"),
    (0, "mem dna -f sheet.csv --column bases --label name --encoding latin1 -l 8 --json --skip-bad"),
    (0, r"mem lines 'a cat\tand the dog' --escapes -f rows.jsonl --field text -l 3"),
    (2, "mem dna GA,C"),
    (0, "grep lines cat -H -n -F --verify"),
    (0, "grep lines rare -C 3"),
    (0, "grep lines cat -m 2 -A 40 -t 1"),
    (0, "grep lines -e rare -e 'dog dog' -B 25 --json"),
    (0, "grep lines -c -w cat -m 7"),
    (0, "grep lines -c rare --exclude 0.txt"),
    (0, "grep lines -l CAFÉ -i --normalize"),
    (0, "grep lines -lE 'r.re|^$'"),
    (0, "grep lines -oE 'c[a-z]+' --include '[25].txt'"),
    (0, "grep lines -x -q 'rare bird'"),
    (0, "grep files cat -C 1"),
    (0, "grep files -c ''"),
    (0, "grep lines -v -h -e a -e o -2"),
    (0, "grep lines -f words.txt -S --vimgrep --color=always"),
    (0, "grep lines -L -Z rare -g '[2-7].txt'"),
    (0, "grep files -b --column cat texts/2.txt texts/7.txt"),
    (0, "grep lines -c café"),
    (1, "grep lines -qF ^cat"),
    (1, "grep lines -c café --no-normalize"),
    (1, "grep lines cat --include none"),
    (1, "grep lines -c cat -m 0"),
    (2, "grep lines ^cat"),
    (2, "grep lines cat texts/none.txt"),
    (2, "grep lines -E ("),
    (2, "grep dna ACGT"),
    (0, f"pcr dna CGCGGATCC{GUIDE} {FAR_PRIMER} --anneal 20 --fasta"),
    (0, f"pcr dna CGCGGATCC{GUIDE} {FAR_PRIMER}"),
    (0, f"pcr dna {GUIDE} {FAR_PRIMER} -m 1 --fasta --plot plot.svg"),
    (0, f"pcr dna {GUIDE} {NEAR}"),
    (0, f"pcr dna {GUIDE} {FAR_PRIMER} --summary --by-record --header --plot plot.svg"),
    (0, "count lines cat rare absent --matrix --source '!2.txt' --plot plot.svg"),
    (0, "count lines cat dog --by-source --max-count 9"),
    (0, "count lines cats --by-source -m 1 --best"),
    (0, "locate lines rare --source '[26].txt' --show source --header"),
    (0, "mem lines 'a dog rare bird' -l 4 --share --by-source"),
    (0, "mem lines 'a dog rare bird' -l 4 --source 6.txt"),
    (0, "grep lines rare -C 1 --show source"),
    (2, "count lines cat --source none"),
    (0, "next lines cat ' ' -n 3 --top 2"),
]


def lines_of_words(count: int, seed: int) -> str:
    words = ["cat", "cats", "dog", "the", "a", "and", "cat\t", "cafe\u0301", "\n"]
    return "".join(" ".join(row) + "\n" for row in np.random.default_rng(seed).choice(words, (count, 3)))


@pytest.fixture(scope="module")
def folder(cluster: Cluster, tmp_path_factory: pytest.TempPathFactory) -> Path:
    made = tmp_path_factory.mktemp("queries")
    reads = {"exact one": GUIDE, "near@": NEAR, "none": "ACNT" * 6, "round": ACROSS, "trimmed": "", "mosaic": MOSAIC}
    texts = {
        "dna.fa": "".join(f">r{number % 3}\n{bases}\n" for number, bases in enumerate(RECORDS)),
        "protein.fa": ">p\nMKWWPQRLEIK\n>q\nMKWLWWFQRE\n>r\nEEMKWIPF\n",
        "sheet.csv": f"Guides\nname,bases\ng,5'-{GUIDE}-3'\nacross,{ACROSS}\nclass,GA[CT]TAC\n",
        "reads.fq": "".join(f"@{name}\n{bases}\n+\n{'I' * len(bases)}\n" for name, bases in reads.items()),
        "words.txt": "rare\ndog dog\n",
        "rows.jsonl": '{"text": "CAFÉ cat"}\n{"text": "the dog"}\n',
        "bad.txt": "GA..C\n",
        "empty.txt": "",
        # In shards of lines, some files share a shard, and others span many.
        **{f"texts/{seed}.txt": lines_of_words(count, seed) for seed, count in enumerate([3, 2, 90, 1, 25, 40])},
        "texts/6.txt": "a dog\n" * 50 + "rare bird\n" + "a dog\n" * 50 + "rare\n",
        "texts/7.txt": "cat\rdog\rcat\r",
        "texts/8.txt": "dog\rcat\r" * 50,
    }
    (made / "texts").mkdir()
    for name, text in texts.items():
        (made / name).write_text(text)
    (made / "texts/9.txt").write_bytes(b"a \xff cat")
    with pytest.MonkeyPatch.context() as patch, pytest.warns(UserWarning):
        patch.chdir(made)
        building.build(cluster.client, "dna.fa", "dna", 1000, ungap=False)
        building.build(cluster.client, "protein.fa", "protein", 12)
        building.build(cluster.client, "texts", "lines", 200, format="lines")
        building.build(cluster.client, "texts", "files", 200, format="text")
    return made


@pytest.fixture(autouse=True)
def in_folder(folder: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(folder)


def taken_plot() -> bytes:
    plot = Path("plot.svg")
    drawn = plot.read_bytes() if plot.exists() else b""
    plot.unlink(missing_ok=True)
    return drawn


def assert_same(cluster: Cluster, query: str, status: int = 0) -> None:
    query = query.replace("5'", r"5\'").replace("3'", r"3\'")
    expected, plot = run(f"psidx {query}", status), taken_plot()
    assert expected.stdout or expected.stderr or " -q" in query or " -m 0" in query
    actual = outcome_of(f"psidx-cluster {query} --scheduler {cluster.address}")
    assert actual == expected._replace(stderr=expected.stderr.replace("psidx: error:", "psidx-cluster: error:"))
    assert taken_plot() == plot
    assert bool(plot) == ("--plot" in query)


@pytest.mark.parametrize(("status", "query"), QUERIES, ids=[query[:60] for _, query in QUERIES])
def test_it_prints_what_psidx_prints(cluster: Cluster, status: int, query: str) -> None:
    assert_same(cluster, query, status)


def test_many_batches_keep_their_order_and_note_once(cluster: Cluster) -> None:
    probes = (bases[start : start + 400] for _ in range(4) for bases in RECORDS for start in range(450))
    Path("many.txt").write_text("GA3C\n" + "\n".join(probes) + "\nGAT2C\n")
    assert_same(cluster, "count dna -f many.txt")
    assert_same(cluster, "locate dna -f many.txt --max-hits 1")
    assert_same(cluster, "locate dna -f many.txt -f missing.txt --sam", 2)


def options_of(command: str) -> set[str]:
    return set(re.findall(r"^  (?:-\w, |    )(--[\w-]+)", run(f"{command} --help").stdout, re.MULTILINE))


@pytest.mark.parametrize("subcommand", ["build", "count", "locate", "mem", "grep", "pcr", "next"])
def test_it_has_every_option_of_psidx(subcommand: str) -> None:
    own = {"--local", "--scheduler", "--shard-size"}
    expected = options_of(f"psidx {subcommand}")
    assert "--json" in expected
    assert options_of(f"psidx-cluster {subcommand}") - own == expected


def test_version() -> None:
    assert run("psidx-cluster --version").stdout == run("psidx --version").stdout.replace("psidx", "psidx-cluster")


def on_terminal(line: str) -> bytes:
    reading, writing = pty.openpty()
    with open(reading, "rb", buffering=0) as terminal:
        subprocess.run(shlex.split(line), stdout=writing, env={"PATH": os.environ["PATH"]}, check=True, timeout=120)
        os.close(writing)
        return terminal.read(4096)


def test_a_terminal_gets_colour(cluster: Cluster) -> None:
    expected = on_terminal("psidx grep lines rare")
    assert b"\x1b[31mrare" in expected
    assert on_terminal(f"psidx-cluster grep lines rare --scheduler {cluster.address}") == expected


def test_a_closed_pipe_ends_it_quietly(cluster: Cluster) -> None:
    line = f"psidx-cluster locate dna A C -C 99 --scheduler {cluster.address} | head -n 1"
    result = run(f"bash -o pipefail -c '{line}'")
    assert (result.stdout.count("\n"), result.stderr) == (1, "")
