"""The exports of Onset's HOBO loggers, whose headers hold a time zone and serial numbers."""

import re

from engines.core.phrases import listing
from service.readers.grid import Grid, Row, as_text
from service.readers.labels import quoted
from service.readers.source import FileError, Source
from service.readers.temperatures.record import Record, squeezed_names, with_column

_DATE = re.compile(r"date[\W_]*time|date$|time\W+gmt", re.IGNORECASE)
_TEMPERATURE = re.compile(
    r"(?:ch\W*\d\W*)?(?:water\W*)?temp(?:erature)?[\W_\u00c2\u00ba]*(?:deg)?(?P<unit>[CF])(?![a-z])", re.IGNORECASE
)


def hobo_record(grid: Grid, header: Row, source: Source) -> Record | None:
    names = [as_text(cell) for cell in header[1]]
    is_hobo = names[0] == "#" or any(re.search(r"lgrsn|^datetimegmt", name) for name in squeezed_names(header))
    dates = [position for position, name in enumerate(names) if _DATE.match(name)]
    units = {name: found["unit"] for name in names if (found := _TEMPERATURE.match(name))}
    if not (is_hobo and dates and units):
        return None
    if len(units) > 1 and "celsius" not in source.options.columns:
        sensors = listing(map(quoted, units))
        raise FileError(
            f'The logger has the temperatures {sensors}. Choose one with the option columns: {{"celsius": ...}}.'
        )
    chosen = source.options.columns.get("celsius", next(iter(units)))
    # With a 12-hour clock the logger writes dates as in the US.
    if re.search(r"\d [AP]M", " ".join(grid.text_above(header[0] + 3))):
        source = source.with_usual(date_order="month_first")
    source = source.with_options(columns={"date": names[dates[0]]} | source.options.columns)
    return Record("HOBO", grid, with_column(source, chosen, units.get(chosen)))
