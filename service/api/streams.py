"""Long replies, sent as fast as the caller takes them, so that only a chunk of each is in memory."""

import asyncio
from uuid import uuid4

from fastapi import Request, Response
from starlette.types import Receive, Scope, Send

from service.api.negotiation import HTML, wants_html
from service.api.offload import Chunks, until_caller_leaves
from service.api.pages import pages_of
from service.api.replies import JSON, reply

# Laying out more than this would hold up other requests, and make a page too long to read.
MAX_LAID_OUT_BYTES = 100_000


class Stream(Response):
    """Starlette's own StreamingResponse would cancel a query half-way when the caller leaves."""

    def __init__(self, chunks: Chunks, media_type: str, headers: dict[str, str], size: int | None = None) -> None:
        self.chunks, self.status_code, self.media_type, self.background = chunks, 200, media_type, None
        self.init_headers(headers if size is None else {**headers, "Content-Length": str(size)})

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # An error in the first chunk can still be answered as one.
        chunk, following = await anext(self.chunks, b""), await anext(self.chunks, None)
        await send({"type": "http.response.start", "status": self.status_code, "headers": self.raw_headers})
        if following is not None:
            chunk = await self._send_all_but_last(chunk, following, receive, send)
        await send({"type": "http.response.body", "body": chunk})

    async def _send_all_but_last(self, chunk: bytes, following: bytes | None, receive: Receive, send: Send) -> bytes:
        leaving = asyncio.create_task(until_caller_leaves(receive))
        try:
            while following is not None and not leaving.done():
                await send({"type": "http.response.body", "body": chunk, "more_body": True})
                chunk, following = following, await anext(self.chunks, None)
        finally:
            leaving.cancel()
        return chunk


async def long_reply(
    request: Request, chunks: Chunks, title: str, size: int | None = None, media_type: str = JSON
) -> Response:
    """A JSON document of any length. A browser gets a short one laid out, and a long one as its text."""
    if not wants_html(request):
        return Stream(chunks, media_type, {"Vary": "Accept"}, size)
    start = b""
    async for chunk in chunks:
        start += chunk
        if len(start) > MAX_LAID_OUT_BYTES:
            marker = uuid4().hex
            frame = pages_of(request).document(request, marker, title, "long_document", 200, None)
            before, after = bytes(frame.body).split(marker.encode())
            headers = {name: value for name, value in frame.headers.items() if name != "content-length"}
            return Stream(_escaped_between(before + _escaped(start), chunks, after), HTML, headers)
    return reply(request, start, title, media_type=media_type)


async def _escaped_between(before: bytes, chunks: Chunks, after: bytes) -> Chunks:
    yield before
    async for chunk in chunks:
        yield _escaped(chunk)
    yield after


def _escaped(text: bytes) -> bytes:
    return text.replace(b"&", b"&amp;").replace(b"<", b"&lt;").replace(b">", b"&gt;")
