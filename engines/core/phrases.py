"""Numbers and lists as they read in a sentence."""

from collections.abc import Iterable


def figure(value: float) -> str:
    """About three significant digits: 0.0417, 52.2, 6,460 or 1.36 billion."""
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if 0.9995 * size <= abs(value) < 1e15:
            return f"{value / size:.3g} {word}"
    return f"{value:,.0f}" if 100 <= abs(value) < 1e6 else f"{value:.3g}"


def listing(items: Iterable[object], most: int = 8) -> str:
    """ "a, b and c", ending in "and 4 more" past `most` items."""
    words = [str(item) for item in items]
    if len(words) > most:
        words[most:] = [f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
