"""A scheduler and two workers, each in a network namespace of its own, where a worker dies at its work.

A bridge in the scheduler's namespace joins the three, and nothing joins them to the machine's own network.
"""

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import pytest
from clusters import letters, run, wait_until

pytestmark = pytest.mark.usefixtures("in_own_folder")

HOSTS = {"head": "10.0.0.1", "survivor": "10.0.0.2", "victim": "10.0.0.3"}
SCHEDULER = f"tcp://{HOSTS['head']}:8786"

# The kernel kills this worker as it writes its first shard.
DIES_BUILDING = """
import resource, signal
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))
"""
# This one is killed within its second task of a query, when it has searched but not replied.
DIES_SEARCHING = """
import itertools, os, signal
from psidx import _core
def answer(*arguments, search=_core.answer, calls=itertools.count(1)):
    reply = search(*arguments)
    if next(calls) == 2:
        os.kill(os.getpid(), signal.SIGKILL)
    return reply
_core.answer = answer
"""


class Network:
    def __init__(self, cleanup: contextlib.ExitStack) -> None:
        self.cleanup = cleanup
        self.names = {host: f"psidx-{os.getpid()}-{host}" for host in HOSTS}
        for name in self.names.values():
            run(f"ip netns add {name}")
            cleanup.callback(run, f"ip netns delete {name}")
            run(f"ip -n {name} link set lo up")
        head = self.names["head"]
        run(f"ip -n {head} link add wire type bridge")
        for host, name in self.names.items():
            if name != head:
                run(f"ip -n {head} link add {host} type veth peer name wire netns {name}")
                run(f"ip -n {head} link set {host} master wire up")
            run(f"ip -n {name} address add {HOSTS[host]}/24 dev wire")
            run(f"ip -n {name} link set wire up")

    def inside(self, host: str) -> str:
        return f"ip netns exec {self.names[host]}"

    def start(self, host: str, role: str, *options: str) -> subprocess.Popen[bytes]:
        own = ["--host", HOSTS[host], "--no-dashboard", "--dashboard-address", f"{HOSTS[host]}:0"]
        words = [*self.inside(host).split(), sys.executable, "-B", "-m", f"distributed.cli.dask_{role}", *own, *options]
        with open(f"{host}.log", "w") as log:
            process = self.cleanup.enter_context(subprocess.Popen(words, stderr=log))
        self.cleanup.callback(process.kill)
        return process

    def start_worker(self, host: str, preload: str = "") -> subprocess.Popen[bytes]:
        Path(f"{host}.py").write_text(preload)
        options = ["--no-nanny", "--nthreads", "1", "--memory-limit", "2GB", "--local-directory", host]
        return self.start(host, "worker", SCHEDULER, *options, "--preload", f"{host}.py")


def wait_for_worker(host: str, process: subprocess.Popen[bytes]) -> None:
    log = Path(f"{host}.log")
    wait_until(lambda: process.poll() is not None or "Registered to" in log.read_text())
    assert process.poll() is None, log.read_text()


@pytest.fixture
def network(in_own_folder: None, monkeypatch: pytest.MonkeyPatch) -> Iterator[Network]:
    if os.geteuid() != 0:
        reason = "the test of network namespaces needs root"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    # So that no task is taken from the worker that is to die in it.
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__WORK_STEALING", "False")
    with contextlib.ExitStack() as cleanup:
        yield Network(cleanup)


def test_a_worker_dies_in_a_build_and_another_in_a_query(network: Network) -> None:
    head = network.start("head", "scheduler", "--port", "8786")
    survivor = network.start_worker("survivor")
    victim = network.start_worker("victim", DIES_BUILDING)
    records = [letters(b"ACGT", 50_000, number) for number in range(24)]
    Path("in.fa").write_text("".join(f">r{number % 20}\n{bases}\n" for number, bases in enumerate(records)))
    probes = (bases[start : start + 200] for bases in records for start in range(0, 49_000, 50))
    Path("probes.txt").write_text("\n".join(probes))
    run("psidx build in.fa -o whole")
    wait_for_worker("survivor", survivor)
    wait_for_worker("victim", victim)
    processes = ("self", head.pid, survivor.pid, victim.pid)
    assert len({os.readlink(f"/proc/{process}/ns/net") for process in processes}) == 4

    command = f"{network.inside('head')} psidx-cluster"
    run(f"{command} build in.fa -o shards --shard-size 100K -t 1 --scheduler {SCHEDULER}")
    assert victim.wait(10) == -signal.SIGXFSZ
    run("psidx verify shards")
    assert run("psidx records shards").stdout == run("psidx records whole").stdout

    victim = network.start_worker("victim", DIES_SEARCHING)
    expected = run("psidx locate whole -f probes.txt")
    assert expected.stdout.count("\n") == 24 * 980
    wait_for_worker("victim", victim)
    assert run(f"{command} locate shards -f probes.txt -t 1 --scheduler {SCHEDULER}") == expected
    assert victim.wait(10) == -signal.SIGKILL
    assert survivor.poll() is None
