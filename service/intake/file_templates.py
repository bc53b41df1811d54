"""A small file in the layout that an input takes, for people to put their own figures in."""

import csv
import io
from collections.abc import Iterator
from typing import Any, NamedTuple

import orjson

from engines.core.process import Process
from schemas.core.outline import Schema, child, field_names, outline
from schemas.core.pointers import is_mergeable

MAX_ROWS = 5

# All made up.
_LAYOUTS: dict[str, list[list[Any]]] = {
    "numbers_at_age": [
        ["year", 1, 2, "3+"],
        [2020, 1000, 600, 500],
        [2021, 950, 580, 490],
        [2022, 900, 550, 470],
        [2023, 870, 520, 455],
        [2024, 830, 505, 435],
    ],
    "matrix": [[0.0, 0.8, 1.2], [0.5, 0.0, 0.0], [0.0, 0.6, 0.3]],
}
_POLYGON = {"type": "Polygon", "coordinates": [[[0.0, 0.0], [0.1, 0.0], [0.1, 0.1], [0.0, 0.1], [0.0, 0.0]]]}
_LAYER = {
    "type": "FeatureCollection",
    "features": [{"type": "Feature", "geometry": _POLYGON, "properties": {"name": "Made-up area"}}],
}


class Template(NamedTuple):
    content: bytes
    media_type: str
    extension: str


def template_for(process: Process, field: Schema) -> Template:
    """Its rows or features are the first few of a preset's, where one gives this input."""
    schema = outline(process.inputs)
    examples = [value for preset in process.presets.values() for value in _values_of(field, preset.inputs, schema)]
    tables = [value for value in examples if isinstance(value, list)]
    columns = field_names(child(field, 0))
    if field["x-file"] in _LAYOUTS:
        return _as_csv(_LAYOUTS[field["x-file"]])
    if field["x-file"] == "layer" and not (columns and tables and len(tables) == len(examples)):
        layer = next((value for value in examples if isinstance(value, dict)), _LAYER)
        if "features" in layer:
            layer = {**layer, "features": layer["features"][:MAX_ROWS]}
        return Template(orjson.dumps(layer), "application/geo+json", "geojson")
    rows = tables[0][:MAX_ROWS] if tables else []
    return _as_csv([columns, *([_cell(row.get(name)) for name in columns] for row in rows)])


def _values_of(field: Schema, value: Any, schema: Schema) -> Iterator[Any]:
    if schema is field and value:
        yield value
    elif is_mergeable(value):
        for name, member in value.items():
            yield from _values_of(field, member, child(schema, name))


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return None if isinstance(value, dict) else value


def _as_csv(rows: list[list[Any]]) -> Template:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return Template(text.getvalue().encode(), "text/csv", "csv")
