"""Procrastinate's link to the database, made to outlast an outage.

Left to itself, Procrastinate 3.10 ends a worker's heartbeat and its listening at their first error, and never
starts them again. At the first fetch that fails, it stops the jobs that are running.
"""

import asyncio
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import sqlalchemy as sa
from procrastinate.connector import BaseConnector
from procrastinate.exceptions import ConnectorException
from procrastinate.jobs import Job as Entry
from procrastinate.manager import JobManager

from service.database.connection import UNAVAILABLE, Database

LISTEN_AGAIN_SECONDS = 1

_LOST = (ConnectorException, *UNAVAILABLE)
_BEAT = sa.text("""
    INSERT INTO procrastinate_workers (id) OVERRIDING SYSTEM VALUE SELECT unnest(CAST(:ids AS bigint[]))
    ON CONFLICT (id) DO UPDATE SET last_heartbeat = now() RETURNING id
""")
_DISOWN = sa.text("""
    UPDATE procrastinate_jobs SET worker_id = NULL
    WHERE worker_id = :worker_id AND status = 'doing' AND id <> ALL(CAST(:held AS bigint[])) RETURNING id
""")


class SteadyManager(JobManager):
    def __init__(self, connector: BaseConnector, database: Database) -> None:
        super().__init__(connector)
        self._database = database
        self._worker_ids: set[int] = set()
        self._held: set[int | None] = set()
        # Consumers for which a fetch or a close failed, and which may so have an entry that they do not know of.
        self._in_doubt: set[int | None] = set()

    async def keep_beating(self, seconds: float) -> None:
        """Unlike Procrastinate's own heartbeat, this also goes on while the jobs drain."""
        while True:
            await asyncio.sleep(seconds)
            with suppress(sa.exc.DBAPIError, *_LOST):
                await self._database.all(_BEAT, {"ids": list(self._worker_ids)})

    async def update_heartbeat(self, worker_id: int) -> None:
        """Left to `keep_beating`."""

    async def register_worker(self) -> int:
        worker_id = await super().register_worker()
        self._worker_ids.add(worker_id)
        return worker_id

    async def unregister_worker(self, worker_id: int) -> None:
        self._worker_ids.discard(worker_id)
        await super().unregister_worker(worker_id)

    async def listen_for_jobs(self, **options: Any) -> None:
        while True:
            with suppress(*_LOST):
                await super().listen_for_jobs(**options)
            await asyncio.sleep(LISTEN_AGAIN_SECONDS)

    async def fetch_job(self, queues: Iterable[str] | None, worker_id: int) -> Entry | None:
        try:
            if worker_id in self._in_doubt:
                self._in_doubt.discard(worker_id)
                # An entry with no worker is revived, just as a dead worker's is.
                await self._database.all(_DISOWN, {"worker_id": worker_id, "held": list(self._held)})
            entry = await super().fetch_job(queues, worker_id)
        except _LOST:
            self._in_doubt.add(worker_id)
            return None
        if entry:
            self._held.add(entry.id)
        return entry

    async def finish_job(self, job: Entry, *arguments: Any, **options: Any) -> None:
        with self._closing(job):
            await super().finish_job(job, *arguments, **options)

    async def retry_job(self, job: Entry, *arguments: Any, **options: Any) -> None:
        with self._closing(job):
            await super().retry_job(job, *arguments, **options)

    @contextmanager
    def _closing(self, entry: Entry) -> Iterator[None]:
        try:
            yield
        except _LOST:
            self._in_doubt.add(entry.worker_id)
        finally:
            self._held.discard(entry.id)
