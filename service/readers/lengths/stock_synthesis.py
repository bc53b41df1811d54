"""Length compositions from Stock Synthesis: its data file, or the table as r4ss writes it.

Its bins are labelled by their lower edges, and a negative year or fleet marks a row that is not to be used.
"""

import re
from collections.abc import Iterator
from itertools import takewhile

from service.readers.body import warn_skipped
from service.readers.grid import Cell, Grid, Row, as_text, grid_of
from service.readers.headers import Fields
from service.readers.labels import squeezed
from service.readers.numbers import looks_numeric
from service.readers.source import FileError, Source

_SAMPLE_SIZES = {"nsamp", "nsamps", "inputn"}
_LEADING: list[Cell] = ["year", "month", "fleet", "sex", "part", "Nsamp"]
_END = "-9999"


def length_compositions(grid: Grid, fields: Fields, source: Source) -> tuple[Grid, Source] | None:
    if re.search(r"(?i)#V3\.|#_?(StartYr|styr)|N_LengthBins", " ".join(grid.text_above(grid.head[-1][0]))):
        grid, source = _from_data_file(grid), source.with_usual(units={"length_mm": "cm"})
    header = next((row for row in grid.head if _is_header(row[1])), None)
    if header is None:
        return None
    names: list[Cell] = [re.sub(r"^[fFmMuU][-.]?(?=\d)", "", as_text(cell)) for cell in header[1]]
    signed = [p for p, name in enumerate(names) if squeezed(as_text(name)) in ("yr", "year", "fleet", "fltsvy")]
    negative = [line for line, cells in grid.rows_after(header[0]) if _is_unused(cells, signed)]
    warn_skipped(negative, "for a negative year or fleet, as Stock Synthesis does", source)
    sex = next((p for p, name in enumerate(names) if squeezed(as_text(name)) in ("sex", "gender")), None)
    other_sex = _unused_halves(names)
    source.account.layout = "Stock Synthesis length compositions"

    def used(rows: Iterator[Row]) -> Iterator[Row]:
        for line, cells in (row for row in rows if not _is_unused(row[1], signed)):
            for position in other_sex.get(as_text(cells[sex]), ()) if sex is not None else ():
                cells[position] = ""
            yield line, cells

    return grid.rewritten((header[0], names), used), source.with_usual(bin_labels="lower_edges")


def _is_header(cells: list[Cell]) -> bool:
    names = {squeezed(as_text(cell)) for cell in cells}
    return bool(names & _SAMPLE_SIZES and names & {"fleet", "fltsvy", "part", "partition"})


def _unused_halves(names: list[Cell]) -> dict[str, list[int]]:
    """Where the bins come twice, for females and then males, the columns that each code of sex leaves out."""
    bins = [position for position, name in enumerate(names) if looks_numeric(name)]
    first, second = bins[: len(bins) // 2], bins[len(bins) // 2 :]
    if [names[position] for position in first] != [names[position] for position in second]:
        return {}
    return {"0": second, "1": second, "2": first}


def _is_unused(cells: list[Cell], signed: list[int]) -> bool:
    return any(re.match(r"-\d", as_text(cells[position])) for position in signed if position < len(cells))


def _from_data_file(grid: Grid) -> Grid:
    """The bins follow the line that counts them, and the compositions follow the bins."""
    lines = grid.in_words().rows()
    if not any(re.search(r"(?i)N_?Length_?Bins", " ".join(map(as_text, words))) for _, words in lines):
        raise FileError("This Stock Synthesis file has no line marked N_LengthBins. Send its data file.")
    numbers = ((line, list(takewhile(looks_numeric, words))) for line, words in lines)
    filled = (row for row in numbers if row[1])
    line, bins = next(filled, (0, []))
    # Older versions count the rows first.
    first = next((row for row in filled if len(row[1]) > 1), (0, []))
    width = len(first[1])
    if width - len(_LEADING) not in (len(bins), 2 * len(bins)):
        raise FileError(f"The bins on line {line} are not followed by length compositions with a count for each.")
    rows = [(line, _LEADING + (bins * 2)[: width - len(_LEADING)]), first]
    rows += takewhile(lambda row: row[1][0] != _END and len(row[1]) > len(_LEADING), filled)
    return grid_of(rows, " ")
