"""Run one step of a job in a child process, from its claim to its stored output."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, TypeVar
from uuid import UUID

from service import logs
from service.database.connection import UNAVAILABLE, Database, Record
from service.jobs import steps, work
from service.jobs.children import STUDY_NICENESS, ChildDiedError, ChildPool, Progress
from service.jobs.failures import Failure, failure_from
from service.jobs.pieces import Packed
from service.jobs.queue import LAST_STEP, OVERTAKING
from service.jobs.schedule import OVERTAKING_SECONDS, overtaking_slots
from service.jobs.steps import Claim
from service.settings import Settings

logger = logging.getLogger(__name__)

T = TypeVar("T")
Output = bytes | Packed | Failure

WATCH_SECONDS = 0.25
RETRY_SECONDS = 0.5


class TooLongToOvertakeError(Exception):
    """The job has used the time that it may spend ahead of others."""


class StepRunner:
    def __init__(self, database: Database, settings: Settings) -> None:
        self.database, self.settings = database, settings
        self.job_pool = ChildPool(settings.workers, settings.max_job_memory_mb)
        self.study_pool = ChildPool(settings.workers, settings.max_job_memory_mb, STUDY_NICENESS)
        self.overtaking_pool = ChildPool(overtaking_slots(settings), settings.max_job_memory_mb)

    async def run(self, job_id: UUID, number: int) -> None:
        """A step whose process dies is claimed again, until it has had all its tries."""
        logs.job_id.set(str(job_id))
        while claim := await self._patiently(steps.claim_step, job_id, number):
            try:
                await self._run_claimed(claim)
                return
            except ChildDiedError:
                logger.warning("The process running the job died")
            except TooLongToOvertakeError:
                await self._patiently(steps.stop_overtaking, claim)
                return
            except asyncio.CancelledError:
                with suppress(*UNAVAILABLE):
                    await steps.hand_back_step(self.database, claim)
                raise

    def close(self) -> None:
        for pool in (self.job_pool, self.study_pool, self.overtaking_pool):
            pool.close()

    async def _run_claimed(self, claim: Claim) -> None:
        start, progress = time.monotonic(), Progress()
        _limit_overtaking(claim.job, progress)
        computing = asyncio.create_task(self._compute(claim, progress))
        try:
            is_wanted = await self._watch(claim, computing, progress)
        finally:
            computing.cancel()
        if not is_wanted:
            logger.info("Stopped work on a job that has ended or moved")
            return
        output = computing.result()
        seconds = progress.cpu_seconds() if claim.job.queue == OVERTAKING else time.monotonic() - start
        await self._patiently(steps.complete_step, claim, output, seconds)
        if not isinstance(output, bytes):
            outcome = output.kind if isinstance(output, Failure) else "successful"
            logger.info("Job finished", extra={"fields": {"process": claim.job.process_id, "outcome": outcome}})

    async def _watch(self, claim: Claim, computing: asyncio.Task[Output], progress: Progress) -> bool:
        """Record progress until the work is done. False as soon as the step is no longer ours."""
        while True:
            await asyncio.wait([computing], timeout=WATCH_SECONDS)
            if computing.done():
                return True
            _limit_overtaking(claim.job, progress)
            with suppress(*UNAVAILABLE):
                if not await steps.keep_step(self.database, claim, progress.share_done):
                    return False

    async def _compute(self, claim: Claim, progress: Progress) -> Output:
        job = claim.job
        function, arguments = await self._work_of(claim)
        seconds_left = self.settings.max_job_seconds - job.engine_seconds
        try:
            return await self._pool_for(job).call(function, *arguments, seconds=seconds_left, progress=progress)
        except ChildDiedError:
            raise
        except Exception as error:
            return failure_from(error, self.settings)

    async def _work_of(self, claim: Claim) -> tuple[Callable[..., bytes | Packed], tuple[Any, ...]]:
        job = claim.job
        if claim.number != LAST_STEP:
            return work.run_chunk, (job.process_id, job.inputs, claim.number)
        chunks = await self._patiently(steps.chunk_outputs, job.id) if job.chunk_count else []
        return work.make_result, (job.process_id, job.inputs, job.file_warnings, job.lineage, chunks)

    def _pool_for(self, job: Record) -> ChildPool:
        if job.queue == OVERTAKING:
            return self.overtaking_pool
        return self.study_pool if job.chunk_count else self.job_pool

    async def _patiently(self, action: Callable[..., Awaitable[T]], *arguments: Any) -> T:
        """Wait out a database that is down, rather than lose work that is done."""
        while True:
            try:
                return await action(self.database, *arguments)
            except UNAVAILABLE:
                await asyncio.sleep(RETRY_SECONDS)


def _limit_overtaking(job: Record, progress: Progress) -> None:
    """By the processor's time, since on a busy machine the clock would make a short job seem long."""
    if job.queue == OVERTAKING and job.engine_seconds + progress.cpu_seconds() > OVERTAKING_SECONDS:
        raise TooLongToOvertakeError
