"""Who may ask, and how much."""

import contextlib
import http.client
import json
import random
import re
import select
import signal
import socket
import subprocess
import tempfile
import time
import unittest
from pathlib import Path
from typing import ClassVar

from serving import PATIENCE, PSIDX, Server, psidx, serving

COUNT = "/api/dna.psidx/count"
ONE_COUNT = f"{COUNT}?pattern=ACGT"
# It would take hours: each pattern has a hit nearly everywhere, and all of them are passed over.
ENDLESS = json.dumps({"pattern": ["N" * 6 + "A"] * 10000, "mismatches": 1, "context": 1000, "offset": 1 << 60})


class Guards(unittest.TestCase):
    index: ClassVar[Path]
    server: ClassVar[Server]

    @classmethod
    def setUpClass(cls) -> None:
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        (folder / "dna.fa").write_text(">chr\n" + "".join(random.Random(1).choices("ACGT", k=100000)) + "\n")
        cls.index = folder / "dna.psidx"
        psidx("build", folder / "dna.fa", "-o", cls.index, "--profile", "fast")
        cls.server = cls.enterClassContext(serving(cls.index, "--allow-host", "search.test"))

    def connect(self, server: Server, sent: str = "") -> socket.socket:
        connection = self.enterContext(socket.create_connection(("127.0.0.1", server.port), PATIENCE))
        connection.sendall(sent.encode())
        return connection

    def head(self, server: Server, path: str, more: str = "") -> str:
        return f"POST {path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {server.token}\r\n{more}"

    def status_on(self, connection: socket.socket) -> int:
        with contextlib.closing(http.client.HTTPResponse(connection)) as response:
            response.begin()
            response.read()
            return response.status

    def start_endless(self, server: Server) -> socket.socket:
        head = self.head(server, "/api/dna.psidx/locate", f"Content-Length: {len(ENDLESS)}\r\n\r\n")
        return self.connect(server, head + ENDLESS)

    def test_the_token(self) -> None:
        token = self.server.token
        self.assertRegex(self.server.address, r"^http://127\.0\.0\.1:\d+/\?token=[0-9a-f]{32}$")
        for path in ("/", "/api/indexes", ONE_COUNT, "/main.js", "/nothing"):
            self.assertEqual(self.server.status(path, headers={}), 401)
        for wrong in ("", token[:-1], token + token, token[:-1] + "g"):
            self.assertEqual(self.server.status(ONE_COUNT, headers={"Authorization": f"Bearer {wrong}"}), 401)
            self.assertEqual(self.server.status(f"/?token={wrong}", headers={}), 401)
        self.assertEqual(self.server.status(f"{ONE_COUNT}&token={token}", headers={}), 200)

    def test_the_page_folder_opens_nothing_else(self) -> None:
        page = self.server.send(f"/?token={self.server.token}", headers={})[1].decode()
        self.assertNotIn(self.server.token, page)
        (folder,) = re.findall(r'"(\w+)/main\.js"', page)
        self.assertEqual(self.server.status(f"/{folder}/main.js", headers={}), 200)
        self.assertEqual(self.server.status(f"/{folder}/..%2Fapi%2Findexes", headers={}), 404)
        self.assertEqual(self.server.status(f"/{folder}/../api/indexes", headers={}), 401)
        self.assertEqual(self.server.status(f"/api/indexes?token={folder}", headers={}), 401)

    def test_given_tokens(self) -> None:
        with serving(self.index, token="in/environment") as server:
            self.assertEqual((server.token, server.status(ONE_COUNT)), ("in/environment", 200))
        with serving(self.index, "--token", "a&b+c", token="other") as server:
            self.assertEqual((server.token, server.status(ONE_COUNT)), ("a&b+c", 200))
        with serving(self.index, "--no-token") as server:
            self.assertEqual((server.token, server.status(ONE_COUNT, headers={})), ("", 200))
            self.assertEqual(server.status(ONE_COUNT, headers={"Host": "other.test"}), 400)

    def test_hosts_and_sites(self) -> None:
        def status(headers: dict[str, str], method: str = "") -> int:
            return self.server.status(ONE_COUNT, None, self.server.authorization | headers, method)

        for host in ("localhost", "LocalHost:9000", "127.0.0.1:1", "[::1]:8765", "search.test"):
            self.assertEqual(status({"Host": host}), 200, host)
        for host in ("other.test", "localhost.other.test", "127.0.0.1.other.test:80", "localhost:1@other.test", ""):
            self.assertEqual(status({"Host": host}), 400, host)
        self.assertEqual(status({"Sec-Fetch-Site": "cross-site"}), 400)
        for method in ("OPTIONS", "PUT", "DELETE"):
            self.assertEqual(status({}, method), 400)

    def test_headers_of_answers(self) -> None:
        for path in ("/", ONE_COUNT, "/api/%0d%0aSet-Cookie:%20a/count"):
            response, _ = self.server.send(path, headers=self.server.authorization | {"Origin": "http://other.test"})
            self.assertIn("default-src 'none'", response.headers["Content-Security-Policy"])
            self.assertNotIn("unsafe", response.headers["Content-Security-Policy"])
            self.assertEqual(response.headers["Referrer-Policy"], "no-referrer")
            self.assertEqual(response.headers["X-Content-Type-Options"], "nosniff")
            self.assertFalse([name for name in response.headers if re.match("Access-Control|Set-Cookie", name)])

    def test_no_request_names_a_file(self) -> None:
        folder = self.index.parent
        before = sorted(folder.iterdir())
        for query in ("locate?pattern=ACGT", "extract?region=chr:1-9", "grep?pattern=A"):
            for name in ("file", "plot", "to", "bed", "output", "region_file", "pattern_file", "threads"):
                for file in ("dna.fa", "new.svg"):
                    self.assertEqual(self.server.status(f"/api/dna.psidx/{query}&{name}={folder / file}"), 400)
        for path in ("/dna.fa", "/api/dna.fa/count", "/api/.%2Fdna.psidx/count", "/api/dna.psidx/kmers?k=3"):
            self.assertEqual(self.server.status(path), 404)
        self.assertEqual(sorted(folder.iterdir()), before)

    def test_bad_parameters(self) -> None:
        for wrong in ("pattern=", "pattern=%zz", "pattern=%4", "limit=100001", "offset=-1", "best=maybe", "edits=9"):
            self.assertEqual(self.server.status(f"{ONE_COUNT}&{wrong}"), 400, wrong)
        for wrong in ("context=10001", "before=10001", "after_context=10001", "order=size", "sam=true"):
            self.assertEqual(self.server.status(f"/api/dna.psidx/locate?pattern=ACGTACGT&{wrong}"), 400, wrong)
        for body in ("{", "[]", "1", '{"pattern": [["A"]]}', '{"a": {}}', "{} {}", "{}\0{", "[" * 99999, b'"\xff"'):
            self.assertEqual(self.server.status(ONE_COUNT, body), 400, body[:20])
        self.assertEqual(self.server.status(COUNT), 400)
        self.assertEqual(self.server.status(f"{COUNT}?list=%1f%8b%08"), 400)
        self.assertEqual(self.server.status("/api/dna.psidx/pcr?forward=ACGTACGTACGTACGT"), 400)
        self.assertEqual(self.status_on(self.connect(self.server, "nonsense\r\n\r\n")), 400)

    def test_bodies_as_clients_send_them(self) -> None:
        form = self.server.authorization | {"Content-Type": "application/x-www-form-urlencoded"}
        expected = self.server.send(ONE_COUNT)[1]
        for body in (b"pattern=ACGT", b'\xef\xbb\xbf {"pattern": "ACGT", "edits": null}', iter([b"patt", b"ern=ACGT"])):
            self.assertEqual(self.server.send(COUNT, body, form)[1], expected)
        head = self.head(self.server, ONE_COUNT, "Expect: 100-continue\r\nContent-Length: 2\r\n\r\n")
        connection = self.connect(self.server, head)
        self.assertEqual(connection.recv(99), b"HTTP/1.1 100 Continue\r\n\r\n")
        for rest in ("{}", self.head(self.server, ONE_COUNT, "\r\n")):
            connection.sendall(rest.encode())
            self.assertEqual(self.status_on(connection), 200)

    def test_sizes(self) -> None:
        self.assertEqual(self.server.status(ONE_COUNT, b" " * (1 << 20)), 200)
        self.assertEqual(self.server.status(ONE_COUNT, b" " * ((1 << 20) + 1)), 413)
        self.assertEqual(self.server.status(ONE_COUNT, iter([b" " * 4096] * 257)), 413)
        self.assertEqual(self.server.status(ONE_COUNT + "A" * 40000), 413)
        many_headers = self.head(self.server, ONE_COUNT, "A: b\r\n" * 20000 + "\r\n")
        self.assertEqual(self.status_on(self.connect(self.server, many_headers)), 413)
        self.assertEqual(self.server.status(COUNT, json.dumps({"pattern": ["ACGT"] * 10001})), 413)
        self.assertEqual(self.server.status(COUNT, json.dumps({"list": "ACGTACGTACGT\n" * 10001})), 413)
        self.assertEqual(self.server.status("/api/dna.psidx/extract?" + "region=chr&" * 700), 413)

    def test_idle_and_slow_clients_hold_nobody_up(self) -> None:
        with serving(self.index) as server:
            first, *_ = (self.connect(server, "GET / HT" * (number % 2)) for number in range(300))
            self.assertEqual(server.status(ONE_COUNT), 200)
            self.assertEqual(first.recv(1), b"")

    def test_a_query_stops_at_its_time_and_its_memory(self) -> None:
        for options, cause in ((["--timeout", "0.2"], "time"), (["--memory", "1K"], "memory")):
            with serving(self.index, *options) as server:
                response, body = server.send("/api/dna.psidx/locate", ENDLESS)
                self.assertEqual(response.status, 503)
                self.assertIn(cause, json.loads(body)["error"])

    def test_heavy_queries(self) -> None:
        def await_status(status: int) -> None:
            deadline = time.monotonic() + PATIENCE
            while server.status(ONE_COUNT) != status:
                self.assertLess(time.monotonic(), deadline)

        with serving(self.index, "--timeout", "9999", "-t", "1") as server:
            heavy = [self.start_endless(server)]
            self.assertEqual(server.status(ONE_COUNT), 200)
            # Sixteen run and 64 wait, so the first to be answered is one that was turned away.
            heavy += [self.start_endless(server) for _ in range(80)]
            (refused, *_), _, _ = select.select(heavy, [], [], PATIENCE)
            self.assertEqual(self.status_on(refused), 503)
            for connection in heavy:
                connection.close()
            await_status(200)
            self.start_endless(server)
            self.assertEqual(server.status(ONE_COUNT), 200)
            server.process.send_signal(signal.SIGINT)
            self.assertEqual(server.process.wait(PATIENCE), 0)

    def test_it_refuses_to_start(self) -> None:
        for words, cause in (
            (["--port", str(self.server.port)], "--port 0"),
            (["--token", ""], "--token"),
            (["--token", "a", "--no-token"], "--no-token"),
            (["--timeout", "nan"], "seconds"),
            (["--host", "no address"], "--host"),
            ([str(self.index)], "also named"),
            ([str(self.index.with_name("dna.fa"))], "dna.fa"),
        ):
            command = [PSIDX, "serve", str(self.index), *words]
            result = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
            self.assertEqual((result.returncode, result.stdout), (2, ""))
            self.assertIn(cause, result.stderr)
