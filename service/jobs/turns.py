"""Room that callers share, such as child processes or bytes of memory."""

import asyncio
from collections import Counter, deque
from collections.abc import AsyncIterator, Hashable
from contextlib import asynccontextmanager
from typing import NamedTuple


class BusyError(Exception):
    """No room came free in time."""


class _Wish(NamedTuple):
    size: int
    granted: asyncio.Future[None]


class Turns:
    """Room goes to the waiting owner who holds least, and among equals to the one who has waited longest.

    No owner holds more than `most_each`, so if that is less than `room`, some is always left for another.
    """

    def __init__(self, room: int, most_each: int) -> None:
        self._room, self._most_each = room, most_each
        self._held = Counter[Hashable]()
        self._waiting: dict[Hashable, deque[_Wish]] = {}

    @asynccontextmanager
    async def taken(self, owner: Hashable, size: int = 1, wait_seconds: float | None = None) -> AsyncIterator[None]:
        wish = _Wish(min(size, self._most_each), asyncio.get_running_loop().create_future())
        self._waiting.setdefault(owner, deque()).append(wish)
        self._grant()
        try:
            if not wish.granted.done():
                await asyncio.wait([wish.granted], timeout=wait_seconds)
            if not wish.granted.done():
                raise BusyError
            yield
        finally:
            self._give_up(owner, wish)
            self._grant()

    def _give_up(self, owner: Hashable, wish: _Wish) -> None:
        if wish.granted.done():
            self._held -= Counter({owner: wish.size})
            return
        self._waiting[owner].remove(wish)
        if not self._waiting[owner]:
            del self._waiting[owner]

    def _grant(self) -> None:
        while owners := [owner for owner in self._waiting if self._is_within_share(owner)]:
            owner = min(owners, key=lambda owner: self._held[owner])
            # Nobody passes the owner whose turn it is, or a large wish might never be granted.
            if self._held.total() + self._waiting[owner][0].size > self._room:
                return
            wishes = self._waiting.pop(owner)
            wish = wishes.popleft()
            self._held[owner] += wish.size
            wish.granted.set_result(None)
            if wishes:
                self._waiting[owner] = wishes

    def _is_within_share(self, owner: Hashable) -> bool:
        return self._held[owner] + self._waiting[owner][0].size <= self._most_each
