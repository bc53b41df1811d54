"""PostgreSQL's client programs: the machine's own, and the two versions that come with Reefcast."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

from psycopg.conninfo import conninfo_to_dict, make_conninfo

from service.database.cluster import packaged_program

# Where Debian, Red Hat and Homebrew keep each version.
_FOLDERS = ("usr/lib/postgresql/*/bin", "usr/pgsql-*/bin", "opt/homebrew/opt/postgresql@*/bin")


class Client(NamedTuple):
    path: Path
    major_version: int

    def run(self, conninfo: str, *arguments: str) -> subprocess.CompletedProcess[str]:
        parts = conninfo_to_dict(conninfo)
        # Other accounts can read a command line, so the password goes by the environment.
        secret = {"PGPASSWORD": str(parts.pop("password"))} if "password" in parts else {}
        command = [str(self.path), f"--dbname={make_conninfo('', **parts)}", *arguments]
        return subprocess.run(command, capture_output=True, text=True, env={**os.environ, **secret})


def find_clients(program: str) -> list[Client]:
    """Oldest first. Within a version the machine's own comes first, since ours are built without TLS."""
    paths = [path for folder in _FOLDERS for path in Path("/").glob(f"{folder}/{program}")]
    if on_path := shutil.which(program):
        paths.append(Path(on_path))
    packaged = packaged_program(program)
    paths += sorted(packaged.parents[2].glob(f"pginstall*/bin/{program}"))
    clients = [Client(path, version) for path in paths if (version := _major_version(path))]
    return sorted(clients, key=lambda client: client.major_version)


def _major_version(path: Path) -> int | None:
    try:
        said = subprocess.run([path, "--version"], capture_output=True, text=True).stdout
    except OSError:
        return None
    found = re.search(r"\(PostgreSQL\) (\d+)", said)
    return int(found[1]) if found else None
