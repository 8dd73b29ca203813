"""The figures so far, in a JSON file that each run updates cell by cell."""

import json
from pathlib import Path

# Figures that were taken together, and so may be compared.
Cell = dict[str, float]

CORPORA = ("chrx", "bacteria", "markers", "english", "source", "versions", "pangenome")
DNA = ("chrx", "bacteria", "markers", "pangenome")
MACHINE = "machine"


class Results:
    def __init__(self, path: Path) -> None:
        self.path = path
        saved = json.loads(path.read_text()) if path.exists() else {}
        self.setting: dict[str, str] = saved.get("setting", {})
        self.cells: dict[str, Cell] = saved.get("cells", {})
        self.binaries: dict[str, str] = saved.get("binaries", {})

    def get(self, corpus: str, name: str) -> Cell:
        """An empty cell if it has not been measured."""
        return self.cells.get(f"{corpus}/{name}", {})

    def put(self, corpus: str, name: str, cell: Cell, binary: str) -> None:
        """`binary` identifies the psidx that was measured."""
        self.cells[f"{corpus}/{name}"] = cell
        self.binaries[f"{corpus}/{name}"] = binary
        draft = self.path.with_suffix(".part")
        saved = {"setting": self.setting, "cells": self.cells, "binaries": self.binaries}
        draft.write_text(json.dumps(saved, indent=1))
        draft.rename(self.path)
