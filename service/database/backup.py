"""Backup and restore, in pg_dump's custom format."""

import subprocess
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from tempfile import TemporaryFile

import psycopg
import sqlalchemy as sa

from service.database.clients import find_clients
from service.database.connection import connect
from service.settings import SetupError

# Commands for psql, and a setting that servers before 17 do not have.
_NOT_FOR_THE_SERVER = (b"\\restrict ", b"\\unrestrict ", b"SET transaction_timeout ")


def back_up(conninfo: str, path: Path) -> None:
    """A consistent snapshot, readable by its owner alone. A failure leaves any earlier file as it was."""
    draft = path.with_name(f"{path.name}.part")
    try:
        draft.touch(0o600)
        _dump(conninfo, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _dump(conninfo: str, path: Path) -> None:
    """With the pg_dump nearest to the server's version that can reach it."""
    with connect(conninfo) as connection:
        server = int(connection.execute(sa.text("SHOW server_version_num")).scalar_one()) // 10_000
    failure = "No pg_dump here is as new as the server."
    for client in find_clients("pg_dump"):
        if client.major_version >= server:
            done = client.run(conninfo, "--format=custom", f"--file={path}")
            if not done.returncode:
                return
            failure = f"pg_dump failed: {done.stderr.strip()}"
            if "ssl" not in failure.lower() and "encryption" not in failure.lower():
                raise SetupError(failure)
    raise SetupError(
        f"{failure}\nThe pg_dump that comes with Reefcast cannot use TLS or back up a newer server. Install "
        f"PostgreSQL {server}'s client programs (on Debian or Ubuntu, postgresql-client-{server}) and try again."
    )


def restore(conninfo: str, path: Path) -> None:
    """All or nothing. pg_restore only unpacks the file, and we send its statements, so TLS and old servers work."""
    with connect(conninfo) as connection:
        if sa.inspect(connection).get_table_names():
            raise SetupError(
                "This database is already in use, and a restore overwrites nothing. Give a new --data-dir."
            )
    newest = find_clients("pg_restore")[-1]
    unpack = [str(newest.path), "--no-owner", "--no-acl", "--file=-", str(path.resolve())]
    try:
        with (
            psycopg.connect(conninfo) as target,
            TemporaryFile() as errors,
            subprocess.Popen(unpack, stdout=subprocess.PIPE, stderr=errors) as script,
        ):
            assert script.stdout
            _run_script(target.cursor(), iter(script.stdout))
            if script.wait():
                errors.seek(0)
                raise SetupError(f"{path} cannot be read, and nothing was restored: {errors.read().decode().strip()}")
    except psycopg.Error as error:
        raise SetupError(f"The server refused {path}, and nothing was restored: {error}") from None


def _run_script(cursor: psycopg.Cursor[object], lines: Iterator[bytes]) -> None:
    """Run SQL in which each COPY is followed by its rows, as psql would."""
    statements: list[bytes] = []
    for line in lines:
        if line.startswith(b"COPY ") and line.endswith(b" FROM stdin;\n"):
            cursor.execute(b"".join(statements))
            statements.clear()
            with cursor.copy(line) as copy:
                for row in takewhile(lambda row: row != b"\\.\n", lines):
                    copy.write(row)
        elif not line.startswith(_NOT_FOR_THE_SERVER):
            statements.append(line)
    cursor.execute(b"".join(statements))
