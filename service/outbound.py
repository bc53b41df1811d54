"""The only way out to other hosts: each hop must be on the operator's list, and time and size are capped."""

import asyncio
import ssl
from collections.abc import AsyncIterable, AsyncIterator, Awaitable, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager
from functools import cache

import httpx

from schemas.core.errors import ReefcastError
from service.settings import Settings

MAX_REDIRECTS = 5


class OutboundError(ReefcastError):
    """An address that may not be reached, or did not answer as it should."""


def allowed_url(address: str | httpx.URL, settings: Settings) -> httpx.URL:
    """A bare host on the list stands for its standard ports only."""
    try:
        url = httpx.URL(address)
        host = f"[{url.host}]" if ":" in url.host else url.host
    except (httpx.InvalidURL, UnicodeError):
        raise OutboundError("This is not a valid address.") from None
    if url.scheme not in ("http", "https") or not host or url.userinfo:
        raise OutboundError("Give an http or https address with no user name in it.")
    port = url.port or (443 if url.scheme == "https" else 80)
    if f"{host}:{port}" not in settings.outbound_hosts and (url.port or host not in settings.outbound_hosts):
        raise OutboundError(
            f"Reefcast may not reach {host}:{port}. The operator lists hosts in REEFCAST_OUTBOUND_HOSTS."
        )
    return url


async def fetch(
    address: str, settings: Settings, most_bytes: int, make_room: Callable[[int], Awaitable[None]]
) -> tuple[bytes, str | None]:
    """The content at an address, and its media type. Time spent in make_room(size so far) is not the host's."""
    async with _exchange("GET", address, None, {"Accept-Encoding": "identity"}, settings) as (response, clock):
        if response.headers.get("Content-Encoding", "identity") != "identity":
            raise OutboundError("The host sent a compressed reply, although a plain one was asked for.")
        content = bytearray()
        async for part in response.aiter_raw():
            content += part
            if len(content) > most_bytes:
                raise OutboundError(f"The request's files pass the limit of {settings.max_body_mb:g} MB.")
            with _stopped(clock):
                await make_room(len(content))
        return bytes(content), response.headers.get("Content-Type")


async def post_json(address: str, body: AsyncIterable[bytes], headers: dict[str, str], settings: Settings) -> None:
    async with _exchange("POST", address, body, {"Content-Type": "application/json", **headers}, settings):
        pass


@cache
def _tls() -> ssl.SSLContext:
    """Loading the certificates for each exchange would hold up every other request."""
    return httpx.create_ssl_context(trust_env=False)


@contextmanager
def _stopped(clock: asyncio.Timeout) -> Iterator[None]:
    now = asyncio.get_running_loop().time
    seconds_left = (clock.when() or 0) - now()
    clock.reschedule(None)
    yield
    clock.reschedule(now() + seconds_left)


@asynccontextmanager
async def _exchange(
    method: str, address: str, body: AsyncIterable[bytes] | None, headers: dict[str, str], settings: Settings
) -> AsyncIterator[tuple[httpx.Response, asyncio.Timeout]]:
    url = allowed_url(address, settings)
    try:
        async with (
            asyncio.timeout(settings.max_outbound_seconds) as clock,
            httpx.AsyncClient(timeout=None, trust_env=False, verify=_tls()) as client,
        ):
            for _ in range(MAX_REDIRECTS + 1):
                async with client.stream(method, url, content=body, headers=headers) as response:
                    if response.is_success:
                        yield response, clock
                        return
                    if response.next_request is None:
                        raise OutboundError(f"{url.host} answered with status {response.status_code}.")
                    url = allowed_url(response.next_request.url, settings)
            raise OutboundError(f"The address redirects more than {MAX_REDIRECTS} times.")
    except TimeoutError:
        raise OutboundError(f"{url.host} took more than {settings.max_outbound_seconds:g} s.") from None
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise OutboundError(f"Could not reach {url.host}: {error or type(error).__name__}.") from None
