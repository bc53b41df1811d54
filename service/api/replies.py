"""Links, and replies that are JSON for programs and a page for browsers."""

from typing import Any
from urllib.parse import quote, urlencode

import orjson
from fastapi import Request, Response

from engines.core.process import Json
from service.api.context import context_of
from service.api.pages import pages_of

JSON, HTML, GEOJSON = "application/json", "text/html", "application/geo+json"
OPENAPI = "application/vnd.oai.openapi+json;version=3.0"
OGC_REL = "http://www.opengis.net/def/rel/ogc/1.0/"


def base_url(request: Request) -> str:
    """Links made under a share link stay under it."""
    root = context_of(request).settings.public_url or f"{request.scope['scheme']}://{request.headers.get('host', '')}"
    token = getattr(request.state, "share_token", None)
    return f"{root}/shared/{token}" if token else root


def link(request: Request, path: str, rel: str, title: str, media_type: str = JSON) -> Json:
    return {"href": base_url(request) + path, "rel": rel, "type": media_type, "title": title}


def this_path(request: Request, **changes: Any) -> str:
    """The request's own path and query, with some parameters changed; None removes one."""
    query = [(name, value) for name, value in request.query_params.multi_items() if name not in changes]
    query += [(name, value) for name, value in changes.items() if value is not None]
    return quote(request.scope["path"]) + (f"?{urlencode(query)}" if query else "")


def own_links(request: Request, media_type: str = JSON) -> list[Json]:
    return [
        link(request, this_path(request), "self", "This document", media_type),
        link(request, this_path(request, f="html"), "alternate", "This document as a page", HTML),
    ]


def wants_html(request: Request) -> bool:
    if form := request.query_params.get("f"):
        return form == "html"
    accept = request.headers.get("accept", "")
    if HTML not in accept:
        return False
    weights = {}
    for entry in accept.split(","):
        media_type, _, weight = entry.replace(" ", "").partition(";q=")
        weights[media_type] = float(weight) if weight.replace(".", "", 1).isdecimal() else 1.0
    return weights.get(HTML, 0) > max((weight for name, weight in weights.items() if "json" in name), default=0)


def json_reply(
    document: Any, status: int = 200, headers: dict[str, str] | None = None, media_type: str = JSON
) -> Response:
    content = document if isinstance(document, bytes) else orjson.dumps(document)
    return Response(content, status, {"Vary": "Accept", **(headers or {})}, media_type)


def reply(
    request: Request,
    document: Any,
    title: str,
    *,
    kind: str = "document",
    status: int = 200,
    headers: dict[str, str] | None = None,
    media_type: str = JSON,
) -> Response:
    if not wants_html(request):
        return json_reply(document, status, headers, media_type)
    return pages_of(request).document(request, document, title, kind, status, headers)


def download(content: bytes, media_type: str, file_name: str) -> Response:
    quoted = quote(file_name, safe="")
    disposition = f'attachment; filename="{quoted}"' + ("" if quoted == file_name else f"; filename*=UTF-8''{quoted}")
    return Response(content, 200, {"Content-Disposition": disposition}, media_type)
