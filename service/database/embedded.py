"""Start, watch and stop the embedded PostgreSQL, or attach to it if another Reefcast has it running."""

import fcntl
import logging
import os
import pwd
import shutil
import signal
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

import psutil
from psycopg import pq
from psycopg.conninfo import make_conninfo

from service.database.cluster import MAJOR_VERSION, USE_ANOTHER, USER, Cluster
from service.database.connection import conninfo_from
from service.database.disk import DISK_FULL, lacks_room
from service.settings import Settings, SetupError

logger = logging.getLogger(__name__)

START_SECONDS = 120
MAX_EARLY_EXITS = 10


@contextmanager
def open_database(settings: Settings, *, attach: bool = True) -> Iterator[str]:
    """Yield a connection string: to the operator's database, or to the embedded one, started if need be."""
    if settings.database_url:
        yield conninfo_from(settings.database_url)
        return
    cluster = Cluster(settings.data_dir)
    conninfo = make_conninfo(host=str(cluster.socket_dir), port=5432, user=USER, dbname="postgres", connect_timeout=5)
    with ExitStack() as stack:
        try:
            cluster.refuse_anothers_folder()
            cluster.home.parent.mkdir(0o700, parents=True, exist_ok=True)
            lock = stack.enter_context((cluster.home.parent / "lock").open("w"))
            if _take(lock, cluster, conninfo, attach):
                log = stack.enter_context((cluster.home.parent / "postgres.log").open("ab"))
                server = _Server(cluster, conninfo, log)
                stack.callback(server.stop)
                server.start()
        except OSError as error:
            raise SetupError(
                f"Cannot run the embedded database in {cluster.home.parent}: {error}. Give --data-dir a folder "
                f"that you own, or as root make sure that programs may run from /tmp. {USE_ANOTHER}"
            ) from None
        yield conninfo


def _take(lock: IO[str], cluster: Cluster, conninfo: str, attach: bool) -> bool:
    """True if the data folder is now ours; False if its holder's database is there to attach to."""
    deadline = time.monotonic() + (START_SECONDS if attach else 3)
    while time.monotonic() < deadline:
        with suppress(BlockingIOError):
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
        if attach and _answers(conninfo):
            return False
        time.sleep(0.05)
    raise SetupError(f"Another Reefcast is using {cluster.home.parent}. Stop it, or give another --data-dir.")


def _answers(conninfo: str) -> bool:
    return pq.PGconn.ping(conninfo.encode()) == pq.Ping.OK


class _Server:
    def __init__(self, cluster: Cluster, conninfo: str, log: IO[bytes]) -> None:
        self.cluster, self.conninfo, self.log = cluster, conninfo, log
        self.stopping = threading.Event()
        self.keeper = threading.Thread(target=self._keep_running, name="postgres", daemon=True)
        self.exits = 0
        self.spawn_error: OSError | None = None

    def start(self) -> None:
        self._end_leftover()
        self.cluster.prepare()
        if not self.cluster.data.exists():
            self._initialise()
        self._write_access_rules()
        self.keeper.start()
        deadline = time.monotonic() + START_SECONDS
        while not _answers(self.conninfo):
            if self.spawn_error:
                raise self.spawn_error
            if self.exits >= MAX_EARLY_EXITS or time.monotonic() > deadline:
                raise self._failure("did not start")
            time.sleep(0.01)

    def stop(self) -> None:
        self.stopping.set()
        if self.keeper.is_alive():
            self.keeper.join()
        self.cluster.remove_runtime()

    def _initialise(self) -> None:
        if others := [path.name for path in self.cluster.home.iterdir() if path.name.isdecimal()]:
            raise SetupError(
                f"{self.cluster.home} holds PostgreSQL {others[0]} data and this Reefcast has {MAJOR_VERSION}. "
                "Back it up with the Reefcast that made it, and restore into a new --data-dir."
            )
        # Built aside and then renamed, so that a first start that is killed leaves nothing half made.
        draft = self.cluster.home / "draft"
        shutil.rmtree(draft, ignore_errors=True)
        arguments = ["-D", self.cluster.reachable(draft), "-U", USER, "-E", "UTF8", "--locale=C", "--auth=reject"]
        if self.cluster.spawn("initdb", *arguments, log=self.log).wait():
            raise self._failure("could not be created")
        draft.rename(self.cluster.data)
        logger.info("Made a new, empty database in %s", self.cluster.home.parent)

    def _write_access_rules(self) -> None:
        """Only our own account gets in, even if another can reach the socket."""
        account = pwd.getpwuid(os.geteuid()).pw_name
        (self.cluster.data / "pg_hba.conf").write_text("local all all peer map=owner\n")
        (self.cluster.data / "pg_ident.conf").write_text(f'owner "{account}" {USER}\n')

    def _keep_running(self) -> None:
        arguments = ["-D", self.cluster.reachable(self.cluster.data), "-k", f'"{self.cluster.socket_dir}"']
        arguments += ["-p", "5432", "-c", "listen_addresses=", "-c", "max_connections=200", "-c", "timezone=UTC"]
        while not self.stopping.is_set():
            try:
                process = self.cluster.spawn("postgres", *arguments, log=self.log)
            except OSError as error:
                self.spawn_error = error
                return
            while process.poll() is None:
                if self.stopping.wait(0.2):
                    _shut_down(process)
                    return
            self.exits += 1
            if lacks_room(self.cluster.home):
                logger.error(DISK_FULL)
            logger.warning("The embedded database stopped; starting it again")
            self.stopping.wait(0.5)

    def _end_leftover(self) -> None:
        """We hold the lock, so a server still in our data folder belongs to a Reefcast that was killed."""
        pid_file = self.cluster.data / "postmaster.pid"
        with suppress(FileNotFoundError, IndexError, ValueError, psutil.Error):
            process = psutil.Process(int(pid_file.read_text().split()[0]))
            if process.name() == "postgres" and any(str(self.cluster.socket_dir) in a for a in process.cmdline()):
                process.send_signal(signal.SIGINT)
                deadline = time.monotonic() + START_SECONDS
                while process.status() != psutil.STATUS_ZOMBIE:
                    if time.monotonic() > deadline:
                        raise SetupError(f"An earlier PostgreSQL (process {process.pid}) will not stop; end it.")
                    time.sleep(0.05)
        # Its number may since have gone to another process, which PostgreSQL would take for itself.
        pid_file.unlink(missing_ok=True)

    def _failure(self, what: str) -> SetupError:
        last_lines = "\n".join(Path(self.log.name).read_text(errors="replace").splitlines()[-6:])
        advice = DISK_FULL if lacks_room(self.cluster.home) else f"Try another --data-dir. {USE_ANOTHER}"
        return SetupError(f"The embedded database {what}:\n{last_lines}\n{advice}")


def _shut_down(process: subprocess.Popen[bytes]) -> None:
    process.send_signal(signal.SIGINT)
    try:
        process.wait(START_SECONDS)
    except subprocess.TimeoutExpired:
        process.send_signal(signal.SIGQUIT)
        process.wait()
