"""The page of a job, and of two jobs compared."""

from fastapi import Request, Response

from engines.catalog import CATALOG
from engines.core.process import Json
from service.api.context import context_of
from service.api.job_replies import status_document, stored
from service.api.replies import base_url
from service.database.connection import Record
from service.exports.report import render_report
from service.web.rendering import page


async def job_page(request: Request, job: Record) -> Response:
    """Progress while the job runs, then its report."""
    process, report = CATALOG[job.process_id], None
    if job.status == "successful":
        documents = (await stored(request, job), await stored(request, job, "inputs"))
        address = f"{base_url(request)}/jobs/{job.id}"
        report = await context_of(request).in_child(render_report, process.id, job.preset, *documents, address)
    return page(request, "job.html", title=process.title, job=status_document(request, job), report=report)


def comparison_page(request: Request, comparison: Json, sides: list[Json], jobs: list[Record]) -> Response:
    for side, job in zip(sides, jobs, strict=True):
        side.update(job=status_document(request, job), title=CATALOG[job.process_id].title)
    return page(request, "comparison.html", title="Two runs compared", document=comparison, sides=sides)
