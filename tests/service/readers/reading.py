"""Read a file as one input of a process. Every file in these tests is made up."""

import io

import pytest
import xlsxwriter

from engines.catalog import CATALOG
from schemas.core.outline import child, outline
from service.readers.reader import read_file
from service.readers.source import File, FileError, FileOptions, Source
from service.settings import Settings

SAMPLES = ("mean-length-mortality", "samples")
HISTORY = ("cohort-assessment", "history")
TRIPS = ("fleet-fit", "trips")
NUMBERS = ("leslie-fit", "numbers_at_age")
MATRIX = ("leslie-projection", "matrix")
SERIES = ("reef-food-web", "temperature", "series")
AREAS = ("mpa-equilibrium", "areas")

SETTINGS = Settings(max_unpacked_mb=1, max_table_rows=1000)


def read(place, content, **options):
    """The reading, and its warnings by code."""
    schema = outline(CATALOG[place[0]].inputs)
    for key in place[1:]:
        schema = child(schema, key)
    source = Source(
        File(content.encode() if isinstance(content, str) else content, "", FileOptions(**options)), SETTINGS
    )
    return read_file(source, schema), source.warnings


def value(place, content, **options):
    return read(place, content, **options)[0].value


def complaint(place, content, **options):
    with pytest.raises(FileError) as caught:
        read(place, content, **options)
    return str(caught.value)


def workbook(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()
