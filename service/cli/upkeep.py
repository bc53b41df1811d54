"""The operator's short commands on the database."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import sqlalchemy as sa

from service.database import keys
from service.database.backup import back_up, restore
from service.database.cluster import Cluster
from service.database.connection import connect
from service.database.embedded import open_database
from service.database.migrate import migrate
from service.database.tables import datasets
from service.jobs.store import prune_jobs
from service.settings import SetupError, load_settings


@contextmanager
def _transaction(data_dir: Path | None) -> Iterator[sa.Connection]:
    with open_database(load_settings(data_dir=data_dir)) as conninfo:
        migrate(conninfo)
        with connect(conninfo) as connection:
            yield connection


def migrate_database(data_dir: Path | None) -> None:
    with _transaction(data_dir):
        print("The database is up to date.")


def back_up_database(file: Path, data_dir: Path | None) -> None:
    settings = load_settings(data_dir=data_dir)
    if not settings.database_url and not Cluster(settings.data_dir).data.exists():
        raise SetupError(f"There is no database in {settings.data_dir} to back up. Check --data-dir.")
    with open_database(settings) as conninfo:
        back_up(conninfo, file)
    print(f"Backed up to {file}.")


def restore_database(file: Path, data_dir: Path | None) -> None:
    with open_database(load_settings(data_dir=data_dir)) as conninfo:
        restore(conninfo, file)
        migrate(conninfo)
    print(f"Restored from {file}.")


def prune(days: float, with_datasets: bool, data_dir: Path | None) -> None:
    before = datetime.now(UTC) - timedelta(days)
    with _transaction(data_dir) as connection:
        job_count = prune_jobs(connection, before)
        dataset_count = (
            connection.execute(datasets.delete().where(datasets.c.created < before)).rowcount if with_datasets else 0
        )
    print(f"Deleted {job_count} jobs and {dataset_count} datasets.")


def create_key(name: str, adopt: bool, data_dir: Path | None) -> None:
    with _transaction(data_dir) as connection:
        token = keys.create_key(connection, name, adopt)
    time.sleep(keys.MEMORY_SECONDS)
    print("Send this as `Authorization: Bearer ...`. It is not stored, so keep it now.", file=sys.stderr)
    print(token)


def list_keys(data_dir: Path | None) -> None:
    with _transaction(data_dir) as connection:
        for key in keys.list_keys(connection):
            state = f"revoked {key.revoked:%Y-%m-%d}" if key.revoked else "active"
            print(f"{key.id}\t{key.name}\tcreated {key.created:%Y-%m-%d}\t{state}")


def revoke_key(name: str, data_dir: Path | None) -> None:
    with _transaction(data_dir) as connection:
        keys.revoke_key(connection, name)
    time.sleep(keys.MEMORY_SECONDS)
    print(f"Revoked {name}.")
