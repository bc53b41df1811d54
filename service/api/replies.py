"""Links, and replies that are JSON for programs and a page for browsers."""

from typing import Any
from urllib.parse import parse_qs, quote, urlencode

import orjson
from fastapi import Request, Response

from engines.core.process import Json
from service.api.context import context_of
from service.api.negotiation import HTML, wants_html
from service.api.pages import pages_of

JSON, GEOJSON = "application/json", "application/geo+json"
OPENAPI = "application/vnd.oai.openapi+json;version=3.0"
OGC_REL = "http://www.opengis.net/def/rel/ogc/1.0/"


def base_url(request: Request) -> str:
    """Links made under a share link stay under it."""
    root = context_of(request).settings.public_url or f"{request.scope['scheme']}://{request.headers.get('host', '')}"
    token = getattr(request.state, "share_token", None)
    return f"{root}/shared/{token}" if token else root


def link(request: Request, path: str, rel: str, title: str, media_type: str) -> Json:
    """A link to an address that always gives this media type."""
    return {"href": base_url(request) + path, "rel": rel, "type": media_type, "title": title}


def document_link(request: Request, path: str, rel: str, title: str, media_type: str = JSON) -> Json:
    """A link to an address that gives JSON or a page. From JSON it leads to JSON, even in a browser."""
    if wants_html(request):
        return link(request, path, rel, title, HTML)
    if "f" not in parse_qs(path.partition("?")[2]):
        path += "&f=json" if "?" in path else "?f=json"
    return link(request, path, rel, title, media_type)


def this_path(request: Request, **changes: Any) -> str:
    """The request's own path and query, with some parameters changed; None removes one."""
    query = [(name, value) for name, value in request.query_params.multi_items() if name not in changes]
    query += [(name, value) for name, value in changes.items() if value is not None]
    return quote(request.scope["path"]) + (f"?{urlencode(query)}" if query else "")


def own_links(request: Request, media_type: str = JSON) -> list[Json]:
    return [
        document_link(request, this_path(request), "self", "This document", media_type),
        link(request, this_path(request, f="html"), "alternate", "This document as a page", HTML),
    ]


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


def attachment(file_name: str) -> dict[str, str]:
    """The header that makes a browser save a reply."""
    quoted = quote(file_name, safe="")
    disposition = f'attachment; filename="{quoted}"' + ("" if quoted == file_name else f"; filename*=UTF-8''{quoted}")
    return {"Content-Disposition": disposition}


def download(content: bytes, media_type: str, file_name: str) -> Response:
    return Response(content, 200, attachment(file_name), media_type)
