"""The page of a job, and of two jobs compared."""

from fastapi import APIRouter, Depends, Request, Response

from engines.catalog import CATALOG
from service.api.access import Job, owner
from service.api.context import context_of
from service.api.exporting import export, export_pair
from service.api.job_replies import status_document
from service.api.replies import base_url
from service.api.routes.job_details import change_details
from service.api.trails import trail_of
from service.database.connection import Record
from service.exports.comparison import lay_out_comparison
from service.exports.report import render_report
from service.intake.request import JobDetails
from service.web.rendering import page
from service.web.report_tools import report_tools

router = APIRouter(include_in_schema=False)


async def job_page(request: Request, job: Record) -> Response:
    """Progress while the job runs, then its report."""
    report, title = None, job.title or CATALOG[job.process_id].title
    if job.status == "successful":
        address, tiles = f"{base_url(request)}/jobs/{job.id}", context_of(request).settings.map_tiles_url
        is_owner, trail = request.state.caller.may_own, await trail_of(request, job)
        report = await export(request, job, render_report, address, is_owner, tiles, trail=trail)
    tools = await report_tools(request, job)
    return page(request, "job.html", title=title, job=status_document(request, job), report=report, **tools)


async def comparison_page(request: Request, jobs: list[Record]) -> Response:
    """From the older run to the newer, in whichever order they were picked."""
    in_order = sorted(jobs, key=lambda job: job.created)
    comparison = await export_pair(request, in_order, lay_out_comparison)
    documents = [status_document(request, job) for job in in_order]
    return page(request, "comparison.html", title="Two runs compared", jobs=documents, **comparison)


@router.post("/jobs/{job_id}/details", dependencies=[Depends(owner)])
async def save_details(request: Request, job: Job) -> Response:
    async with request.form(max_files=0, max_fields=10) as form:
        changes = {name: str(form[name]).strip() or None for name in JobDetails.model_fields if name in form}
    await change_details(request, job, changes)
    return Response(status_code=303, headers={"Location": f"{base_url(request)}/jobs/{job.id}"})
