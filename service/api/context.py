"""What the routes share: settings, the database and the child processes."""

import asyncio
from typing import Literal
from uuid import UUID
from weakref import WeakValueDictionary

from fastapi import Request

from service.api.metrics import Metrics
from service.api.rate_limit import RateLimiter
from service.database.connection import Database
from service.database.keys import KeyLookup
from service.jobs.children import FILE_NICENESS, ChildPool
from service.jobs.turns import Turns
from service.settings import CORES, Settings

# Each has children to itself, so neither a small request nor a page waits behind a workbook or a shapefile.
Lane = Literal["express", "pages", "files"]


class Context:
    def __init__(self, settings: Settings, database: Database) -> None:
        self.settings, self.database = settings, database
        size = min(max(CORES, 2), 8)
        memory_mb = settings.max_job_memory_mb
        self.pools: dict[Lane, ChildPool] = {
            "express": ChildPool(2 * size, memory_mb, spare=1),
            "pages": ChildPool(size, memory_mb, spare=1),
            "files": ChildPool(size, memory_mb, FILE_NICENESS, spare=1),
        }
        self.body_room = Turns(2 * settings.max_body_bytes, most_each=settings.max_body_bytes)
        self.file_room = Turns(2 * settings.max_body_bytes, most_each=settings.max_body_bytes)
        self.repacking = WeakValueDictionary[UUID, asyncio.Lock]()
        self.rate_limiter = RateLimiter(settings.max_requests_per_minute)
        self.metrics = Metrics()
        self.keys = KeyLookup(database)
        self.is_closing = False

    async def close(self) -> None:
        for pool in self.pools.values():
            pool.close()
        await self.database.close()


def context_of(request: Request) -> Context:
    return request.app.state.context
