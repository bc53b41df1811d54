"""The value that an input takes from an earlier job, for a caller who may read that job."""

from uuid import UUID

from schemas.core.pointers import to_pointer
from service.api.access import shared_job_id, to_uuid
from service.database.connection import Database
from service.intake.job_references import JobReference
from service.jobs.results import TooLongError, read_part
from service.jobs.store import find_job
from service.outbound import OutboundError


async def read_referred(database: Database, key_id: UUID | None, reference: JobReference, max_bytes: int) -> bytes:
    job_id = to_uuid(reference.job_id)
    job = await find_job(database, job_id) if job_id else None
    if reference.share_token:
        may_read = await shared_job_id(database, reference.share_token) == job_id
    else:
        may_read = job is not None and job.key_id == key_id
    if job is None or not may_read:
        raise OutboundError("You have no job with this id.")
    if reference.document == "result" and job.status != "successful":
        raise OutboundError(f"That job has no result: its status is {job.status}.")
    # PostgreSQL's text cannot hold a NUL, so no stored name does.
    is_possible = not any("\0" in key for key in reference.path)
    try:
        value = (
            await read_part(database, job.id, reference.document, reference.path, max_bytes) if is_possible else None
        )
    except TooLongError as error:
        raise OutboundError(
            f"That value takes {error.megabytes:,.0f} MB, which passes the limit on a request."
        ) from None
    if value is None or value == b"null":
        raise OutboundError(f"That job has no value at {to_pointer(reference.path)[:200]} in its {reference.document}.")
    return value
