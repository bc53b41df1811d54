"""What the routes share: settings, the database and the child processes."""

from collections.abc import Callable
from typing import Any, TypeVar

from fastapi import Request

from service.api.metrics import Metrics
from service.api.rate_limit import RateLimiter
from service.database.connection import Database
from service.database.keys import KeyLookup
from service.jobs.children import ChildDiedError, ChildPool
from service.problems import ProblemError
from service.settings import CORES, Settings

T = TypeVar("T")


class Context:
    """Whatever takes more than a moment runs in a child process, so that the API stays responsive."""

    def __init__(self, settings: Settings, database: Database) -> None:
        self.settings, self.database = settings, database
        size = min(max(CORES, 2), 8)
        # Small requests have children to themselves, and so never wait behind a workbook or a shapefile.
        self.express_pool = ChildPool(2 * size, settings.max_job_memory_mb)
        self.file_pool = ChildPool(size, settings.max_job_memory_mb)
        self.rate_limiter = RateLimiter(settings.max_requests_per_minute)
        self.metrics = Metrics()
        self.keys = KeyLookup(database)
        self.is_closing = False

    async def in_child(self, function: Callable[..., T], *arguments: Any, is_small: bool = False) -> T:
        pool, seconds = self.express_pool if is_small else self.file_pool, self.settings.max_file_seconds
        try:
            try:
                return await pool.call(function, *arguments, seconds=seconds)
            except ChildDiedError:
                return await pool.call(function, *arguments, seconds=seconds)
        except TimeoutError:
            raise ProblemError("time-limit", f"This took over {seconds:g} s (REEFCAST_MAX_FILE_SECONDS).") from None
        except (MemoryError, ChildDiedError):
            limit = f"{self.settings.max_job_memory_mb} MB (REEFCAST_MAX_JOB_MEMORY_MB)"
            raise ProblemError("memory-limit", f"This could not be done within {limit}.") from None

    async def close(self) -> None:
        self.express_pool.close()
        self.file_pool.close()
        await self.database.close()


def context_of(request: Request) -> Context:
    return request.app.state.context
