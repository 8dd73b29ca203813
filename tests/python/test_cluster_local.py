"""The cluster that psidx-cluster starts for itself."""

import asyncio
import os
from pathlib import Path

import pytest
from clusters import run
from distributed import Client, Security
from distributed.comm.core import connect

import psidx
from psidx.cluster.local import Shares, local_cluster

pytestmark = pytest.mark.usefixtures("in_own_folder")


def test_it_builds_and_searches() -> None:
    Path("in.fa").write_text(">a\nTTGACCATGCAAGG\n>b\nCTTACGATCCGACC\n")
    run("psidx-cluster build in.fa -o shards --shard-size 20 --local 2")
    assert run("psidx-cluster count shards GACC --local 1") == (0, "GACC\t2\n", "")


def test_its_ports_need_its_own_key() -> None:
    async def ask(address: str, security: Security) -> object:
        channel = await connect(address, timeout=1, **security.get_connection_args("client"))
        await channel.write({"op": "identity", "reply": True})
        answer = await channel.read()
        await channel.close()
        return answer

    with local_cluster(1) as cluster, Client(cluster) as client:
        (worker,) = client.scheduler_info()["workers"].items()
        for address in (cluster.scheduler_address, worker[0], worker[1]["nanny"]):
            assert address.startswith("tls://127.0.0.1:")
            assert asyncio.run(ask(address, cluster.security))
            for scheme, security in (("tls", Security.temporary()), ("tcp", Security())):
                with pytest.raises(OSError):
                    asyncio.run(ask(address.replace("tls", scheme), security))


def test_it_keeps_to_the_memory_of_a_job(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "700")
    shares = Shares.of_this_machine()
    assert (shares.workers, 0 < shares.memory < 700 << 20) == (1, True)
    with pytest.raises(psidx.MemoryLimitError, match="--local"):
        Shares.of_this_machine(8)


def test_it_keeps_to_the_cores_of_a_job() -> None:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(cores)])
    try:
        assert Shares.of_this_machine()[:2] == (1, 1)
    finally:
        os.sched_setaffinity(0, cores)
