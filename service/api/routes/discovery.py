"""The landing page, the conformance classes, the API's definition and the metrics."""

from functools import cache

from fastapi import APIRouter, Depends, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST

from service.api.access import any_key
from service.api.context import context_of
from service.api.documents import Conformance, Landing
from service.api.negotiation import HTML
from service.api.openapi import DESCRIPTION, definition, file_reply
from service.api.pages import pages_of
from service.api.replies import OGC_REL, OPENAPI, base_url, document_link, json_reply, link, own_links, reply

router = APIRouter()

_PROCESSES = "http://www.opengis.net/spec/ogcapi-processes-1/1.0/conf/"
_CLASSES = ["core", "ogc-process-description", "json", "html", "oas30", "job-list", "dismiss"]
_definition = cache(definition)


@router.get("/", response_model=Landing, tags=["Service"])
async def landing(request: Request) -> Response:
    links = [
        *own_links(request),
        link(request, "/openapi.json", "service-desc", "The API's definition", OPENAPI),
        link(request, "/docs", "service-doc", "Try the API", HTML),
        document_link(request, "/conformance", f"{OGC_REL}conformance", "Conformance"),
        document_link(request, "/processes", f"{OGC_REL}processes", "Processes"),
        document_link(request, "/jobs", f"{OGC_REL}job-list", "Jobs"),
        document_link(request, "/datasets", "related", "Datasets"),
        document_link(request, "/species", "related", "Species"),
    ]
    document = {"title": "Reefcast", "description": DESCRIPTION, "links": links}
    return reply(request, document, "Reefcast", kind="landing")


@router.get("/conformance", response_model=Conformance, tags=["Service"])
async def conformance(request: Request) -> Response:
    """Callbacks are claimed only where the operator has listed a host for them to reach."""
    classes = [*_CLASSES, "callback"] if context_of(request).settings.outbound_hosts else _CLASSES
    return reply(request, {"conformsTo": [_PROCESSES + name for name in classes]}, "Conformance")


@router.get("/openapi.json", response_class=Response, responses=file_reply(OPENAPI), tags=["Service"])
async def api_definition(request: Request) -> Response:
    return json_reply({**_definition(request.app), "servers": [{"url": base_url(request)}]}, media_type=OPENAPI)


@router.get("/docs", response_class=Response, responses=file_reply(HTML), tags=["Service"])
async def interactive_docs(request: Request) -> Response:
    return pages_of(request).document(request, None, "API", "docs", 200, None)


@router.get(
    "/metrics",
    response_class=Response,
    responses=file_reply("text/plain"),
    tags=["Operations"],
    dependencies=[Depends(any_key)],
)
async def metrics(request: Request) -> Response:
    """Prometheus metrics. Any key may read them."""
    context = context_of(request)
    text = await context.metrics.exposition(context.database, context.settings.worker_timeout_seconds)
    return Response(text, media_type=CONTENT_TYPE_LATEST)
