"""Turn every exception into a problem document, or a page that says the same."""

import logging

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from schemas.core.errors import InputProblem, InvalidInputsError, ReefcastError
from service.api.context import context_of
from service.api.pages import pages_of
from service.api.replies import json_reply, wants_html
from service.database.connection import UNAVAILABLE
from service.database.disk import DISK_FULL, is_disk_full, lacks_room
from service.jobs.child import FaultError
from service.jobs.store import QueueFullError
from service.problems import ProblemError, invalid_request
from service.settings import Settings

logger = logging.getLogger(__name__)

PROBLEM = "application/problem+json"


def handle_errors(app: FastAPI) -> None:
    foreseen = (ProblemError, ReefcastError, HTTPException, RequestValidationError, ClientDisconnect, FaultError)
    for kind in (*foreseen, *UNAVAILABLE, Exception):
        app.add_exception_handler(kind, _answer)


def problem_reply(request: Request, problem: ProblemError) -> Response:
    if not wants_html(request):
        return json_reply(problem.document(), problem.status, problem.headers, PROBLEM)
    return pages_of(request).problem(request, problem)


async def _answer(request: Request, error: Exception) -> Response:
    return problem_reply(request, _problem(error, context_of(request).settings))


def _problem(error: Exception, settings: Settings) -> ProblemError:
    match error:
        case ProblemError():
            return error
        case InvalidInputsError():
            return invalid_request(error)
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
        return ProblemError("unavailable", "The database is not answering. Try again.", headers={"Retry-After": "2"})
    logger.error("A request failed", exc_info=error)
    detail = "This is our fault. The log has the cause, under the X-Request-ID of this reply."
    # The server drops the connection after an unforeseen exception, so the client must not use it again.
    return ProblemError("internal-error", detail, headers={"Connection": "close"})
