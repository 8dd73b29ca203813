"""`locate --order context`, against a sort of the hits by the text that follows."""

import random
import tempfile
import unittest
from pathlib import Path
from typing import Any

from serving import command_rows, psidx


class ContextOrder(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.index = self.folder / "index.psidx"

    def check(self, records: dict[str, str], patterns: list[str], *options: str) -> None:
        def rank(hit: Any) -> Any:
            return patterns.index(hit["label"]), hit["strand"], records[hit["record"]][hit["start"] :][:60].encode()

        with self.subTest(patterns=patterns, options=options):
            by_position = command_rows("locate", self.index, *patterns, *options)
            self.assertTrue(by_position)
            words = ["locate", str(self.index), *patterns, *options, "--order", "context"]
            hits = command_rows(*words)
            self.assertEqual(sorted(map(str, hits)), sorted(map(str, by_position)))
            self.assertEqual(list(map(rank, hits)), sorted(map(rank, hits)))
            firsts = [hit for one in patterns for hit in [hit for hit in hits if hit["label"] == one][:3]]
            self.assertEqual(command_rows(*words, "--max-hits", "3"), firsts)

    def test_dna(self) -> None:
        chance = random.Random(1)
        repeat = "".join(chance.choices("ACGT", k=40))
        records = {name: repeat.join("".join(chance.choices("ACGT", k=1500)) for _ in range(8)) for name in "ab"}
        (self.folder / "dna.fa").write_text("".join(f">{name}\n{bases}\n" for name, bases in records.items()))
        for profile in ("balanced", "fast"):
            psidx("build", self.folder / "dna.fa", "-o", self.index, "--profile", profile)
            self.check(records, ["ACGT", "G", "T" * 30, "CANNTG"], "-C", "3")
            self.check(records, [repeat, "ACGTTGCA"], "-m", "2", "-C", "3")
            self.check(records, [repeat[:9] + repeat[10:], "ACGTTGCAAG"], "--edits", "2", "--best")
            self.check(records, [records["a"][-3:] + records["a"][:2]], "--circular", "-C", "3")

    def test_text(self) -> None:
        text = "".join(random.Random(1).choices("abAB \n", k=9000))
        (self.folder / "text").write_text(text)
        psidx("build", self.folder / "text", "-o", self.index, "--format", "text")
        self.check({command_rows("records", self.index)[0]["name"]: text}, ["ab", "b a"], "-i", "-C", "4")

    def test_more_matches_than_a_task_holds(self) -> None:
        bases = "".join(random.Random(1).choices("ACGT", k=50000))
        (self.folder / "dna.fa").write_text(f">a\n{bases}\n")
        psidx("build", self.folder / "dna.fa", "-o", self.index, "--profile", "fast")
        self.check({"a": bases}, ["ACGTA", "B" + "N" * 11, "GGCC"])
