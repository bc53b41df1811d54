"""Why a job failed, telling the inputs' doing from ours."""

import logging
from typing import Literal, NamedTuple

from schemas.core.errors import ReefcastError
from service.settings import Settings

logger = logging.getLogger(__name__)

MAX_TRIES = 3

FailureKind = Literal["no-solution", "time-limit", "memory-limit", "worker-lost", "internal-error"]


class Failure(NamedTuple):
    kind: FailureKind
    message: str


WORKER_LOST = Failure("worker-lost", f"The worker died each of the {MAX_TRIES} times that it ran this job.")


def failure_from(error: Exception, settings: Settings) -> Failure:
    if isinstance(error, ReefcastError):
        return Failure("no-solution", str(error))
    if isinstance(error, TimeoutError):
        limit = f"{settings.max_job_seconds:g} s (REEFCAST_MAX_JOB_SECONDS)"
        return Failure("time-limit", f"The job passed its time limit of {limit}. Ask for less, or have it raised.")
    if isinstance(error, MemoryError):
        limit = f"{settings.max_job_memory_mb} MB (REEFCAST_MAX_JOB_MEMORY_MB)"
        return Failure("memory-limit", f"The job passed its memory limit of {limit}. Ask for less, or have it raised.")
    logger.error("An engine failed", exc_info=error)
    return Failure(
        "internal-error", "A fault in Reefcast, not in your inputs, stopped this job. Its log has the cause."
    )
