"""`reefcast serve` and `reefcast worker`.

The engines load in another process while this one starts the database, so most imports here come late.
"""

import signal
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from service.jobs.children import start_fork_server
from service.logs import configure_logging
from service.settings import Settings, SetupError, load_settings


def serve(**flags: Any) -> None:
    settings = load_settings(**flags)
    with _listen(settings) as listener, _started(settings, attach=False) as conninfo:
        import uvloop

        from service.cli.loops import run_api

        uvloop.run(run_api(settings, conninfo, listener))


def work(**flags: Any) -> None:
    settings = load_settings(**flags)
    if not settings.workers:
        raise SetupError("A worker needs --workers of at least 1.")
    with _started(settings, attach=True) as conninfo:
        import uvloop

        from service.cli.loops import run_worker

        uvloop.run(run_worker(settings, conninfo))


@contextmanager
def _started(settings: Settings, attach: bool) -> Iterator[str]:
    # Until the loop takes over, SIGTERM unwinds as Ctrl-C does, and so stops the embedded database.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    configure_logging(settings)
    start_fork_server(settings.warm_up, for_api=not attach)
    from service.database.embedded import open_database
    from service.database.migrate import migrate

    with open_database(settings, attach=attach) as conninfo:
        migrate(conninfo)
        yield conninfo


def _listen(settings: Settings) -> socket.socket:
    """Bound now, so that a port in use is reported at once; it starts to accept when all is ready."""
    listener = socket.socket(socket.AF_INET6 if ":" in settings.host else socket.AF_INET)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((settings.host, settings.port))
    except OSError as error:
        listener.close()
        raise SetupError(
            f"Cannot listen on {settings.host}:{settings.port}: {error.strerror}. Try another --port."
        ) from None
    return listener
