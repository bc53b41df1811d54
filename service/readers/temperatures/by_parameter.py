"""A row for each reading of any parameter, as in the USGS's newer CSV and the Water Quality Portal's."""

import re
from collections import Counter
from collections.abc import Iterator

from service.readers.body import warn_skipped
from service.readers.grid import Cell, Grid, Row, as_text, cell_at
from service.readers.labels import quoted, squeezed
from service.readers.selection import with_counts
from service.readers.source import FileError, Source
from service.readers.temperatures.record import Record, squeezed_names, with_column
from service.readers.temperatures.usgs import DAILY_MEAN, UNITS

_PARAMETERS = [
    *("parametercode", "parmcd", "parametercd", "parameter", "parametername", "param", "variable"),
    *("characteristicname", "resultcharacteristic", "description"),
]
_VALUES = ["value", "resultmeasurevalue", "resultmeasure", "result", "resultva", "reading", "data"]
_WATER = re.compile(
    r"(sea)?(water)?temp(erature)?(water)?(deg(rees?)?)?(c|f|celsius|fahrenheit)?|wtmp|wtemp|sst|0*1[01]"
)


def record_by_parameter(grid: Grid, header: Row, source: Source) -> Record | None:
    names = squeezed_names(header)
    parameter, value = (next((names.index(n) for n in known if n in names), None) for known in (_PARAMETERS, _VALUES))
    if parameter is None or value is None:
        return None
    chosen = {squeezed(name) for name in source.options.where}
    kept: dict[int, str] = {}
    if names[parameter] not in chosen:
        kept[parameter] = _water_temperature(grid, header, parameter)
    if "statisticid" in names and "statisticid" not in chosen:
        position = names.index("statisticid")
        codes = {as_text(cell_at(cells, position)) for _, cells in grid.rows_after(header[0]) if _is_kept(cells, kept)}
        if means := [code for code in codes if code.zfill(5) == DAILY_MEAN]:
            kept[position] = means[0]

    def readings(rows: Iterator[Row]) -> Iterator[Row]:
        return (row for row in rows if _is_kept(row[1], kept))

    skipped = [line for line, cells in grid.rows_after(header[0]) if not _is_kept(cells, kept)]
    warn_skipped(skipped, "as readings of another parameter or statistic", source)
    wanted = [values[0] for name, values in source.options.where.items() if squeezed(name) == names[parameter]]
    source = with_column(source, as_text(header[1][value]), _unit_of(kept.get(parameter) or wanted[0]))
    return Record(
        "a row for each parameter and time", grid.rewritten(header, readings), source, "parametercode" in names
    )


def _is_kept(cells: list[Cell], kept: dict[int, str]) -> bool:
    return all(squeezed(as_text(cell_at(cells, position))) == squeezed(value) for position, value in kept.items())


def _water_temperature(grid: Grid, header: Row, position: int) -> str:
    counts = Counter(as_text(cell_at(cells, position)) for _, cells in grid.rows_after(header[0]))
    water = {squeezed(name): name for name in counts if _WATER.fullmatch(squeezed(name))}
    if len(water) != 1:
        column = as_text(header[1][position])
        raise FileError(
            f"{'More than one' if water else 'No'} parameter is a water temperature: {quoted(column)} has "
            f'{with_counts(counts)}. If one is, choose it with the option where: {{"{column}": ...}}.'
        )
    return next(iter(water.values()))


def _unit_of(parameter: str) -> str | None:
    """A USGS code, or a name such as temp_c, gives the unit."""
    named = re.search(r"(?:^|[\W_])(c|f|celsius|fahrenheit)\W*$", parameter.lower())
    return UNITS.get(parameter.zfill(5)) or (named[1] if named else None)
