"""A worker: takes entries from the queues, outlives the database, and revives dead workers' entries."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any
from uuid import UUID

import procrastinate
from procrastinate import JobContext, RetryStrategy
from procrastinate.exceptions import ConnectorException

from service.database.connection import Database
from service.jobs.callbacks import CALLBACK_RETRIES, call_back
from service.jobs.queue import CALL_BACK, CALLBACKS, JOBS, RUN_STEP, STUDIES, requeue
from service.jobs.runner import StepRunner
from service.settings import Settings

logger = logging.getLogger(__name__)

CALLBACKS_AT_ONCE = 4
# A notification is now and then missed, so the queue is also polled.
POLL_SECONDS = 0.5


@asynccontextmanager
async def working(database: Database, settings: Settings) -> AsyncIterator[None]:
    """Work until the block ends. Running jobs then get `drain_seconds`, after which they go back in the queue."""
    runner = StepRunner(database, settings)
    await runner.job_pool.fill()
    app = _queue_app(database, runner, settings)
    stopping = asyncio.Event()
    async with app.open_async():
        slots = {JOBS: settings.workers, STUDIES: settings.workers, CALLBACKS: CALLBACKS_AT_ONCE}
        tasks = [asyncio.create_task(_consume(app, queue, slots[queue], settings, stopping)) for queue in slots]
        tasks.append(asyncio.create_task(_revive_stalled(app, database, settings)))
        try:
            yield
        finally:
            stopping.set()
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
            runner.close()


def _queue_app(database: Database, runner: StepRunner, settings: Settings) -> procrastinate.App:
    pool: dict[str, Any] = {"min_size": 1, "max_size": 4, "timeout": 3, "reconnect_timeout": 2}
    app = procrastinate.App(connector=procrastinate.PsycopgConnector(conninfo=database.conninfo, **pool))

    # Tries are counted in the step itself, so the queue may always try again.
    @app.task(name=RUN_STEP, pass_context=True, retry=RetryStrategy(wait=1))
    async def run_step(context: JobContext, job_id: str, number: int) -> None:
        async def beat() -> None:
            with suppress(ConnectorException):
                await app.job_manager.update_heartbeat(context.job.worker_id or 0)

        await runner.run(UUID(job_id), number, beat)

    @app.task(name=CALL_BACK, retry=CALLBACK_RETRIES)
    async def send_callback(job_id: str, event: str) -> None:
        await call_back(database, settings, UUID(job_id), event)

    return app


async def _consume(app: procrastinate.App, queue: str, slots: int, settings: Settings, stopping: asyncio.Event) -> None:
    # Procrastinate's worker gives up when it loses the database, so it is started again until we stop.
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
                update_heartbeat_interval=settings.worker_timeout_seconds / 5,
                stalled_worker_timeout=10 * settings.worker_timeout_seconds,
            )
        except Exception as error:
            logger.warning("Lost the %s queue, and will try again: %s", queue, error.__cause__ or error)
        if not stopping.is_set():
            await asyncio.sleep(POLL_SECONDS)


async def _revive_stalled(app: procrastinate.App, database: Database, settings: Settings) -> None:
    timeout = settings.worker_timeout_seconds
    while True:
        try:
            for entry in await app.job_manager.get_stalled_jobs(seconds_since_heartbeat=timeout):
                async with database.transaction() as connection:
                    if await requeue(connection, entry):
                        logger.warning("Took back a dead worker's job", extra={"fields": entry.task_kwargs})
            if settings.health_file:
                settings.health_file.touch()
            await asyncio.sleep(timeout / 5)
        except Exception as error:
            logger.warning("Could not look for dead workers' jobs: %s", error.__cause__ or error)
            # No worker could send its heartbeat either, so give them time to.
            await asyncio.sleep(timeout / 2)
