"""Run an export of a finished job in a child process."""

from collections.abc import Callable
from typing import Any, TypeVar

from fastapi import Request

from service.api.context import context_of
from service.api.job_replies import stored
from service.database.connection import Record
from service.exports.runs import FinishedRun
from service.jobs.status import rfc3339

T = TypeVar("T")


async def finished_run(request: Request, job: Record) -> FinishedRun:
    documents = (await stored(request, job), await stored(request, job, "inputs"))
    return FinishedRun(
        job.process_id, *documents, job.preset, job.title, job.author, job.currency, rfc3339(job.created)[:10]
    )


async def export(request: Request, job: Record, function: Callable[..., T], *arguments: Any) -> T:
    """function(run, *arguments)"""
    return await context_of(request).in_child(function, await finished_run(request, job), *arguments)


async def export_pair(request: Request, jobs: list[Record], function: Callable[..., T]) -> T:
    return await context_of(request).in_child(function, *[await finished_run(request, job) for job in jobs])
