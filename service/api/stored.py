"""A job's stored inputs and result, read in ways that never hold a long one in the API's memory."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress

from fastapi import Request

from service.api.context import context_of
from service.api.offload import Written, in_child, in_one_chunk, written_by_child
from service.database.connection import UNAVAILABLE, Record
from service.jobs import results
from service.jobs.handles import Handle
from service.jobs.pieces import Packed, Piece
from service.jobs.status import UNFINISHED
from service.jobs.store import find_job, read_short_inputs
from service.jobs.work import repack
from service.problems import ProblemError


def require_success(job: Record) -> None:
    if job.status in UNFINISHED:
        raise ProblemError("result-not-ready", f"The job is {job.status}, and {job.progress}% done.")
    if job.status == "failed":
        raise ProblemError(job.failure, job.message)
    if job.status == "dismissed":
        raise results.ResultGoneError


def handle(job: Record, document: str = "result", only: Sequence[str] | None = None) -> Handle:
    """For `in_child`: the job's result, or its inputs; or else the problem that says why there is none."""
    if document == "result":
        require_success(job)
    return Handle(job.id, document, only)


async def inputs_text(request: Request, job: Record) -> Written:
    if short := await read_short_inputs(context_of(request).database, job.id):
        return Written(in_one_chunk(short), len(short))
    written = await written_by_child(request, bytes, handle(job, "inputs"))
    assert written is not None
    return written


async def packed_result(request: Request, job: Record) -> Packed:
    return await _newly_packed(request, job) or await results.read_packed(context_of(request).database, job.id)


async def pieces_under(request: Request, job: Record, pointer: str) -> list[Piece]:
    if packed := await _newly_packed(request, job):
        return [piece for piece in packed.pieces if piece.pointer.startswith(pointer)]
    return await results.list_pieces(context_of(request).database, job.id, pointer)


async def _newly_packed(request: Request, job: Record) -> Packed | None:
    """A result that an earlier release stored whole is put in pieces by the first request that reads it."""
    require_success(job)
    if job.piece_count is not None:
        return None
    context = context_of(request)
    async with context.repacking.setdefault(job.id, asyncio.Lock()):
        now = await find_job(context.database, job.id)
        if now and now.piece_count is not None:
            return None
        packed = await in_child(request, repack, handle(job), lane="pages")
        # It can be read even if the disk is too full to keep it so.
        with suppress(*UNAVAILABLE):
            await results.replace_whole(context.database, job.id, packed)
        return packed
