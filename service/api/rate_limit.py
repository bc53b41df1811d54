"""A token bucket for each caller."""

import math
import time
from collections.abc import Hashable

from service.problems import ProblemError

_MAX_CALLERS = 50_000


class RateLimiter:
    def __init__(self, per_minute: int) -> None:
        self.per_minute = per_minute
        self._buckets: dict[Hashable, tuple[float, float]] = {}

    def admit(self, caller: Hashable) -> None:
        now, per_second = time.monotonic(), self.per_minute / 60
        tokens, then = self._buckets.pop(caller, (self.per_minute, now))
        tokens = min(tokens + (now - then) * per_second, self.per_minute)
        self._buckets[caller] = (tokens - 1 if tokens >= 1 else tokens, now)
        if len(self._buckets) > _MAX_CALLERS:
            del self._buckets[next(iter(self._buckets))]
        if tokens < 1:
            wait = {"Retry-After": str(math.ceil((1 - tokens) / per_second))}
            raise ProblemError("too-many-requests", f"The limit is {self.per_minute} requests a minute.", headers=wait)
