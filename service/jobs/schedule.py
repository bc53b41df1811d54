"""Which queue a job's steps wait in, and when their turn comes.

Turns follow start-time fair queueing (Goyal, Vin and Cheng 1996). A key's jobs take one turn after another,
while another key's next job starts from the turn that the queue has reached, and so passes their backlog.

Turns cannot help while long work holds every worker. A job that may meet this is first tried in a queue of its
own, for a few seconds. That finishes a short job, and a longer one then goes behind the others.
"""

import math

import sqlalchemy as sa
from sqlalchemy.ext.asyncio import AsyncConnection

from service.database.connection import Record
from service.database.tables import job_steps, jobs, owned_by
from service.jobs.queue import JOBS, LAST_STEP, OVERTAKING, STUDIES, current_turn, enqueue_step
from service.jobs.status import UNFINISHED
from service.settings import Settings

OVERTAKING_SECONDS = 5
MAX_OVERTAKING_A_KEY = 4
# What a study pays for the time that its chunks take.
TURNS_A_SECOND = 10

_IS_UNFINISHED = jobs.c.status.in_(UNFINISHED)


def overtaking_slots(settings: Settings) -> int:
    """Two at least, so that one long job which is being tried does not stop the rest."""
    return max(settings.workers, 2)


async def schedule_job(connection: AsyncConnection, job: Record, workers: int) -> None:
    """Queue a new job's first step."""
    queue = OVERTAKING if await _may_overtake(connection, job, workers) else _own_queue(job)
    await _join(connection, job, 0 if job.chunk_count else LAST_STEP, queue)


async def schedule_behind(connection: AsyncConnection, job: Record, number: int) -> None:
    """Move a job that was overtaking to the queue of its kind."""
    await _join(connection, job, number, _own_queue(job))


async def schedule_step(connection: AsyncConnection, job: Record, number: int) -> None:
    """Queue a later step of a study. A key's studies share one key's part of the workers' time."""
    is_queued = sa.select(job_steps.c.is_queued).where(job_steps.c.job_id == job.id, job_steps.c.number == number)
    # An earlier release queued all of a study's chunks at the start, but not its last step.
    if number != LAST_STEP and await connection.scalar(is_queued):
        return
    queue = job.queue or STUDIES
    chunk_seconds = job.engine_seconds / max(job.chunks_done, 1)
    sharing = await _count(connection, owned_by(jobs, job.key_id), jobs.c.queue == queue)
    cost = max(math.ceil(TURNS_A_SECOND * chunk_seconds * sharing), 1)
    await _enqueue(connection, job, number, queue, max(job.turn + cost, await current_turn(connection, queue)))


def _own_queue(job: Record) -> str:
    return STUDIES if job.chunk_count else JOBS


async def _may_overtake(connection: AsyncConnection, job: Record, workers: int) -> bool:
    """One study can hold every worker. Other jobs hold one each, and a key's own are left in their order."""
    if job.chunk_count:
        is_held_up = await _count(connection, jobs.c.chunk_count > 0, jobs.c.id != job.id, up_to=1) == 1
    else:
        enough, of_others = max(workers, 1), jobs.c.key_id.is_distinct_from(job.key_id)
        is_held_up = await _count(connection, jobs.c.chunk_count == 0, of_others, up_to=enough) == enough
    is_overtaking = (owned_by(jobs, job.key_id), jobs.c.queue == OVERTAKING)
    return is_held_up and await _count(connection, *is_overtaking) < MAX_OVERTAKING_A_KEY


async def _count(connection: AsyncConnection, *conditions: sa.ColumnElement[bool], up_to: int | None = None) -> int:
    """How many unfinished jobs meet the conditions."""
    matching = sa.select(jobs.c.id).where(_IS_UNFINISHED, *conditions).limit(up_to).subquery()
    return (await connection.execute(sa.select(sa.func.count()).select_from(matching))).scalar_one()


async def _join(connection: AsyncConnection, job: Record, number: int, queue: str) -> None:
    of_key = (_IS_UNFINISHED, owned_by(jobs, job.key_id), jobs.c.queue == queue)
    after_own = await connection.scalar(sa.select(sa.func.max(jobs.c.turn) + 1).where(*of_key))
    await _enqueue(connection, job, number, queue, max(after_own or 0, await current_turn(connection, queue)))


async def _enqueue(connection: AsyncConnection, job: Record, number: int, queue: str, turn: int) -> None:
    await connection.execute(jobs.update().where(jobs.c.id == job.id).values(queue=queue, turn=turn))
    if number != LAST_STEP:
        step = (job_steps.c.job_id == job.id, job_steps.c.number == number)
        await connection.execute(job_steps.update().where(*step).values(is_queued=True))
    await enqueue_step(connection, job.id, number, queue, turn)
