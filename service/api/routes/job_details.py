"""A job's title, author and currency, which can be changed at any time."""

from typing import Any

import sqlalchemy as sa
from fastapi import APIRouter, Depends, Request, Response

from schemas.core.validation import validate
from service.api.access import Job, owner
from service.api.context import context_of
from service.api.documents import StatusInfo
from service.api.job_replies import status_document
from service.api.replies import JSON, reply
from service.database.connection import Record
from service.database.tables import jobs
from service.intake.request import JobDetails, parse_body
from service.jobs.store import STATUS_COLUMNS
from service.problems import ProblemError

router = APIRouter(tags=["Jobs"], dependencies=[Depends(owner)])

MAX_BODY_BYTES = 10_000

_BODY = {"requestBody": {"required": True, "content": {JSON: {"schema": {"$ref": "#/components/schemas/JobDetails"}}}}}


@router.patch("/jobs/{job_id}", response_model=StatusInfo, openapi_extra=_BODY)
async def change_job(request: Request, job: Job) -> Response:
    """Set the job's title, author or currency. One that is left out stays as it is, and null removes it."""
    body = await request.body()
    if len(body) > MAX_BODY_BYTES:
        raise ProblemError("too-large", f"A job's details may take {MAX_BODY_BYTES:,} bytes at most.")
    changed = await change_details(request, job, parse_body(body, context_of(request).settings))
    return reply(request, status_document(request, changed), "Changed")


async def change_details(request: Request, job: Record, changes: Any) -> Record:
    details = validate(JobDetails, changes).model_dump(exclude_unset=True)
    change = jobs.update().where(jobs.c.id == job.id).values(**details, updated=sa.func.now())
    return await context_of(request).database.first(change.returning(*STATUS_COLUMNS)) or job
