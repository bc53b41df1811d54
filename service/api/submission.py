"""From an execute request to a stored job: run at once if it is quick, and queued if not."""

import asyncio
import re
import time
from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any
from uuid import UUID, uuid4

from fastapi import Request

from schemas.errors import InvalidInputsError
from schemas.pointers import to_path
from service.api.access import to_uuid
from service.api.context import Context, context_of
from service.api.replies import base_url
from service.database.connection import UNAVAILABLE, Record
from service.database.datasets import load_dataset
from service.files.embedded_files import FilesNeededError, charset_of
from service.files.source import File, FileOptions
from service.intake import Accepted, accept_request
from service.jobs import store
from service.jobs.children import BusyError, ChildDiedError
from service.jobs.failures import Failure, failure_from
from service.jobs.steps import ending
from service.jobs.work import make_result
from service.outbound import OutboundError, allowed_url, fetch

_SMALL_BYTES = 200_000
_DATASET_PATH = re.compile(r"/?datasets/([^/?]+)(/content)?")


async def accept(request: Request, key_id: UUID | None, process_id: str, body: bytes) -> Accepted:
    """Read and validate a request, fetching the files that it refers to."""
    context = context_of(request)
    settings, is_small = context.settings, len(body) < _SMALL_BYTES and b"base64" not in body
    try:
        accepted = await context.in_child(accept_request, process_id, body, {}, settings, is_small=is_small)
    except FilesNeededError as needed:
        fetched = await _fetch_all(request, key_id, needed.args[0])
        accepted = await context.in_child(accept_request, process_id, body, fetched, settings)
    for event, address in (accepted.subscriber or {}).items():
        try:
            allowed_url(address, settings)
        except OutboundError as error:
            raise InvalidInputsError.at(["subscriber", event], str(error)) from None
    return accepted


async def _fetch_all(request: Request, key_id: UUID | None, pointers: dict[str, str]) -> dict[str, File]:
    context, fetched = context_of(request), {}
    room = context.settings.max_body_bytes
    for href, pointer in pointers.items():
        try:
            if dataset := _DATASET_PATH.fullmatch(href.removeprefix(base_url(request))):
                file = await load_dataset(context.database, key_id, to_uuid(dataset[1]))
                if file is None:
                    raise OutboundError("You have no dataset at this address.")
            else:
                content, media_type = await fetch(href, context.settings, room)
                name = href.partition("?")[0].rpartition("/")[2][:200]
                file = File(content, name, FileOptions(charset=charset_of(media_type)))
            if (room := room - len(file.content)) < 0:
                raise OutboundError(f"The request's files pass the limit of {context.settings.max_body_mb:g} MB.")
        except OutboundError as error:
            raise InvalidInputsError.at(["inputs", *to_path(pointer), "href"], str(error)) from None
        fetched[href] = file
    return fetched


async def submit(
    context: Context, accepted: Accepted, columns: dict[str, Any], express_seconds: float
) -> tuple[Record | None, bytes | None]:
    """The stored job (None if its idempotency key is taken), and its result if that is already to hand.

    A run that ends within `express_seconds` is stored once, finished. Until then nobody has been told that it
    was accepted, so nothing is lost if we die. One that takes longer is stopped, and starts again in the queue.
    """
    values = {**asdict(accepted), **columns, "id": uuid4()}
    if (
        express_seconds
        and not (accepted.chunk_count or accepted.subscriber)
        and len(accepted.inputs) < 10 * _SMALL_BYTES
    ):
        started = datetime.now(UTC)
        if (output := await _run_express(context, accepted, express_seconds)) is not None:
            now = datetime.now(UTC)
            times = {"created": started, "started": started, "finished": now, "updated": now}
            spent = {"engine_seconds": (now - started).total_seconds()}
            job = await store.store_finished(context.database, values | times | spent | ending(output))
            return job, output if job and isinstance(output, bytes) else None
    return await store.store_queued(context.database, values, context.settings.max_queued_jobs), None


async def _run_express(context: Context, accepted: Accepted, seconds: float) -> bytes | Failure | None:
    arguments = (accepted.process_id, accepted.inputs, accepted.file_warnings)
    try:
        limit = min(seconds, context.settings.max_job_seconds)
        return await context.express_pool.call(make_result, *arguments, seconds=limit, wait_seconds=seconds)
    except (BusyError, TimeoutError, ChildDiedError):
        return None
    except Exception as error:
        return failure_from(error, context.settings)


async def wait_for(context: Context, job: Record, deadline: float) -> Record:
    """The job once it has ended, or as it stands at the deadline."""
    pause = 0.005
    while job.status in store.UNFINISHED and time.monotonic() < deadline and not context.is_closing:
        await asyncio.sleep(pause)
        pause = min(1.3 * pause, 0.2)
        try:
            job = await store.find_job(context.database, job.id) or job
        except UNAVAILABLE:
            # The job is safely stored, and its address is more use to the caller than an error.
            break
    return job
