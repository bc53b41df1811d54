"""A job's status and its result, as replies."""

from fastapi import Request, Response

from engines.core.process import Json
from service.api.context import context_of
from service.api.negotiation import HTML, wants_html
from service.api.pages import pages_of
from service.api.replies import JSON, OGC_REL, OPENAPI, base_url, document_link, json_reply, link
from service.api.stored import packed_result, require_success
from service.api.streams import long_reply
from service.database.connection import Record
from service.jobs.pieces import Packed, Segments, as_document, segments_of, size_of
from service.jobs.results import streamed
from service.jobs.status import UNFINISHED, status_info

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def status_document(request: Request, job: Record) -> Json:
    path = f"/jobs/{job.id}"
    links = [
        document_link(request, path, "self", "This job"),
        link(request, f"{path}?f=html", "alternate", "This job as a page", HTML),
        document_link(request, f"{path}/inputs", "via", "Its resolved inputs"),
    ]
    if job.status in UNFINISHED:
        links.append(document_link(request, path, "monitor", "Its progress"))
    elif job.status == "failed":
        links.append(document_link(request, f"{path}/results", f"{OGC_REL}exceptions", "Why it failed"))
    elif job.status == "successful":
        links += [
            document_link(request, f"{path}/results", f"{OGC_REL}results", "Its result"),
            link(request, f"{path}/workbook.xlsx", "enclosure", "The whole run as a workbook", XLSX),
            document_link(request, f"{path}/downloads", "related", "Its tables, charts and layers as files"),
            # These three make the job's address a landing page of OGC API - Features.
            document_link(request, f"{path}/collections", "data", "Its layers"),
            document_link(request, f"{path}/conformance", "conformance", "What its layers conform to"),
            link(request, "/openapi.json", "service-desc", "The API's definition", OPENAPI),
            link(request, "/docs", "service-doc", "Try the API", HTML),
        ]
    return {**status_info(job), "links": links}


async def result_reply(request: Request, job: Record, packed: Packed | None = None) -> Response:
    """In the form that the job's request asked for."""
    require_success(job)
    if wants_html(request):
        return await pages_of(request).job(request, job)
    if job.transmission_mode == "reference":
        href = f"{base_url(request)}/jobs/{job.id}/results/result?f=json"
        if job.response == "document":
            return json_reply({"result": {"href": href, "type": JSON}})
        return Response(status_code=204, headers={"Link": f'<{href}>; rel="{OGC_REL}results"; type="{JSON}"'})
    result = segments_of(packed or await packed_result(request, job))
    return await segments_reply(request, job, as_document(result) if job.response == "document" else result)


async def segments_reply(request: Request, job: Record, segments: Segments) -> Response:
    text = streamed(context_of(request).database, job.id, segments)
    return await long_reply(request, text, "Result", size_of(segments))
