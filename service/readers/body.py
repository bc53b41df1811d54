"""The rows below a header: the cells of the columns that are used, and a tally of the others.

Long files repeat themselves, so each distinct cell is kept only once. Rows are handled in batches, and singly
only where a batch holds something odd.
"""

import re
from array import array
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import chain, compress, islice
from operator import itemgetter

from engines.core.phrases import listing
from service.readers.grid import Cell, Row, as_text, cell_at, extent, is_comment, padded
from service.readers.headers import Header
from service.readers.numbers import decimal_mark, looks_numeric, split_unit
from service.readers.selection import Condition, no_rows_kept
from service.readers.source import FileError, Source, past_limit
from service.readers.tallies import Tally

MAX_NOTE_LETTERS = 500
_BATCH_ROWS = 500
_CELLS = itemgetter(1)
_TOTAL = re.compile(
    r"(grand\s+|geometric\s+)?(totals?|sum|mean|average|all years)(\s*\(.*\)|\s+\d+\W+\d+)?\W*", re.IGNORECASE
)
_NOTE = re.compile(r"(sources?|notes?|units?|data)\s*:|[*\u2020\u2021\u00b9\u00b2\u00b3]+\s*\w", re.IGNORECASE)


class Body:
    """`notes` are the texts above and below the table. `chosen` are the columns that `where` has a say on."""

    def __init__(self, header: Header, positions: Iterable[int]) -> None:
        self.header, self.grid, self.source = header, header.grid, header.source
        self.lines = array("q")
        self.cells: dict[int, list[Cell]] = {position: [] for position in positions}
        self.distinct: dict[int, dict[Cell, Cell]] = {position: {} for position in self.cells}
        self.chosen = _conditions(header)
        self.others = {p: Tally() for p in header.free_positions() if p not in self.cells}
        self.notes = self.grid.text_above(header.line)
        self.numeric_positions: list[int] = []
        self._note_lines: list[int] = []
        has_rows = False
        for batch in self._batches():
            has_rows = True
            self._keep(batch)
        if not has_rows:
            raise FileError("The file has a header but no rows.")
        for _, condition in self.chosen:
            condition.review()
        if not self.lines:
            raise no_rows_kept()
        warn_skipped(self._note_lines, "as comments or notes", self.source)

    @cached_property
    def decimal_mark(self) -> str:
        """Settled once for the file, by all of `numeric_positions`."""
        cells = chain.from_iterable(self.distinct[position] for position in self.numeric_positions)
        marked = (cell for cell in cells if isinstance(cell, str) and ("," in cell or "." in cell))
        return decimal_mark((split_unit(cell)[0] for cell in marked), self.grid, self.source)

    def set_column(self, position: int, cells: list[Cell]) -> None:
        self.cells[position], self.distinct[position] = cells, {cell: cell for cell in cells}

    def replace_cells(self, position: int, replacements: Mapping[Cell, Cell]) -> None:
        self.set_column(position, [replacements.get(cell, cell) for cell in self.cells[position]])

    def _keep(self, batch: list[Row]) -> None:
        verdicts = [condition.keeps(_column(batch, position)) for position, condition in self.chosen]
        if verdicts and not (batch := list(compress(batch, map(all, zip(*verdicts, strict=True))))):
            return
        lines, rows = zip(*batch, strict=True)
        columns = list(zip(*rows, strict=False))
        self.lines.extend(lines)
        self._refuse_excess()
        for position, kept in self.cells.items():
            kept.extend(map(self.distinct[position].setdefault, columns[position], columns[position]))
        for position, tally in self.others.items():
            tally.add(columns[position])

    def _batches(self) -> Iterator[list[Row]]:
        rows = self.grid.rows_after(self.header.last_line)
        batch = list(islice(rows, _BATCH_ROWS))
        while batch:
            following = list(islice(rows, _BATCH_ROWS))
            if len(following) < _BATCH_ROWS:
                batch, following = self._without_footer(batch + following), []
            if batch := self._checked(batch):
                yield batch
            batch = following

    def _checked(self, batch: list[Row]) -> list[Row]:
        width, firsts = len(self.header.names), set(map(as_text, set(_column(batch, 0))))
        if self.header.names[0] in firsts or "#" in "".join(firsts):
            batch = [row for row in batch if not self._is_aside(row)]
        if set(map(len, map(_CELLS, batch))) <= {width}:
            return batch
        for line, cells in batch:
            if extent(cells) > width:
                cause = "a space" if self.grid.separator == " " else "the separator, such as a decimal comma,"
                raise FileError(
                    f"Line {line} has {extent(cells)} cells and the header has {width}. Give every column a header, "
                    f"and put any value that holds {cause} in quotation marks."
                )
        return [padded(row, width) for row in batch]

    def _is_aside(self, row: Row) -> bool:
        """A comment, or the header again where files were joined end to end."""
        line, cells = row
        if is_comment(cells):
            self._note_lines.append(line)
            return True
        is_repeat = [as_text(cell) for cell in cells] == self.header.names
        return is_repeat and not all(looks_numeric(name) for name in self.header.names)

    def _without_footer(self, batch: list[Row]) -> list[Row]:
        while len(batch) > 1:
            line, cells = batch[-1]
            text = " ".join(map(as_text, cells)).strip()[:MAX_NOTE_LETTERS]
            is_sentence = extent(cells) == 1 < len(self.header.names) and re.search(r"[^\W\d]{2}.* \w", text)
            if is_comment(cells) or is_sentence or _NOTE.match(text):
                self._note_lines.append(line)
                self.notes.append(text)
            elif self._is_totals(batch):
                self.source.warn("rows_skipped", f"The totals on line {line} were left out.")
            else:
                break
            batch.pop()
        return batch

    def _is_totals(self, batch: list[Row]) -> bool:
        cells = batch[-1][1]
        labelled = [position for position, cell in enumerate(cells) if _TOTAL.fullmatch(as_text(cell))]
        if not labelled or any(as_text(cell) and not looks_numeric(cell) for cell in cells[: labelled[0]]):
            return False
        above = {as_text(cell_at(row, labelled[0])).lower() for _, row in batch[:-1]}
        # "total" is also a kind of length, and "mean" a kind of reading.
        is_value = above & {as_text(cells[labelled[0]]).lower(), "fork", "standard"}
        is_first = not any(map(as_text, cells[: labelled[0]]))
        return not is_value and (is_first or any(map(looks_numeric, above)))

    def _refuse_excess(self) -> None:
        settings = self.source.settings
        if len(self.lines) > settings.max_table_rows:
            raise FileError(f"The table has {past_limit(settings, 'max_table_rows', 'rows')}")
        if len(self.lines) * len(self.cells) > settings.max_grid_cells:
            raise FileError(f"The table has {past_limit(settings, 'max_grid_cells', 'cells')}")


def _column(batch: list[Row], position: int) -> list[Cell]:
    return list(map(itemgetter(position), map(_CELLS, batch)))


def warn_skipped(lines: Iterable[int], reason: str, source: Source) -> None:
    if ordered := sorted(set(lines)):
        count = "1 row was" if len(ordered) == 1 else f"{len(ordered):,} rows were"
        source.warn("rows_skipped", f"{count} skipped {reason} (line {listing(ordered, limit=10)}).")


def late_conditions(header: Header) -> list[str]:
    """The entries of `where` that name a field with no column of its own, such as the year of a date."""
    names = (name for name in header.source.options.where if header.position_of(name) is None)
    return [name for name in names if name.lower() in {*header.fields, header.across} - header.columns.keys()]


def _conditions(header: Header) -> list[tuple[int, Condition]]:
    conditions, late = [], late_conditions(header)
    for name in header.source.options.where:
        if name not in late:
            is_field = name in header.columns and header.position_of(name) is None
            position = header.columns[name].position if is_field else header.position_for("where", name)
            conditions.append((position, Condition(name, header.source)))
    return conditions
