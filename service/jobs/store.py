"""Jobs as their owners see them: stored, read and dismissed."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any
from uuid import UUID

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from schemas.core.errors import ReefcastError
from service.database.connection import Database, Record
from service.database.tables import job_steps, jobs, owned_by, result_pieces
from service.jobs.pieces import Piece
from service.jobs.queue import LAST_STEP
from service.jobs.results import insert_pieces
from service.jobs.schedule import schedule_job
from service.jobs.status import UNFINISHED
from service.settings import Settings

# As PostgreSQL compresses them, which at best is to a hundredth.
MAX_SHORT_STORED_BYTES = 100_000
_DOCUMENTS = ("inputs", "result", "file_warnings", "lineage", "file_inputs")
STATUS_COLUMNS = [column for column in jobs.c if column.name not in _DOCUMENTS]

_INSERT = insert(jobs).on_conflict_do_nothing().returning(*STATUS_COLUMNS)
_BY_ID = sa.select(*STATUS_COLUMNS).where(jobs.c.id == sa.bindparam("job_id"))


class QueueFullError(ReefcastError):
    """The key has as many unfinished jobs as it may."""


async def store_finished(database: Database, values: dict[str, Any], pieces: Sequence[Piece]) -> Record | None:
    """Store a job that has already run. None means that its idempotency key is taken."""
    if not pieces:
        # The job may also be there already because the statement was sent twice.
        return await database.first(_INSERT, values) or await find_job(database, values["id"])
    async with database.transaction() as connection:
        if job := (await connection.execute(_INSERT, values)).first():
            await insert_pieces(connection, job.id, pieces)
        return job


async def store_queued(database: Database, values: dict[str, Any], settings: Settings) -> Record | None:
    """Store a job with its queue entry, all or nothing. None means that its idempotency key is taken."""
    most_queued = settings.max_queued_jobs
    async with database.transaction() as connection:
        # Holds back the key's other submissions, so that the count stays true.
        await connection.execute(sa.select(sa.func.pg_advisory_xact_lock(sa.func.hashtext(str(values["key_id"])))))
        unfinished = sa.select(sa.func.count()).where(owned_by(jobs, values["key_id"]), jobs.c.status.in_(UNFINISHED))
        if (await connection.execute(unfinished)).scalar_one() >= most_queued:
            raise QueueFullError(f"You have {most_queued} unfinished jobs, which is the limit. Wait, or dismiss some.")
        job = (await connection.execute(_INSERT, {**values, "status": "accepted"})).first()
        if job:
            numbers = (*range(job.chunk_count), LAST_STEP)
            steps = [{"job_id": job.id, "number": number, "is_queued": False} for number in numbers]
            await connection.execute(job_steps.insert(), steps)
            await schedule_job(connection, job, settings.workers)
        return job


async def find_job(database: Database, job_id: UUID) -> Record | None:
    return await database.first(_BY_ID, {"job_id": job_id})


async def find_by_idempotency_key(database: Database, key_id: UUID | None, idempotency_key: str) -> Record | None:
    same = sa.select(*STATUS_COLUMNS).where(owned_by(jobs, key_id), jobs.c.idempotency_key == idempotency_key)
    return await database.first(same)


async def read_short_inputs(database: Database, job_id: UUID) -> bytes | None:
    """None if they are long."""
    is_short = sa.func.pg_column_size(jobs.c.inputs) <= MAX_SHORT_STORED_BYTES
    found = await database.first(sa.select(jobs.c.inputs).where(jobs.c.id == job_id, is_short))
    return found.inputs if found else None


async def dismiss_job(database: Database, job_id: UUID) -> Record | None:
    """Its steps go with it, which is how a worker that is running one learns to stop."""
    now = sa.func.now()
    dismiss = jobs.update().where(jobs.c.id == job_id).returning(*STATUS_COLUMNS)
    finished = sa.func.coalesce(jobs.c.finished, now)
    cleared = {"result": sa.null(), "failure": None, "message": None, "piece_count": 0}
    async with database.transaction() as connection:
        job = await connection.execute(dismiss.values(status="dismissed", updated=now, finished=finished, **cleared))
        await connection.execute(job_steps.delete().where(job_steps.c.job_id == job_id))
        await connection.execute(result_pieces.delete().where(result_pieces.c.job_id == job_id))
        return job.first()


def prune_jobs(connection: sa.Connection, finished_before: datetime) -> int:
    return connection.execute(jobs.delete().where(jobs.c.finished < finished_before)).rowcount
