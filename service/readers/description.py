"""How a dataset reads, for its owner to check before a run."""

from engines.catalog import CATALOG
from engines.core.process import Json
from schemas.core.outline import Schema, child, outline
from service.readers.grid import as_text, grids_of
from service.readers.headers import likely_header
from service.readers.layers.reader import is_layer_file, read_layer
from service.readers.reader import is_json, read_file, read_json
from service.readers.source import File, FileError, Source
from service.settings import Settings

PREVIEW_ROWS = 5
PREVIEW_COLUMNS = 30


def describe_file(file: File, wanted: tuple[str, tuple[str, ...]] | None, settings: Settings) -> Json:
    """What the file holds; and, given a process and the path of one of its inputs, what that input would get."""
    source = Source(file, settings)
    description = _contents(source)
    if wanted:
        reading = read_file(source, _file_input(*wanted))
        rows = reading.value.get("features", []) if isinstance(reading.value, dict) else reading.value
        preview = [_shortened(row) for row in rows[:PREVIEW_ROWS]] if isinstance(rows, list) else []
        count = len(rows) if isinstance(rows, list) else 0
        description["as_input"] = {"rows": count, "first_rows": preview, "supplies": reading.siblings}
    return description | {"warnings": [{"code": code, "message": said} for code, said in source.warnings.items()]}


def _file_input(process_id: str, path: tuple[str, ...]) -> Schema:
    schema = outline(CATALOG[process_id].inputs)
    for key in path:
        schema = child(schema, key)
    if "x-file" not in schema:
        raise FileError(f"{process_id} takes no file at /{'/'.join(path)}.")
    return schema


def _contents(source: Source) -> Json:
    if is_json(source) or is_layer_file(source):
        value = read_json(source).value if is_json(source) else read_layer(source)
        features = value.get("features", [value]) if isinstance(value, dict) and "type" in value else None
        if not isinstance(features, list):
            return {"format": "json"}
        crs = value.get("crs") or "longitude and latitude"
        return {
            "format": "layer",
            "crs": crs,
            "rows": len(features),
            "first_rows": [*map(_shortened, features[:PREVIEW_ROWS])],
        }
    grids = grids_of(source)
    grid = grids[0]
    line, header = likely_header(grid)
    below = [cells for number, cells in grid.head if number > line][:PREVIEW_ROWS]
    layout = (
        {"format": "workbook", "sheets": [g.sheet for g in grids]}
        if grid.sheet
        else {"format": "text", "separator": grid.separator}
    )
    return layout | {
        "header_line": line,
        "columns": [as_text(cell)[:100] for cell in header[:PREVIEW_COLUMNS]],
        "rows": sum(1 for _ in grid.rows_after(line)),
        "first_rows": [[as_text(cell)[:100] for cell in cells[:PREVIEW_COLUMNS]] for cells in below],
    }


def _shortened(row: object) -> object:
    if isinstance(row, dict) and "geometry" in row:
        return row.get("properties")
    return row[:PREVIEW_COLUMNS] if isinstance(row, list) else row
