"""A job's status and its result, as replies."""

from fastapi import Request, Response

from engines.core.process import Json
from service.api.context import context_of
from service.api.pages import pages_of
from service.api.replies import HTML, JSON, OGC_REL, OPENAPI, base_url, json_reply, link, wants_html
from service.database.connection import Record
from service.jobs.status import status_info
from service.jobs.store import UNFINISHED, read_document
from service.problems import ProblemError

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def status_document(request: Request, job: Record) -> Json:
    path = f"/jobs/{job.id}"
    links = [
        link(request, path, "self", "This job"),
        link(request, f"{path}?f=html", "alternate", "This job as a page", HTML),
        link(request, f"{path}/inputs", "via", "Its resolved inputs"),
    ]
    if job.status in UNFINISHED:
        links.append(link(request, path, "monitor", "Its progress"))
    elif job.status == "failed":
        links.append(link(request, f"{path}/results", f"{OGC_REL}exceptions", "Why it failed"))
    elif job.status == "successful":
        links += [
            link(request, f"{path}/results", f"{OGC_REL}results", "Its result"),
            link(request, f"{path}/workbook.xlsx", "enclosure", "The whole run as a workbook", XLSX),
            link(request, f"{path}/downloads", "related", "Its tables, charts and layers as files"),
            # These three make the job's address a landing page of OGC API - Features.
            link(request, f"{path}/collections", "data", "Its layers"),
            link(request, f"{path}/conformance", "conformance", "What its layers conform to"),
            link(request, "/openapi.json", "service-desc", "The API's definition", OPENAPI),
        ]
    return {**status_info(job), "links": links}


def require_success(job: Record) -> None:
    if job.status in UNFINISHED:
        raise ProblemError("result-not-ready", f"The job is {job.status}, and {job.progress}% done.")
    if job.status == "failed":
        raise ProblemError(job.failure, job.message)
    if job.status == "dismissed":
        raise ProblemError("dismissed", "The job was dismissed, and has no result.")


async def stored(request: Request, job: Record, name: str = "result") -> bytes:
    """The job's result, or its inputs; or else the problem that says why there is none."""
    if name == "result":
        require_success(job)
    if (document := await read_document(context_of(request).database, job.id, name)) is None:
        raise ProblemError("dismissed", "The job was dismissed, and has no result.")
    return document


async def result_reply(request: Request, job: Record, result: bytes | None = None) -> Response:
    """In the form that the job's request asked for."""
    require_success(job)
    if wants_html(request):
        return await pages_of(request).job(request, job)
    if job.transmission_mode == "reference":
        href = f"{base_url(request)}/jobs/{job.id}/results/result"
        if job.response == "document":
            return json_reply({"result": {"href": href, "type": JSON}})
        return Response(status_code=204, headers={"Link": f'<{href}>; rel="{OGC_REL}results"; type="{JSON}"'})
    result = result or await stored(request, job)
    return json_reply(b'{"result":%b}' % result if job.response == "document" else result)
