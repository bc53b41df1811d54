"""Water temperature records, reduced to daily means: USGS RDB, NDBC, NERRS, or any dates and temperatures."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from statistics import fmean

from engines.core.phrases import listing
from schemas.core.outline import Schema
from service.readers.dates import full_year
from service.readers.grid import Cell, Grid, Row, as_text
from service.readers.headers import find_header, squeezed
from service.readers.numbers import looks_numeric
from service.readers.source import FileError, Reading, Source
from service.readers.tables import DATE, read_table

_CELSIUS = {
    "type": "number",
    "x-unit": "degC",
    "x-headers": ["temperature", "temp", "water_temperature", "water_temp", "wtemp", "wtmp", "sst", "t"],
}
_FIELDS = {"date": {**DATE, "x-headers": [*DATE["x-headers"], "time", "datetimestamp"]}, "celsius": _CELSIUS}
_WATER_TEMPERATURE, _DAILY_MEAN = "00010", "00003"
_NDBC_MISSING = ("MM", "99.0", "999.0", "999", "9999.0")
# Loggers write values such as -999 for no reading, and no water is outside this range.
_COLDEST, _HOTTEST = -5.0, 60.0


def read_temperatures(grid: Grid, row_schema: Schema, source: Source) -> Reading:
    if agency := next(filter(None, (_agency_record(grid, row, source) for row in grid.head)), None):
        options = source.options.model_copy(update={"columns": {}, "units": {}, "date_order": "month_first"})
        grid, source = agency, replace(source, file=replace(source.file, options=options))
    else:
        found = find_header(grid, {**_FIELDS, "day": row_schema["properties"]["day"]}, source).columns
        if "day" in found and "date" not in found:
            return read_table(
                grid, {**row_schema, "properties": {**row_schema["properties"], "celsius": _CELSIUS}}, source
            )
    table = read_table(grid, {"properties": _FIELDS, "required": list(_FIELDS)}, source)
    by_date = defaultdict(list)
    for line, row in zip(table.lines, table.value, strict=True):
        if not _COLDEST <= row["celsius"] <= _HOTTEST:
            raise FileError(
                f"Line {line} gives {row['celsius']:g} \u00b0C. Check the unit, or blank it if it marks a gap."
            )
        by_date[date.fromisoformat(row["date"])].append(row["celsius"])
    start = _start_date(min(by_date), source)
    source.warn(
        "daily_means",
        f"{len(table.value):,} readings from {min(by_date)} to {max(by_date)} became {len(by_date):,} daily means, "
        f"with {start} as day 1. The option start_date sets another.",
    )
    return Reading([{"day": (day - start).days + 1, "celsius": fmean(by_date[day])} for day in sorted(by_date)])


def _start_date(first: date, source: Source) -> date:
    try:
        return date.fromisoformat(source.options.start_date) if source.options.start_date else first
    except ValueError:
        raise FileError("Give the option start_date as year-month-day, such as 2024-01-31.") from None


def _agency_record(grid: Grid, header: Row, source: Source) -> Grid | None:
    """If this row heads an agency's record, that record as plain dates and temperatures."""
    names = [squeezed(as_text(cell)) for cell in header[1]]
    if {"agencycd", "datetime"} <= set(names):
        readings = _usgs
    elif names[0] in ("yy", "yyyy") and names[1:3] == ["mm", "dd"]:
        readings = _ndbc
    elif "datetimestamp" in names and ("ftemp" in names or "stationcode" in names):
        readings = _nerrs
    else:
        return None

    def rows() -> Iterator[Row]:
        yield header[0], ["date", "celsius"]
        padded = ((line, [*cells, *[""] * (len(names) - len(cells))]) for line, cells in grid.rows_after(header[0]))
        yield from readings(names, padded, grid, source)

    return Grid(rows, ",", grid.sheet)


def _chosen(names: list[str], usual: str, source: Source) -> int:
    wanted = source.options.columns.get("celsius", usual)
    if squeezed(wanted) not in names:
        raise FileError(f"The record has no water temperature ({wanted}). It has {listing(names, limit=40)}.")
    return names.index(squeezed(wanted))


def _one_station(rows: Iterator[Row], position: int) -> Iterator[Row]:
    first = None
    for line, cells in rows:
        station = as_text(cells[position])
        if station != (first := first or station):
            raise FileError(
                f"The record holds more than one station: {first}, then {station} on line {line}. Keep one."
            )
        yield line, cells


def _usgs(names: list[str], rows: Iterator[Row], grid: Grid, source: Source) -> Iterator[Row]:
    header = next(
        cells for _, cells in grid.head if squeezed(as_text(cells[0])) == names[0] and len(cells) == len(names)
    )
    series = [name for name in map(as_text, header) if re.fullmatch(r"X?\d*_\d{5}(_\d{5})?", name)]
    water = [name for name in series if name.split("_")[1] == _WATER_TEMPERATURE]
    means = [name for name in water if name.split("_")[2:] in ([], [_DAILY_MEAN])]
    if "celsius" not in source.options.columns and len(means) != 1:
        described = listing((f"{name}{_usgs_description(name, grid)}" for name in water or series), limit=20)
        if not water:
            raise FileError(
                f"This USGS record has no water temperature (parameter 00010). It has {described or 'nothing'}."
            )
        raise FileError(f'Choose a temperature with the option columns, {{"celsius": ...}}, from {described}.')
    value, when = _chosen(names, means[0] if means else "", source), names.index("datetime")
    # Comments, the row of column widths, and the header of any further site are not readings.
    data = (row for row in rows if not re.fullmatch(r"#.*|\d+s|agency_cd", as_text(row[1][0])))
    for line, cells in _one_station(data, names.index("siteno") if "siteno" in names else 0):
        # A remark such as Ice or Eqp stands where there was no reading.
        yield line, [cells[when], cells[value] if looks_numeric(cells[value]) else ""]


def _usgs_description(name: str, grid: Grid) -> str:
    codes = r"\s+".join(name.split("_")[1:])
    comments = (" ".join(map(as_text, cells)) for _, cells in grid.head)
    found = next(filter(None, (re.match(rf"#.*\s{codes}\s+(.+)", comment) for comment in comments)), None)
    return f" ({found[1][:100]})" if found else ""


def _ndbc(names: list[str], rows: Iterator[Row], grid: Grid, source: Source) -> Iterator[Row]:
    value = _chosen(names, "OTMP" if "otmp" in names and "wtmp" not in names else "WTMP", source)
    for line, cells in rows:
        year, month, day = map(as_text, cells[:3])
        if year.isdecimal():
            reading: Cell = "" if as_text(cells[value]) in _NDBC_MISSING else cells[value]
            yield line, [f"{full_year(year, source)}-{month}-{day}", reading]
        elif not year.startswith(("#", "YY")):
            yield line, [year, cells[value]]


def _nerrs(names: list[str], rows: Iterator[Row], grid: Grid, source: Source) -> Iterator[Row]:
    value, when = _chosen(names, "Temp", source), names.index("datetimestamp")
    flag = names.index(f"f{names[value]}") if f"f{names[value]}" in names else None
    dated = (row for row in rows if as_text(row[1][when]))
    for line, cells in _one_station(dated, names.index("stationcode")) if "stationcode" in names else dated:
        # A negative flag marks a reading that is missing, out of range or rejected.
        is_rejected = flag is not None and re.match(r"<?\s*-\d", as_text(cells[flag]))
        yield line, [cells[when], "" if is_rejected else cells[value]]
