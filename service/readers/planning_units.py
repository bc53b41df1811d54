"""Planning units from a table, such as Marxan's pu.dat, or from a layer's attributes; and Marxan's solutions."""

from engines.core.process import Json
from schemas.core.outline import Schema
from service.readers.grid import Grid, grid_of_records
from service.readers.headers import Fields, Header, check_option_names, find_header
from service.readers.labels import quoted, words_of
from service.readers.layers.features import attributes_of, features_in, with_crs
from service.readers.layers.wkt import geometries_of
from service.readers.source import FileError, Reading, Source
from service.readers.tables import field_values, finish_table, read_body, table_header

_ID = {
    "type": "string",
    "x-identifier": True,
    "x-headers": ["puid", "pu_id", "unit_id", "planning_unit", "planning_unit_id"],
    "x-synonyms": ["pu", "unit", "cell", "cell_id", "hex_id", "grid_id", "reef_id", "site_id"],
}
_HABITATS = [f"{name}{unit}" for name in ("habitat", "habitat_area", "reef_area") for unit in ("", "km2", "ha", "m2")]
_PLACE = ("longitude", "latitude", "wkt")
_SOLUTION = {"type": "boolean", "x-headers": ["best_solution", "solution_1", "selected"]}


def units_from_table(grid: Grid, row_schema: Schema, source: Source) -> Reading:
    reading = _read(table_header(grid, _fields(row_schema), source))
    if not source.options.crs:
        for line, row in zip(reading.lines, reading.value, strict=True):
            if abs(row.get("longitude", 0)) > 360 or abs(row.get("latitude", 0)) > 90:
                raise FileError(
                    f"Line {line} is at {row.get('longitude')}, {row.get('latitude')}, which is not a longitude and "
                    "a latitude. If these are map coordinates, give their CRS in the option crs."
                )
        return reading
    places = [row.get("wkt") or f"POINT ({row.get('longitude')} {row.get('latitude')})" for row in reading.value]
    features = _features(reading.value, geometries_of(places, reading.lines))
    return Reading(with_crs({"type": "FeatureCollection", "features": features}, source))


def units_from_layer(layer: Json, row_schema: Schema, source: Source) -> Reading:
    """The layer, with only the attributes that a unit has, under their own names."""
    features = features_in(layer)
    attributes = [_attributes(feature) for feature in features]
    if not any(attributes):
        return Reading(layer)
    grid = grid_of_records(attributes)
    fields = {name: schema for name, schema in _fields(row_schema).items() if name not in _PLACE}
    check_option_names(fields, source)
    reading = _read(Header(grid, grid.head[0], fields, source.with_options(where={})))
    geometries = [features[number - 1].get("geometry") for number in reading.lines]
    crs = {"crs": layer["crs"]} if "crs" in layer else {}
    return Reading({"type": "FeatureCollection", "features": _features(reading.value, geometries), **crs})


def closed_units(grid: Grid, source: Source) -> Reading | None:
    """Marxan's solution, with 1 beside each unit that it chose, as one area."""
    fields: Fields = {"id": _ID, "solution": _SOLUTION}
    if not source.options.columns.keys() <= fields.keys() or len(find_header(grid, fields, source).columns) < 2:
        return None
    body = read_body(table_header(grid, fields, source), fields)
    source.account.layout = "a row for each planning unit, with 1 for those that are closed"
    ids = [row["id"] for row in finish_table(field_values(body), fields, body).value if row["solution"]]
    return Reading([{"units": ids}] if ids else [])


def _fields(row_schema: Schema) -> Fields:
    fields: Fields = {name: {**schema, "x-any-unit": True} for name, schema in row_schema["properties"].items()}
    fields["habitat"]["x-headers"] = [*fields["habitat"].get("x-headers", ()), *_HABITATS]
    fields["cost"]["x-unit"] = "money"
    return fields | {"id": _ID, "wkt": fields["wkt"] | {"x-identifier": True}}


def _read(header: Header) -> Reading:
    if "id" not in header.columns:
        # A GIS numbers its features, and that is the id if there is no other.
        numbered = [p for p in header.free_positions() if words_of(header.names[p]) & {"id", "fid", "objectid"}]
        if len(numbered) == 1:
            header.columns["id"] = header.column_at(numbered[0])
    body = read_body(header, ["id"])
    values = field_values(body)
    header.source.account.layout = "a row for each planning unit"
    if None in values["id"]:
        line = body.lines[values["id"].index(None)]
        raise FileError(f"Unit {line - header.line} has no id under {quoted(header.columns['id'].header)}.")
    return finish_table(values, ["id"], body)


def _attributes(feature: Json) -> Json:
    properties = attributes_of(feature)
    has_id = any(words_of(name) & {"id", "puid"} for name in properties)
    return ({"id": feature["id"]} if "id" in feature and not has_id else {}) | properties


def _features(rows: list[Json], geometries: list[Json | None]) -> list[Json]:
    return [
        {"type": "Feature", "properties": {k: v for k, v in row.items() if k not in _PLACE}, "geometry": geometry}
        for row, geometry in zip(rows, geometries, strict=True)
    ]
