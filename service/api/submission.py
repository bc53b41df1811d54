"""From an execute request to a stored job: run at once if it is quick, and queued if not."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any, TypeVar
from uuid import UUID, uuid4

from fastapi import Request

from engines.catalog import CATALOG
from schemas.core.errors import InvalidInputsError
from service.api.context import Lane, context_of
from service.api.offload import Written, in_child, turn_taker, while_caller_waits, written_by_child
from service.api.references import Fetcher
from service.database.connection import UNAVAILABLE, Database, Record
from service.intake.embedded_files import FilesNeededError
from service.intake.request import Accepted, accept_request
from service.jobs import store
from service.jobs.children import ChildDiedError
from service.jobs.failures import Failure
from service.jobs.pieces import Packed
from service.jobs.status import UNFINISHED
from service.jobs.steps import ending
from service.jobs.turns import BusyError
from service.jobs.work import accept_and_run
from service.outbound import OutboundError, allowed_url
from service.readers.source import File

T = TypeVar("T")

EXPRESS_BYTES = 1_000_000


class Submission:
    def __init__(self, request: Request, key_id: UUID | None, process_id: str, body: bytes) -> None:
        self.request, self.context, self.key_id = request, context_of(request), key_id
        self.body, self.settings = body, self.context.settings
        self.is_slow = CATALOG[process_id].is_slow
        self.fetched: dict[str, File] = {}
        self.arguments = (process_id, body, self.fetched, self.settings)

    async def accept(self) -> Accepted:
        """Read and validate the request."""
        return self._with_reachable_subscriber(await self.in_child(accept_request))

    async def in_child(self, function: Callable[..., T], *arguments: Any, lane: Lane | None = None) -> T:
        """Call function(process_id, body, fetched, settings, *arguments), fetching the files that it asks for."""
        call = (*self.arguments, *arguments)
        return await self._with_files(lambda: in_child(self.request, function, *call, lane=lane or self._lane))

    async def written_by_child(self, function: Callable[..., bytes], *arguments: Any, lane: Lane | None) -> Written:
        """The same, for a function whose bytes may be long."""
        call = (*self.arguments, *arguments)
        written = await self._with_files(
            lambda: written_by_child(self.request, function, *call, lane=lane or self._lane)
        )
        assert written is not None
        return written

    async def store(self, express_seconds: float, **columns: Any) -> tuple[Record | None, Packed | None]:
        """The stored job (None if its idempotency key is taken), and its result if that is already to hand.

        A run that ends within `express_seconds` is stored once, finished. Until then nobody has been told that
        it was accepted, so nothing is lost if we die. A longer one is stopped, and starts again in the queue.
        """
        started, accepted, output = datetime.now(UTC), None, None
        with suppress(BusyError, TimeoutError, ChildDiedError, MemoryError):
            accepted, output = await self._with_files(lambda: self._run_express(express_seconds))
        accepted = self._with_reachable_subscriber(accepted) if accepted else await self.accept()
        values = {**vars(accepted), "id": uuid4(), "key_id": self.key_id, **columns}
        if output is None:
            return await store.store_queued(self.context.database, values, self.settings), None
        now = datetime.now(UTC)
        values |= {"created": started, "started": started, "finished": now, "updated": now}
        values |= {"engine_seconds": (now - started).total_seconds(), **ending(output)}
        packed = output if isinstance(output, Packed) else None
        job = await store.store_finished(self.context.database, values, packed.pieces if packed else ())
        return job, packed if job else None

    @property
    def _is_short(self) -> bool:
        return len(self.body) + sum(len(file.content) for file in self.fetched.values()) <= EXPRESS_BYTES

    @property
    def _lane(self) -> Lane:
        return "express" if self._is_short and not self.fetched and b"base64" not in self.body else "files"

    async def _run_express(self, seconds: float) -> tuple[Accepted | None, Packed | Failure | None]:
        if self.is_slow or not (seconds and self._is_short):
            return None, None
        limit = min(seconds, self.settings.max_job_seconds)
        pool, owner = self.context.pools["express"], turn_taker(self.request)
        running = pool.call(accept_and_run, *self.arguments, seconds=limit, owner=owner, wait_seconds=seconds)
        return await while_caller_waits(self.request, running)

    def _with_reachable_subscriber(self, accepted: Accepted) -> Accepted:
        for event, address in (accepted.subscriber or {}).items():
            try:
                allowed_url(address, self.settings)
            except OutboundError as error:
                raise InvalidInputsError.at(["subscriber", event], str(error)) from None
        return accepted

    async def _with_files(self, attempt: Callable[[], Awaitable[T]]) -> T:
        try:
            return await attempt()
        except FilesNeededError as needed:
            self.fetched |= await Fetcher(self.request, self.key_id).fetch_all(needed.args[0])
        return await attempt()


async def wait_for(database: Database, job: Record, keep_waiting: Callable[[], bool]) -> Record:
    """The job once it has ended, or as it stands when the wait is over."""
    pause = 0.005
    # The job is safely stored, and its address is more use to the caller than a database error.
    with suppress(*UNAVAILABLE):
        while job.status in UNFINISHED and keep_waiting():
            await asyncio.sleep(pause)
            pause = min(1.3 * pause, 0.2)
            job = await store.find_job(database, job.id) or job
    return job
