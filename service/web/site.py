"""The pages that the API gives to a browser in place of JSON."""

from typing import Any

import orjson
from fastapi import Request, Response

from engines.catalog import FAMILIES
from service.problems import ProblemError
from service.web.forms.routes import form_page
from service.web.job_pages import comparison_page, job_page
from service.web.rendering import page


class Site:
    form = staticmethod(form_page)
    job = staticmethod(job_page)
    comparison = staticmethod(comparison_page)

    def document(
        self, request: Request, document: Any, title: str, kind: str, status: int, headers: dict[str, str] | None
    ) -> Response:
        if isinstance(document, bytes):
            document = orjson.loads(document)
        shown = {"document": document, "families": FAMILIES, "query": request.query_params.get("q", "")}
        return page(request, f"{kind}.html", status, headers, title=title, **shown)

    def problem(self, request: Request, problem: ProblemError) -> Response:
        if problem.kind == "unauthorized":
            back = request.scope["path"] if request.method == "GET" else "/"
            return page(request, "sign_in.html", problem.status, problem.headers, title="Sign in", back=back)
        return page(request, "problem.html", problem.status, problem.headers, title=problem.title, problem=problem)
