"""`reefcast jobs`, which reaches every key's jobs."""

import asyncio
from collections.abc import Sequence
from pathlib import Path
from uuid import UUID

import sqlalchemy as sa

from service.cli.upkeep import existing_database, transaction
from service.database.connection import Database, connect
from service.database.keys import keys_named
from service.database.tables import api_keys, jobs
from service.jobs.status import UNFINISHED
from service.jobs.store import STATUS_COLUMNS, dismiss_job
from service.settings import SetupError


def list_jobs(key: str | None, status: str | None, process_id: str | None, limit: int, data_dir: Path | None) -> None:
    newest = sa.select(*STATUS_COLUMNS, api_keys.c.name).outerjoin(api_keys).order_by(jobs.c.created.desc())
    if status:
        newest = newest.where(jobs.c.status == status)
    if process_id:
        newest = newest.where(jobs.c.process_id == process_id)
    with transaction(data_dir) as connection:
        if key:
            newest = newest.where(jobs.c.key_id.in_(keys_named(connection, key)))
        found = connection.execute(newest.limit(limit)).all()
    for job in found:
        state = f"running {job.progress}%" if job.status == "running" else job.status
        print(f"{job.id}\t{job.created:%Y-%m-%d %H:%M}\t{job.name or '(no key)'}\t{job.process_id}\t{state}")


def cancel_jobs(job_ids: Sequence[UUID], data_dir: Path | None) -> None:
    """A finished job is left alone, since dismissing it would delete its result."""
    with existing_database(data_dir) as conninfo:
        with connect(conninfo) as connection:
            statuses = _statuses(connection, job_ids)
        asyncio.run(_dismiss(Database(conninfo), [job_id for job_id in job_ids if statuses[job_id] in UNFINISHED]))
    for job_id, status in statuses.items():
        print(f"Cancelled {job_id}." if status in UNFINISHED else f"{job_id} had already ended ({status}).")


async def _dismiss(database: Database, job_ids: Sequence[UUID]) -> None:
    for job_id in job_ids:
        await dismiss_job(database, job_id)
    await database.close()


def erase_jobs(job_ids: Sequence[UUID], data_dir: Path | None) -> None:
    with transaction(data_dir) as connection:
        statuses = _statuses(connection, job_ids)
        connection.execute(jobs.delete().where(jobs.c.id.in_(job_ids)))
    for job_id in statuses:
        print(f"Erased {job_id}, with its inputs, result and share links.")


def _statuses(connection: sa.Connection, job_ids: Sequence[UUID]) -> dict[UUID, str]:
    found = connection.execute(sa.select(jobs.c.id, jobs.c.status).where(jobs.c.id.in_(job_ids)))
    statuses = {job.id: job.status for job in found}
    if unknown := [str(job_id) for job_id in job_ids if job_id not in statuses]:
        raise SetupError(f"There is no job {', '.join(unknown)}, so nothing was changed. See `reefcast jobs list`.")
    return statuses
