"""pygeoapi with its PostgreSQL job manager and its trivial process, installed apart in .peers."""

import json
import os
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from benchmarks.harness import free_port, query, wait_until
from service.settings import CORES

PEERS = Path(__file__).parent.parent / ".peers"
PACKAGES = ["pygeoapi==0.21.0", "gunicorn", "psycopg2-binary", "geoalchemy2"]
_JOBS_TABLE = """
    CREATE TABLE jobs (
        identifier text PRIMARY KEY, type text, process_id text, status text, progress integer, message text,
        location text, mimetype text, created timestamp, started timestamp, finished timestamp, updated timestamp
    )
"""


@contextmanager
def pygeoapi(database_url: str, folder: Path) -> Iterator[str]:
    """Its address, served by gunicorn with a worker for each core and one more."""
    _install()
    query(database_url, _JOBS_TABLE)
    port = free_port()
    url, config, definition = f"http://127.0.0.1:{port}", folder / "pygeoapi.json", folder / "openapi.json"
    config.write_text(json.dumps(_config(url, database_url, folder)))
    definition.write_text(json.dumps({"openapi": "3.0.2", "paths": {}}))
    command = [str(PEERS / "bin/gunicorn"), "-w", str(CORES + 1), "-b", f"127.0.0.1:{port}", "pygeoapi.flask_app:APP"]
    settings = {"PYGEOAPI_CONFIG": str(config), "PYGEOAPI_OPENAPI": str(definition), "HOME": str(folder)}
    with subprocess.Popen(command, env=os.environ | settings, stderr=subprocess.DEVNULL) as server:
        try:
            wait_until(lambda: _accepts(port))
            yield url
        finally:
            server.terminate()


def _install() -> None:
    if not (PEERS / "bin/gunicorn").exists():
        uv = str(Path(sys.executable).with_name("uv"))
        subprocess.run([uv, "venv", "-q", "--clear", "--python", sys.executable, PEERS], check=True)
        subprocess.run([uv, "pip", "install", "-q", "--compile-bytecode", "--python", PEERS, *PACKAGES], check=True)


def _accepts(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def _config(url: str, database_url: str, folder: Path) -> dict[str, Any]:
    database = urlsplit(database_url)
    connection = {"host": database.hostname, "port": database.port, "database": database.path[1:]}
    connection |= {"user": database.username, "password": database.password}
    return {
        "server": {
            "url": url,
            "mimetype": "application/json",
            "encoding": "utf-8",
            "language": "en-US",
            "manager": {"name": "PostgreSQL", "connection": connection, "output_dir": str(folder)},
        },
        "logging": {"level": "ERROR"},
        "metadata": {"identification": {"title": "Peer", "description": "Peer"}},
        "resources": {"hello-world": {"type": "process", "processor": {"name": "HelloWorld"}}},
    }
