"""Which row near the top of a grid is its header, and which are titles or a row of units."""

from collections.abc import Collection

from service.readers.grid import Cell, Grid, Row, as_text, cell_at, extent, is_comment
from service.readers.labels import labels
from service.readers.numbers import is_missing, looks_numeric
from service.readers.units import find_unit

MAX_NAMED_COLUMNS = 1000
# ERDDAP's spellings for a number with no unit.
_NO_UNIT = ("1", "1e-3")


def best_named_row(grid: Grid, names: Collection[set[str]]) -> Row:
    """The row that names the most fields, given each field's names."""
    counts = {row[0]: _fields_named(row[1], names) for row in grid.head if not _is_data(row, grid)}
    if named := [row for row in grid.head if counts.get(row[0])]:
        return max(named, key=lambda row: (not _is_title(row, grid), counts[row[0]], not is_comment(row[1])))
    return likely_header(grid)


def possible_headers(grid: Grid, names: Collection[set[str]]) -> list[Row]:
    """The rows that might head a wide table, whose header may name no field at all."""
    best = best_named_row(grid, names)
    if _fields_named(best[1], names) and not _is_title(best, grid):
        # The years or ages may stand on a second line, below a word that spans them.
        return [best, *(row for row in _first_after(grid, best[0]) if not as_text(row[1][0]))]
    rows = []
    for row in grid.head:
        if not _is_title(row, grid):
            rows.append(row)
            if 2 * sum(map(looks_numeric, row[1])) > extent(row[1]):
                break
    return rows


def likely_header(grid: Grid) -> Row:
    """The first row that is as wide as the table."""
    rows = [row for row in grid.head if not is_comment(row[1])] or grid.head
    widths = sorted(extent(cells) for _, cells in rows)
    usual = widths[len(widths) // 2]
    fitting = (row for row in rows if extent(row[1]) >= usual and not _is_title(row, grid))
    first = next(fitting, rows[0])
    above = [row for row in grid.head if row[0] < first[0]]
    # The header may be marked as a comment, or be narrower than rows that have a fault.
    is_data = any(map(looks_numeric, first[1][:1]))
    return above[-1] if is_data and above and extent(above[-1][1]) > 1 else first


def units_row(grid: Grid, header_line: int) -> Row | None:
    """The row below the header, if it holds units where the row below that holds numbers."""
    for line, cells in _first_after(grid, header_line):
        texts = [as_text(cell).strip("()[]") for cell in cells]
        # A printed table may name its rows on a line of their own.
        if extent(cells) == 1 and texts[0].lower() in ("age", "ages"):
            return line, []
        below = next(iter(grid.head_after(line, 1)), [])
        units = [
            position for position, text in enumerate(texts) if find_unit(text) and not looks_numeric(cells[position])
        ]
        has_data = any(text[:1].isdigit() and text not in _NO_UNIT and not find_unit(text) for text in texts)
        if not has_data and any(_is_amount(cell_at(below, position)) for position in units):
            return line, list(texts)
    return None


def _is_amount(cell: Cell) -> bool:
    return is_missing(cell) or as_text(cell).lstrip("$([<>+-.")[:1].isdigit() or cell == "MM"


def _first_after(grid: Grid, line: int) -> list[Row]:
    return [row for row in grid.head if row[0] > line][:1]


def _is_data(row: Row, grid: Grid) -> bool:
    """A cell of data may be a field's name, such as 'Temperature', but its row has numbers where another has."""

    def numbered(cells: list[Cell]) -> list[int]:
        return [position for position, cell in enumerate(cells) if as_text(cell)[:1].isdigit()]

    beside = grid.head_after(row[0], 1) or [cells for _, cells in grid.head[-2:-1]]
    return bool(numbered(row[1])) and [numbered(cells) for cells in beside] == [numbered(row[1])]


def _is_title(row: Row, grid: Grid) -> bool:
    widths = [extent(cells) for cells in grid.head_after(row[0], 3)]
    if grid.separator == " ":
        return bool(widths) and extent(row[1]) not in widths
    return bool(widths) and extent(row[1]) < min(widths) and extent(row[1]) <= max(2, min(widths) // 2)


def _fields_named(cells: list[Cell], names: Collection[set[str]]) -> int:
    texts = (cell for cell in cells[:MAX_NAMED_COLUMNS] if isinstance(cell, str) and not looks_numeric(cell))
    present = {label.name for text in texts for label in labels(text)}
    return sum(bool(present & known) for known in names)
