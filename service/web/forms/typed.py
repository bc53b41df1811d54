"""Values as people type them, and back. Text that cannot be read is kept as it is, for validation to refuse."""

import re
from typing import Any

from schemas.analysis.distributions import INPUT_UNIT
from schemas.analysis.inputs import TARGET_UNIT
from schemas.core.outline import Schema, child
from service.readers.numbers import to_number
from service.web.forms.controls import choices_of, control_for, entry_of, types_of

# A percentage of any other unit, such as an instantaneous rate, would not mean what it seems to.
_SHARE_UNITS = ("fraction", "1")
_MULTIPLES = {"%": -2, "thousand": 3, "million": 6, "billion": 9}
_NUMBER = re.compile(r"([-+]?)[$\u20ac\u00a3]?\s*(.+?)\s*(%|thousand|million|billion)?", re.IGNORECASE | re.DOTALL)
_TRUTHS = {"yes": True, "true": True, "no": False, "false": False}
_MAX_NUMBER_LENGTH = 100


def as_typed(value: Any, schema: Schema, separator: str = "; ") -> str:
    """`separator` goes between the words of a list."""
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case int() | float():
            number = int(value) if abs(value) < 1e15 and value == int(value) else value
            is_amount = abs(value) >= 10_000 and "number" in types_of(schema) and "string" not in types_of(schema)
            return f"{number:,}" if is_amount else str(number)
        case list():
            has_words = any(isinstance(item, str) for item in value)
            return (separator if has_words else "; ").join(as_typed(item, {}) for item in value)
        case dict():
            return "; ".join(f"{name} = {as_typed(item, {})}" for name, item in value.items())
    return str(value)


def from_typed(text: str, schema: Schema, unit: str | None = None) -> Any:
    """None if the text is blank. `unit` is that of whatever holds the value."""
    text, unit = text.strip(), unit_of(schema, unit)
    if not text:
        return None
    match control_for(schema):
        case "list":
            return _list(text, child(schema, 0), unit)
        case "names":
            pairs = [pair.rpartition("=") for pair in _words(text)]
            named = {name.strip(): from_typed(typed, entry_of(schema), unit) for name, _, typed in pairs}
            return named if len(named) == len(pairs) and all(named) and None not in named.values() else text
        case "choice":
            spelled = {_plainly(as_typed(choice, {})): choice for choice in choices_of(schema)}
            truths = _TRUTHS if "boolean" in types_of(schema) else {}
            return {**truths, **spelled}.get(_plainly(text), text)
    return _single(text, types_of(schema), unit)


def unit_of(schema: Schema, holders_unit: str | None) -> str | None:
    own = schema.get("x-unit")
    return holders_unit if own in (None, INPUT_UNIT, TARGET_UNIT) else own


def typed_number(text: str, unit: str | None) -> int | float | None:
    """Reads 7%, 12,000,000, $1.5 million and 0,25. As on the pages, the comma of 1,234 groups thousands."""
    found = _NUMBER.fullmatch(text.strip()) if len(text) <= _MAX_NUMBER_LENGTH else None
    if not found or (found[3] == "%" and unit not in _SHARE_UNITS):
        return None
    digits = found[1] + found[2]
    if digits.isdecimal() and not found[3]:
        return int(digits)
    readings = (to_number(digits, mark) for mark in ".,")
    number = next((reading for reading in readings if reading is not None), None)
    if number is not None and found[3]:
        # Rounded, so that 7% is exactly what 0.07 would be.
        number = to_number(f"{number * 10.0 ** _MULTIPLES[found[3].lower()]:.15g}")
    return int(number) if number is not None and number.is_integer() and abs(number) < 1e15 else number


def _single(text: str, types: set[str], unit: str | None) -> Any:
    if "boolean" in types and text.lower() in _TRUTHS:
        return _TRUTHS[text.lower()]
    number = typed_number(text, unit) if types & {"number", "integer"} else None
    # An id such as 007 or 1,2 must stay as it is written.
    is_id = "string" in types and "number" not in types and str(number) != text
    return text if number is None or is_id else number


def _list(text: str, item: Schema, unit: str | None) -> list[Any]:
    if "string" in types_of(item):
        return [from_typed(word, item, unit) for word in _words(text)]
    if re.search(r"[;\t\n]", text):
        # A blank between two numbers keeps its place, or each later age would take the next one's value.
        return [from_typed(word, item, unit) for word in re.split(r"; *\r?\n|[;\t\n]", text.removesuffix(";"))]
    words = re.split(r",?\s+", text)
    if len(words) == 1 and "," in text:
        # Alone, 100,200 could be one number or two.
        if typed_number(text, unit) is not None:
            return [text]
        words = _words(text.replace(",", ";"))
    return [from_typed(word, item, unit) for word in words]


def _words(text: str) -> list[str]:
    return [word.strip() for word in re.split(r"[;\t\n]", text) if word.strip()]


def _plainly(text: str) -> str:
    return text.lower().replace("_", " ")
