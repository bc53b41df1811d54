"""A template as a reply."""

from typing import Any

from fastapi import Request, Response

from engines.catalog import CATALOG
from service.api.negotiation import HTML
from service.api.replies import base_url, this_path
from service.exports.report import MAP_SCRIPTS
from service.exports.templating import environment

_TEMPLATES = environment("service.web")
_TEMPLATES.globals.update(catalog=CATALOG, map_scripts=MAP_SCRIPTS)


def page(
    request: Request, template: str, status: int = 200, headers: dict[str, str] | None = None, **values: Any
) -> Response:
    as_json = base_url(request) + this_path(request, f="json") if request.method == "GET" and status == 200 else None
    caller = getattr(request.state, "caller", None)
    html = _TEMPLATES.get_template(template).render(base=base_url(request), caller=caller, as_json=as_json, **values)
    return Response(html, status, {"Vary": "Accept", "Cache-Control": "no-store", **(headers or {})}, HTML)
