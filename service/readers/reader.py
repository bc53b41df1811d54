"""The one reader behind every table, matrix and layer input."""

import re
from dataclasses import replace

from engines.core.phrases import listing
from schemas.core.outline import Schema, child
from service.readers.ages.reader import read_numbers_at_age
from service.readers.grid import Grid, grids_of
from service.readers.json_text import BadJsonError, parse_json
from service.readers.layers.reader import is_layer_file, read_layer, with_crs
from service.readers.lengths.reader import read_lengths
from service.readers.matrices import read_matrix
from service.readers.source import FileError, Reading, Source
from service.readers.tables import read_table
from service.readers.temperatures.reader import read_temperatures
from service.readers.text import decode

_JSON_START = re.compile(rb'\s*(\{\s*["}]|\[\s*[\[{"\]\d-])')


def read_file(source: Source, schema: Schema) -> Reading:
    """Read a file as the input that `schema` describes. What the file is follows from its bytes, not its name."""
    if len(source.file.content) > source.settings.max_body_bytes:
        raise FileError(f"The file is larger than the limit of {source.settings.max_body_mb:g} MB.")
    kind = schema.get("x-file")
    if kind is None or is_json(source):
        return read_json(source)
    if is_layer_file(source):
        if kind != "layer":
            raise FileError("This is an archive or a GIS layer, where a table is needed. Send CSV, TSV or xlsx.")
        return Reading(read_layer(source))
    if kind == "layer" and ("properties" not in child(schema, 0) or b"<" in source.file.content[:8]):
        raise FileError("A layer must be GeoJSON, a zipped shapefile or a GeoPackage.")
    grids = grids_of(source)
    return _read_grid(grids[0], schema, source) if len(grids) == 1 else _read_the_sheet_that_fits(grids, schema, source)


def is_json(source: Source) -> bool:
    # Dropping these bytes takes off a byte-order mark, and makes UTF-16 look like ASCII.
    return bool(_JSON_START.match(source.file.content[:400].translate(None, b"\0\xef\xbb\xbf\xfe\xff")))


def read_json(source: Source) -> Reading:
    try:
        value = parse_json(decode(source), source.settings.max_json_depth)
    except BadJsonError as error:
        raise FileError(str(error)) from None
    return Reading(with_crs(value, source.options.crs) if isinstance(value, dict) else value)


def _read_grid(grid: Grid, schema: Schema, source: Source) -> Reading:
    match schema["x-file"]:
        case "matrix":
            return read_matrix(grid, source)
        case "numbers_at_age":
            return read_numbers_at_age(grid, source)
        case "lengths":
            return read_lengths(grid, child(schema, 0), source)
        case "temperatures":
            return read_temperatures(grid, child(schema, 0), source)
        case _:
            return read_table(grid, child(schema, 0), source)


def _read_the_sheet_that_fits(grids: list[Grid], schema: Schema, source: Source) -> Reading:
    readings, faults = {}, []
    for grid in grids:
        trial = replace(source, warnings={})
        try:
            readings[grid.sheet] = (_read_grid(grid, schema, trial), trial.warnings)
        except FileError as error:
            faults.append(f"Sheet '{grid.sheet}': {error}")
    if not readings:
        raise FileError(" ".join(faults[:5]))
    if len(readings) > 1:
        sheets = listing(f"'{sheet}'" for sheet in readings)
        raise FileError(f"The sheets {sheets} could each be meant. Choose one with the option sheet.")
    ((sheet, (reading, warnings)),) = readings.items()
    source.warnings.update(warnings)
    source.warn("sheet_assumed", f"The sheet '{sheet}' was read, as the only one of {len(grids)} that fits.")
    return reading
