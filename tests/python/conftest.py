from collections.abc import Iterator
from pathlib import Path

import pytest
from clusters import Cluster, cluster_on_loopback


@pytest.fixture
def in_own_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def cluster(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Cluster]:
    with cluster_on_loopback(tmp_path_factory.mktemp("cluster")) as started:
        yield started
