"""The option `where`, which keeps the rows that have certain values."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from engines.core.phrases import listing
from service.readers.grid import as_cell, as_text
from service.readers.labels import quoted
from service.readers.source import FileError, Source

MAX_LISTED_VALUES = 12
_MAX_REMEMBERED = 10_000


def name_key(value: Any) -> str:
    """A value as text, whatever its case and spacing. 1 and 1.0 are the same, but 01 is not."""
    return re.sub(r"(?<=^\d)\.0+$|(?<=\d\d)\.0+$|\s+", "", as_text(as_cell(value))).casefold()


def with_counts(counts: Mapping[str, int]) -> str:
    """'North (20 rows) and South (1 row)', the commonest first."""
    ranked = sorted(counts.items(), key=lambda item: -item[1])
    each = (f"{value[:100] or 'blank'} ({count:,} row{'s' * (count != 1)})" for value, count in ranked)
    return listing(each, limit=MAX_LISTED_VALUES)


class Condition:
    """One entry of `where`. It remembers the values that it has met, to say what there was to choose from."""

    def __init__(self, name: str, source: Source) -> None:
        self.name, self.source = name, source
        self._wanted = {name_key(value): value for value in source.options.where[name]}
        self._matched: set[str] = set()
        self._met: Counter[Any] = Counter()

    def keeps(self, values: Sequence[Any]) -> list[bool]:
        keys = {value: name_key(value) for value in set(values)}
        self._matched |= self._wanted.keys() & keys.values()
        if len(self._met) < _MAX_REMEMBERED:
            self._met.update(values)
        verdicts = {value: key in self._wanted for value, key in keys.items()}
        return list(map(verdicts.__getitem__, values))

    def review(self) -> None:
        self.source.honour("where")
        absent = listing(quoted(value) for key, value in self._wanted.items() if key not in self._matched)
        if not absent:
            return
        met = listing(sorted({quoted(as_cell(value)) for value in self._met}), limit=30)
        said = f"No row has {absent} under {quoted(self.name)}, which has {met}."
        if not self._matched:
            raise FileError(f"{said} Correct the option where.")
        self.source.warn("option_unused", said)


def kept_indexes(columns: Iterable[tuple[str, Sequence[Any]]], source: Source) -> list[int]:
    """The rows that meet every condition, given the whole column that each is about."""
    verdicts = []
    for name, values in columns:
        condition = Condition(name, source)
        verdicts.append(condition.keeps(values))
        condition.review()
    kept = [index for index, row in enumerate(zip(*verdicts, strict=True)) if all(row)]
    if not kept:
        raise no_rows_kept()
    return kept


def no_rows_kept() -> FileError:
    return FileError("No row meets all the conditions of the option where together.")
