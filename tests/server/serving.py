"""What the server's tests share: a folder of indexes, and servers on loopback. PSIDX names the command."""

import contextlib
import http.client
import json
import os
import random
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, quote, urlencode, urlsplit

PSIDX = str(Path(os.environ["PSIDX"]).resolve())
PATIENCE = 120
MARKUP = "<img/src=x/onerror=window.pwned=1>"
MOTIF = "GATTACAGGCTTAACGTCCA"
PRIMERS = ("ACGGTCATTGCAAGTCCGTA", "TTGACCGATACGGCTAAGCT")
WORDS = "the white whale swam under a grey ship and café 鯨 sailors watched it from deck".split()  # noqa: SIM905


def psidx(*words: str | Path) -> str:
    result = subprocess.run([PSIDX, *words], capture_output=True, encoding="utf-8", timeout=PATIENCE)
    assert result.returncode == 0, result.stderr
    return result.stdout


def command_rows(*words: str | Path) -> list[Any]:
    return [json.loads(line) for line in psidx(*words, "--json").split("\n") if line]


def reverse_complement(bases: str) -> str:
    return bases[::-1].translate(str.maketrans("ACGT", "TGCA"))


def make_indexes(folder: Path) -> None:
    """dna.psidx, of three sources; text.psidx and text.words; and one that is full of markup."""
    chance = random.Random(1)

    def bases(count: int) -> str:
        return "".join(chance.choices("ACGT", k=count))

    for number, variant in enumerate([MOTIF, MOTIF[:4] + "C" + MOTIF[5:], reverse_complement(MOTIF)]):
        product = PRIMERS[0] + bases(200 + 150 * number) + reverse_complement(PRIMERS[1])
        name = f"chr{number}" if number < 2 else MARKUP
        fasta = f">{name}\n{bases(6000)}{variant}{bases(6000)}\n>plasmid{number}\n{bases(900)}{product}{bases(900)}\n"
        (folder / f"strain{number}.fa").write_text(fasta)
    psidx("build", *sorted(folder.glob("strain*.fa")), "-o", folder / "dna.psidx")

    (folder / "books").mkdir()
    for name in ("one.txt", "two.txt"):
        lines = (" ".join(chance.choices(WORDS, k=12)) + "\n" for _ in range(200))
        (folder / "books" / name).write_text("".join(lines), encoding="utf-8")
    psidx("build", folder / "books", "-o", folder / "text.psidx")
    psidx("words", "build", folder / "books", "-o", folder / "text.words")

    script = "</td></svg><script>window.pwned=1</script>"
    posts = [{"text": f"=1+1 {MARKUP} needle {script}", MARKUP: f'@SUM(1) "{script}'}, {"text": "-2 needle"}]
    (folder / "<b>posts.jsonl").write_text("".join(json.dumps(post) + "\n" for post in posts))
    psidx("build", folder / "<b>posts.jsonl", "--field", "text", "--keep", MARKUP, "-o", folder / "<i>markup.psidx")


class Server:
    def __init__(self, process: subprocess.Popen[str]) -> None:
        assert process.stdout
        self.process = process
        self.address = process.stdout.readline().strip()
        parts = urlsplit(self.address)
        assert parts.hostname == "127.0.0.1" and parts.port, self.address
        self.port = parts.port
        self.token = parse_qs(parts.query).get("token", [""])[0]
        self.authorization = {"Authorization": f"Bearer {self.token}"}

    def send(
        self, path: str, body: Any = None, headers: dict[str, str] | None = None, method: str = ""
    ) -> tuple[http.client.HTTPResponse, bytes]:
        """`headers` stand in place of the token."""
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)) as connection:
            method = method or ("GET" if body is None else "POST")
            connection.request(method, path, body, self.authorization if headers is None else headers)
            response = connection.getresponse()
            return response, response.read()

    def status(self, path: str, body: Any = None, headers: dict[str, str] | None = None, method: str = "") -> int:
        response, content = self.send(path, body, headers, method)
        assert response.status == 200 or list(json.loads(content)) == ["error"]
        return response.status

    def get(self, index: str, query: str, /, **parameters: Any) -> Any:
        return json.loads(self.send(f"/api/{quote(index)}/{query}?{urlencode(parameters, doseq=True)}")[1])

    def post(self, index: str, query: str, /, **parameters: Any) -> Any:
        return json.loads(self.send(f"/api/{quote(index)}/{query}", json.dumps(parameters))[1])


@contextlib.contextmanager
def serving(*words: str | Path, token: str = "") -> Iterator[Server]:
    """It must end cleanly, having written its token nowhere but in its address."""
    command = [PSIDX, "serve", *words, "--port", "0"]
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command, stdout=pipe, stderr=pipe, text=True, env={**os.environ, "PSIDX_TOKEN": token}
    ) as run:
        try:
            server = Server(run)
            yield server
            run.terminate()
            out, err = run.communicate(timeout=PATIENCE)
            assert run.returncode == 0 and not out, err
            assert not server.token or server.token not in err
        finally:
            run.kill()
