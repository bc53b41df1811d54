"""Connections to PostgreSQL, given a libpq connection string or URL."""

import logging
import re
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractAsyncContextManager, contextmanager
from typing import Any

import psycopg
import sqlalchemy as sa
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from sqlalchemy.ext.asyncio import AsyncConnection, create_async_engine

from service.database.disk import DISK_FULL, is_disk_full
from service.settings import SetupError

logger = logging.getLogger(__name__)

# What a database that is down, restarting or overloaded raises.
UNAVAILABLE = (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError, psycopg.OperationalError)

Record = sa.Row[*tuple[Any, ...]]

_DIALECT = "postgresql+psycopg://"
# A disk counts as full for this long after a write fails, and is logged no more often.
_DISK_FULL_SECONDS = 5


def conninfo_from(url: str) -> str:
    """The operator's URL for libpq, with timeouts that notice a vanished server."""
    defaults = {"connect_timeout": "5", "keepalives_idle": "10", "tcp_user_timeout": "15000"}
    try:
        given = conninfo_to_dict(re.sub(r"^(postgres(?:ql)?)\+\w+:", r"\1:", url))
    except psycopg.ProgrammingError:
        raise SetupError("REEFCAST_DATABASE_URL should look like postgresql://user:password@host/name.") from None
    return make_conninfo("", **{**defaults, **given})


@contextmanager
def connect(conninfo: str) -> Iterator[sa.Connection]:
    """One transaction, for a command."""
    engine = sa.create_engine(_DIALECT, connect_args=conninfo_to_dict(conninfo), poolclass=sa.NullPool)
    try:
        with engine.begin() as connection:
            yield connection
    except sa.exc.OperationalError as error:
        cause = DISK_FULL if is_disk_full(error) else "Cannot use the database; check REEFCAST_DATABASE_URL."
        raise SetupError(f"{cause}\n{error.orig}") from None


class Database:
    """Pooled connections, for the API and the workers."""

    def __init__(self, conninfo: str) -> None:
        self.conninfo = conninfo
        options = {"connect_args": conninfo_to_dict(conninfo), "pool_timeout": 10}
        # Lone statements have a pool of their own, which saves them a BEGIN and a COMMIT.
        self._lone = create_async_engine(_DIALECT, isolation_level="AUTOCOMMIT", pool_size=8, max_overflow=0, **options)
        self._transactions = create_async_engine(_DIALECT, pool_pre_ping=True, pool_size=6, max_overflow=0, **options)
        self._disk_full_until = 0.0
        for engine in (self._lone, self._transactions):
            sa.event.listen(engine.sync_engine, "handle_error", self._notice_full_disk)

    @property
    def was_just_full(self) -> bool:
        return time.monotonic() < self._disk_full_until

    def _notice_full_disk(self, context: sa.engine.ExceptionContext) -> None:
        if is_disk_full(context.original_exception) and not self.was_just_full:
            self._disk_full_until = time.monotonic() + _DISK_FULL_SECONDS
            logger.error("%s PostgreSQL says: %s", DISK_FULL, str(context.original_exception).partition("\n")[0])

    def transaction(self) -> AbstractAsyncContextManager[AsyncConnection]:
        return self._transactions.begin()

    async def all(self, statement: sa.Executable, values: Mapping[str, Any] | None = None) -> Sequence[Record]:
        """A pooled connection is not tested first, but a statement that finds it dead is sent once more."""
        try:
            return await self._execute(statement, values)
        except sa.exc.DBAPIError as error:
            if not error.connection_invalidated:
                raise
        return await self._execute(statement, values)

    async def _execute(self, statement: sa.Executable, values: Mapping[str, Any] | None) -> Sequence[Record]:
        async with self._lone.connect() as connection:
            return (await connection.execute(statement, values)).all()

    async def first(self, statement: sa.Executable, values: Mapping[str, Any] | None = None) -> Record | None:
        return next(iter(await self.all(statement, values)), None)

    async def close(self) -> None:
        await self._lone.dispose()
        await self._transactions.dispose()
