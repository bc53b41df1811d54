"""The US Geological Survey's RDB files, and the same columns as its R and Python packages save them."""

import re
from collections.abc import Iterator

from engines.core.phrases import listing
from service.readers.grid import Grid, Row, as_text
from service.readers.labels import squeezed
from service.readers.numbers import looks_numeric
from service.readers.source import FileError, Source
from service.readers.temperatures.record import Record, squeezed_names, with_column

# The parameter codes of water temperature.
UNITS = {"00010": "degC", "00011": "degF"}
DAILY_MEAN = "00003"
_SERIES = re.compile(r"(?:[\w.]+?_)?(?P<parameter>\d{5})(?:_(?P<statistic>\d{5}|Mean|Maximum|Minimum))?")


def usgs_record(grid: Grid, header: Row, source: Source) -> Record | None:
    names = squeezed_names(header)
    if not ({"agencycd", "siteno"} & set(names) and {"datetime", "date"} & set(names)):
        return None
    series = {name: found for name in map(as_text, header[1]) if (found := _SERIES.fullmatch(name))}
    if not (series or "agencycd" in names):
        return None
    chosen = source.options.columns.get("celsius") or _water_temperature(series, names, grid)
    parameter = next((found["parameter"] for name, found in series.items() if squeezed(name) == squeezed(chosen)), None)
    unit = UNITS.get(parameter or "") or ("degC" if squeezed(chosen).startswith("wtemp") else None)
    value = names.index(squeezed(chosen)) if squeezed(chosen) in names else None

    def readings(rows: Iterator[Row]) -> Iterator[Row]:
        for line, cells in rows:
            first = as_text(cells[0])
            if first == "agency_cd" and [as_text(cell) for cell in cells] != [as_text(cell) for cell in header[1]]:
                raise FileError(f"The record holds more than one station: another starts on line {line}. Keep one.")
            # Comments and the row of column widths are not readings.
            if not re.fullmatch(r"#.*|\d+s", first):
                # A remark such as Ice or Eqp stands where there was no reading.
                if value is not None and first != "agency_cd" and not looks_numeric(cells[value]):
                    cells[value] = ""
                yield line, cells

    return Record(
        "USGS", grid.rewritten(header, readings), with_column(source, chosen, unit).with_usual(date_order="month_first")
    )


def _water_temperature(series: dict[str, re.Match[str]], names: list[str], grid: Grid) -> str:
    water = [name for name, found in series.items() if found["parameter"] in UNITS]
    means = [name for name in water if series[name]["statistic"] in (None, DAILY_MEAN, "00000", "Mean")]
    in_celsius = [name for name in means if UNITS[series[name]["parameter"]] == "degC"]
    candidates = in_celsius or means or [name for name in names if name in ("wtemp", "wtempinst")]
    if len(candidates) == 1:
        return candidates[0]
    described = listing((f"{name}{_description(series[name], grid)}" for name in water or series), limit=20)
    if not water:
        raise FileError(
            f"This USGS record has no water temperature (parameter 00010). It has {described or 'nothing'}."
        )
    raise FileError(f'Choose a temperature with the option columns, {{"celsius": ...}}, from {described}.')


def _description(series: re.Match[str], grid: Grid) -> str:
    codes = r"\s+".join(filter(None, series.groups()))
    comments = grid.text_above(grid.head[-1][0])
    found = next(filter(None, (re.match(rf"#.*\s{codes}\s+(.+)", comment) for comment in comments)), None)
    return f" ({found[1][:100]})" if found else ""
