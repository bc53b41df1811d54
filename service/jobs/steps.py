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
from service.jobs.pieces import Packed
from service.jobs.queue import LAST_STEP, OVERTAKING, STUDIES, enqueue_callback
from service.jobs.results import insert_pieces
from service.jobs.schedule import schedule_behind, schedule_step
from service.jobs.status import UNFINISHED
from service.jobs.store import STATUS_COLUMNS

_NOW = sa.func.now()
_WAITING_AGAIN = "Waiting for a worker, to start again."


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
        elif job.message:
            await _update(connection, job, message=None)
        # A study has one chunk waiting at a time. It spreads over every free worker, and yet takes turns.
        if job.queue == STUDIES and 0 <= number < job.chunk_count - 1:
            await schedule_step(connection, job, number + 1)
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


async def complete_step(database: Database, claim: Claim, output: bytes | Packed | Failure, seconds: float) -> None:
    """A chunk's output is bytes, and the last step's is the packed result."""
    async with database.transaction() as connection:
        if not await _release(connection, claim):
            return
        if not isinstance(output, bytes):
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
            await schedule_step(connection, job, LAST_STEP)
        elif job.queue == OVERTAKING:
            await schedule_step(connection, job, claim.number + 1)


async def hand_back_step(database: Database, claim: Claim) -> None:
    """For a worker that is shutting down: the try does not count against the job."""
    async with database.transaction() as connection:
        await _hand_back(connection, claim)


async def stop_overtaking(database: Database, claim: Claim) -> None:
    """The job has proved too long to go ahead of others, so this step and the rest wait their turn."""
    async with database.transaction() as connection:
        if await _hand_back(connection, claim):
            await schedule_behind(connection, claim.job, claim.number)


async def _hand_back(connection: AsyncConnection, claim: Claim) -> bool:
    """The job stays `running`, since a status never goes back."""
    was_held = await _release(connection, claim, tries=job_steps.c.tries - 1)
    if was_held and not claim.job.chunk_count:
        await _update(connection, claim.job, message=_WAITING_AGAIN)
    return was_held


async def _release(connection: AsyncConnection, claim: Claim, **values: Any) -> bool:
    await connection.execute(sa.select(jobs.c.id).where(jobs.c.id == claim.job.id).with_for_update(key_share=True))
    return bool(
        (await connection.execute(job_steps.update().where(claim.is_held).values(lease=None, **values))).rowcount
    )


async def _update(connection: AsyncConnection, job: Record, **values: Any) -> Record:
    change = jobs.update().where(jobs.c.id == job.id).values(updated=_NOW, **values)
    return (await connection.execute(change.returning(*STATUS_COLUMNS))).one()


def ending(output: Packed | Failure) -> dict[str, Any]:
    """The columns that say how a job ended."""
    if isinstance(output, Failure):
        return {"status": "failed", "failure": output.kind, "message": output.message.replace("\0", "")}
    return {"status": "successful", "progress": 100, "result": output.head, "piece_count": len(output.pieces)}


async def _finish(connection: AsyncConnection, job: Record, output: Packed | Failure, seconds: float) -> None:
    await _update(connection, job, finished=_NOW, engine_seconds=jobs.c.engine_seconds + seconds, **ending(output))
    await connection.execute(job_steps.delete().where(job_steps.c.job_id == job.id))
    if isinstance(output, Packed):
        await insert_pieces(connection, job.id, output.pieces)
    event = "failedUri" if isinstance(output, Failure) else "successUri"
    await enqueue_callback(connection, job.id, job.subscriber, event)
