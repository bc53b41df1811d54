"""What only a form says differently from the rest of the pages."""

import re
from collections.abc import Mapping

from engines.core.process import Json
from service.exports.prose import plain_message
from service.exports.wording import unit_words

_REWORDED = (
    (r"\bnull removes a preset's\b", "clear the example's"),
    (r"\bnull removes\b", "a blank box removes"),
    (r"\bto null\b", "to blank"),
    (r"\bInput should be a valid integer\b", "This must be a whole number"),
    (r"\bInput should be a valid\b", "This must be a"),
    (r"\bInput should\b", "This must"),
    (r", not ''", ""),
    (r"\bin this object\b", "here"),
)


def in_form_words(text: str, labels: Mapping[str, str]) -> str:
    for pattern, words in _REWORDED:
        text = re.sub(pattern, words, text)
    return plain_message(text, labels).replace("`", "")


def form_unit(unit: str | None, currency: str | None = None, near: Json | None = None) -> str:
    """An amount that is asked for needs a unit, even before the job has a currency."""
    return unit_words(unit or "", currency or "currency", near)
