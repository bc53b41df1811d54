"""What is done to every reply on its way out: it is kept from shared caches, and compressed if the caller asks."""

import asyncio
import re
from typing import Any

from isal import isal_zlib
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service.api.negotiation import accepts_gzip
from service.settings import MEGABYTE

LEAST_COMPRESSED_BYTES = 4000
_TEXT = re.compile(r"text/|[^;]*[/+](json|xml|javascript)\b")
_GZIP_WINDOW = 16 + isal_zlib.MAX_WBITS


class Delivery:
    """Starlette's GZipMiddleware overlooks `gzip;q=0`, and its zlib takes four times as long as ISA-L."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self.app(scope, receive, _Sender(scope, send))


class _Sender:
    def __init__(self, scope: Scope, send: Send) -> None:
        self._scope, self._send = scope, send
        self._start: Message | None = None
        self._gzip: Any = None

    async def __call__(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            # Held until the first chunk shows whether the reply is long.
            self._start = message
            return
        body, has_more = message.get("body", b""), message.get("more_body", False)
        if self._start:
            self._prepare(self._start, is_long=has_more or len(body) >= LEAST_COMPRESSED_BYTES)
        if self._gzip:
            message = {**message, "body": await self._compressed(body, has_more)}
        if self._start:
            if self._gzip and not has_more:
                MutableHeaders(scope=self._start)["Content-Length"] = str(len(message["body"]))
            await self._send(self._start)
            self._start = None
        await self._send(message)

    def _prepare(self, start: Message, is_long: bool) -> None:
        headers = MutableHeaders(scope=start)
        if not self._scope["path"].startswith("/static/"):
            headers.setdefault("Cache-Control", "private")
        is_text = _TEXT.match(headers.get("Content-Type", ""))
        if not (is_long and is_text and start["status"] == 200):
            return
        headers.add_vary_header("Accept-Encoding")
        if accepts_gzip(Headers(scope=self._scope)):
            self._gzip = isal_zlib.compressobj(1, wbits=_GZIP_WINDOW)
            headers["Content-Encoding"] = "gzip"
            del headers["Content-Length"]

    async def _compressed(self, body: bytes, has_more: bool) -> bytes:
        is_slow = len(body) > 4 * MEGABYTE
        packed = await asyncio.to_thread(self._gzip.compress, body) if is_slow else self._gzip.compress(body)
        return packed if has_more else packed + self._gzip.flush()
