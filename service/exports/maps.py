"""A result's layers, as the report's map (static/map.js) reads them.

Each place is sent once, however many proposals have it. Each column is sent as its distinct texts, and for each
row the number of its text, so that the map rounds as the rest of the report does.
"""

from typing import Any

import orjson

from engines.core.process import Json
from schemas.core.labels import field_label
from service.exports.antimeridian import Box
from service.exports.runs import FinishedRun
from service.exports.tables import result_columns
from service.exports.wording import Column, is_number

# A layer repeats its places for each value of these columns, so the reader picks one.
_CHOICES = ("proposal", "plan", "outlook", "weighting", "species")
_OUTLINED_LAYER = "areas"
_RECRUITMENT = "relative_recruitment"
_MIN_MARGIN_DEGREES = 1.0
_MAX_LATITUDE = 85.0
# About a metre.
_DECIMALS = 5


def has_map(result: Json) -> bool:
    return any(feature["geometry"] for layer in result.get("layers", {}).values() for feature in layer["features"])


def map_document(run: FinishedRun) -> bytes | None:
    """None if nothing in the result has a place."""
    from service.exports.land import land_within

    if not has_map(run.result):
        return None
    placed = {
        name: features
        for name, layer in run.result["layers"].items()
        if (features := [feature for feature in layer["features"] if feature["geometry"]])
    }
    layers = [_layer(run, name, features) for name, features in placed.items()]
    _join_across_antimeridian(layers)
    # Areas may lie far from the coast that was modelled, so the map opens on the other layers.
    bounds = _bounds([layer for layer in layers if not layer["is_outline"]] or layers)
    limits = _with_margin(_bounds(layers))
    for layer in layers:
        layer["shapes"] = _as_geojson(layer["shapes"])
    document = {
        "bounds": bounds,
        "limits": limits,
        "land": land_within(limits),
        "layers": layers,
        "choices": _choices(run, placed),
        "coloured_by": _first_colouring(layers),
    }
    return orjson.dumps(document)


def _layer(run: FinishedRun, name: str, features: list[Json]) -> Json:
    import shapely

    numbers: dict[bytes, int] = {}
    shape_of_row = [numbers.setdefault(orjson.dumps(feature["geometry"]), len(numbers)) for feature in features]
    columns = {}
    for key, column in result_columns(run, name).items():
        values = [_value(feature["properties"], key) for feature in features]
        if any(value not in (None, "") for value in values):
            columns[key] = _column(column, values)
    return {
        "name": name,
        "title": field_label(name, run.process.table_schemas[name]),
        "is_outline": name == _OUTLINED_LAYER,
        "shapes": shapely.from_geojson(list(numbers)),
        "shape_of_row": shape_of_row,
        "is_open": [feature["properties"].get("take") == "all" for feature in features],
        "is_closed": [(feature["properties"].get("closed_share") or 0) >= 0.5 for feature in features],
        "columns": columns,
    }


def _value(row: Json, key: str) -> Any:
    """The zeros of a place with no habitat would look like a collapse."""
    return None if key.startswith("relative_") and row.get("has_habitat") is False else row.get(key)


def _column(column: Column, values: list[Any]) -> Json:
    """`levels` has the number that each text is coloured by, if the column can be coloured."""
    codes: dict[str, int] = {}
    levels: list[float | None] = []
    rows = []
    for value in values:
        rows.append(codes.setdefault(column.shown(value), len(codes)))
        if len(codes) > len(levels):
            levels.append(float(value) if isinstance(value, float | bool) else None)
    described = {"title": column.title, "texts": list(codes), "rows": rows}
    if column.kind == "serial" or all(level is None for level in levels):
        return described
    return {**described, "levels": levels, "is_flag": not any(map(is_number, values))}


def _choices(run: FinishedRun, placed: dict[str, list[Json]]) -> list[Json]:
    """Each opens on the result's own pick, such as its `best_proposal`, or else on the case that recruits least."""
    columns = {key: column for name in placed for key, column in result_columns(run, name).items()}
    rows = [feature["properties"] for features in placed.values() for feature in features]
    choices = []
    for key in _CHOICES:
        recruitment: dict[str, float] = {}
        for row in rows:
            if row.get(key) is not None:
                recruitment[row[key]] = recruitment.get(row[key], 0) + (row.get(_RECRUITMENT) or 0)
        if recruitment:
            best, column = run.result["summary"].get(f"best_{key}"), columns[key]
            chosen = best if best in recruitment else min(recruitment, key=recruitment.__getitem__)
            options = [column.shown(value) for value in recruitment]
            choices.append({"key": key, "title": column.label, "options": options, "chosen": column.shown(chosen)})
    return choices


def _first_colouring(layers: list[Json]) -> str | None:
    """The units that a search closed, or else the state of the fish."""
    keys = [k for layer in layers if not layer["is_outline"] for k, c in layer["columns"].items() if "levels" in c]
    wanted = ["closed", _RECRUITMENT, "final_depletion"]
    return next((key for key in [*wanted, *keys] if key in keys), None)


def _join_across_antimeridian(layers: list[Json]) -> None:
    """Fiji lies at both ends of the longitudes, and is whole only if they run from 0 to 360."""
    import numpy as np
    import shapely

    def eastward(points: Any) -> Any:
        return np.column_stack([points[:, 0] % 360, points[:, 1]])

    points = np.vstack([shapely.get_coordinates(layer["shapes"]) for layer in layers])
    if np.ptp(points[:, 0]) > 180 and np.ptp(eastward(points)[:, 0]) < np.ptp(points[:, 0]):
        for layer in layers:
            layer["shapes"] = shapely.transform(layer["shapes"], eastward)


def _bounds(layers: list[Json]) -> Box:
    import shapely

    west, south, east, north = shapely.total_bounds([shape for layer in layers for shape in layer["shapes"]]).tolist()
    return west, south, east, north


def _with_margin(box: Box) -> Box:
    """Wide enough to fill a map that is twice as wide as it is tall."""
    west, south, east, north = box
    margin = min(max(east - west, north - south, _MIN_MARGIN_DEGREES), 60)
    return west - 2 * margin, max(south - margin, -_MAX_LATITUDE), east + 2 * margin, min(north + margin, _MAX_LATITUDE)


def _as_geojson(shapes: Any) -> list[orjson.Fragment]:
    import shapely

    rounded = shapely.transform(shapes, lambda points: points.round(_DECIMALS))
    return [orjson.Fragment(text) for text in shapely.to_geojson(rounded)]
