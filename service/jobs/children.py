"""Child processes that run one function at a time, report progress, and can be stopped at any moment.

They are forked from one server that has already loaded the engines, so replacing a killed child is cheap.
"""

import asyncio
import multiprocessing
import os
import pickle
import signal
import socket
from collections.abc import Callable, Hashable
from contextlib import suppress
from multiprocessing import forkserver
from typing import Any, TypeVar

import psutil

from service.jobs.child import HEADER, frame, serve_calls
from service.jobs.turns import Turns

T = TypeVar("T")

# Children give way to the API, which every request passes through, and those with long work give way to the rest.
NICENESS, FILE_NICENESS, STUDY_NICENESS = 2, 5, 8

_FORKS = multiprocessing.get_context("forkserver")


class ChildDiedError(Exception):
    """The child ended without an answer: it was killed, or a library aborted."""


def use_one_thread_each() -> None:
    """Work is spread over processes, so numerical libraries' own threads would only fight for the cores."""
    for library in ("OPENBLAS", "OMP", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = "1"


def ignore_working_folder() -> None:
    """A new interpreter looks for modules in the working folder first, where a user may have a service.py."""
    os.environ["PYTHONSAFEPATH"] = "1"


def start_fork_server(warm_up: bool, for_api: bool) -> None:
    """Returns at once; the server loads the engines while the caller gets on with starting."""
    use_one_thread_each()
    ignore_working_folder()
    # The API's children also run functions of its routes and pages.
    command = ["service.cli.app", "service.app"] if for_api else ["service.cli.app"]
    _FORKS.set_forkserver_preload([*command, "service.jobs.warm" if warm_up else "service.jobs.work"])
    forkserver.ensure_running()


class Progress:
    """How far a call has got, and the processor time that it has used."""

    def __init__(self) -> None:
        self.share_done = 0.0
        self._pid: int | None = None
        self._at_start = 0.0

    def begin(self, pid: int) -> None:
        self._pid, self._at_start = pid, _cpu_seconds(pid)

    def cpu_seconds(self) -> float:
        return max(_cpu_seconds(self._pid) - self._at_start, 0) if self._pid else 0


def _cpu_seconds(pid: int) -> float:
    try:
        times = psutil.Process(pid).cpu_times()
    except psutil.Error:
        return 0
    return times.user + times.system


class _Child:
    def __init__(self, pid: int, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.pid, self.reader, self.writer = pid, reader, writer

    async def call(self, request: object, progress: Progress | None) -> tuple[str, Any]:
        if progress:
            progress.begin(self.pid)
        try:
            self.writer.writelines(frame(request))
            while True:
                (size,) = HEADER.unpack(await self.reader.readexactly(HEADER.size))
                kind, value = pickle.loads(await self.reader.readexactly(size))
                if kind != "progress":
                    return kind, value
                if progress:
                    progress.share_done = value
        except (asyncio.IncompleteReadError, ConnectionError):
            raise ChildDiedError from None

    def kill(self) -> None:
        # Its open socket shows that it lives. multiprocessing would say otherwise if the fork server had been killed.
        if not self.reader.at_eof():
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)
        self.writer.close()


class ChildPool:
    """One owner may use `size` children at once. The `spare` ones are there for the others."""

    def __init__(self, size: int, memory_mb: int, niceness: int = NICENESS, spare: int = 0) -> None:
        self._size, self._limits = size, (memory_mb, niceness)
        self._turns = Turns(size + spare, most_each=size)
        self._idle: list[_Child] = []

    async def fill(self) -> None:
        while len(self._idle) < self._size:
            self._idle.append(await self._fork())

    async def call(
        self,
        function: Callable[..., T],
        *arguments: Any,
        seconds: float,
        owner: Hashable = None,
        wait_seconds: float | None = None,
        progress: Progress | None = None,
    ) -> T:
        """Run a module-level function. Cancelling the call, or passing `seconds`, kills the child."""
        async with self._turns.taken(owner, wait_seconds=wait_seconds):
            child, kind = await self._take(), "spent"
            try:
                async with asyncio.timeout(seconds):
                    kind, value = await child.call((function, arguments), progress)
            finally:
                if kind == "spent":
                    child.kill()
                else:
                    self._idle.append(child)
        if kind != "returned":
            raise value
        return value

    def close(self) -> None:
        while self._idle:
            self._idle.pop().kill()

    async def _take(self) -> _Child:
        while self._idle:
            if not (child := self._idle.pop()).reader.at_eof():
                return child
            child.kill()
        return await self._fork()

    async def _fork(self) -> _Child:
        ours, theirs = socket.socketpair()
        with suppress(OSError):
            theirs.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 1 << 22)
        process = _FORKS.Process(target=serve_calls, args=(theirs, *self._limits), daemon=True)
        with theirs:
            await asyncio.to_thread(process.start)
        assert process.pid
        return _Child(process.pid, *await asyncio.open_connection(sock=ours, limit=1 << 24))
