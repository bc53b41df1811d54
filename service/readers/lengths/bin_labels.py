"""The label of a length bin: 27.5, 25-30, R's (25,30], or an open end such as 40+."""

import re
from itertools import pairwise
from typing import NamedTuple

from service.readers.grid import Cell, as_text
from service.readers.numbers import looks_numeric, split_unit, to_number
from service.readers.units import LENGTH_TYPE_WORDS, dimension_of, find_unit

_NUMBER = r"\d(?:[\d.,']|\s(?=\d{3}))*?(?:e\+?\d+)?"
_BETWEEN = r"(?:[a-z]{2})?\s*(?:-{1,2}|[\u2013\u2014\u2212~;_]|to|\.\.|,\s|(?:<=?|\u2264)\s*l|(?=<))\s*(?:<=?|\u2264)?"
_THOUSANDS = r"(?:\d,)?\d{3}"
_FORMS = [
    re.compile(form)
    for form in (
        rf"[\[(\]]?\s*(?:>=?|\u2265)?(?P<low>{_NUMBER})\s*{_BETWEEN}\s*(?P<high>{_NUMBER})\s*[\])\[]?",
        r"[\[(](?P<low>[\d.e+]+),(?P<high>[\d.e+]+)[\])]",
        rf"[\[(](?P<low>{_THOUSANDS}),(?P<high>{_THOUSANDS})[\])]",
        rf"(?:>=?|\u2265|over|above|(?:more|greater) than)\s*(?P<low>{_NUMBER})",
        rf"[\[(]?(?P<low>{_NUMBER})\s*(?:\+|plus|[,;-]\s*inf[\])]?|(?:and|or|&) (?:over|above|more|up|larger))",
        rf"(?:<=?|\u2264|under|below|less than|\(-inf,)\s*(?P<high>{_NUMBER})[\])]?",
    )
]
_PREFIX = re.compile(r"^(?:x|l|len|length|bin|size|[fts]l)[\s_]*(?=[\d.<>])")
_UNIT = re.compile(r"\s*\(?(?P<unit>[a-z]{2,12})\)?\s*(?P<plus>\+?)$")


class Bin(NamedTuple):
    """Its ends as they are written. A label that is one number has it at both ends."""

    low: str | None
    high: str | None
    unit: str | None = None

    @property
    def is_open(self) -> bool:
        return self.low is None or self.high is None

    def ends(self, mark: str) -> tuple[float, float] | None:
        """None if they are not numbers in order, with this decimal mark."""
        low, high = (to_number(end, mark) for end in (self.low or self.high or "", self.high or self.low or ""))
        return None if low is None or high is None or low > high else (low, high)


def bin_in(cell: Cell) -> Bin | None:
    text = _PREFIX.sub("", LENGTH_TYPE_WORDS.sub("", as_text(cell)[:100].lower()).strip(" '_"))
    digits, unit = split_unit(text)
    if looks_numeric(digits):
        return Bin(as_text(digits), as_text(digits), unit) if _is_length(unit) else None
    unit = None
    if (found := _UNIT.search(text)) and find_unit(found["unit"]):
        text, unit = text[: found.start()] + found["plus"], found["unit"]
    for form in _FORMS:
        if found := form.fullmatch(text):
            label = Bin(found.groupdict().get("low"), found.groupdict().get("high"), unit)
            if _is_length(unit) and (label.ends(".") or label.ends(",")):
                return label
    return None


def unmangled(headers: list[str]) -> list[str]:
    """R turns the headers 25-30 and >40 into X25.30 and X.40. They are ranges if each starts where the last ends."""
    ranges = {p: m for p, name in enumerate(headers) if (m := re.fullmatch(r"[Xx]\.?(\d+)[._]+(\d+)\.?", name))}
    ends = [(int(found[1]), int(found[2])) for found in ranges.values()]
    are_joined = all(low < high <= following <= high + 1 for (low, high), (following, _) in pairwise(ends))
    if len(ends) < 2 or not are_joined:
        return [re.sub(r"^[Xx](\d+)_(\d+)$", r"\1.\2", re.sub(r"^X(\d+)\.$", r"\1+", name)) for name in headers]
    names = list(headers)
    for position, name in enumerate(headers):
        if position in ranges:
            names[position] = f"{ranges[position][1]}-{ranges[position][2]}"
        elif found := re.fullmatch(r"[Xx]\.*(\d+)\.?", name):
            names[position] = f"{'<' if position < min(ranges) else '>'}{found[1]}"
    return names


def _is_length(spelling: str | None) -> bool:
    return dimension_of(spelling or "mm") == "length"
