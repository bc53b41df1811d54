"""Descriptions and messages are written for programs too. These put them in a form's own words."""

import re
from collections.abc import Mapping

from schemas.core.labels import unit_name

_FIELD_NAME = re.compile(r"(?<![\w/'\"])`?([a-z][a-z0-9]*(?:_[a-z0-9]+)+)`?(?![\w'\"])")
_REWORDED = (
    (r"the option (\w+)(?:: \{.*?\}+)?", r"the \1 choice below"),
    (r"\bnull removes a preset's\b", "clear the example's"),
    (r"\bnull removes\b", "a blank box removes"),
    (r"\bto null\b", "to blank"),
    (r"\bInput should be a valid integer\b", "This must be a whole number"),
    (r"\bInput should be a valid\b", "This must be a"),
    (r"\bInput should\b", "This must"),
    (r", not ''", ""),
    (r"\bA species id from /species\b", "A species from the library"),
    (r"\bin this object\b", "here"),
    (r", by its JSON Pointer into .*|, as pointers into .*", "."),
)


def in_form_words(text: str, labels: Mapping[str, str]) -> str:
    for pattern, words in _REWORDED:
        text = re.sub(pattern, words, text)
    text = _FIELD_NAME.sub(lambda name: f"\u201c{labels[name[1]]}\u201d" if name[1] in labels else name[0], text)
    return text.replace("`", "")


def unit_words(unit: str | None, currency: str | None = None) -> str:
    return unit_name(unit).replace("money", currency or "currency").replace("fraction", "fraction or %")
