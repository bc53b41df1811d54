"""A full disk is named, logged, and shown by /ready."""

import os
import subprocess
from contextlib import suppress

import pytest

from benchmarks.harness import wait_until
from tests.service.calling import Api


@pytest.fixture
def small_disk(tmp_path):
    (disk := tmp_path / "disk").mkdir()
    if os.geteuid() or subprocess.run(["mount", "-t", "tmpfs", "-o", "size=120m", "tmpfs", disk]).returncode:
        pytest.skip("Only root can make a small disk")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


def test_a_full_disk_is_named_and_the_service_recovers_with_room(small_disk, start):
    api = Api(start(data_dir=small_disk / "data", workers=0))
    table = "year,0,1\n" + "".join(f"{year},{year * 7919 % 1000},50\n" for year in range(1800, 2000))
    assert api.get("/ready").status_code == 200
    with suppress(OSError), (small_disk / "filler").open("wb", buffering=0) as filler:
        while True:
            filler.write(bytes(1_000_000))

    for reply in (api.get("/ready"), api.post("/datasets", content=table)):
        assert (reply.status_code, "disk is full" in reply.json()["detail"]) == (503, True)
    assert "disk is full" in api.service.log

    (small_disk / "filler").unlink()
    wait_until(lambda: api.get("/ready").is_success)
    assert api.post("/datasets", content=table).status_code == 201
