"""Backup and restore with PostgreSQL's own programs."""

import os
import subprocess
from pathlib import Path

import sqlalchemy as sa
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from service.database.cluster import packaged_program
from service.database.connection import connect
from service.settings import SetupError


def back_up(conninfo: str, path: Path) -> None:
    """A consistent snapshot, readable by its owner alone. A failure leaves any earlier file as it was."""
    draft = path.with_name(f"{path.name}.part")
    try:
        draft.touch(0o600)
        run_client("pg_dump", conninfo, "--format=custom", f"--file={draft}")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def restore(conninfo: str, path: Path) -> None:
    with connect(conninfo) as connection:
        if sa.inspect(connection).get_table_names():
            raise SetupError(
                "This database is already in use, and a restore overwrites nothing. Give a new --data-dir."
            )
    run_client("pg_restore", conninfo, "--single-transaction", "--no-owner", "--no-acl", str(path.resolve()))


def run_client(program: str, conninfo: str, *arguments: str) -> str:
    parts = conninfo_to_dict(conninfo)
    # Other accounts can read a command line, so the password goes by the environment.
    secret = {"PGPASSWORD": str(parts.pop("password"))} if "password" in parts else {}
    command = [str(packaged_program(program)), f"--dbname={make_conninfo('', **parts)}", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, env={**os.environ, **secret})
    if done.returncode:
        raise SetupError(f"{program} failed: {done.stderr.strip()}")
    return done.stdout
