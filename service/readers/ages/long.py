"""A row for each year and age."""

from service.readers.ages.table import FIELDS, age_in, arranged
from service.readers.grid import Grid
from service.readers.labels import quoted
from service.readers.other_columns import review_other_columns
from service.readers.source import FileError, Reading, Source
from service.readers.tables import field_values, read_body, table_header, to_rows


def read_long(grid: Grid, source: Source) -> Reading | None:
    header = table_header(grid, FIELDS, source)
    if not {"year", "age"} <= header.columns.keys():
        return None
    body = read_body(header, FIELDS)
    table, entries = to_rows(field_values(body), body.lines, FIELDS, header), []
    for line, row in zip(table.lines, table.value, strict=True):
        if not (age := age_in(row["age"])):
            raise FileError(f"Line {line} has {quoted(row['age'])} for an age.")
        entries.append((row["year"], age, row["numbers"]))
    review_other_columns(body)
    source.account.layout = "a row for each year and age"
    return arranged(entries, body)
