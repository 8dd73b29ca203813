"""The server on loopback. Run as a program, this file is the client: it starts a server, and prints its figures."""

import http.client
import json
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

import race
from race import queries
from race.contest import PSIDX, Contest, Entrant, Results
from race.pages import figure, table
from race.timer import require
from race.workspace import Workspace

CLIENTS = 8
PAGE = 100


def contests(work: Workspace) -> Iterator[Contest]:
    chrx = work.corpus("chrx")
    client = ["env", f"PYTHONPATH={Path(race.__file__).parents[1]}", sys.executable, str(Path(__file__).resolve())]
    patterns = queries.to_count(work, chrx, 2000)[0]
    yield Contest("serve", {"psidx": Entrant([*client, PSIDX, chrx.index(), patterns], answer=None)}, runs=1)


def tables(results: Results) -> dict[str, str]:
    figures = json.loads(results["serve"]["psidx"].output)
    return {"serve": table(["on loopback", ""], ([name, figure(value)] for name, value in figures.items()))}


def ask(address: str, paths: list[str]) -> list[tuple[float, Any]]:
    """The seconds and the rows of each request, on one connection."""
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.netloc)
    headers = {"Authorization": f"Bearer {parse_qs(parts.query)['token'][0]}"}
    answers = []
    for path in paths:
        start = time.perf_counter()
        connection.request("GET", path, headers=headers)
        body = connection.getresponse().read()
        answers.append((time.perf_counter() - start, json.loads(body)["rows"]))
    return answers


def measure(psidx: str, index: str, file: str, address: str) -> dict[str, float]:
    def rows(*words: str) -> list[Any]:
        return [*map(json.loads, subprocess.check_output([psidx, words[0], index, "--json", *words[1:]]).splitlines())]

    api = f"/api/{Path(index).name}"
    counts = [f"{api}/count?pattern={pattern}" for pattern in Path(file).read_text().split()]
    alone = ask(address, counts)
    require([row for _, (row,) in alone] == rows("count", "-f", file), "the server's counts are not the command's")
    start = time.perf_counter()
    with ProcessPoolExecutor(CLIENTS) as clients:
        answered = sum(map(len, clients.map(ask, [address] * CLIENTS, [counts] * CLIENTS)))
    rate = answered / (time.perf_counter() - start)
    hits = rows("count", "AAAT")[0]["count"]
    offsets = [(hits - PAGE) * tenth // 10 for tenth in range(11)]
    pages = ask(address, [f"{api}/locate?pattern=AAAT&order=context&limit={PAGE}&offset={at}" for at in offsets])
    require(all(len(page) == PAGE for _, page in pages), "a page is short")
    return {
        "one count, median ms": 1e3 * statistics.median(seconds for seconds, _ in alone),
        f"counts a second, {CLIENTS} clients": rate,
        f"slowest page of {hits:,} hits, ms": 1e3 * max(seconds for seconds, _ in pages),
    }


if __name__ == "__main__":
    with subprocess.Popen([sys.argv[1], "serve", sys.argv[2], "--port", "0"], stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            print(json.dumps(measure(sys.argv[1], sys.argv[2], sys.argv[3], server.stdout.readline().decode().strip())))
        finally:
            server.terminate()
