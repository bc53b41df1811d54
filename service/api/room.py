"""Long requests and large files take turns, so that the bytes in the API's memory at once have a bound."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack
from uuid import UUID

from fastapi import Request

from service.api.context import context_of
from service.api.offload import turn_taker
from service.database.datasets import dataset_size, load_dataset
from service.jobs.turns import BusyError, Turns
from service.problems import ProblemError
from service.readers.source import File
from service.settings import MEGABYTE

# A body, or the files that it refers to, may be this long with no wait.
FREE_BYTES = MEGABYTE
WAIT_SECONDS = 600
# A caller who has stalled must give the room back at last.
HOLD_SECONDS = 3600


async def room_for_request(request: Request) -> AsyncIterator[None]:
    """Room for the body is taken now, and for files when they are fetched. Both last until the reply is sent."""
    context = context_of(request)
    most = context.settings.max_body_bytes
    size = most if "transfer-encoding" in request.headers else int(request.headers.get("content-length", 0))
    request.state.file_room = None
    request.state.deadline = asyncio.timeout(None)
    try:
        async with request.state.deadline, AsyncExitStack() as held:
            held.push_async_callback(give_back_file_room, request)
            # A body that is too large is refused unread.
            if FREE_BYTES < size <= most:
                await _take(request, held, context.body_room, size)
            yield
    except TimeoutError:
        if not request.state.deadline.expired():
            raise
        raise ProblemError("time-limit", f"This request took over {HOLD_SECONDS} s.") from None


async def open_dataset(request: Request, dataset_id: UUID | None) -> File | None:
    """One of the caller's datasets, once there is room for it."""
    context, key_id = context_of(request), request.state.caller.key_id
    size = await dataset_size(context.database, key_id, dataset_id)
    if size is None:
        return None
    await take_file_room(request, size)
    return await load_dataset(context.database, key_id, dataset_id)


async def take_file_room(request: Request, size: int) -> None:
    """A request takes room once, since two that each held some could wait for each other."""
    if size > FREE_BYTES and not request.state.file_room:
        request.state.file_room = AsyncExitStack()
        await _take(request, request.state.file_room, context_of(request).file_room, size)


async def give_back_file_room(request: Request) -> None:
    if request.state.file_room:
        await request.state.file_room.aclose()
        request.state.file_room = None


async def _take(request: Request, held: AsyncExitStack, room: Turns, size: int) -> None:
    try:
        await held.enter_async_context(room.taken(turn_taker(request), size, WAIT_SECONDS))
    except BusyError:
        detail = "Other large files are still being read. Send this request again."
        raise ProblemError("too-many-requests", detail, headers={"Retry-After": "10"}) from None
    request.state.deadline.reschedule(asyncio.get_running_loop().time() + HOLD_SECONDS)
