"""Jinja, with every value escaped unless it is markup that we made."""

from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from schemas.core.labels import label
from service.exports.wording import Column, counted, unit_words


def environment(*packages: str) -> Environment:
    """Templates come from these packages, and then from the report's own."""
    loaders = [PackageLoader(package) for package in (*packages, "service.exports")]
    templates = Environment(
        loader=ChoiceLoader(loaders), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.filters.update(label=label, shown=Column().shown, exact=Column().exact, counted=counted)
    templates.filters["unit"] = lambda unit, currency=None: unit_words(unit or "", currency)
    templates.filters["when"] = lambda time: f"{time[:10]} {time[11:19]} UTC"
    return templates


_TEMPLATES = environment()


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(**values)
