"""Run one step of a job in a child process, from its claim to its stored output."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, TypeVar
from uuid import UUID

from service import logs
from service.database.connection import UNAVAILABLE, Database
from service.jobs import steps, work
from service.jobs.children import STUDY_NICENESS, ChildDiedError, ChildPool
from service.jobs.failures import Failure, failure_from
from service.jobs.queue import LAST_STEP
from service.jobs.steps import Claim
from service.settings import Settings

logger = logging.getLogger(__name__)

T = TypeVar("T")

WATCH_SECONDS = 0.25


class StepRunner:
    def __init__(self, database: Database, settings: Settings) -> None:
        self.database, self.settings = database, settings
        self.job_pool = ChildPool(settings.workers, settings.max_job_memory_mb)
        self.study_pool = ChildPool(settings.workers, settings.max_job_memory_mb, STUDY_NICENESS)

    async def run(self, job_id: UUID, number: int, beat: Callable[[], Awaitable[None]]) -> None:
        """`beat` tells the queue that this worker lives, which the queue itself stops doing during a drain."""
        logs.job_id.set(str(job_id))
        while claim := await self._patiently(steps.claim_step, job_id, number):
            try:
                await self._run_claimed(claim, beat)
                return
            except ChildDiedError:
                logger.warning("The process running the job died")
            except asyncio.CancelledError:
                with suppress(*UNAVAILABLE):
                    await steps.hand_back_step(self.database, claim)
                raise

    def close(self) -> None:
        self.job_pool.close()
        self.study_pool.close()

    async def _run_claimed(self, claim: Claim, beat: Callable[[], Awaitable[None]]) -> None:
        start, shares_done = time.monotonic(), [0.0]
        computing = asyncio.create_task(self._compute(claim, lambda share: shares_done.__setitem__(0, share)))
        try:
            while not (await asyncio.wait([computing], timeout=WATCH_SECONDS))[0]:
                with suppress(*UNAVAILABLE):
                    if not await steps.keep_step(self.database, claim, shares_done[0]):
                        logger.info("Stopped work on a job that has ended or moved")
                        return
                    await beat()
        finally:
            computing.cancel()
        output, seconds = computing.result(), time.monotonic() - start
        await self._patiently(steps.complete_step, claim, output, seconds)
        if claim.number == LAST_STEP or isinstance(output, Failure):
            outcome = output.kind if isinstance(output, Failure) else "successful"
            logger.info("Job finished", extra={"fields": {"process": claim.job.process_id, "outcome": outcome}})

    async def _compute(self, claim: Claim, on_progress: Callable[[float], None]) -> bytes | Failure:
        job = claim.job
        call: tuple[Any, ...]
        if claim.number == LAST_STEP:
            chunks = await self._patiently(steps.chunk_outputs, job.id) if job.chunk_count else []
            call = (work.make_result, job.process_id, job.inputs, job.file_warnings, job.lineage, chunks)
        else:
            call = (work.run_chunk, job.process_id, job.inputs, claim.number)
        pool = self.study_pool if job.chunk_count else self.job_pool
        try:
            seconds_left = self.settings.max_job_seconds - job.engine_seconds
            return await pool.call(*call, seconds=seconds_left, on_progress=on_progress)
        except ChildDiedError:
            raise
        except Exception as error:
            return failure_from(error, self.settings)

    async def _patiently(self, action: Callable[..., Awaitable[T]], *arguments: Any) -> T:
        """Wait out a database that is down, rather than lose work that is done."""
        while True:
            try:
                return await action(self.database, *arguments)
            except UNAVAILABLE:
                await asyncio.sleep(0.5)
