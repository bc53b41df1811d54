"""Descriptions and messages are written for programs too. These put them in the words of the pages."""

import re
from collections.abc import Mapping
from functools import cache

from engines.catalog import CATALOG
from schemas.core.labels import field_label, label, spoken
from schemas.core.outline import outline
from service.exports.fields import declared_fields

# The options for reading a file whose controls are not labelled with their names.
OPTION_LABELS = {
    "columns": "Column of the file",
    "units": "Unit in the file",
    "fill": "Or fill with",
    "where": "Use only some rows",
    "ignore": "Leave out",
}

# Names in quotation marks, in paths and in files' names are people's own.
_NAME = re.compile(r"(?<![\w/'\"\u201c.-])`?([a-z][a-z0-9]*(?:_[a-z0-9]+)+)`?(?![\w'\"\u201d-]|\.\w)")
_HYPHENED_IDS = "|".join(name for name in CATALOG if "-" in name)
_PROCESS_ID = re.compile(rf"(?:[Tt]he process )?(?<![\w/'\u201c-])({_HYPHENED_IDS})(?![\w-]|\.\w)")
_OPTION = re.compile(r"\b([Tt]he) option (\w+)(?:(?:, as in|, as| as|[:,]) (?:\{.*?\}|\[.*?\]))?")
_FOR_PEOPLE = (
    (r",? (?:as|by) (?:a |its )?(?:JSON )?[Pp]ointers?\b[^.;]*", ""),
    (r"\bWhat the pointer names\b", "Whether it is an input or a target"),
    (r" These rows are accepted as `\w+`\.|, as rows of a `\w+`", ""),
    (r", such as /tables/[^;]*", ""),
    (r"\bspecies (?:id )?from /species\b", "species from the library"),
    (r"\ba merge patch over\b", "a list of changes to"),
    (r"; \{\} changes nothing", "; an empty one changes nothing"),
    (r"\bnull\b", "blank"),
    (r"\ba preset", "an example"),
    (r"\bpreset", "example"),
    (r"`", ""),
)


def plain_description(text: str, labels: Mapping[str, str] | None = None) -> str:
    """For text of our own. `labels` are those of fields, by name."""
    known = labels or {}
    text = _NAME.sub(lambda found: _quoted(known[found[1]]) if found[1] in known else spoken(found[1]), text)
    for pattern, words in _FOR_PEOPLE:
        text = re.sub(pattern, words, text)
    return _with_titles(text)


def plain_message(text: str, labels: Mapping[str, str]) -> str:
    """For a warning or a refusal, which may hold people's own text, so that only names that we know are changed."""
    text = _OPTION.sub(lambda found: f"{found[1]} choice {_quoted(option_label(found[2]))}", _with_titles(text))
    return _NAME.sub(lambda found: _quoted(labels[found[1]]) if found[1] in labels else found[0], text)


def option_label(name: str) -> str:
    return OPTION_LABELS.get(name) or label(name)


@cache
def input_labels(process_id: str) -> dict[str, str]:
    """The label of each field of a process's inputs, at any depth, by its name."""
    fields = declared_fields(outline(CATALOG[process_id].inputs))
    named = ((pointer.rpartition("/")[2], field) for pointer, field, _ in fields)
    return {name: field_label(name, field) for name, field in named}


def _with_titles(text: str) -> str:
    return _PROCESS_ID.sub(lambda found: _quoted(CATALOG[found[1]].title), text)


def _quoted(words: str) -> str:
    return f"\u201c{words}\u201d"
