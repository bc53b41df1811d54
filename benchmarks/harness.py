"""Real Reefcast processes and a real PostgreSQL on loopback, for the benchmarks and the tests."""

import os
import re
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self, TypeVar
from uuid import uuid4

import psutil
import psycopg

from service.database.cluster import USER, Cluster

T = TypeVar("T")

REEFCAST = str(Path(sys.executable).with_name("reefcast"))


def wait_until(condition: Callable[[], T | None], seconds: float = 120) -> T:
    deadline, pause = time.monotonic() + seconds, 0.02
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds} s in vain.")
        time.sleep(pause)
        # Asking too often would take the cores from what is being waited for.
        pause = min(1.5 * pause, 0.2)
    return value


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def environment(**settings: object) -> dict[str, str]:
    """These settings and none of the caller's own, which could point at a database in use."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("REEFCAST_")}
    return inherited | {f"REEFCAST_{name.upper()}": str(value) for name, value in settings.items()}


class Reefcast:
    """`reefcast serve` or `reefcast worker`, started at once. As a context it is ready, and is stopped after."""

    def __init__(self, command: str, folder: Path, *flags: str, **settings: object) -> None:
        self.settings = settings = {"port": free_port(), "data_dir": folder / "data", **settings}
        self.url = f"http://127.0.0.1:{settings['port']}"
        self.log_path = folder / f"{command}-{uuid4().hex[:8]}.log"
        with self.log_path.open("wb") as log:
            self.process = subprocess.Popen(
                [REEFCAST, command, *flags], stdout=log, stderr=log, env=environment(**settings)
            )

    @property
    def log(self) -> str:
        return self.log_path.read_text()

    def ready(self) -> Self:
        wait_until(lambda: re.search("is ready", self.log) or self.process.poll() is not None)
        if self.process.poll() is not None:
            raise RuntimeError(self.log)
        return self

    def descendants(self) -> list[psutil.Process]:
        return psutil.Process(self.process.pid).children(recursive=True)

    def kill(self, *, with_descendants: bool = False) -> None:
        for descendant in self.descendants() if with_descendants else ():
            with suppress(psutil.NoSuchProcess):
                descendant.kill()
        self.process.kill()
        self.process.wait()

    def stop(self) -> int:
        self.process.terminate()
        try:
            return self.process.wait(60)
        except subprocess.TimeoutExpired:
            self.kill(with_descendants=True)
            raise

    def __enter__(self) -> Self:
        return self.ready()

    def __exit__(self, *error: object) -> None:
        self.stop()


class Postgres:
    """A server that Reefcast does not manage, on a loopback port."""

    def __init__(self, folder: Path, *options: str) -> None:
        self.cluster, self.port, self.options = Cluster(folder), free_port(), options
        self._password, self._log = uuid4().hex, (folder / "postgres.log").open("wb")
        self.cluster.prepare()
        self._data = self.cluster.reachable(self.cluster.data)
        (secret := self.cluster.home / "password").write_text(self._password)
        secret.chmod(0o644)
        access = ["-U", USER, "--auth=password", f"--pwfile={self.cluster.reachable(secret)}"]
        self.cluster.spawn("initdb", "-D", self._data, "-E", "UTF8", "--no-sync", *access, log=self._log).wait()
        self.start()

    def url(self, database: str = "postgres") -> str:
        return f"postgresql://{USER}:{self._password}@127.0.0.1:{self.port}/{database}"

    def start(self) -> None:
        listen = ["-h", "127.0.0.1", "-p", str(self.port), "-k", "", "-N", "300"]
        self._server = self.cluster.spawn("postgres", "-D", self._data, *listen, *self.options, log=self._log)
        wait_until(lambda: psycopg.pq.PGconn.ping(self.url().encode()) == psycopg.pq.Ping.OK)

    def crash(self) -> None:
        self._server.send_signal(signal.SIGQUIT)
        self._server.wait()

    def new_database(self) -> str:
        name = f"db_{uuid4().hex}"
        query(self.url(), f"CREATE DATABASE {name}")
        return self.url(name)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.crash()
        self._log.close()
        self.cluster.remove_runtime()


def query(url: str, statement: str, *values: object) -> list[tuple[Any, ...]]:
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(statement.encode(), values or None)
        return cursor.fetchall() if cursor.description else []
