"""Telling a full disk from a database that is down."""

import shutil
from contextlib import suppress
from pathlib import Path

import psycopg
import sqlalchemy as sa

DISK_FULL = "The database's disk is full, so nothing can be stored. The operator must make room."

# PostgreSQL stops, and cannot start again, without room for a 16 MB segment of its log.
_MIN_FREE_BYTES = 32_000_000

# A megabyte that overflows the working memory makes the server write a temporary file, and leaves nothing behind.
WRITE_PROBE = (
    sa.text("SET LOCAL work_mem = '64kB'"),
    sa.text("SELECT count(*) FROM unnest(array_fill(repeat('x', 1000), ARRAY[1000]))"),
)


def is_disk_full(error: BaseException) -> bool:
    return isinstance(getattr(error, "orig", error), psycopg.errors.DiskFull)


def lacks_room(folder: Path) -> bool:
    with suppress(OSError):
        return shutil.disk_usage(folder.expanduser()).free < _MIN_FREE_BYTES
    return False
