"""Run a process, or check its inputs without running it."""

import time
from hashlib import sha256
from typing import Annotated, Any
from uuid import UUID

import orjson
from fastapi import APIRouter, Header, Request, Response

from schemas.core.results import Result
from service import logs
from service.api.access import Owner
from service.api.context import context_of
from service.api.documents import Validation
from service.api.errors import problem_reply
from service.api.job_definitions import EXECUTION_REPLIES
from service.api.job_replies import result_reply, status_document
from service.api.negotiation import preferences
from service.api.offload import in_one_chunk
from service.api.replies import JSON, base_url, reply
from service.api.room import give_back_file_room
from service.api.routes.processes import NamedProcess
from service.api.streams import long_reply
from service.api.submission import Submission, wait_for
from service.database.connection import Record
from service.jobs.status import UNFINISHED
from service.jobs.store import find_by_idempotency_key
from service.problems import ProblemError

router = APIRouter(tags=["Running any process"])

EXECUTE_BODY = {
    "requestBody": {"required": True, "content": {JSON: {"schema": {"$ref": "#/components/schemas/ExecuteRequest"}}}}
}


@router.post(
    "/processes/{process_id}/execution",
    response_model=Result | dict[str, Any],
    openapi_extra=EXECUTE_BODY,
    responses=EXECUTION_REPLIES,
)
async def execute(
    request: Request,
    process: NamedProcess,
    key_id: Owner,
    prefer: Annotated[str, Header(description="`respond-async` for a job at once; `wait=N` to wait N seconds.")] = "",
    idempotency_key: Annotated[
        str | None, Header(max_length=255, description="Sent again with the same request, it returns the first job.")
    ] = None,
) -> Response:
    """The run is stored either way. A request that outlasts its wait gets 201 and the job."""
    context, body, result = context_of(request), await request.body(), None
    wait, applied = preferences(request, context.settings.max_wait_seconds)
    deadline = time.monotonic() + wait
    fingerprint = sha256(process.id.encode() + body).hexdigest() if idempotency_key else None
    job = await _earlier_job(request, key_id, idempotency_key, fingerprint)
    if job is None:
        job, result = await Submission(request, key_id, process.id, body).store(
            min(wait, context.settings.express_seconds),
            idempotency_key=idempotency_key or None,
            request_sha256=fingerprint,
        )
        job = job or await _earlier_job(request, key_id, idempotency_key, fingerprint)
    assert job is not None
    logs.job_id.set(str(job.id))
    await give_back_file_room(request)
    job = await wait_for(context.database, job, lambda: time.monotonic() < deadline and not context.is_closing)
    address = f"{base_url(request)}/jobs/{job.id}"
    if job.status in UNFINISHED or ("respond-async" in applied and not wait):
        response = reply(request, status_document(request, job), "Job", status=201, headers={"Location": address})
    else:
        applied = [preference for preference in applied if preference != "respond-async"]
        try:
            response = await result_reply(request, job, result)
        except ProblemError as problem:
            response = problem_reply(request, problem)
        response.headers.append("Link", f"<{address}>; rel=monitor")
    if applied:
        response.headers["Preference-Applied"] = ", ".join(applied)
    return response


@router.post("/processes/{process_id}/validation", response_model=Validation, openapi_extra=EXECUTE_BODY)
async def validate(request: Request, process: NamedProcess, key_id: Owner) -> Response:
    """Check a request without running or storing it."""
    accepted = await Submission(request, key_id, process.id, await request.body()).accept()
    document = {"valid": True, "inputs": orjson.Fragment(accepted.inputs), "warnings": accepted.file_warnings}
    text = orjson.dumps(document)
    return await long_reply(request, in_one_chunk(text), "The inputs are valid", len(text))


async def _earlier_job(
    request: Request, key_id: UUID | None, key: str | None, fingerprint: str | None
) -> Record | None:
    job = await find_by_idempotency_key(context_of(request).database, key_id, key) if key else None
    if job and job.request_sha256 != fingerprint:
        raise ProblemError("idempotency-conflict", f"This key was first sent with another request, for job {job.id}.")
    return job
