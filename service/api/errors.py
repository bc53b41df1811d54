"""Turn every exception into a problem document, or a page that says the same."""

import logging

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match

from schemas.core.errors import InputProblem, InvalidInputsError, ReefcastError
from service.api.context import context_of
from service.api.negotiation import wants_html
from service.api.pages import pages_of
from service.api.replies import json_reply
from service.database.connection import UNAVAILABLE
from service.database.disk import DISK_FULL, is_disk_full, lacks_room
from service.jobs.child import FaultError
from service.jobs.results import ResultGoneError
from service.jobs.store import QueueFullError
from service.problems import ProblemError, invalid_request
from service.settings import Settings

logger = logging.getLogger(__name__)

PROBLEM = "application/problem+json"
METHODS = ("GET", "HEAD", "POST", "PATCH", "DELETE", "OPTIONS")


def handle_errors(app: FastAPI) -> None:
    foreseen = (ProblemError, ReefcastError, HTTPException, RequestValidationError, ClientDisconnect, FaultError)
    for kind in (*foreseen, *UNAVAILABLE, Exception):
        app.add_exception_handler(kind, _answer)


def problem_reply(request: Request, problem: ProblemError) -> Response:
    if not wants_html(request):
        return json_reply(problem.document(), problem.status, problem.headers, PROBLEM)
    return pages_of(request).problem(request, problem)


async def _answer(request: Request, error: Exception) -> Response:
    problem = _problem(error, context_of(request).settings)
    if problem.status == 405:
        problem.headers = {"Allow": ", ".join(_allowed_methods(request))}
    return problem_reply(request, problem)


def _allowed_methods(request: Request) -> list[str]:
    """The router names only those of the first route that has this path."""
    if request.scope["path"].startswith("/static/"):
        return ["GET", "HEAD"]

    def is_allowed(method: str) -> bool:
        scope = {"type": "http", "path": request.scope["path"], "method": "GET" if method == "HEAD" else method}
        return any(route.matches({**scope, "headers": []})[0] == Match.FULL for route in request.app.routes)

    return [method for method in METHODS if is_allowed(method)]


def _problem(error: Exception, settings: Settings) -> ProblemError:
    match error:
        case ProblemError():
            return error
        case InvalidInputsError():
            return invalid_request(error)
        case ResultGoneError():
            return ProblemError("dismissed", "The job was dismissed, and has no result.")
        case QueueFullError():
            return ProblemError("too-many-requests", str(error), headers={"Retry-After": "5"})
        case ReefcastError() | ClientDisconnect():
            return ProblemError("invalid-request", str(error) or "The request was cut short.")
        case RequestValidationError():
            faults = (InputProblem("/" + "/".join(map(str, f["loc"][:2])), f"{f['msg']}.") for f in error.errors())
            return invalid_request(InvalidInputsError(faults))
        case HTTPException():
            kind = {404: "not-found", 405: "method-not-allowed"}.get(error.status_code, "invalid-request")
            return ProblemError(kind, f"{error.detail.rstrip('.')}.", headers=dict(error.headers or {}))
    if isinstance(error, UNAVAILABLE):
        if is_disk_full(error) or (not settings.database_url and lacks_room(settings.data_dir)):
            return ProblemError("unavailable", DISK_FULL, headers={"Retry-After": "60"})
        return ProblemError.database_down()
    logger.error("A request failed", exc_info=error)
    detail = "This is our fault. The log has the cause, under the X-Request-ID of this reply."
    # The server drops the connection after an unforeseen exception, so the client must not use it again.
    return ProblemError("internal-error", detail, headers={"Connection": "close"})
