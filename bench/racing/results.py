"""The figures so far, in a JSON file that each run updates cell by cell."""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path

from .running import require, say

# Figures that were taken together, and so may be compared.
Cell = dict[str, float]

CORPORA = ("chrx", "bacteria", "markers", "pangenome", "english", "source", "versions")
DNA = ("chrx", "bacteria", "markers", "pangenome")
PROFILES = ("small", "balanced", "fast")
MACHINE = "machine"


class Results:
    def __init__(self, path: Path) -> None:
        self.path = path
        saved = json.loads(path.read_text()) if path.exists() else {}
        self.setting: dict[str, str] = saved.get("setting", {})
        self.origins: dict[str, str] = saved.get("origins", {})
        self.cells: dict[str, Cell] = saved.get("cells", {})
        self.binaries: dict[str, str] = saved.get("binaries", {})

    def get(self, corpus: str, name: str) -> Cell:
        """An empty cell if it has not been measured."""
        return self.cells.get(f"{corpus}/{name}", {})

    def each(self, name: str) -> Iterator[tuple[str, Cell]]:
        """The corpora on which this has been measured, with their cells."""
        return ((corpus, cell) for corpus in CORPORA if (cell := self.get(corpus, name)))

    def check_for_report(self) -> None:
        require(bool(self.cells), f"{self.path} holds no figures: measure first")
        if (binaries := len(set(self.binaries.values()))) > 1:
            say(f"warning: the figures come from {binaries} different builds of psidx")

    def put(self, corpus: str, name: str, cell: Cell, psidx: Path) -> None:
        """`psidx` is the command that was measured."""
        self.cells[f"{corpus}/{name}"] = cell
        self.binaries[f"{corpus}/{name}"] = hashlib.sha256(psidx.read_bytes()).hexdigest()[:12]
        draft = self.path.with_suffix(".part")
        saved = {"setting": self.setting, "origins": self.origins, "cells": self.cells, "binaries": self.binaries}
        draft.write_text(json.dumps(saved, indent=1))
        draft.rename(self.path)
