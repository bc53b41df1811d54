"""The operator's commands on the whole database."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import sqlalchemy as sa

from service.database.backup import back_up, restore
from service.database.cluster import Cluster
from service.database.connection import connect
from service.database.embedded import open_database
from service.database.migrate import is_empty, migrate
from service.database.tables import datasets
from service.jobs.store import prune_jobs
from service.settings import SetupError, load_settings


@contextmanager
def existing_database(data_dir: Path | None, *, upgrade: bool = True) -> Iterator[str]:
    """A mistyped folder or address is refused, where opening it would make a new, empty database."""
    settings = load_settings(data_dir=data_dir)
    if not settings.database_url and not Cluster(settings.data_dir).home.exists():
        raise SetupError(f"There is no database in {settings.data_dir}. Check --data-dir.")
    with open_database(settings) as conninfo:
        with connect(conninfo) as connection:
            if is_empty(connection):
                raise SetupError("This database has no tables of Reefcast's. Check REEFCAST_DATABASE_URL.")
        if upgrade:
            migrate(conninfo)
        yield conninfo


@contextmanager
def transaction(data_dir: Path | None) -> Iterator[sa.Connection]:
    with existing_database(data_dir) as conninfo, connect(conninfo) as connection:
        yield connection


def migrate_database(data_dir: Path | None) -> None:
    with open_database(load_settings(data_dir=data_dir)) as conninfo:
        was_empty = migrate(conninfo)
    print("Made a new, empty database. It is up to date." if was_empty else "The database is up to date.")


def back_up_database(file: Path, data_dir: Path | None) -> None:
    with existing_database(data_dir, upgrade=False) as conninfo:
        back_up(conninfo, file)
    print(f"Backed up to {file}.")


def restore_database(file: Path, data_dir: Path | None) -> None:
    if not file.is_file():
        raise SetupError(f"There is no file {file} to restore from.")
    with open_database(load_settings(data_dir=data_dir)) as conninfo:
        restore(conninfo, file)
        migrate(conninfo)
    print(f"Restored from {file}.")


def prune(days: float, with_datasets: bool, data_dir: Path | None) -> None:
    before, dataset_count = datetime.now(UTC) - timedelta(days), 0
    with transaction(data_dir) as connection:
        job_count = prune_jobs(connection, before)
        if with_datasets:
            dataset_count = connection.execute(datasets.delete().where(datasets.c.created < before)).rowcount
    print(f"Deleted {job_count} jobs and {dataset_count} datasets.")
