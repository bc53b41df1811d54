"""Jobs as workers see them: steps to claim, keep and complete.

A step can be handed out twice, if its worker only seemed dead. Each claim therefore takes a new lease, and
only the latest lease may write. Every transaction locks the job's row first, so that none can deadlock.
"""

from dataclasses import dataclass
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa
from sqlalchemy.ext.asyncio import AsyncConnection

from service.database.connection import Database, Record
from service.database.tables import job_steps, jobs
from service.jobs.failures import MAX_TRIES, WORKER_LOST, Failure
from service.jobs.queue import LAST_STEP, STUDIES, enqueue_callback, enqueue_steps
from service.jobs.store import UNFINISHED

_NOW = sa.func.now()


@dataclass(frozen=True)
class Claim:
    job: Record
    number: int
    lease: UUID

    @property
    def is_held(self) -> sa.ColumnElement[bool]:
        steps = job_steps.c
        return sa.and_(steps.job_id == self.job.id, steps.number == self.number, steps.lease == self.lease)


async def claim_step(database: Database, job_id: UUID, number: int) -> Claim | None:
    """None if there is nothing left to do for this step."""
    lease = uuid4()
    async with database.transaction() as connection:
        unfinished = sa.select(jobs).where(jobs.c.id == job_id, jobs.c.status.in_(UNFINISHED))
        if not (job := (await connection.execute(unfinished.with_for_update(key_share=True))).first()):
            return None
        undone = (job_steps.c.job_id == job_id, job_steps.c.number == number, job_steps.c.output.is_(None))
        take = job_steps.update().where(*undone).values(lease=lease, tries=job_steps.c.tries + 1)
        if (tries := await connection.scalar(take.returning(job_steps.c.tries))) is None:
            return None
        if tries > MAX_TRIES:
            await _finish(connection, job, WORKER_LOST, seconds=0)
            return None
        if job.status == "accepted":
            await _update(connection, job, status="running", started=job.started or _NOW)
            await enqueue_callback(connection, job.id, job.subscriber, "inProgressUri")
    return Claim(job, number, lease)


async def chunk_outputs(database: Database, job_id: UUID) -> list[bytes]:
    chunks = sa.select(job_steps.c.output).where(job_steps.c.job_id == job_id, job_steps.c.number != LAST_STEP)
    return [row.output for row in await database.all(chunks.order_by(job_steps.c.number))]


async def keep_step(database: Database, claim: Claim, share_done: float) -> bool:
    """Record progress. False means stop: the job has ended, or the step has gone to another worker."""
    count = claim.job.chunk_count
    if not (count and claim.number == LAST_STEP):
        share = (jobs.c.chunks_done + share_done) / float(count or 1)
        percent = sa.func.least(sa.func.floor(100 * share), 99)
        behind = (jobs.c.id == claim.job.id, jobs.c.status == "running", jobs.c.progress < percent)
        await database.all(jobs.update().where(*behind).values(progress=percent, updated=_NOW).returning(jobs.c.id))
    return bool(await database.first(sa.select(job_steps.c.number).where(claim.is_held)))


async def complete_step(database: Database, claim: Claim, output: bytes | Failure, seconds: float) -> None:
    async with database.transaction() as connection:
        if not await _release(connection, claim):
            return
        if isinstance(output, Failure) or claim.number == LAST_STEP:
            await _finish(connection, claim.job, output, seconds)
            return
        this_step = (job_steps.c.job_id == claim.job.id, job_steps.c.number == claim.number)
        await connection.execute(job_steps.update().where(*this_step).values(output=output))
        done = jobs.c.chunks_done + 1
        progress = sa.func.greatest(jobs.c.progress, sa.func.least(100 * done // jobs.c.chunk_count, 99))
        spent = jobs.c.engine_seconds + seconds
        job = await _update(connection, claim.job, chunks_done=done, progress=progress, engine_seconds=spent)
        # Whoever finishes the last chunk queues the combining, so no worker ever waits for another.
        if job.chunks_done == claim.job.chunk_count:
            await enqueue_steps(connection, claim.job.id, [LAST_STEP], STUDIES)


async def hand_back_step(database: Database, claim: Claim) -> None:
    """For a worker that is shutting down: the try does not count against the job."""
    async with database.transaction() as connection:
        if await _release(connection, claim, tries=job_steps.c.tries - 1) and not claim.job.chunk_count:
            await _update(connection, claim.job, status="accepted", progress=0)


async def _release(connection: AsyncConnection, claim: Claim, **values: Any) -> bool:
    await connection.execute(sa.select(jobs.c.id).where(jobs.c.id == claim.job.id).with_for_update(key_share=True))
    return bool(
        (await connection.execute(job_steps.update().where(claim.is_held).values(lease=None, **values))).rowcount
    )


async def _update(connection: AsyncConnection, job: Record, **values: Any) -> Record:
    change = jobs.update().where(jobs.c.id == job.id).values(updated=_NOW, **values)
    return (await connection.execute(change.returning(jobs.c.chunks_done))).one()


def ending(output: bytes | Failure) -> dict[str, Any]:
    """The columns that say how a job ended."""
    if isinstance(output, Failure):
        return {"status": "failed", "failure": output.kind, "message": output.message.replace("\0", "")}
    return {"status": "successful", "progress": 100, "result": output}


async def _finish(connection: AsyncConnection, job: Record, output: bytes | Failure, seconds: float) -> None:
    await _update(connection, job, finished=_NOW, engine_seconds=jobs.c.engine_seconds + seconds, **ending(output))
    await connection.execute(job_steps.delete().where(job_steps.c.job_id == job.id))
    await enqueue_callback(
        connection, job.id, job.subscriber, "failedUri" if isinstance(output, Failure) else "successUri"
    )
