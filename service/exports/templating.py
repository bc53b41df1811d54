"""Jinja, with every value escaped unless it is markup that we made."""

from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from schemas.core.labels import label, unit_name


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
