"""Long requests take turns, so that the bytes being received at once have a bound."""

import asyncio
from collections.abc import AsyncIterator

from fastapi import Request

from service.api.context import context_of
from service.api.offload import turn_taker
from service.jobs.turns import BusyError
from service.problems import ProblemError
from service.settings import MEGABYTE

WAIT_SECONDS = 120
# An upload that has stalled must give its room back at last.
HOLD_SECONDS = 3600


async def room_for_body(request: Request) -> AsyncIterator[None]:
    context = context_of(request)
    most = context.settings.max_body_bytes
    size = most if "transfer-encoding" in request.headers else int(request.headers.get("content-length", 0))
    # One that is too large is refused unread.
    if not MEGABYTE < size <= most:
        yield
        return
    try:
        async with context.body_room.taken(turn_taker(request), size, WAIT_SECONDS), asyncio.timeout(HOLD_SECONDS):
            yield
    except BusyError:
        detail = "Other long requests are still being read. Send this one again."
        raise ProblemError("too-many-requests", detail, headers={"Retry-After": "10"}) from None
    except TimeoutError:
        raise ProblemError("time-limit", f"This request took over {HOLD_SECONDS} s to arrive.") from None
