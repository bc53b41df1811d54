"""JSON from users, with the faults that a plain parser lets through."""

import json
import re
from collections import Counter
from typing import Any

from schemas.core.errors import ReefcastError

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"')
_NOT_BRACKETS = re.compile(r"[^\[\]{}]+")
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_AS_SQUARE = str.maketrans("{}", "[]")


class BadJsonError(ReefcastError):
    """Text that is not JSON, or not JSON that can be used."""


def parse_json(text: str, max_depth: int) -> Any:
    """NaN and Infinity are let through, so that validation can say where they are."""
    too_deep = BadJsonError(f"The JSON is nested more than {max_depth} deep, which is the limit.")
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats, parse_int=_whole_or_float)
    except json.JSONDecodeError as error:
        raise BadJsonError(f"This is not JSON: {error.msg} at line {error.lineno}, column {error.colno}.") from None
    except RecursionError:
        raise too_deep from None
    if _is_deeper(text, max_depth):
        raise too_deep
    if _SURROGATE.search(text) and not _can_be_utf8(document):
        raise BadJsonError("The JSON has a \\u escape that is half of a character.")
    return document


def _can_be_utf8(document: Any) -> bool:
    try:
        json.dumps(document, ensure_ascii=False).encode()
    except UnicodeError:
        return False
    return True


def _whole_or_float(digits: str) -> int | float:
    """Past 64 bits a whole number could not be written out again."""
    return int(digits) if len(digits) < 19 else float(digits)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        uses = Counter(name for name, _ in pairs)
        repeated = max(uses, key=lambda name: uses[name])
        raise BadJsonError(f"The name '{repeated[:100]}' is used twice in one object, so one value would be lost.")
    return members


def _is_deeper(text: str, max_depth: int) -> bool:
    outside_strings = _STRING.sub("", text)
    brackets = _NOT_BRACKETS.sub("", outside_strings).translate(_AS_SQUARE)
    for _ in range(max_depth):
        # Each pass peels off the innermost level.
        brackets = brackets.replace("[]", "")
    return bool(brackets)
