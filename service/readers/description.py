"""How a dataset reads, for its owner to check before a run."""

from itertools import islice
from typing import Any

from engines.catalog import CATALOG
from engines.core.process import Json
from schemas.core.outline import Schema, child, field_names, outline
from service.readers.ages.table import FIELDS as AGE_FIELDS
from service.readers.archives import is_archive
from service.readers.choices import grids_of, opened, possible_members
from service.readers.grid import Grid, as_cell, as_text, cell_at, is_comment, padded
from service.readers.header_rows import likely_header, units_row
from service.readers.labels import MAX_HEADER_LETTERS, labels
from service.readers.layers.features import SeveralChoicesError, attributes_of, features_in
from service.readers.layers.reader import layer_format, read_layer
from service.readers.reader import is_json, read_file, read_json
from service.readers.source import File, FileError, Source
from service.readers.tallies import Tally
from service.readers.temperatures.reader import FIELDS as TEMPERATURE_FIELDS
from service.readers.units import find_unit, units_like
from service.settings import Settings

PREVIEW_ROWS = 5
PREVIEW_COLUMNS = 30
MAX_DESCRIBED_COLUMNS = 200
MAX_DESCRIBED_VALUES = 60

Place = tuple[str, tuple[str, ...]]


def describe_file(file: File, wanted: Place | None, settings: Settings, lenient: bool = False) -> Json:
    """What the file holds; and, given a process and the path of one of its inputs, what that input would get.

    If that input would refuse the file, so does this, unless it is `lenient`: then it gives the reason.
    """
    source, as_input = Source(file, settings), {}
    if wanted:
        schema, source.neighbours = file_input(*wanted)
        try:
            as_input = {"as_input": {"fields": _fields(schema)} | _as_input(source, schema)}
        except FileError as error:
            if not lenient:
                raise
            as_input = {"as_input": {"fields": _fields(schema), "problem": str(error)}}
    # The sheet or member that the input found is the one to show.
    found = {name: choice for name in ("sheet", "member") if (choice := source.account.choices.get(name))}
    shown = Source(file, settings).with_options(**found)
    contents = _contents(shown)
    warnings = shown.account.warnings | source.account.warnings
    said = [{"code": code, "message": message} for code, message in warnings.items()]
    return shown.account.choices | contents | as_input | {"warnings": said}


def file_input(process_id: str, path: tuple[str, ...]) -> tuple[Schema, Json]:
    """The schema of an input that takes a file, and the inputs beside it, none of them given."""
    schema = parent = outline(CATALOG[process_id].inputs)
    for key in path:
        parent, schema = schema, child(schema, key)
    if "x-file" not in schema:
        raise FileError(f"{process_id} takes no file at /{'/'.join(path)}.")
    return schema, dict.fromkeys(field_names(parent))


def _as_input(source: Source, schema: Schema) -> Json:
    value, account = read_file(source, schema).value, source.account
    rows = features_in(value) if isinstance(value, dict) else value if isinstance(value, list) else []
    return {
        "rows": len(rows),
        "first_rows": [_shortened(row) for row in rows[:PREVIEW_ROWS]],
        **{name: getattr(account, name) for name in ("supplies", "layout", "columns", "units", "unused_columns")},
    }


def _fields(schema: Schema) -> list[Json]:
    """The fields that the options columns, units and fill may name."""
    row = child(schema, 0)
    own = {"numbers_at_age": AGE_FIELDS, "temperatures": TEMPERATURE_FIELDS}.get(schema["x-file"])
    required = own or row.get("required", ())
    return [
        {"name": name, "unit": each.get("x-unit"), "required": name in required, "units": _units(name, each)}
        for name, each in (own or row.get("properties", {})).items()
    ]


def _units(name: str, schema: Schema) -> list[str]:
    return [] if name in ("year", "month") else units_like(schema.get("x-unit", ""))


def _contents(source: Source) -> Json:
    if is_archive(source.file.content, source.settings):
        members = possible_members(source, takes_layers=True)
        if len(members) > 1:
            return {"format": "archive"}
        source = opened(members[0], source)
    if format_name := layer_format(source.file):
        try:
            return _document(read_layer(format_name, source))
        except SeveralChoicesError:
            return {"format": "layer"}
    if is_json(source):
        return _document(read_json(source).value)
    grid = grids_of(source)[0]
    kind = (
        {"format": "workbook", "sheet": grid.sheet} if grid.sheet else {"format": "text", "separator": grid.separator}
    )
    return kind | _table(grid)


def _document(value: Any) -> Json:
    features = features_in(value)
    if not features and not (isinstance(value, dict) and value.get("features") == []):
        return {"format": "json"}
    records = [attributes_of(feature) for feature in features]
    details = []
    for name in islice(dict.fromkeys(name for record in records for name in record), MAX_DESCRIBED_COLUMNS):
        tally = Tally()
        tally.add([as_cell(record.get(name)) for record in records])
        details.append(_detail(name, "", tally))
    return {
        "format": "layer",
        "crs": value.get("crs") or "longitude and latitude",
        "rows": len(features),
        "first_rows": [_shortened(feature) for feature in features[:PREVIEW_ROWS]],
        "column_details": details,
    }


def _table(grid: Grid) -> Json:
    line, header = likely_header(grid)
    last_line, units = units_row(grid, line) or (line, [])
    names = [as_text(cell)[:MAX_HEADER_LETTERS] for cell in header[:MAX_DESCRIBED_COLUMNS]]
    tallies, count = [Tally() for _ in names], 0
    rows = grid.rows_after(last_line)
    while batch := [padded(row, len(names))[1] for row in islice(rows, 500)]:
        batch = [cells for cells in batch if not is_comment(cells)]
        count += len(batch)
        for tally, cells in zip(tallies, zip(*batch, strict=False), strict=False):
            tally.add(cells)
    first_rows = grid.head_after(last_line, PREVIEW_ROWS)
    return {
        "header_line": line,
        "columns": names[:PREVIEW_COLUMNS],
        "rows": count,
        "first_rows": [[as_text(cell)[:100] for cell in cells[:PREVIEW_COLUMNS]] for cells in first_rows],
        "column_details": [_detail(name, as_text(cell_at(units, p)), tallies[p]) for p, name in enumerate(names)],
    }


def _detail(name: str, unit_below: str, tally: Tally) -> Json:
    spellings = (unit_below, *(label.unit or "" for label in labels(name)))
    counts = tally.counts()
    are_few = tally.is_complete and len(counts) <= MAX_DESCRIBED_VALUES and all(len(value) <= 200 for value in counts)
    values = [{"value": value, "count": count} for value, count in counts.items()] if are_few else None
    return {"name": name, "unit": next(filter(find_unit, spellings), None), "values": values}


def _shortened(row: object) -> object:
    if isinstance(row, dict) and "geometry" in row:
        return row.get("properties")
    if isinstance(row, dict):
        return {name: value[:200] if isinstance(value, str | list) else value for name, value in row.items()}
    return row[:PREVIEW_COLUMNS] if isinstance(row, list) else row
