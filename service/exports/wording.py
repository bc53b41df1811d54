"""Values and units as people read them. A result is rounded in one way, that of its answer."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from engines.core.phrases import figure, money
from schemas.core.labels import field_label, label, unit_name
from schemas.core.outline import Schema, branches
from schemas.core.pointers import is_mergeable
from service.exports.prose import plain_description

Kind = Literal["plain", "share", "money", "serial"]

MAX_LISTED = 40
NO_VALUE = "\u2013"

_SNAKE_CASE = re.compile(r"(?<![/\w])[a-z][a-z0-9]*(?:_[a-z0-9]+)+")
_FILE_NAME = re.compile(r"\w\.[A-Za-z]")
_IF_BLANK = re.compile(r"[;,] (or )?blank .*?(?=\.( |$))")
_NAMED_UNIT = re.compile(r"[a-z]+_unit")
_SUPERSCRIPTS = str.maketrans("-0123456789", "\u207b\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079")


@dataclass(frozen=True)
class Column:
    """How the values of one field are shown. A "serial" number, such as a year or a longitude, is not cut short.

    If it `has_names`, a name such as gag_grouper reads as it does in the answer, with a space.
    """

    label: str = ""
    unit: str = ""
    description: str = ""
    kind: Kind = "plain"
    choices: frozenset[str] = frozenset()
    currency: str | None = None
    has_names: bool = False

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def gloss(self) -> str:
        """The description, less what it says of a missing value. It is empty if the label says as much."""
        return beyond_label(_IF_BLANK.sub("", self.description), self.label)

    def shown(self, value: Any) -> str:
        """A result, to three or four digits."""
        return self._text(value, figure)

    def exact(self, value: Any) -> str:
        """An input, with all its digits."""
        return self._text(value, _every_digit)

    def with_unit(self, value: Any) -> str:
        if not is_number(value):
            return self.shown(value)
        if self.kind == "money":
            per = self.unit.removeprefix(self.currency or "").strip()
            return f"{money(value, {'currency': self.currency})} {per}".rstrip()
        return f"{self.shown(value)} {self.unit}".rstrip()

    def _text(self, value: Any, digits: Callable[[float], str]) -> str:
        as_text = partial(self._text, digits=digits)
        match in_brief(value):
            case None:
                return NO_VALUE
            case bool():
                return "yes" if value else "no"
            case int() | float():
                return _with_power_of_ten(self._number(value, digits))
            case []:
                return "none"
            case list():
                listed = [*map(as_text, value[:MAX_LISTED])]
                more = [f"\u2026 ({len(value):,} in all)"] if len(value) > MAX_LISTED else []
                return ("; " if any("," in text for text in listed) else ", ").join(listed + more)
            case dict():
                pairs = [(name, item) for name, item in value.items() if item is not None]
                more = [f"\u2026 ({len(pairs):,} in all)"] if len(pairs) > MAX_LISTED else []
                return "; ".join([f"{spaced(name)}: {as_text(item)}" for name, item in pairs[:MAX_LISTED]] + more)
            case text if text in self.choices:
                return label(text, keep_unit=True)
            case text:
                return spaced(text) if self.has_names and not _FILE_NAME.search(text) else str(text)

    def _number(self, value: float, digits: Callable[[float], str]) -> str:
        if self.kind == "share":
            # What is left of a difference that should be zero would read as 2.22e-14%.
            return f"{digits(round(100 * value, 12) + 0.0)}%"
        if self.kind == "serial":
            return f"{value:.7g}" if isinstance(value, float) and digits is figure else f"{value:.12g}"
        # Adding zero turns -0.0 into 0.0.
        return f"{value:,}" if isinstance(value, int) and abs(value) < 1e6 else digits(value + 0.0)


def column_of(name: str, field: Schema, currency: str | None = None, near: Mapping[str, Any] | None = None) -> Column:
    """`near` holds the values, such as `weight_unit`, that the field's unit may name."""
    unit = field.get("x-unit", "")
    kinds = [*branches(field), *branches(field.get("items", {}))]
    choices = [choice for kind in kinds for choice in kind.get("enum", [kind.get("const")])]
    title, words = field_label(name, field), unit_words(unit, currency, near)
    return Column(
        label=title,
        unit="" if words == title.lower() else words,
        description=plain_description(field.get("description", "")),
        kind=kind_of(name, field),
        # A unit's symbol, such as kg, is already what people write.
        choices=frozenset(() if name.endswith("unit") else (c for c in choices if isinstance(c, str))),
        currency=currency,
        has_names=name != "id",
    )


def kind_of(name: str, field: Schema) -> Kind:
    unit = field.get("x-unit", "")
    # A relative yield can pass 1, so its unit is not "fraction".
    if (unit == "fraction" and not name.endswith("p_value")) or (unit == "1" and name.startswith("relative_")):
        return "share"
    if unit.startswith("money"):
        return "money"
    return "serial" if unit in ("year", "degrees") or (unit == "1" and field.get("type") == "integer") else "plain"


def unit_words(unit: str, currency: str | None = None, near: Mapping[str, Any] | None = None) -> str:
    """ "money/weight_unit" becomes "USD per kg", or "per kg" if the job has no currency."""
    if unit == "fraction":
        return ""
    named = _NAMED_UNIT.sub(lambda found: str((near or {}).get(found[0]) or found[0]), unit)
    if not unit.startswith("money"):
        return unit_name(named)
    return f"{currency or ''}{unit_name(named.removeprefix('money').replace('/', ' per '))}".strip()


def spaced(text: str) -> str:
    return _SNAKE_CASE.sub(lambda found: found[0].replace("_", " "), text)


def beyond_label(description: str, its_label: str) -> str:
    """The description, or nothing if it only repeats the label."""
    return "" if its_label.lower().startswith(description.lower().removeprefix("the ").rstrip(".")) else description


def _with_power_of_ten(number: str) -> str:
    digits, _, power = number.removesuffix("%").partition("e")
    if not power.lstrip("+-").isdecimal():
        return number
    return f"{digits} \u00d7 10{str(int(power)).translate(_SUPERSCRIPTS)}{'%' if number.endswith('%') else ''}"


def _every_digit(value: float) -> str:
    return f"{value:,.12g}"


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def in_brief(value: Any) -> Any:
    """A table or a layer by its size; any other value as it is."""
    if isinstance(value, dict) and not is_mergeable(value):
        return f"a layer of {counted(len(value.get('features', [value])), 'feature')}"
    if isinstance(value, list) and any(isinstance(item, list | dict) for item in value[:1]):
        return f"a table of {counted(len(value), 'row')}"
    return value


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
