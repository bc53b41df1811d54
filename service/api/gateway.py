"""What every request passes through: its id, its path prefix, the size of its body, and its line in the log."""

import logging
import re
import time
from urllib.parse import unquote, urlsplit
from uuid import uuid4

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from service import logs
from service.api.context import Context
from service.api.errors import METHODS
from service.problems import ProblemError
from service.settings import Settings

logger = logging.getLogger(__name__)

_SHARED = re.compile(r"/shared/([\w-]{1,100})(/.*)?", re.ASCII)
_REQUEST_ID = re.compile(rb"[\w.-]{1,64}")
_AFTER_A_LINK = re.compile(rb"f=json(?=[/?])([^?]*)\??(.*)")


def security_headers(settings: Settings) -> list[tuple[bytes, bytes]]:
    """Pages load nothing from elsewhere, but for the map's tiles if the operator names a source."""
    tiles = urlsplit((settings.map_tiles_url or "").replace("{s}", "*"))
    images = f"'self' data: {tiles.scheme}://{tiles.netloc}" if tiles.netloc else "'self' data:"
    policy = (
        f"default-src 'self'; img-src {images}; style-src 'self' 'unsafe-inline'; base-uri 'none'; "
        "form-action 'self'; frame-ancestors 'self'"
    )
    return [
        (b"x-content-type-options", b"nosniff"),
        (b"referrer-policy", b"same-origin"),
        (b"content-security-policy", policy.encode()),
    ]


class Gateway:
    def __init__(self, app: ASGIApp, context: Context) -> None:
        self.app, self.context = app, context
        self.prefix = urlsplit(context.settings.public_url or "").path
        self.headers = security_headers(context.settings)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        start, status, headers = time.perf_counter(), 500, dict(scope["headers"])
        given_id = headers.get(b"x-request-id", b"")
        request_id = given_id if _REQUEST_ID.fullmatch(given_id) else uuid4().hex.encode()
        logs.request_id.set(request_id.decode())
        logs.job_id.set(None)
        inner = self._rewritten(scope)

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message.get("headers", ()), (b"x-request-id", request_id), *self.headers]
            await send(message)

        try:
            await self.app(inner, self._limited(receive, int(headers.get(b"content-length", 0))), send_marked)
        finally:
            seconds, method = time.perf_counter() - start, scope["method"] if scope["method"] in METHODS else "other"
            # The route's pattern, since the path itself may hold a share link's token.
            route = getattr(inner.get("route"), "path", "other")
            self.context.metrics.count_request(method, route, status, seconds)
            fields = {"method": method, "route": route, "status": status, "ms": round(1000 * seconds, 1)}
            fields["key"] = getattr(inner["state"].get("caller"), "key_name", None)
            fields["client"] = scope["client"][0] if scope.get("client") else None
            level = logging.DEBUG if route in ("/health", "/ready") and status == 200 else logging.INFO
            logger.log(level, "Request", extra={"fields": fields})

    def _rewritten(self, scope: Scope) -> Scope:
        """Routes see neither the path prefix, which a proxy may or may not strip, nor a share link's token."""
        path, query, token = scope["path"], scope["query_string"], None
        # The links of Reefcast 0.1 had no ?f=json, so its programs may add a path or a query to one.
        if added := _AFTER_A_LINK.fullmatch(query):
            path, query = path + unquote(added[1].decode("latin-1")), added[2]
        if self.prefix and (path == self.prefix or path.startswith(f"{self.prefix}/")):
            path = path[len(self.prefix) :] or "/"
        if shared := _SHARED.fullmatch(path):
            token, path = shared[1], shared[2] or "/"
        method = "GET" if scope["method"] == "HEAD" else scope["method"]
        target = {"method": method, "path": path.rstrip("/") or "/", "query_string": query}
        return {**scope, **target, "state": {"share_token": token}}

    def _limited(self, receive: Receive, declared: int) -> Receive:
        settings, received = self.context.settings, 0

        async def receive_within_limit() -> Message:
            nonlocal received
            if declared <= settings.max_body_bytes:
                message = await receive()
                received += len(message.get("body", b""))
                if received <= settings.max_body_bytes:
                    return message
            raise ProblemError("too-large", f"The request is larger than the limit of {settings.max_body_mb:g} MB.")

        return receive_within_limit
