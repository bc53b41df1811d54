"""Text with commas, semicolons, tabs, bars or spaces between its columns, as a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial

from service.readers.grid import HEAD_ROWS, Grid, Row, as_text, is_comment
from service.readers.numbers import counts_up, looks_numeric
from service.readers.source import FileError, Source
from service.readers.text import decode

# In the order that settles a tie: a comma may be a decimal mark, and the others never are.
_SEPARATORS = "\t;|,"
_SAMPLE_LETTERS = 200_000
_BARE_INTERVAL = re.compile(r"(?<![^,\n])(\([\d.]{1,9},[\d.]{1,9}\]|\[[\d.]{1,9},[\d.]{1,9}\))(?![^,\n])")
_QUOTING_COMMENT = re.compile(r'^# (?![,;|\t])[^"\n]*".*$', re.MULTILINE)
# A polygon written out as WKT is one cell, and far longer than the csv module expects.
MAX_CELL_LETTERS = 50_000_000


def delimited_grid(source: Source) -> Grid:
    csv.field_size_limit(MAX_CELL_LETTERS)
    text = decode(source).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    # A quotation mark in a comment opens no cell.
    if "# " in text:
        text = _QUOTING_COMMENT.sub(lambda line: line[0].replace('"', ""), text)
    # R writes the bin (25,30] with its comma bare if it is told not to quote.
    if _BARE_INTERVAL.search(text, 0, _SAMPLE_LETTERS):
        text = _BARE_INTERVAL.sub(r'"\g<0>"', text)
    declared = re.match(r'"?sep=(.)"?\s*\n', text)
    lines = text[:_SAMPLE_LETTERS].split("\n")
    separator = declared[1] if declared else _separator(lines)
    grid = Grid(partial(_rows, text.encode(errors="replace"), separator), separator)
    if short := _header_over_row_names(grid, lines):
        return grid.rewritten((short[0], ["", *short[1]]))
    return grid


def _separator(all_lines: list[str]) -> str:
    lines = [line for line in all_lines if line.strip() and not line.startswith("#")][:HEAD_ROWS]
    lines = [re.sub(r'"[^"]*"', "x", line).partition(" #")[0] for line in lines]
    scores = {mark: _agreeing(line.count(mark) for line in lines) for mark in _SEPARATORS}
    best = max(scores, key=lambda mark: scores[mark])
    gaps = [len(line.split()) - 1 for line in lines]
    if scores[best] and (2 * scores[best] >= len(lines) or scores[best] >= _agreeing(gaps)):
        return best
    # A report holds tables of many widths, so most lines need only have spaces between numbers.
    numeric = sum(bool(re.search(r"\d\s+[-+.]?\d", line)) for line in lines)
    return " " if 2 * _agreeing(gaps) > len(lines) or 3 * numeric > len(lines) else ","


def _agreeing(counts: Iterable[int]) -> int:
    """How many lines have the commonest count other than 0."""
    return max(Counter(count for count in counts if count).values(), default=0)


def _rows(utf8: bytes, separator: str) -> Iterator[Row]:
    # Kept as bytes, since a StringIO would take four for each letter.
    lines: Iterator[str] = io.TextIOWrapper(io.BytesIO(utf8), encoding="utf-8", newline="")
    is_spaced = separator == " "
    if is_spaced:
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    start = 1
    try:
        for cells in reader:
            if is_spaced and cells[:1] == ["#"]:
                cells[:2] = [" ".join(cells[:2])]
            # The first cell nearly always settles it.
            if cells and (cells[0].strip() or "".join(cells).strip()):
                yield start, cells  # type: ignore[misc]
            start = reader.line_num + 1
    except csv.Error as error:
        raise FileError(f"Line {start} has a quotation mark that is not closed as it should be ({error}).") from None


def _header_over_row_names(grid: Grid, lines: list[str]) -> Row | None:
    """R's write.table names each row, and leaves the header one cell short."""
    rows = [row for row in grid.head if not is_comment(row[1])]
    width = len(rows[-1][1]) if rows else 0
    index = max((index for index, (_, cells) in enumerate(rows) if len(cells) != width), default=None)
    if index is None or len(rows[index][1]) != width - 1:
        return None
    # Below a row of data, a short row is a fault and not a header.
    if width > 2 and any(len(cells) >= width and looks_numeric(cells[-1]) for _, cells in rows[:index]):
        return None
    header, below = rows[index], rows[index + 1 :]
    headers, names = [as_text(cell) for cell in header[1]], [as_text(cells[0]) for _, cells in below]
    if not (all(headers) and len(set(names)) == len(names) and any(as_text(cells[-1]) for _, cells in below)):
        return None
    are_quoted = all(lines[line - 1].startswith('"') for line, _ in (header, *below) if line <= len(lines))
    return header if are_quoted or _are_row_names(names, headers) else None


def _are_row_names(names: list[str], headers: list[str]) -> bool:
    """Without their quotation marks: row numbers, a matrix's labels, or years beside a header of ages."""
    if (len(names) > 1 and counts_up(names)) or set(names) == set(headers):
        return True
    is_wide = len(headers) > 1 and all(re.search(r"\d|gp", header) for header in headers)
    return is_wide and all(re.fullmatch(r"\d{1,4}\+?", name) for name in names)
