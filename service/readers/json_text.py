"""JSON from users, with the faults that a plain parser lets through."""

import json
import re
from typing import Any

from schemas.core.errors import ReefcastError

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"')
_NOT_BRACKETS = re.compile(r"[^\[\]{}]+")
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_AS_SQUARE = str.maketrans("{}", "[]")


class BadJsonError(ReefcastError):
    """Text that is not JSON, or not JSON that can be used."""


def parse_json(text: str, most_depth: int) -> Any:
    """NaN and Infinity are let through, so that validation can say where they are."""
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats, parse_int=_whole_or_float)
        if _SURROGATE.search(text):
            json.dumps(document, ensure_ascii=False).encode()
        if not _is_deeper(text, most_depth):
            return document
    except json.JSONDecodeError as error:
        raise BadJsonError(f"This is not JSON: {error.msg} at line {error.lineno}, column {error.colno}.") from None
    except UnicodeError:
        raise BadJsonError("The JSON has a \\u escape that is half of a character.") from None
    except RecursionError:
        pass
    raise BadJsonError(f"The JSON is nested more than {most_depth} deep, which is the limit.")


def _whole_or_float(digits: str) -> int | float:
    """Past 64 bits a whole number could not be written out again."""
    return int(digits) if len(digits) < 19 else float(digits)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        seen: set[str] = set()
        repeated = next(name for name, _ in pairs if name in seen or seen.add(name))  # type: ignore[func-returns-value]
        raise BadJsonError(f"The name '{repeated[:100]}' is used twice in one object, so one value would be lost.")
    return members


def _is_deeper(text: str, most: int) -> bool:
    brackets = _NOT_BRACKETS.sub("", _STRING.sub("", text)).translate(_AS_SQUARE)
    for _ in range(most):
        # Each pass peels off the innermost level.
        brackets = brackets.replace("[]", "")
    return bool(brackets)
