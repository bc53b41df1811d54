"""The values of a column that is not kept, counted for as long as they are few."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from service.readers.grid import Cell, as_text
from service.readers.numbers import counts_up, is_missing, looks_numeric, split_unit
from service.readers.selection import name_key

MAX_TALLIED_VALUES = 200


class Tally:
    def __init__(self) -> None:
        self._cells: Counter[Cell] = Counter()
        self._first: Sequence[Cell] = ()
        self.is_complete = True

    def add(self, cells: Sequence[Cell]) -> None:
        self._first = self._first or cells
        if len(self._cells) > MAX_TALLIED_VALUES:
            self.is_complete = False
        else:
            self._cells.update(cells)

    def counts(self) -> dict[str, int]:
        """Rows by value, with names that differ only in case or spacing as one. Missing values count as ""."""
        spellings: dict[str, str] = {}
        counts: Counter[str] = Counter()
        for cell, count in self._cells.most_common():
            text = "" if is_missing(cell) and as_text(cell).lower() != "none" else as_text(cell)
            counts[spellings.setdefault(name_key(text), text)] += count
        return dict(counts)

    @property
    def is_numeric(self) -> bool:
        present = [cell for cell in self._cells if not is_missing(cell)]
        return 2 * sum(looks_numeric(split_unit(cell)[0]) for cell in present) >= len(present) > 0

    @property
    def counts_up(self) -> bool:
        return len(self._first) > 2 and counts_up(self._first)

    @property
    def rises(self) -> bool:
        """Whether it starts with whole numbers that only go up."""
        texts = [as_text(cell) for cell in self._first]
        numbers = [int(text) for text in texts if text.isdecimal() and len(text) < 20]
        return len(numbers) == len(texts) and all(before < after for before, after in pairwise(numbers))
