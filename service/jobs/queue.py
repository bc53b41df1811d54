"""Queue entries, each written in the transaction that makes it necessary."""

from typing import Any
from uuid import UUID

import procrastinate
import sqlalchemy as sa
from procrastinate.jobs import Job as Entry
from sqlalchemy.ext.asyncio import AsyncConnection

# Each queue has workers of its own, so neither a study nor a slow callback keeps a small job waiting.
JOBS, STUDIES, OVERTAKING, CALLBACKS = "jobs", "studies", "overtaking", "callbacks"
RUN_STEP, CALL_BACK = "run_step", "call_back"
LAST_STEP = -1

# Writes through the caller's connection, so it never opens one.
_ENTRIES = procrastinate.App(connector=procrastinate.PsycopgConnector()).job_manager
_CURRENT_TURN = sa.text("""
    SELECT -coalesce(
        (SELECT max(priority) FROM procrastinate_jobs WHERE queue_name = :queue AND status = 'todo'),
        (SELECT min(priority) FROM procrastinate_jobs WHERE queue_name = :queue AND status = 'doing'),
        0
    )
""")


async def enqueue_step(connection: AsyncConnection, job_id: UUID, number: int, queue: str, turn: int) -> None:
    """The lowest turn is taken first."""
    await _defer(connection, _entry(RUN_STEP, queue, -turn, job_id=str(job_id), number=number))


async def current_turn(connection: AsyncConnection, queue: str) -> int:
    """The turn that is about to be taken, or else the latest that was. An idle queue starts again from 0."""
    return await connection.scalar(_CURRENT_TURN, {"queue": queue})


async def enqueue_callback(connection: AsyncConnection, job_id: UUID, subscriber: Any, event: str) -> None:
    """`event` is the subscriber's field that names where to call: successUri, failedUri or inProgressUri."""
    if subscriber and subscriber.get(event):
        await _defer(connection, _entry(CALL_BACK, CALLBACKS, 0, job_id=str(job_id), event=event))


async def requeue(connection: AsyncConnection, stalled: Entry) -> bool:
    """Replace a dead worker's entry by a new one, which that worker cannot close should it come back."""
    remove = sa.text("DELETE FROM procrastinate_jobs WHERE id = :id AND status = 'doing' RETURNING id")
    if not (await connection.execute(remove, {"id": stalled.id})).first():
        return False
    await _defer(connection, _entry(stalled.task_name, stalled.queue, stalled.priority, **stalled.task_kwargs))
    return True


def _entry(task: str, queue: str, priority: int, **arguments: Any) -> Entry:
    return Entry(task_name=task, queue=queue, priority=priority, task_kwargs=arguments, lock=None, queueing_lock=None)


async def _defer(connection: AsyncConnection, entry: Entry) -> None:
    driver = (await connection.get_raw_connection()).driver_connection
    await _ENTRIES.batch_defer_jobs_async([entry], connection=driver)
