"""What a layout of temperatures hands on: the file, tidied so that it reads as dates and temperatures."""

from typing import NamedTuple

from service.readers.grid import Grid, Row, as_text
from service.readers.labels import squeezed
from service.readers.source import Source


class Record(NamedTuple):
    """An agency's other columns are other measurements, and harmless."""

    layout: str
    grid: Grid
    source: Source
    is_agencys: bool = True


def squeezed_names(row: Row) -> list[str]:
    return [squeezed(as_text(cell)) for cell in row[1]]


def with_column(source: Source, header: str, unit: str | None) -> Source:
    """The layout's own column of temperatures and its unit, unless the user names others."""
    source = source.with_options(columns={"celsius": header} | source.options.columns)
    return source.with_usual(units={"celsius": unit}) if unit else source
