"""A program of bench/micro as an entrant. It checks and times itself, and the harness reads its counters."""

import json
from typing import Any

from .contest import Contest, Entrant, Result
from .timer import require
from .workspace import Workspace


def contest(work: Workspace, name: str, program: str, *options: str, environment: str = "LC_ALL=C") -> Contest:
    command = ["env", environment, str(work.program(f"micro/{program}")), "--benchmark_format=json", *options]
    return Contest(name, {program: Entrant(command, answer=None)}, runs=1)


def counters(results: dict[str, Result]) -> dict[str, dict[str, Any]]:
    """By the benchmark's name, less its number of iterations. Of repetitions, the median counts."""
    (result,) = results.values()
    found = {}
    for row in json.loads(result.output)["benchmarks"]:
        require(not row.get("error_occurred"), f"{row['run_name']}: {row.get('error_message')}")
        if row.get("aggregate_name", "median") == "median":
            found[row["run_name"].partition("/iterations:")[0]] = row
    return found
