"""Read a file as one input of a process. Every file in these tests is made up."""

import io
import zipfile

import pytest
import xlsxwriter

from service.readers.description import file_input
from service.readers.reader import read_file
from service.readers.source import File, FileError, FileOptions, Source
from service.settings import Settings

SAMPLES = ("mean-length-mortality", "samples")
HISTORY = ("cohort-assessment", "history")
TRIPS = ("fleet-fit", "trips")
NUMBERS = ("leslie-fit", "numbers_at_age")
MATRIX = ("leslie-projection", "matrix")
SERIES = ("reef-food-web", "temperature", "series")
RECORDS = ("demand-fit", "records")
STUDIES = ("life-history-review", "studies")
UNITS = ("mpa-equilibrium", "map", "units")
LINKS = ("mpa-equilibrium", "species", "connectivity_links")
CONNECTIVITY = ("mpa-equilibrium", "species", "connectivity")
AREAS = ("mpa-equilibrium", "areas")

SETTINGS = Settings(max_unpacked_mb=1, max_table_rows=1000)


def read(place, content, beside=None, **options):
    """The value, and the account of how it was read. `beside` are the other inputs."""
    schema, neighbours = file_input(place[0], place[1:])
    file = File(content.encode() if isinstance(content, str) else content, "", FileOptions(**options))
    source = Source(file, SETTINGS, neighbours | (beside or {}))
    return read_file(source, schema).value, source.account


def warned(place, content, **options):
    """Messages by code."""
    return read(place, content, **options)[1].warnings


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def value(place, content, **options):
    return read(place, content, **options)[0]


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
