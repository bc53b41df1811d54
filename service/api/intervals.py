"""OGC's `datetime` parameter: a time or a day, `a/b`, `a/..` or `../b`."""

import re
from datetime import UTC, datetime, timedelta

from schemas.core.errors import InvalidInputsError

_OPEN = ("", "..")


def interval(text: str) -> tuple[datetime | None, datetime | None]:
    """Its first moment, and the first that is past it. None is an open end."""
    first, slash, last = text.partition("/")
    last = last if slash else first
    try:
        start = None if first in _OPEN else _span(first)[0]
        end = None if last in _OPEN else _span(last)[1]
    except (ValueError, OverflowError):
        detail = "Give a time such as 2026-01-31T12:00:00Z, or two with '/' between; '..' leaves an end open."
        raise InvalidInputsError.at(["query", "datetime"], detail) from None
    if start and end and end <= start:
        raise InvalidInputsError.at(["query", "datetime"], "Give the earlier time first.")
    return start, end


def _span(text: str) -> tuple[datetime, datetime]:
    """A time stands for the whole day, second or fraction to which it is given."""
    # An unescaped plus in a query arrives as a space.
    time = datetime.fromisoformat(re.sub(r"(:\d\d(?:\.\d+)?) (\d\d:?\d\d)$", r"\1+\2", text.upper()))
    time = time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    fraction = re.search(r"\.(\d{1,6})", text)
    length = timedelta(seconds=10 ** -len(fraction[1]) if fraction else 1) if ":" in text else timedelta(days=1)
    return time, time + length
