"""Jinja, with every value escaped unless it is markup that we made."""

from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from schemas.core.labels import label
from service.exports.prose import option_label, plain_description
from service.exports.wording import Column, counted, spaced


def environment(*packages: str) -> Environment:
    """Templates come from these packages, and then from the report's own."""
    loaders = [PackageLoader(package) for package in (*packages, "service.exports")]
    templates = Environment(
        loader=ChoiceLoader(loaders), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.filters.update(label=label, shown=Column().shown, counted=counted)
    templates.filters.update(spaced=spaced, plain=plain_description, option_label=option_label)
    templates.filters["when"] = lambda time: f"{time[:10]} {time[11:16]} UTC"
    return templates


_TEMPLATES = environment()


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(**values)
