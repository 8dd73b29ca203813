"""Each endpoint against the command."""

import subprocess
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from json import loads
from pathlib import Path
from typing import Any, ClassVar
from xml.etree import ElementTree

from serving import MARKUP, MOTIF, PRIMERS, PSIDX, Server, command_rows, make_indexes, psidx, serving

NAMES = ["dna.psidx", "shards", "text.psidx", "text.words", "<i>markup.psidx"]


def as_words(parameters: dict[str, Any]) -> list[str]:
    words = []
    for name, given in parameters.items():
        for value in given if isinstance(given, list) else [given]:
            flag = "--" + name.replace("_", "-")
            is_operand = name in ("pattern", "region", "forward", "reverse")
            words.append(value if is_operand else flag if value is True else f"{flag}={value}")
    return words


def make_shards(folder: Path, *inputs: Path) -> None:
    folder.mkdir(exist_ok=True)
    shards = [folder / f"{path.stem}.psidx" for path in inputs]
    for path, shard in zip(inputs, shards, strict=True):
        if not shard.exists():
            psidx("build", path, "-o", shard)
    subprocess.run([Path(PSIDX).parent / "tests/write_manifest", folder, *shards], check=True)


class Endpoints(unittest.TestCase):
    folder: ClassVar[Path]
    server: ClassVar[Server]

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        make_indexes(cls.folder)
        make_shards(cls.folder / "shards", *sorted(cls.folder.glob("strain*.fa")))
        cls.server = cls.enterClassContext(serving(*(cls.folder / name for name in NAMES)))

    def agree(self, index: str, query: str, /, **parameters: Any) -> None:
        with self.subTest(index=index, query=query, parameters=parameters):
            command = ["words", query] if index.endswith(".words") else [query]
            rows = command_rows(*command, self.folder / index, *as_words(parameters))
            self.assertTrue(rows)
            for ask in (self.server.get, self.server.post):
                answer = ask(index, query, limit=100000, **parameters)
                self.assertEqual((answer.get("error"), answer.get("more")), (None, False))
                self.assertEqual(answer["rows"], rows)
            for offset, limit in ((0, 0), (0, 1), (len(rows) // 2, 7), (len(rows) - 1, 1), (len(rows) + 3, 1)):
                page = self.server.get(index, query, offset=offset, limit=limit, **parameters)
                self.assertEqual(page["rows"], rows[offset : offset + limit])
                self.assertEqual(page["more"], offset + limit < len(rows))

    def test_sequences(self) -> None:
        for index in ("dna.psidx", "shards"):
            self.agree(index, "count", pattern=["ACGT", f"5'-{MOTIF}-3'", "GATNACA"], strand="forward")
            self.agree(index, "count", pattern=[MOTIF, "AAAT"], mismatches=1, matrix=True)
            self.agree(index, "locate", pattern=["ACGTA", MOTIF], context=5, show="source", circular=True)
            self.agree(index, "locate", pattern=["ACGTA", MOTIF, "A" * 30, "GGCNC"], context=5, order="context")
            self.agree(index, "locate", pattern=["ACGTACG", MOTIF], order="context", mismatches=1, max_hits=40)
            self.agree(index, "locate", pattern="ACGTA", order="context", source="strain1")
            self.agree(index, "extract", region=["chr0:5-90", "plasmid1"], reverse_complement=True)
            self.agree(index, "records", headers=True)
            self.agree(index, "sources")
            self.agree(index, "next", pattern="ACG", length=2, top=0)
            self.agree(index, "mem", pattern=f"TTTTT{MOTIF}TTTTT{PRIMERS[0]}", min_length=15)
            self.agree(index, "pcr", forward=PRIMERS[0], reverse=PRIMERS[1], fasta=True)
            self.agree(index, "pcr", forward=PRIMERS[0], reverse=PRIMERS[1], summary=True)

    def test_text(self) -> None:
        self.agree("text.psidx", "locate", pattern="CAFÉ 鯨", ignore_case=True, context=9, order="context")
        self.agree("text.psidx", "grep", pattern=r"white \w+ ship", extended_regexp=True, context=1)
        self.agree("text.psidx", "grep", pattern="whale", count=True)
        self.agree("<i>markup.psidx", "locate", pattern="needle", context=99, show=MARKUP)
        self.agree("text.words", "count", pattern=["white whale", "none"])
        self.agree("text.words", "locate", pattern="white whale", context=2)
        self.agree("text.words", "find", pattern="whale", any=["ship", "boat"])
        self.agree("text.words", "overlap", pattern="a grey ship sank", words=2)

    def test_indexes(self) -> None:
        rows = [{"name": name, **command_rows("info", self.folder / name)[0]} for name in NAMES]
        for row in rows:
            del row["path"]
        self.assertEqual(loads(self.server.send("/api/indexes")[1]), {"rows": rows})

    def test_offered_queries(self) -> None:
        dna, words = (self.server.get(name, "queries")["queries"] for name in ("dna.psidx", "text.words"))
        self.assertEqual(" ".join(dna), "count extract grep locate mem next pcr records sources")
        self.assertEqual(" ".join(words), "count find locate overlap")
        self.assertIn("strand", dna["count"])
        self.assertNotIn("ignore_case", dna["count"])

    def test_lists_are_read_as_files_are(self) -> None:
        file = self.folder / "list.txt"
        for text in (f">a\n{MOTIF}\n>b\nACGT\n", f"\ufeffname,sequence\r\na,{MOTIF}\r\nb,ACGTACGTACGT\r\n"):
            file.write_bytes(text.encode())
            answer = self.server.post("dna.psidx", "count", list=text)
            self.assertEqual(answer["rows"], command_rows("count", self.folder / "dna.psidx", "-f", file))
            self.assertEqual((answer["labels"], answer["patterns"][0]), (["a", "b"], MOTIF))
        self.assertRegex(self.server.post("dna.psidx", "count", list="@a\nACGT\n+\nI\n")["error"], "^list")

    def test_the_default_limit(self) -> None:
        answer = self.server.get("dna.psidx", "locate", pattern="A")
        self.assertEqual((len(answer["rows"]), answer["more"]), (1000, True))

    def test_messages_name_parameters_and_no_paths(self) -> None:
        error = self.server.get("text.psidx", "grep", pattern=r"white\s+.*")["error"]
        self.assertIn("`extended_regexp=true`", error)
        self.assertRegex(self.server.get("dna.psidx", "extract", region="chr7")["error"], r"^dna\.psidx: ")
        self.assertIn("`max_hits=1`", self.server.get("dna.psidx", "locate", pattern="ACGT", max_hits=1)["notes"][0])

    def test_pictures_are_of_all_rows_and_hold_only_text(self) -> None:
        answers = [
            self.server.get("dna.psidx", "locate", pattern="ACGT", plot=True, limit=1, order="context"),
            self.server.get("dna.psidx", "count", pattern=["ACGT", "A"], plot=True, limit=1, matrix=True, by_record=1),
            self.server.get("dna.psidx", "pcr", forward=PRIMERS[0], reverse=PRIMERS[1], plot=True, limit=1),
        ]
        for answer in answers:
            self.assertEqual((len(answer["rows"]), answer["more"]), (1, True))
            tags = {node.tag.partition("}")[2] for node in ElementTree.fromstring(answer["picture"]).iter()}
            self.assertEqual(tags, {"svg", "rect", "text"})
            self.assertNotIn(self.folder.name, answer["picture"])
        self.assertEqual(
            answers[0]["picture"], self.server.get("dna.psidx", "locate", pattern="ACGT", plot=1)["picture"]
        )

    def test_many_clients(self) -> None:
        patterns = [MOTIF[start:end] for start in range(8) for end in range(9, 20)]
        with ThreadPoolExecutor(8) as clients:
            answers = clients.map(lambda one: self.server.get("shards", "count", pattern=one)["rows"][0], patterns)
            self.assertEqual(list(answers), command_rows("count", self.folder / "shards", *patterns))

    def test_a_replaced_index_is_followed(self) -> None:
        file, folder, books = self.folder / "live.psidx", self.folder / "live", self.folder / "live-books"
        books.mkdir()
        (books / "a.txt").write_text("whale")
        psidx("build", books, "-o", file)
        make_shards(folder, books / "a.txt")
        with serving(file, f"{folder}/") as server:
            counts = [f"/api/{index.name}/count?pattern=whale" for index in (file, folder)]
            self.assertEqual([loads(server.send(path)[1])["rows"][0]["count"] for path in counts], [1, 1])
            (books / "b.txt").write_text("whale whale")
            psidx("update", file)
            make_shards(folder, books / "a.txt", books / "b.txt")
            self.assertEqual([loads(server.send(path)[1])["rows"][0]["count"] for path in counts], [3, 3])
            self.assertEqual([row["records"] for row in loads(server.send("/api/indexes")[1])["rows"]], [2, 2])
            file.rename(self.folder / "away")
            self.assertEqual([server.status(path) for path in counts], [503, 200])
            (self.folder / "away").rename(file)
            self.assertEqual(server.status(counts[0]), 200)
