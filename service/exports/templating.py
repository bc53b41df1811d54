"""Jinja, with every value escaped unless it is markup that we made."""

import re
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

_UNIT_NAMES = {"km2": "km\u00b2", "m2": "m\u00b2", "degC": "\u00b0C"}
# These say nothing that a label does not.
_UNSPOKEN_UNITS = re.compile(r"1|year|day|(the|its) .*")
_UNIT_ENDING = re.compile(r"(?<!_per)_(mm|km2?|m2|kg|g|ft)(_per_\w+)?$")
_CAPITALS = {"npv", "spr", "flep", "crt", "mse", "sd", "mpa", "fmsy", "bmsy", "r2", "id", "sha256", "crs"}


def label(name: str, keep_unit: bool = False) -> str:
    """A field's name for people, less the unit that is shown beside it."""
    stem = name if keep_unit else _UNIT_ENDING.sub("", name)
    words = " ".join(word.upper() if word in _CAPITALS else word for word in stem.split("_"))
    return words[:1].upper() + words[1:]


def unit_name(unit: str | None) -> str:
    text = "" if not unit or _UNSPOKEN_UNITS.fullmatch(unit) else unit
    for plain, pretty in _UNIT_NAMES.items():
        text = text.replace(plain, pretty)
    return text.replace("1/", "per ").replace("_", " ")


def shown(value: object) -> str:
    """A value to four significant digits, with whole thousands in full."""
    match value:
        case None:
            return "\u2013"
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"
        case []:
            return "none"
        case list():
            return ", ".join(map(shown, value[:40])) + (f", \u2026 ({len(value):,} in all)" if len(value) > 40 else "")
    return str(value)


def exact(value: object) -> str:
    """An input as it was given."""
    return f"{value:,.12g}" if isinstance(value, float) else shown(value)


def environment(*packages: str) -> Environment:
    """Templates come from these packages, and then from the report's own."""
    loaders = [PackageLoader(package) for package in (*packages, "service.exports")]
    templates = Environment(
        loader=ChoiceLoader(loaders), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.filters.update(label=label, unit=unit_name, shown=shown, exact=exact)
    templates.filters["when"] = lambda time: f"{time[:10]} {time[11:19]} UTC"
    return templates


_TEMPLATES = environment()


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(**values)
