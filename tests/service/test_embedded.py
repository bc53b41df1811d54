"""The embedded PostgreSQL, and the operator's commands on it."""

import os
import shutil
import stat
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest

from benchmarks.harness import wait_until
from service.cli import upkeep
from service.database.cluster import packaged_program
from service.settings import SetupError
from tests.service.calling import APPRAISAL, Api, command, has_ended, operate, slow_fit


def postmaster(service):
    return next(child for child in psutil.Process(service.process.pid).children() if child.name() == "postgres")


def test_it_lives_in_a_private_folder_with_a_space_and_survives_any_kill(start, tmp_path):
    private = tmp_path / "my own"
    private.mkdir(0o700)
    accounts, settings = (
        Path("/etc/passwd").read_text(),
        {"data_dir": private / "reef data", "worker_timeout_seconds": 2},
    )
    api = Api(start(**settings))
    server = postmaster(api.service)
    assert not server.net_connections("inet")
    assert "Another Reefcast" in command("serve", "--port", 0, warm_up=False, **settings).stderr

    job = api.submit("leslie-fit", slow_fit())
    api.until(job, "running")
    api.service.kill(with_descendants=True)
    api = Api(start(**settings))
    api.until(job, "successful")

    postmaster(api.service).kill()
    wait_until(lambda: "starting it again" in api.service.log and api.get("/ready").is_success)
    api.until(api.submit("leslie-fit", APPRAISAL), "successful")

    orphans = api.service.descendants()
    api.service.kill()
    api = Api(start(**settings))
    assert api.get(job).json()["status"] == "successful"
    orphans += api.service.descendants()
    assert api.service.stop() == 0
    assert wait_until(lambda: all(map(has_ended, orphans)))
    assert stat.S_IMODE(private.stat().st_mode) == 0o700
    assert Path("/etc/passwd").read_text() == accounts


def test_backup_restore_and_prune(start, tmp_path, monkeypatch):
    monkeypatch.delenv("REEFCAST_DATABASE_URL", raising=False)
    api = Api(start(workers=0, express_seconds=60))
    job = api.finished_job("mpa-equilibrium", preset="example-map")
    waiting, backup = api.submit("leslie-fit", APPRAISAL), tmp_path / "reefcast.dump"
    assert command("backup", backup, data_dir=tmp_path / "data").returncode == 0
    with pytest.raises(SetupError, match="overwrites nothing"):
        upkeep.restore_database(backup, tmp_path / "data")
    assert command("restore", backup, data_dir=tmp_path / "copy").returncode == 0
    copy = Api(start(data_dir=tmp_path / "copy"))
    assert copy.get(f"{job}/results").content == api.get(f"{job}/results").content
    assert copy.get(f"{job}/layers/cells.geojson").json()["features"]
    copy.until(waiting, "successful")

    assert "Deleted 1 jobs" in command("prune", "--older-than", 0, data_dir=tmp_path / "data").stdout
    assert (api.get(job).status_code, api.get(waiting).status_code) == (404, 200)


@pytest.mark.parametrize(
    "words", ["prune --older-than 1", "backup x.dump", "keys list", "keys revoke ann", "jobs list"]
)
def test_a_mistyped_folder_or_database_is_refused_and_not_made(words, tmp_path, postgres):
    with pytest.raises(SetupError, match="no database in"):
        operate(None, *words.split(), "--data-dir", tmp_path / "typo")
    assert not (tmp_path / "typo").exists()
    with pytest.raises(SetupError, match="no tables"):
        operate(postgres.new_database(), *words.split())


def test_making_a_key_says_when_it_made_a_database_too(postgres):
    url = postgres.new_database()
    assert "a new, empty one was made" in operate(url, "keys", "create", "ann").stderr
    assert "empty" not in operate(url, "keys", "create", "bob").stderr


@pytest.mark.skipif(os.geteuid() != 0, reason="Only root can take another account's folder")
@pytest.mark.parametrize("inside", ["", "postgres"])
def test_root_leaves_another_accounts_folder_alone(inside, tmp_path):
    (folder := tmp_path / "data" / inside).mkdir(parents=True)
    shutil.chown(folder, "daemon")
    with pytest.raises(SetupError, match="account daemon"):
        operate(None, "keys", "create", "ann", "--data-dir", tmp_path / "data")
    assert folder.owner() == "daemon"
    assert not (tmp_path / "data" / "lock").exists()


def test_where_it_cannot_work_it_says_what_to_do(tmp_path):
    (tmp_path / "file").touch()
    said = command("migrate", data_dir=tmp_path / "file" / "data").stderr
    assert "--data-dir" in said
    assert "REEFCAST_DATABASE_URL" in said


@pytest.mark.skipif(os.geteuid() != 0, reason="The other tests already run as an ordinary user")
@pytest.mark.server
def test_it_runs_as_an_ordinary_user():
    if subprocess.run(["test", "-x", packaged_program("postgres")], user="nobody").returncode:
        pytest.skip("No ordinary user can read this checkout")
    script = """
import encodings.idna, os, pwd, sys, psycopg
from service.database.embedded import open_database
from service.settings import Settings
settings, nobody = Settings(data_dir=sys.argv[1], database_url=None), pwd.getpwnam("nobody")
os.setgroups([]); os.setgid(nobody.pw_gid); os.setuid(nobody.pw_uid)
with open_database(settings) as conninfo, psycopg.connect(conninfo) as connection:
    print(connection.execute("SELECT 6 * 7").fetchone()[0])
"""
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        Path(folder).chmod(0o777)
        done = subprocess.run([sys.executable, "-c", script, f"{folder}/reef data"], capture_output=True, text=True)
    assert done.stdout == "42\n", done.stderr
