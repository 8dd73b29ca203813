"""psidx-cluster on storage that fails for a moment, shows files late, or is built anew."""

import os
import shutil
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest
from clusters import Cluster, letters, run, wait_until
from distributed import Client

import psidx
from psidx import _core
from psidx.cluster import building, patience, querying

pytestmark = pytest.mark.usefixtures("in_own_folder")

RECORDS = [letters(b"ACGT", 900, number) for number in range(4)]
OCCURRENCES = sum(bases.count("GATC") for bases in RECORDS) * 2  # It is its own reverse complement.


class Storage:
    """Spoils a file until psidx has failed on it, and has paused to try again."""

    def __init__(self) -> None:
        self.spoiled: list[tuple[Path, Path]] = []
        self.mended: list[int] = []

    def spoil(self, path: Path, is_missing: bool) -> None:
        aside = Path(path.name).absolute()
        path.rename(aside)
        if not is_missing:
            path.symlink_to(path.name)  # It is there, but to open it is an IoError.
        self.spoiled.append((aside, path))

    def mend(self, _seconds: float) -> None:
        while self.spoiled:
            aside, path = self.spoiled.pop()
            assert aside.exists()
            self.mended.append(aside.replace(path).stat().st_ino)


@pytest.fixture
def storage(in_own_folder: None, monkeypatch: pytest.MonkeyPatch) -> Storage:
    Path("in.fa").write_text("".join(f">r{number}\n{bases}\n" for number, bases in enumerate(RECORDS)))
    faults = Storage()
    monkeypatch.setattr(patience, "sleep", faults.mend)
    return faults


@pytest.fixture(scope="module")
def client() -> Iterator[Client]:
    """Its one worker is a thread of this process, so that it meets the same storage."""
    where = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with Client(processes=False, n_workers=1, threads_per_worker=1, **where) as made:
        yield made


def shard_files() -> list[Path]:
    return sorted(Path("shards").absolute().glob("*.psidx"))


def inodes() -> list[int]:
    return sorted(path.stat().st_ino for path in shard_files())


def followed_by(first: Callable[..., Any], then: Callable[..., None]) -> Callable[..., Any]:
    def both(*arguments: Any) -> Any:
        result = first(*arguments)
        then(*arguments)
        return result

    return both


@pytest.mark.parametrize("is_missing", [False, True])
def test_a_worker_keeps_a_shard_that_it_cannot_open_at_once(
    client: Client, storage: Storage, monkeypatch: pytest.MonkeyPatch, is_missing: bool
) -> None:
    spoiling = followed_by(_core.build_slice, lambda *arguments: storage.spoil(arguments[3], is_missing))
    monkeypatch.setattr(_core, "build_slice", spoiling)
    assert building.build(client, "in.fa", "shards", 1000).count("GATC") == OCCURRENCES
    assert sorted(storage.mended) == inodes()


def test_a_lasting_fault_is_an_error_that_deletes_nothing(
    client: Client, storage: Storage, monkeypatch: pytest.MonkeyPatch
) -> None:
    building.build(client, "in.fa", "shards", 1000)
    before = inodes()
    storage.spoil(shard_files()[1], is_missing=False)
    with monkeypatch.context() as patch, pytest.raises(psidx.IoError, match="shard-00001"):
        patch.setenv("PSIDX_PATIENCE", "0")
        building.build(client, "in.fa", "shards", 1000)
    reports: list[str] = []
    building.build(client, "in.fa", "shards", 1000, reports.append)
    assert (reports, len(storage.mended), inodes()) == (["4 shards, 4 built already"], 1, before)


def test_the_client_waits_to_see_what_workers_built(
    client: Client, storage: Storage, monkeypatch: pytest.MonkeyPatch
) -> None:
    def hide_all(*_: object) -> None:
        for path in shard_files() if not storage.mended else ():
            storage.spoil(path, is_missing=True)

    monkeypatch.setattr(building.FolderBuild, "run_all", followed_by(building.FolderBuild.run_all, hide_all))
    assert building.build(client, "in.fa", "shards", 1000).count("GATC") == OCCURRENCES
    assert sorted(storage.mended) == inodes()


def test_a_worker_waits_to_see_the_shards_of_a_query(client: Client, storage: Storage) -> None:
    index = building.build(client, "in.fa", "shards", 1000)
    storage.spoil(shard_files()[2], is_missing=True)
    assert [counts.tolist() for counts in querying.count(client, index, [["GATC"]])] == [[OCCURRENCES]]
    assert len(storage.mended) == 1


def test_a_worker_never_answers_from_another_index(
    client: Client, storage: Storage, monkeypatch: pytest.MonkeyPatch
) -> None:
    old = building.build(client, "in.fa", "shards", 1000)
    Path("in.fa").write_text(">r\nGATC\n")
    building.build(client, "in.fa", "shards", 1000)
    monkeypatch.setenv("PSIDX_PATIENCE", "0")
    with pytest.raises(psidx.FormatError, match="another index"):
        list(querying.count(client, old, [["GATC"]]))


def test_the_command_waits_to_see_a_shard(cluster: Cluster, storage: Storage, monkeypatch: pytest.MonkeyPatch) -> None:
    building.build(cluster.client, "in.fa", "shards", 1000)
    query = f"psidx-cluster count shards GATC --scheduler {cluster.address}"
    storage.spoil(shard_files()[2], is_missing=True)
    with monkeypatch.context() as patch:
        patch.setenv("PSIDX_PATIENCE", "0")
        assert "shard-00002" in run(query, 2).stderr
    mending = threading.Timer(1, storage.mend, [0])
    mending.start()
    assert run(query).stdout == f"GATC\t{OCCURRENCES}\n"
    mending.join()


def test_workers_release_deleted_shards(cluster: Cluster, storage: Storage) -> None:
    def mapped_shards() -> list[str]:
        maps = "".join(Path(f"/proc/{process}/maps").read_text() for process in cluster.workers().values())
        return [line for line in maps.splitlines() if os.path.join(os.getcwd(), "shards") in line]

    where = f"--scheduler {cluster.address}"
    run(f"psidx-cluster build in.fa -o shards --shard-size 1000 {where}")
    assert run(f"psidx-cluster count shards GATC {where}").stdout == f"GATC\t{OCCURRENCES}\n"
    assert mapped_shards()
    Path("in.fa").write_text(">r\nGATC\n")
    run(f"psidx-cluster build in.fa -o shards --shard-size 1000 {where}")
    wait_until(lambda: not mapped_shards())
    assert run(f"psidx-cluster count shards GATC {where}").stdout == "GATC\t2\n"
    assert mapped_shards()
    shutil.rmtree("shards")
    wait_until(lambda: not mapped_shards())
