"""Ctrl-C, and exiting while a daemon thread is inside a call."""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from types import FrameType

import pytest
from clusters import letters

import psidx

pytestmark = pytest.mark.usefixtures("in_own_folder")


@pytest.fixture(scope="module")
def dna(tmp_path_factory: pytest.TempPathFactory) -> psidx.Index:
    path = tmp_path_factory.mktemp("dna") / "index"
    return psidx.build_records({"r": letters(b"ACGT", 500_000, 1)}, path, sequences=True, sample=1024)


@pytest.fixture(scope="module")
def text(tmp_path_factory: pytest.TempPathFactory) -> psidx.Index:
    path = tmp_path_factory.mktemp("text") / "index"
    return psidx.build_records({"t": "\n".join(letters(b"abcdefg ", 2000, line) for line in range(500))}, path)


@pytest.mark.parametrize("task", ["count", "locate", "grep", "next", "build", "words"])
def test_signals_are_heard_during_a_call(dna: psidx.Index, text: psidx.Index, task: str) -> None:
    """A thread, which needs the GIL, sends each signal once the last was heard. Only the third ends the call."""
    Path("part.txt").write_text(letters(b"abcdefg \n", 1_000_000, 2))
    subprocess.run("gzip part.txt && cat $(yes part.txt.gz | head -n 100) > all.txt.gz", shell=True, check=True)
    calls: dict[str, Callable[[], object]] = {
        "count": lambda: dna.count_many(["NNNNNNNNNNNNACGTACGT"] * 100_000, mismatches=2),
        "locate": lambda: dna.locate_many(["A", "C"] * 10),
        "grep": lambda: text.grep(r"([abc].{30}){14}", regex=True, threads=1),
        "next": lambda: text.next(list("abcdefg"), 40, top=0),
        "build": lambda: psidx.build("all.txt.gz", "never", memory="64M"),
        "words": lambda: psidx.WordIndex.build("all.txt.gz", "never"),
    }
    heard: list[str] = []
    senders: list[threading.Timer] = []

    def send_soon() -> None:
        senders.append(threading.Timer(0.001, os.kill, (os.getpid(), signal.SIGINT)))
        senders[-1].start()

    def hear(_signal: int, _frame: FrameType | None) -> None:
        heard.append(task)
        if len(heard) == 3:
            raise KeyboardInterrupt
        send_soon()

    before = signal.signal(signal.SIGINT, hear)
    try:
        with pytest.raises(KeyboardInterrupt):
            send_soon()
            calls[task]()
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        for sender in senders:
            sender.join()
        signal.signal(signal.SIGINT, before)
    assert not Path("never").exists()


DAEMON = """
import sys, threading, time
import psidx
index = psidx.open(sys.argv[1])
def work():
    while True:
        {call}
for _ in range(3):
    threading.Thread(target=work, daemon=True).start()
class SlowExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)
slow_exit = SlowExit()
time.sleep(0.3)
"""


@pytest.mark.parametrize(
    "call",
    [
        "index.count('a')",
        "index.next('a', 40, top=0)",
        "index.grep('abc')",
        "index.verify()",
        "psidx.build_records({'a': 'text' * 9999}, str(threading.get_ident()))",
    ],
)
def test_python_exits_cleanly_under_a_daemon_thread(text: psidx.Index, call: str) -> None:
    result = subprocess.run(
        [sys.executable, "-c", DAEMON.format(call=call), text.path], capture_output=True, timeout=120
    )
    assert (result.returncode, result.stderr) == (0, b"")
