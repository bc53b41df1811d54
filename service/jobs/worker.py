"""A worker: takes entries from the queues, outlives the database, and revives dead workers' entries."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any
from uuid import UUID

import procrastinate
from procrastinate import RetryStrategy
from procrastinate.jobs import Job as Entry

from service.database.connection import Database
from service.jobs.callbacks import CALLBACK_RETRIES, call_back
from service.jobs.queue import CALL_BACK, CALLBACKS, JOBS, OVERTAKING, RUN_STEP, STUDIES, requeue
from service.jobs.runner import StepRunner
from service.jobs.schedule import overtaking_slots
from service.jobs.steady import SteadyManager
from service.settings import Settings

logger = logging.getLogger(__name__)

CALLBACKS_AT_ONCE = 4
# A notification is now and then missed, so the queue is also polled.
POLL_SECONDS = 0.5
# A worker that is forgotten loses its jobs, so this must outlast any outage of the database.
FORGET_WORKER_SECONDS = 24 * 3600


@asynccontextmanager
async def working(database: Database, settings: Settings) -> AsyncIterator[None]:
    """Work until the block ends. Running jobs then get `drain_seconds`, after which they go back in the queue."""
    runner = StepRunner(database, settings)
    await runner.job_pool.fill()
    app = _queue_app(database, runner, settings)
    app.job_manager = manager = SteadyManager(app.connector, database)
    stopping = asyncio.Event()
    async with app.open_async():
        beating = asyncio.create_task(manager.keep_beating(settings.worker_timeout_seconds / 5))
        slots = {
            JOBS: settings.workers,
            STUDIES: settings.workers,
            OVERTAKING: overtaking_slots(settings),
            CALLBACKS: CALLBACKS_AT_ONCE,
        }
        tasks = [asyncio.create_task(_consume(app, queue, slots[queue], settings, stopping)) for queue in slots]
        tasks.append(asyncio.create_task(_revive_stalled(app, database, settings)))
        try:
            yield
        finally:
            stopping.set()
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
            beating.cancel()
            runner.close()


def _queue_app(database: Database, runner: StepRunner, settings: Settings) -> procrastinate.App:
    pool: dict[str, Any] = {"min_size": 1, "max_size": 4, "timeout": 3, "reconnect_timeout": 2}
    app = procrastinate.App(connector=procrastinate.PsycopgConnector(conninfo=database.conninfo, **pool))

    # Tries are counted in the step itself, so the queue may always try again.
    @app.task(name=RUN_STEP, retry=RetryStrategy(wait=1))
    async def run_step(job_id: str, number: int) -> None:
        await runner.run(UUID(job_id), number)

    @app.task(name=CALL_BACK, retry=CALLBACK_RETRIES)
    async def send_callback(job_id: str, event: str) -> None:
        await call_back(database, settings, UUID(job_id), event)

    return app


async def _consume(app: procrastinate.App, queue: str, slots: int, settings: Settings, stopping: asyncio.Event) -> None:
    # Procrastinate's worker gives up if it cannot reach the database as it starts, so it is tried until we stop.
    while not stopping.is_set():
        try:
            await app.run_worker_async(
                queues=[queue],
                name=queue,
                concurrency=slots,
                delete_jobs="always",
                install_signal_handlers=False,
                fetch_job_polling_interval=POLL_SECONDS,
                shutdown_graceful_timeout=settings.drain_seconds,
                stalled_worker_timeout=FORGET_WORKER_SECONDS,
            )
        except Exception as error:
            logger.warning("Lost the %s queue, and will try again: %s", queue, error.__cause__ or error)
        if not stopping.is_set():
            await asyncio.sleep(POLL_SECONDS)


async def _revive_stalled(app: procrastinate.App, database: Database, settings: Settings) -> None:
    timeout = settings.worker_timeout_seconds
    while True:
        try:
            for entry in await _stalled(app, timeout):
                async with database.transaction() as connection:
                    if await requeue(connection, entry):
                        logger.warning("Took back a dead worker's job", extra={"fields": entry.task_kwargs})
            if settings.health_file:
                settings.health_file.touch()
            await asyncio.sleep(timeout / 5)
        except Exception as error:
            logger.warning("Could not look for dead workers' jobs: %s", error.__cause__ or error)
            await asyncio.sleep(timeout / 5)


async def _stalled(app: procrastinate.App, timeout: float) -> list[Entry]:
    """After an outage every worker seems dead, so each is given half of the timeout to be heard from again."""
    suspects = {entry.id for entry in await app.job_manager.get_stalled_jobs(seconds_since_heartbeat=timeout / 2)}
    if not suspects:
        return []
    await asyncio.sleep(timeout / 2)
    silent = await app.job_manager.get_stalled_jobs(seconds_since_heartbeat=timeout)
    return [entry for entry in silent if entry.id in suspects]
