"""The names of fields and units, as people read them."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from schemas.core.outline import Schema, branches, child, field_names

_UNIT_NAMES = {"km2": "km\u00b2", "m2": "m\u00b2", "degC": "\u00b0C"}
# These say nothing that a label does not.
_UNSPOKEN_UNITS = re.compile(r"1|year|day|(the|its) .*")
_UNIT_ENDING = re.compile(r"(?<!_per)_(mm|km2?|m2|kg|g|ft)(_per_\w+)?$")
_CAPITALS = {"npv", "spr", "flep", "crt", "mse", "sd", "mpa", "fmsy", "bmsy", "r2", "id", "sha256", "crs"}


def label(name: str, keep_unit: bool = False) -> str:
    """A field's name for people, less the unit that is shown beside it."""
    stem = name if keep_unit else _UNIT_ENDING.sub("", name)
    words = " ".join(word.upper() if word in _CAPITALS else _UNIT_NAMES.get(word, word) for word in stem.split("_"))
    return words[:1].upper() + words[1:]


def spoken(name: str) -> str:
    """A name that a user or a preset gave, as it reads in a sentence."""
    return name.replace("_", " ")


def field_label(name: str, field: Schema) -> str:
    """The label that the field declares, or else one made from its name."""
    return field.get("x-label") or label(name)


def path_label(path: Iterable[str | int], schema: Schema) -> str:
    """A place in a document. Our own names become labels; the names that users gave stay as they are."""
    return " \u203a ".join(word for word, _ in _path_words(path, schema))


def path_phrase(path: Iterable[str | int], schema: Schema) -> str:
    """The same place within a sentence: "Growth rate of oysters", or "Diet of blue crabs (oysters)"."""
    words = [(word if is_field else spoken(word), is_field) for word, is_field in _path_words(path, schema)]
    last = max((place for place, (_, is_field) in enumerate(words) if is_field), default=0)
    # A field that only holds named entries says less than the entry's own name.
    steps = pairwise(words[: last + 1])
    owners = [word for (word, is_field), (_, next_is_field) in steps if next_is_field or not is_field]
    phrase = " of ".join([words[last][0], *reversed(owners)])
    inside = ", ".join(word for word, _ in words[last + 1 :])
    return f"{phrase} ({inside})" if inside else phrase


def _path_words(path: Iterable[str | int], schema: Schema) -> Iterator[tuple[str, bool]]:
    """Each step's word, and whether it is one of our fields."""
    for key in path:
        is_list = any(branch.get("type") == "array" for branch in branches(schema))
        if is_list and str(key).isdecimal():
            yield f"row {int(key) + 1}", False
            schema = child(schema, 0)
        else:
            field, is_field = child(schema, key), key in field_names(schema)
            yield field_label(str(key), field) if is_field else str(key), is_field
            schema = field


def unit_name(unit: str | None) -> str:
    text = "" if not unit or _UNSPOKEN_UNITS.fullmatch(unit) else unit
    for plain, pretty in _UNIT_NAMES.items():
        text = text.replace(plain, pretty)
    return text.replace("1/", "per ").replace("_", " ")
