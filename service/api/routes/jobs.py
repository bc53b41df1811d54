"""List, read, compare and dismiss jobs."""

from typing import Annotated, Any

import sqlalchemy as sa
from fastapi import APIRouter, Depends, Query, Request, Response

from schemas.core.results import Result
from service.api.access import Job, Owner, readable_job
from service.api.context import context_of
from service.api.documents import Comparison, JobList, StatusInfo
from service.api.exporting import export_pair
from service.api.job_definitions import RESULT_REPLIES
from service.api.job_filters import job_filters
from service.api.job_replies import result_reply, segments_reply, status_document
from service.api.negotiation import wants_html
from service.api.pages import pages_of
from service.api.paging import Cursor, Limit, newest_first
from service.api.replies import json_reply, reply
from service.api.stored import inputs_text, packed_result
from service.api.streams import long_reply
from service.database.tables import jobs, owned_by
from service.exports.comparison import compare_runs
from service.jobs import store
from service.jobs.pieces import segments_of

router = APIRouter(tags=["Jobs"])


@router.get("/jobs/{job_id}", response_model=StatusInfo)
async def get_job(request: Request, job: Job) -> Response:
    """As a page, this shows progress and then the report."""
    if wants_html(request):
        return await pages_of(request).job(request, job)
    return json_reply(status_document(request, job))


@router.get("/jobs", response_model=JobList)
async def list_jobs(
    request: Request,
    key_id: Owner,
    filters: Annotated[list[sa.ColumnElement[bool]], Depends(job_filters)],
    limit: Limit = 25,
    cursor: Cursor = None,
) -> Response:
    matching = sa.select(*store.STATUS_COLUMNS).where(owned_by(jobs, key_id), *filters)
    found, links = await newest_first(request, jobs, matching, limit, cursor)
    document = {"jobs": [status_document(request, job) for job in found], "links": links}
    return reply(request, document, "Jobs", kind="jobs")


@router.delete("/jobs/{job_id}", response_model=StatusInfo)
async def dismiss_job(request: Request, job: Job) -> Response:
    """Stop the job if it is running, and delete its result. Its inputs are kept."""
    dismissed = await store.dismiss_job(context_of(request).database, job.id)
    return reply(request, status_document(request, dismissed or job), "Dismissed")


@router.get("/jobs/{job_id}/results", response_model=Result | dict[str, Any], responses=RESULT_REPLIES)
async def get_results(request: Request, job: Job) -> Response:
    """In the form that the job's request asked for."""
    return await result_reply(request, job)


@router.get("/jobs/{job_id}/results/result", response_model=Result | dict[str, Any])
async def get_result(request: Request, job: Job) -> Response:
    """The result alone, whatever form the job's request asked for."""
    return await segments_reply(request, job, segments_of(await packed_result(request, job)))


@router.get("/jobs/{job_id}/inputs", response_model=dict[str, Any])
async def get_inputs(request: Request, job: Job) -> Response:
    """The inputs as they ran, with preset, files and defaults filled in. Sent as `inputs`, they repeat the run."""
    text, size = await inputs_text(request, job)
    return await long_reply(request, text, "Resolved inputs", size)


@router.get("/comparison", response_model=Comparison)
async def compare_jobs(
    request: Request,
    key_id: Owner,
    job: Annotated[list[str], Query(min_length=2, max_length=2, description="Two finished jobs' ids.")],
) -> Response:
    """Two jobs side by side."""
    pair = [await readable_job(request, job_id) for job_id in job]
    if wants_html(request):
        return await pages_of(request).comparison(request, pair)
    return json_reply(await export_pair(request, pair, compare_runs, only=()))
