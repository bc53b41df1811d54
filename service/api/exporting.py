"""Run an export of a finished job in a child process."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from fastapi import Request, Response

from service.api.context import Lane
from service.api.offload import in_child, written_by_child
from service.api.replies import attachment
from service.api.stored import handle
from service.api.streams import Stream
from service.database.connection import Record
from service.exports.runs import NO_TRAIL, FinishedRun, Trail
from service.jobs.handles import Handle
from service.jobs.status import rfc3339
from service.problems import ProblemError

T = TypeVar("T")
Only = Sequence[str] | None


async def export(
    request: Request,
    job: Record,
    function: Callable[..., T],
    *arguments: Any,
    only: Only = None,
    lane: Lane = "pages",
    trail: Trail = NO_TRAIL,
) -> T:
    """function(run, *arguments). With `only`, the run may lack the rows of its other tables and layers."""
    return await in_child(request, _with_run, *_stored(job, only, trail), function, *arguments, lane=lane)


async def export_file(
    request: Request,
    job: Record,
    function: Callable[..., bytes | None],
    *arguments: Any,
    media_type: str,
    file_name: str | None = None,
    only: Only = None,
    lane: Lane = "files",
    trail: Trail = NO_TRAIL,
    if_none: str = "The job has no such file.",
) -> Response:
    """The same, as a reply. With a `file_name`, a browser saves it."""
    written = await written_by_child(request, _with_run, *_stored(job, only, trail), function, *arguments, lane=lane)
    if written is None:
        raise ProblemError("not-found", if_none)
    chunks, size = written
    return Stream(chunks, media_type, attachment(file_name) if file_name else {}, size)


async def export_pair(request: Request, jobs: list[Record], function: Callable[..., T], only: Only = None) -> T:
    return await in_child(request, _with_pair, function, *_stored(jobs[0], only), *_stored(jobs[1], only), lane="pages")


def _stored(job: Record, only: Only, trail: Trail = NO_TRAIL) -> tuple[FinishedRun, Handle, Handle]:
    """The run without its documents, and those for the child to read."""
    details = (job.preset, job.title, job.author, job.currency, rfc3339(job.created)[:10])
    return FinishedRun(job.process_id, b"", b"", *details, trail), handle(job, only=only), handle(job, "inputs")


def _whole(run: FinishedRun, result_json: bytes, inputs_json: bytes) -> FinishedRun:
    return replace(run, result_json=result_json, inputs_json=inputs_json)


def _with_run(run: FinishedRun, result: bytes, inputs: bytes, function: Callable[..., T], *arguments: Any) -> T:
    return function(_whole(run, result, inputs), *arguments)


def _with_pair(function: Callable[..., T], *stored: Any) -> T:
    return function(_whole(*stored[:3]), _whole(*stored[3:]))
