"""Tell a job's subscriber that it has started, succeeded or failed."""

from uuid import UUID

import orjson
from procrastinate import RetryStrategy

from service import logs
from service.database.connection import Database
from service.jobs.status import status_info
from service.jobs.store import find_job, read_document
from service.outbound import post_json
from service.settings import Settings

# Waits of 2, 4, 8, ... seconds, which is about half an hour in all.
CALLBACK_RETRIES = RetryStrategy(max_attempts=10, exponential_wait=2)


async def call_back(database: Database, settings: Settings, job_id: UUID, event: str) -> None:
    logs.job_id.set(str(job_id))
    job = await find_job(database, job_id)
    if job is None or job.status == "dismissed":
        return
    if event != "successUri":
        body = orjson.dumps(status_info(job))
    elif result := await read_document(database, job_id, "result"):
        body = b'{"result":%b}' % result
    else:
        return
    await post_json(job.subscriber[event], body, {"Reefcast-Job-Id": str(job_id)}, settings)
