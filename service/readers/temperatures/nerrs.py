"""The water quality records of the US National Estuarine Research Reserves."""

import re
from collections.abc import Iterator

from service.readers.grid import Grid, Row, as_text
from service.readers.labels import squeezed
from service.readers.source import Source
from service.readers.temperatures.record import Record, squeezed_names, with_column


def nerrs_record(grid: Grid, header: Row, source: Source) -> Record | None:
    names = squeezed_names(header)
    if "datetimestamp" not in names or not {"ftemp", "stationcode"} & set(names):
        return None
    chosen = source.options.columns.get("celsius", "Temp")
    when, flagged = names.index("datetimestamp"), {squeezed(chosen), f"f{squeezed(chosen)}"} <= set(names)

    def readings(rows: Iterator[Row]) -> Iterator[Row]:
        for line, cells in (row for row in rows if as_text(row[1][when])):
            # A negative flag marks a reading that is missing, out of range or rejected.
            if flagged and re.match(r"<?\s*-\d", as_text(cells[names.index(f"f{squeezed(chosen)}")])):
                cells[names.index(squeezed(chosen))] = ""
            yield line, cells

    source = with_column(source, chosen, "degC").with_usual(date_order="month_first")
    return Record("NERRS", grid.rewritten(header, readings), source)
