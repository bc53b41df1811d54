"""Whatever takes more than a moment runs in a child process, so that the API stays responsive.

Callers take turns at the children, and work is stopped when its caller leaves.
"""

import asyncio
from collections.abc import AsyncIterator, Callable, Coroutine, Hashable
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any, BinaryIO, NamedTuple, TypeVar

from fastapi import Request
from starlette.requests import ClientDisconnect

from service.api.context import Lane, context_of
from service.jobs.children import ChildDiedError
from service.jobs.handles import call_with_documents
from service.problems import ProblemError
from service.settings import MEGABYTE, SetupError

T = TypeVar("T")
Chunks = AsyncIterator[bytes]

# Quicker work is left to finish, which costs less than replacing its child.
PATIENCE_SECONDS = 0.1


class Written(NamedTuple):
    chunks: Chunks
    size: int


def turn_taker(request: Request) -> Hashable:
    caller = request.state.caller
    return caller.key_id or caller.shared_job_id or (request.client and request.client.host)


async def in_child(request: Request, function: Callable[..., T], *arguments: Any, lane: Lane = "files") -> T:
    """Call a module-level function. In place of each `Handle` among its arguments, it is given that document."""
    context = context_of(request)
    pool, seconds = context.pools[lane], context.settings.max_file_seconds

    async def attempt() -> T:
        call = (context.database.conninfo, function, *arguments)
        calling = pool.call(call_with_documents, *call, seconds=seconds, owner=turn_taker(request))
        return await while_caller_waits(request, calling)

    try:
        try:
            return await attempt()
        except ChildDiedError:
            return await attempt()
    except TimeoutError:
        raise ProblemError("time-limit", f"This took over {seconds:g} s (REEFCAST_MAX_FILE_SECONDS).") from None
    except (MemoryError, ChildDiedError):
        limit = f"{context.settings.max_job_memory_mb} MB (REEFCAST_MAX_JOB_MEMORY_MB)"
        raise ProblemError("memory-limit", f"This could not be done within {limit}.") from None
    except SetupError:
        raise ProblemError.database_down() from None


async def while_caller_waits(request: Request, work: Coroutine[Any, Any, T]) -> T:
    """The request's body must have been read by now, if it is wanted."""
    tasks: list[asyncio.Task[Any]] = [working := asyncio.create_task(work)]
    try:
        await asyncio.wait(tasks, timeout=PATIENCE_SECONDS)
        if not working.done():
            tasks.append(asyncio.create_task(until_caller_leaves(request.receive)))
            await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise ClientDisconnect
        return working.result()
    finally:
        for task in tasks:
            task.cancel()


async def until_caller_leaves(receive: Callable[[], Any]) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass


async def written_by_child(
    request: Request, function: Callable[..., bytes | None], *arguments: Any, lane: Lane = "files"
) -> Written | None:
    """The function's bytes, or None. Long ones come by way of a file, and so take no memory here."""
    with NamedTemporaryFile(prefix="reefcast-reply-") as named:
        path = Path(named.name)
        content = await in_child(request, _write_if_long, path, function, *arguments, lane=lane)
        if isinstance(content, Path):
            # An open file can still be read once its name is gone.
            return Written(_chunks_of(path.open("rb")), path.stat().st_size)
    return None if content is None else Written(in_one_chunk(content), len(content))


def _write_if_long(path: Path, function: Callable[..., bytes | None], *arguments: Any) -> bytes | Path | None:
    content = function(*arguments)
    if content is None or len(content) <= MEGABYTE:
        return content
    with path.open("r+b") as file:
        file.write(content)
    return path


async def in_one_chunk(content: bytes) -> Chunks:
    yield content


async def _chunks_of(file: BinaryIO) -> Chunks:
    with file:
        while chunk := await asyncio.to_thread(file.read, MEGABYTE):
            yield chunk
