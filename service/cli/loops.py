"""The event loops of the API and of a worker, from readiness to a drained stop."""

import asyncio
import gc
import logging
import signal
import socket
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from urllib.parse import urlsplit

from service.database.connection import Database
from service.jobs.worker import working
from service.settings import Settings, SetupError

logger = logging.getLogger(__name__)

_GREETING = """
Reefcast is ready at {address}   (API docs: {address}/docs)
Try:

  curl {address}/processes/restoration-appraisal/execution{key} \\
    -H 'Content-Type: application/json' -d '{{"inputs": {{"preset": "black-sea-bass"}}}}'
"""


async def run_worker(settings: Settings, conninfo: str) -> None:
    stop, database = _stop_on_signal(), Database(conninfo)
    async with working(database, settings):
        print(f"Reefcast's worker is ready, and runs {settings.workers} jobs at once.", flush=True)
        await stop.wait()
    await database.close()


async def run_api(settings: Settings, conninfo: str, listener: socket.socket) -> None:
    import uvicorn

    from service.api.context import Context
    from service.app import create_app

    class Server(uvicorn.Server):
        @contextmanager
        def capture_signals(self) -> Iterator[None]:
            yield

    stop, context = _stop_on_signal(), Context(settings, Database(conninfo))
    host, port = listener.getsockname()[:2]
    try:
        has_keys = await context.keys.any_exist()
        if not (has_keys or settings.allow_anonymous):
            _refuse_strangers(host, urlsplit(settings.public_url or "").hostname)
        config = uvicorn.Config(
            create_app(context),
            lifespan="off",
            ws="none",
            log_config=None,
            access_log=False,
            server_header=False,
            # Longer than clients and proxies keep an idle connection, so that we never close one as they use it.
            timeout_keep_alive=130,
            forwarded_allow_ips=settings.trusted_proxies,
            timeout_graceful_shutdown=int(settings.drain_seconds) + 5,
        )
        server = Server(config)
        async with working(context.database, settings) if settings.workers else nullcontext():
            await context.pools["express"].fill()
            gc.freeze()
            listener.listen(config.backlog)
            serving = asyncio.create_task(server.serve([listener]))
            address = settings.public_url or f"http://{f'[{host}]' if ':' in host else host}:{port}"
            key = " -H 'Authorization: Bearer YOUR_KEY'" if has_keys else ""
            print(_GREETING.format(address=address, key=key), flush=True)
            await asyncio.wait([serving, asyncio.create_task(stop.wait())], return_when=asyncio.FIRST_COMPLETED)
            server.should_exit = True
        # Requests that still wait for a job now get its address.
        context.is_closing = True
        await serving
    finally:
        await context.close()


def _refuse_strangers(*hosts: str | None) -> None:
    """A public address counts as well as our own, since a proxy's requests can look just like local ones."""
    from service.api.access import is_loopback

    for host in hosts:
        if host and not is_loopback(host):
            raise SetupError(
                f"With no keys, anyone who can reach {host} could run and read every job. Make one with "
                "`reefcast keys create NAME`, or accept that with --allow-anonymous."
            )


def _stop_on_signal() -> asyncio.Event:
    stop = asyncio.Event()

    def on_signal() -> None:
        logger.info("Stopping once the running jobs have finished or gone back in the queue")
        stop.set()

    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, on_signal)
    return stop
