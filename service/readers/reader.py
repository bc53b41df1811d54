"""The one reader behind every table, matrix and layer input."""

import re
from functools import partial

from engines.core.phrases import listing
from schemas.core.outline import Schema, child
from service.readers.ages.reader import read_numbers_at_age
from service.readers.archives import is_archive
from service.readers.choices import read_the_member_that_fits, read_the_sheet_that_fits
from service.readers.grid import Grid, as_cell, grid_of, grid_of_records
from service.readers.json_text import BadJsonError, parse_json
from service.readers.layers.features import with_chosen_features, with_crs
from service.readers.layers.reader import layer_format, read_layer
from service.readers.layers.wkt import read_wkt_table
from service.readers.lengths.reader import read_lengths
from service.readers.links import is_edge_list, matrix_of_links, read_links
from service.readers.matrices import read_matrix
from service.readers.planning_units import closed_units, units_from_layer, units_from_table
from service.readers.prices import has_prices, read_prices
from service.readers.row_units import has_row_units, read_row_units
from service.readers.source import FileError, Reading, Source
from service.readers.tables import read_table
from service.readers.temperatures.reader import read_temperatures
from service.readers.text import decode

_JSON_START = re.compile(rb'\s*(\{\s*["}]|\[\s*[\[{"\]\d-])')
_TAKE_LAYERS = ("layer", "planning_units")
_LAYER_FORMATS = "A layer must be GeoJSON, KML, a GeoPackage, a zipped shapefile or geodatabase, or a table with WKT."
_TABLE_OPTIONS = ("columns", "units", "where", "fill", "ignore", "bin_labels")
# The others only settle doubts, and do no harm where there are none.
_OPTIONS_THAT_ACT = (*_TABLE_OPTIONS, "sheet", "member", "layer", "crs", "start_date")


def read_file(source: Source, schema: Schema) -> Reading:
    """Read a file as the input that `schema` describes. What the file is follows from its bytes, not its name."""
    _refuse_large(source)
    if is_archive(source.file.content, source.settings):
        takes_layers = schema.get("x-file") in _TAKE_LAYERS
        reading = read_the_member_that_fits(source, partial(_read_one, schema), takes_layers=takes_layers)
    else:
        reading = _read_one(schema, source)
    _review_options(source)
    return reading


def is_json(source: Source) -> bool:
    # Dropping these bytes takes off a byte-order mark, and makes UTF-16 look like ASCII.
    return bool(_JSON_START.match(source.file.content[:400].translate(None, b"\0\xef\xbb\xbf\xfe\xff")))


def read_json(source: Source) -> Reading:
    try:
        value = parse_json(decode(source), source.settings.max_json_depth)
    except BadJsonError as error:
        raise FileError(str(error)) from None
    source.account.layout = "JSON"
    return Reading(with_crs(value, source) if isinstance(value, dict) else value)


def _read_one(schema: Schema, source: Source) -> Reading:
    kind, format_name = schema.get("x-file"), layer_format(source.file)
    if format_name and kind not in _TAKE_LAYERS:
        raise FileError("This is a GIS layer, where a table is needed. Send CSV, TSV or xlsx.")
    if format_name:
        return _from_document(read_layer(format_name, source), schema, source)
    _refuse_large(source)
    if kind is None or is_json(source):
        return _from_document(read_json(source).value, schema, source)
    if kind in _TAKE_LAYERS and b"<" in source.file.content[:8]:
        raise FileError(_LAYER_FORMATS)
    return read_the_sheet_that_fits(source, partial(_read_grid, schema))


def _from_document(value: object, schema: Schema, source: Source) -> Reading:
    """A layer, or any other JSON."""
    kind, options = schema.get("x-file"), source.options
    if isinstance(value, dict):
        layer = with_chosen_features(value, source)
        return units_from_layer(layer, child(schema, 0), source) if kind == "planning_units" else Reading(layer)
    # JSON rows are taken as they stand, unless an option asks for more.
    if kind and value and isinstance(value, list) and any(getattr(options, name) for name in _TABLE_OPTIONS):
        if all(isinstance(row, dict) for row in value) and any(value):
            return _read_grid(schema, grid_of_records(value), source)
        if all(isinstance(row, list) and row for row in value):
            rows = [(number, list(map(as_cell, row))) for number, row in enumerate(value, 1)]
            return _read_grid(schema, grid_of(rows), source)
    return Reading(value)


def _read_grid(schema: Schema, grid: Grid, source: Source) -> Reading:
    row_schema = child(schema, 0)
    match schema["x-file"]:
        case "matrix":
            return matrix_of_links(grid, source) if is_edge_list(grid, source) else read_matrix(grid, source)
        case "links":
            return read_links(grid, source)
        case "numbers_at_age":
            return read_numbers_at_age(grid, source)
        case "lengths":
            return read_lengths(grid, row_schema, source)
        case "temperatures":
            return read_temperatures(grid, row_schema, source)
        case "planning_units":
            return units_from_table(grid, row_schema, source)
        case "layer":
            return _read_table_for_layer(grid, row_schema, source)
        case _:
            return _read_records(grid, row_schema, source)


def _read_records(grid: Grid, row_schema: Schema, source: Source) -> Reading:
    if has_prices(row_schema["properties"]):
        return read_prices(grid, row_schema, source)
    if has_row_units(row_schema["properties"]):
        return read_row_units(grid, row_schema, source)
    return read_table(grid, row_schema, source)


def _read_table_for_layer(grid: Grid, row_schema: Schema, source: Source) -> Reading:
    fields = row_schema.get("properties", {})
    if reading := read_wkt_table(grid, source) or ("units" in fields and closed_units(grid, source)):
        return reading
    if not fields:
        raise FileError(_LAYER_FORMATS)
    return read_table(grid, row_schema, source)


def _refuse_large(source: Source) -> None:
    if len(source.file.content) > source.settings.max_body_bytes:
        raise FileError(f"The file is larger than the limit of {source.settings.max_body_mb:g} MB.")


def _review_options(source: Source) -> None:
    honoured = source.account.honoured_options
    if source.options.where and "where" not in honoured:
        raise FileError("The option where needs a file with named columns or attributes, and this has none.")
    if unused := [name for name in _OPTIONS_THAT_ACT if getattr(source.options, name) and name not in honoured]:
        source.warn("option_unused", f"The option {listing(unused)} had no effect on this file.")
