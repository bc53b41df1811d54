"""The inside of a child process."""

import multiprocessing
import os
import pickle
import resource
import signal
import socket
import struct
import sys
import threading
import time
import traceback
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from schemas.core.errors import ReefcastError

HEADER = struct.Struct("!Q")
PROGRESS_INTERVAL_SECONDS = 0.1

_parent: socket.socket | None = None
_last_report = 0.0


class FaultError(Exception):
    """An exception that we did not foresee; its text is the child's traceback."""


def frame(message: object) -> tuple[bytes, bytes]:
    payload = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return HEADER.pack(len(payload)), payload


def report_progress(share_done: float) -> None:
    global _last_report
    if _parent and (now := time.monotonic()) - _last_report > PROGRESS_INTERVAL_SECONDS:
        _last_report = now
        _parent.sendall(b"".join(frame(("progress", float(share_done)))))


def end_with_parent() -> None:
    """Leave signals to the parent, which decides when work stops, and exit if it is killed."""
    for ignored in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ignored, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def serve_calls(parent: socket.socket, memory_mb: int, niceness: int) -> None:
    global _parent
    _parent = parent
    end_with_parent()
    os.nice(niceness)
    _limit_memory(memory_mb)
    requests = parent.makefile("rb")
    with suppress(ConnectionError):
        while header := requests.read(HEADER.size):
            parent.sendall(_answer(requests, HEADER.unpack(header)[0]))


def _answer(requests: BinaryIO, size: int) -> bytes:
    global _last_report
    _last_report = time.monotonic()
    try:
        function, arguments = pickle.loads(requests.read(size))
        return b"".join(frame(("returned", function(*arguments))))
    except ReefcastError as error:
        return b"".join(frame(("raised", error)))
    except MemoryError:
        reply: Exception = MemoryError()
    except BaseException:
        # Libraries in Rust report a panic as a BaseException.
        reply = FaultError(traceback.format_exc())
    return b"".join(frame(("spent", reply)))


def _limit_memory(megabytes: int) -> None:
    """Cap what this process may allocate on top of the libraries that it starts with."""
    if sys.platform == "linux":
        data_pages = int(Path("/proc/self/statm").read_text().split()[5])
        limit = data_pages * resource.getpagesize() + megabytes * 1_000_000
        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_DATA, (limit, limit))
