"""The buoy records of NOAA's National Data Buoy Center."""

from collections.abc import Iterator

from engines.core.phrases import listing
from service.readers.grid import Cell, Grid, Row, as_text
from service.readers.labels import squeezed
from service.readers.source import FileError, Source
from service.readers.temperatures.record import Record, squeezed_names, with_column

_MEASURES = {"wtmp", "otmp", "atmp", "wspd", "wvht", "wdir", "wd", "depth", "pres"}
_MISSING = ("MM", "99.0", "99.00", "99", "999.0", "999", "9999.0")


def ndbc_record(grid: Grid, header: Row, source: Source) -> Record | None:
    names = squeezed_names(header)
    if names[0] not in ("yy", "yyyy", "xyy") or names[1:3] != ["mm", "dd"] or not _MEASURES & set(names):
        return None
    chosen = source.options.columns.get("celsius", "OTMP" if "otmp" in names and "wtmp" not in names else "WTMP")
    if squeezed(chosen) not in names:
        found = listing((as_text(cell) for cell in header[1]), limit=40)
        raise FileError(f"The record has no water temperature ({chosen}). It has {found}.")
    value = names.index(squeezed(chosen))

    def readings(rows: Iterator[Row]) -> Iterator[Row]:
        for line, cells in rows:
            # The header and its units come again where files were joined.
            if not as_text(cells[0]).startswith(("#", "YY")) or line == header[0] + 1:
                cells[value] = "" if as_text(cells[value]) in _MISSING else cells[value]
                yield line, cells

    # MM is the month, and mm the minute.
    renamed: list[Cell] = ["year", "month", "day", *header[1][3:]]
    return Record("NDBC", grid.rewritten((header[0], renamed), readings), with_column(source, chosen, "degC"))
