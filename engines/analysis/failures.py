"""Evaluations that gave no value, counted by reason."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from engines.analysis.naming import Names
from engines.core.process import Json

MAX_REASONS = 100

_FIGURE = re.compile(r"(?<![\w.])-?\d[\d,]*(\.\d+)?(e[-+]?\d+)?")


class Failure(NamedTuple):
    kind: str
    pointer: str | None
    reason: str


_OTHER = Failure("other", None, f"Reasons beyond the first {MAX_REASONS - 1}.")


class Tally:
    """Reasons numbered from 1 as they are first met. Two that differ only in their figures are one."""

    def __init__(self) -> None:
        self.failures: list[Failure] = []
        self.counts: list[int] = []
        self.failed = 0
        self._numbers: dict[Failure, int] = {}

    def add(self, failures: list[Failure | None]) -> list[int]:
        """Count one evaluation, and give the number of each target's failure; 0 is none."""
        numbers = [self._number(failure) if failure else 0 for failure in failures]
        for number in set(numbers) - {0}:
            self.counts[number - 1] += 1
        self.failed += any(numbers)
        return numbers

    def to_json(self) -> Json:
        return {"failures": list(map(list, self.failures)), "counts": self.counts, "failed": self.failed}

    def merge(self, other: Json) -> list[int]:
        """Take in another tally's `to_json`, and give what each of its numbers, from 0, is here."""
        numbers = [self._number(Failure(*failure)) for failure in other["failures"]]
        for number, count in zip(numbers, other["counts"], strict=True):
            self.counts[number - 1] += count
        self.failed += other["failed"]
        return [0, *numbers]

    def rows(self) -> list[Json]:
        return [
            {"failure": number, **failure._asdict(), "evaluation_count": count}
            for number, (failure, count) in enumerate(zip(self.failures, self.counts, strict=True), 1)
        ]

    def commonest(self, names: Names, among: Iterable[int] | None = None) -> str:
        numbers = range(1, len(self.failures) + 1) if among is None else among
        _, pointer, reason = self.failures[max(numbers, key=lambda number: self.counts[number - 1]) - 1]
        return f"{names.place(pointer)}: {reason}" if pointer else reason

    def _number(self, failure: Failure) -> int:
        key = failure._replace(reason=_FIGURE.sub("#", failure.reason))
        if key not in self._numbers and len(self.failures) >= MAX_REASONS - 1:
            key = failure = _OTHER
        if key not in self._numbers:
            self.failures.append(failure)
            self.counts.append(0)
            self._numbers[key] = len(self.failures)
        return self._numbers[key]
