"""What the race ran on, and how fast its memory is."""

import json
import os
import platform
import re
from datetime import UTC, datetime
from pathlib import Path

from .contestants import Setup
from .measures import Cells
from .running import REPEATS, Command, run


def _found(pattern: str, text: str) -> str:
    match = re.search(pattern, text, re.MULTILINE)
    return match[1].strip() if match else "unknown"


def _printed(command: Command, pattern: str) -> str:
    return _found(pattern, run(command, {"LC_ALL": "C"}).output.decode())


def describe(rival_packages: list[str]) -> dict[str, str]:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    huge_pages = Path("/sys/kernel/mm/transparent_hugepage/enabled")
    huge_page_mode = _found(r"\[(\w+)\]", huge_pages.read_text() if huge_pages.exists() else "")
    rivals = run(["dpkg-query", "--show", "--showformat=${Package} ${Version}\n", *rival_packages]).output.decode()
    return {
        "date": datetime.now(UTC).date().isoformat(),
        "processor": _printed(["lscpu"], r"^Model name:(.*)"),
        "cores": f"{len(os.sched_getaffinity(0))} cores",
        "cache": _printed(["lscpu"], r"^\s*L3[^:]*:([^(\n]*)") + " of last-level cache",
        "memory": f"{memory / 2**30:.0f} GiB of memory",
        "hypervisor": "hypervisor " + _printed(["lscpu"], r"^\s*Hypervisor vendor:(.*)"),
        "huge pages": f"transparent huge pages {huge_page_mode}",
        "system": platform.freedesktop_os_release()["PRETTY_NAME"],
        "compiler": _printed([os.environ.get("CXX", "c++"), "--version"], r"(.+)"),
        "rivals": ", ".join(rivals.splitlines()),
    }


def memory_latency(setup: Setup) -> Cells:
    """Nanoseconds a random read, by the size of the array and the number of reads in flight."""
    command: Command = [
        setup.program("memory_bench"),
        "--benchmark_format=json",
        f"--benchmark_repetitions={REPEATS}",
    ]
    cells: dict[str, dict[str, float]] = {}
    for lap in json.loads(run(command).output)["benchmarks"]:
        if lap["run_type"] == "iteration":
            cell = cells.setdefault(f"memory {lap['mib']:.0f} MiB", {})
            reads, time = f"{lap['in_flight']:.0f}", 1e9 / lap["items_per_second"]
            cell[reads] = min(time, cell.get(reads, time))
    yield from cells.items()
