"""Numbers and lists as they read in a sentence."""

from collections.abc import Iterable, Mapping
from typing import Any

from schemas.core.labels import spoken


def figure(value: float) -> str:
    """Three or four significant digits: 0.0417, 1.004, 52.2, 6,460, 123,500 or 1.36 billion."""
    size = abs(value)
    for unit, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if 0.9995 * unit <= size < 1e15:
            return f"{value / unit:.3g} {word}"
    if 99.95 <= size < 1e6:
        return f"{float(f'{value:.4g}'):,.0f}"
    # Near 1, the fourth digit is what tells growth from decline.
    return f"{value:.4g}" if 0.9995 <= size < 1.1 else f"{value or 0:.3g}"


def percent(share: float) -> str:
    """A fraction as a percentage: 18.6%."""
    return f"{figure(100 * share)}%"


def money(value: float, result: Mapping[str, Any]) -> str:
    """An amount in the job's currency, which whoever shows a result puts in it as `currency`."""
    currency = result.get("currency")
    if not currency:
        return figure(value)
    if currency[-1].isalpha():
        return f"{figure(value)} {currency}"
    return f"{'-' if value < 0 else ''}{currency}{figure(abs(value))}"


def money_title(title: str, result: Mapping[str, Any], per: str = "") -> str:
    """An axis title with the job's currency, if it has one: "Net revenue (USD a year)"."""
    unit = f"{result.get('currency') or ''} {per}".strip()
    return f"{title} ({unit})" if unit else title


def listing(items: Iterable[object], limit: int = 8) -> str:
    """ "a, b and c", ending in "and 4 more" past `limit` items."""
    words = [str(item) for item in items]
    if len(words) > limit:
        words[limit:] = [f"{len(words) - limit} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def spoken_list(names: Iterable[str], limit: int = 8) -> str:
    """A `listing` of names that a user or a preset gave."""
    return listing(map(spoken, names), limit)
