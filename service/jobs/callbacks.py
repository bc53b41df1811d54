"""Tell a job's subscriber that it has started, succeeded or failed."""

from collections.abc import AsyncIterator
from dataclasses import dataclass
from uuid import UUID

import orjson
from procrastinate import RetryStrategy

from service import logs
from service.database.connection import Database
from service.jobs.pieces import Segments, as_document, segments_of, size_of
from service.jobs.results import read_packed, streamed
from service.jobs.status import status_info
from service.jobs.store import find_job
from service.outbound import post_json
from service.settings import Settings

# Waits of 2, 4, 8, ... seconds, which is about half an hour in all.
CALLBACK_RETRIES = RetryStrategy(max_attempts=10, exponential_wait=2)


async def call_back(database: Database, settings: Settings, job_id: UUID, event: str) -> None:
    logs.job_id.set(str(job_id))
    job = await find_job(database, job_id)
    if job is None or job.status == "dismissed":
        return
    if event == "successUri":
        segments = as_document(segments_of(await read_packed(database, job_id)))
    else:
        segments = [orjson.dumps(status_info(job))]
    headers = {"Reefcast-Job-Id": str(job_id), "Content-Length": str(size_of(segments))}
    await post_json(job.subscriber[event], _Body(database, job_id, segments), headers, settings)


@dataclass
class _Body:
    """Unlike a generator, this can be sent again after a redirect."""

    database: Database
    job_id: UUID
    segments: Segments

    def __aiter__(self) -> AsyncIterator[bytes]:
        return streamed(self.database, self.job_id, self.segments)
