"""Queue entries, each written in the transaction that makes it necessary."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

import procrastinate
import sqlalchemy as sa
from procrastinate.jobs import Job as Entry
from sqlalchemy.ext.asyncio import AsyncConnection

# Each queue has workers of its own, so neither a study nor a slow callback keeps a small job waiting.
JOBS, STUDIES, CALLBACKS = "jobs", "studies", "callbacks"
RUN_STEP, CALL_BACK = "run_step", "call_back"
LAST_STEP = -1

# Writes through the caller's connection, so it never opens one.
_ENTRIES = procrastinate.App(connector=procrastinate.PsycopgConnector()).job_manager


async def enqueue_steps(connection: AsyncConnection, job_id: UUID, numbers: Iterable[int], queue: str) -> None:
    # Early chunks go first, so studies take turns and a small one overtakes a large one.
    entries = [_entry(RUN_STEP, queue, -number, job_id=str(job_id), number=number) for number in numbers]
    await _defer(connection, entries)


async def enqueue_callback(connection: AsyncConnection, job_id: UUID, subscriber: Any, event: str) -> None:
    """`event` is the subscriber's field that names where to call: successUri, failedUri or inProgressUri."""
    if subscriber and subscriber.get(event):
        await _defer(connection, [_entry(CALL_BACK, CALLBACKS, 0, job_id=str(job_id), event=event)])


async def requeue(connection: AsyncConnection, stalled: Entry) -> bool:
    """Replace a dead worker's entry by a new one, which that worker cannot close should it come back."""
    remove = sa.text("DELETE FROM procrastinate_jobs WHERE id = :id AND status = 'doing' RETURNING id")
    if not (await connection.execute(remove, {"id": stalled.id})).first():
        return False
    await _defer(connection, [_entry(stalled.task_name, stalled.queue, stalled.priority, **stalled.task_kwargs)])
    return True


def _entry(task: str, queue: str, priority: int, **arguments: Any) -> Entry:
    return Entry(task_name=task, queue=queue, priority=priority, task_kwargs=arguments, lock=None, queueing_lock=None)


async def _defer(connection: AsyncConnection, entries: list[Entry]) -> None:
    driver = (await connection.get_raw_connection()).driver_connection
    await _ENTRIES.batch_defer_jobs_async(entries, connection=driver)
