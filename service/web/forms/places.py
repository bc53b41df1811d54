"""The single values in a process's inputs and result, which a study or a scenario can point at."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from engines.analysis.naming import is_target
from engines.core.process import Process
from schemas.core.labels import path_label
from schemas.core.outline import Schema, child, outline
from schemas.core.pointers import Path, to_path, to_pointer
from service.exports.wording import column_of, spaced
from service.web.forms.controls import control_for, fields_of, is_single, kinds_of, member_of, tag_of
from service.web.forms.drafts import Held
from service.web.forms.species import library_figures
from service.web.forms.wording import form_unit

MAX_LISTED_ITEMS = 30


class Place(NamedTuple):
    path: Path
    label: str
    value: Any
    schema: Schema

    @property
    def pointer(self) -> str:
        return to_pointer(self.path)

    def unit(self, currency: str | None) -> str:
        return form_unit(self.schema.get("x-unit"), currency)

    @property
    def text(self) -> str:
        return column_of(str(self.path[-1]), self.schema).shown(self.value)


def input_places(draft: Any, schema: Schema) -> list[Place]:
    """An input that is not given has its default, or None."""
    singles = _singles(draft, schema, ())
    return [Place(path, spaced(path_label(path, schema)), value, field) for path, value, field in singles]


def result_figures(process: Process) -> dict[str, str]:
    """The labels of the summary's single values, by pointer."""
    schema = process.summary_schema
    return {f"/summary{to_pointer(path)}": path_label(path, schema) for path in _figure_paths(schema, ())}


def unit_at(name: str, process: Process) -> str | None:
    """The unit of the input or the figure that an entry's name points at, if it is a pointer."""
    path = to_path(name) if name.startswith("/") else ()
    schema, unit = outline(process.result if is_target(name) else process.inputs), None
    for key in path:
        schema = child(schema, key) or child(schema, 0)
        unit = schema.get("x-unit", unit)
    return unit


def _singles(draft: Any, schema: Schema, path: Path) -> Iterator[tuple[Path, Any, Schema]]:
    value, control = draft.value if isinstance(draft, Held) else draft, control_for(schema)
    if control == "species" and isinstance(value, str):
        value = library_figures(value)
    if is_single(schema):
        yield path, schema.get("default") if value is None else value, schema
    elif isinstance(value, list) and len(value) <= MAX_LISTED_ITEMS and control != "matrix":
        for index, item in enumerate(value):
            given = _singles(item, child(schema, 0), (*path, index))
            yield from (single for single in given if single[1] is not None)
    elif isinstance(value, dict) and control in ("group", "tagged", "species", "names") and "x-patch" not in schema:
        for name in _names_in(value, schema):
            yield from _singles(value.get(name), member_of(schema, value, name), (*path, name))


def _names_in(value: dict[str, Any], schema: Schema) -> list[str]:
    if tag := tag_of(schema):
        kind = value.get(tag)
        branch = kinds_of(schema).get(str(kind.value if isinstance(kind, Held) else kind), {})
        return [name for name in fields_of(branch) if name != tag]
    return list(fields_of(schema) or value)


def _figure_paths(schema: Schema, path: Path) -> Iterator[Path]:
    for name, field in fields_of(schema).items():
        if is_single(field):
            yield (*path, name)
        else:
            yield from _figure_paths(field, (*path, name))
