"""A column headed 'No.', 'Fish' or 'Catch' may count each row's fish, or number them, or be about their trip."""

from collections import defaultdict
from itertools import pairwise

from service.readers.grid import Cell, cell_at
from service.readers.headers import Header
from service.readers.labels import quoted, squeezed
from service.readers.numbers import to_number
from service.readers.source import FileError

_VAGUE_HEADERS = ("fish", "no", "catch", "quantity")


def review_doubtful_counts(header: Header) -> None:
    """Give up the column of counts if its first rows show it to be something else."""
    if _are_serial(_cells(header, "count")):
        _refuse_if_bins(header)
        del header.columns["count"]
    elif _is_about_trips(header):
        del header.columns["count"]
    elif squeezed(header.columns["count"].header) in _VAGUE_HEADERS:
        header.guessed.add("count")


def _cells(header: Header, name: str) -> list[Cell]:
    if name not in header.columns:
        return []
    return [cell_at(cells, header.columns[name].position) for cells in header.grid.head_after(header.last_line)]


def _are_serial(cells: list[Cell]) -> bool:
    numbers = [to_number(cell) or 0 for cell in cells]
    steps = [after == before + 1 for before, after in pairwise(numbers) if after != 1]
    return len(steps) > 1 and sum(steps) > 0.9 * len(steps) and 2 * len(steps) > len(numbers)


def _is_about_trips(header: Header) -> bool:
    """Whether each trip has one value on all of its rows, as the size of its catch or its sample would."""
    by_trip = defaultdict(list)
    for trip, count in zip(_cells(header, "trip"), _cells(header, "count"), strict=False):
        by_trip[trip].append(to_number(count))
    repeated = [counts for counts in by_trip.values() if len(counts) > 1]
    are_constant = all(len(set(counts)) == 1 for counts in repeated)
    return are_constant and len(repeated) > 1 and all(counts[0] != 1 for counts in repeated)


def _refuse_if_bins(header: Header) -> None:
    """Beside lengths that only rise, 1, 2, 3 may be counts after all."""
    lengths = [to_number(cell) or 0 for cell in _cells(header, "length_mm")]
    if len(lengths) < 10 and (not any(lengths) or lengths == sorted(set(lengths))):
        name = header.columns["count"].header
        raise FileError(
            f"{quoted(name)} goes up by one, so it may number the fish rather than count them. Give the "
            f'option ignore: ["{name}"], or the option columns: {{"count": "{name}"}}.'
        )
