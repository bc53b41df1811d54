"""A study's evaluations in chunks: where each begins, its bytes, and putting them together again."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import orjson

from engines.analysis.failures import Tally
from engines.analysis.spread import is_constant, present
from engines.analysis.study import NULL_REASON, Study
from engines.core.arrays import Floats
from engines.core.phrases import listing
from engines.core.process import Json, Run
from schemas.core.errors import NoSolutionError

MIN_CHUNKS = 16
MAX_CHUNKS = 400
# About half a second of a light process, against 15 ms that the queue spends on a chunk.
USUAL_SIZE = 500


class Design:
    """A study's `size` evaluations; `levels(start, stop)` has a row for each and a column for each input."""

    def __init__(self, study: Study, size: int, levels: Callable[[int, int], Floats]) -> None:
        self.study, self.size, self.levels = study, size, levels
        self.chunk_size = max(2, min(-(-size // MIN_CHUNKS), USUAL_SIZE), -(-size // MAX_CHUNKS))
        self.chunk_count = -(-size // self.chunk_size)

    def run_chunk(self, index: int, run: Run) -> bytes:
        """A line of JSON, then each target's value as a double, then the number of its failure as a byte."""
        if index == 0:
            self.study.require_named_targets()
        start = index * self.chunk_size
        rows = self.levels(start, min(start + self.chunk_size, self.size)).tolist()
        targets = self.study.targets
        values = np.full((len(rows), len(targets)), np.nan, dtype="<f8")
        numbers = np.zeros(values.shape, dtype=np.uint8)
        tally, labels = Tally(), dict[Any, int]()
        for row, levels in enumerate(rows):
            reading = self.study.read(levels)
            numbers[row] = tally.add(reading.failures)
            for column, (target, value) in enumerate(zip(targets, reading.values, strict=True)):
                if value is not None:
                    values[row, column] = value if target.is_number else labels.setdefault(value, len(labels))
            run.progress((row + 1) / len(rows))
        header = orjson.dumps({"tally": tally.to_json(), "labels": list(labels)})
        return b"".join([header, b"\n", values.tobytes(), numbers.tobytes()])


class Sample:
    """Every evaluation's targets. `values` is NaN at a failure, and for text holds a position in `labels`."""

    def __init__(self, design: Design, chunks: Iterable[bytes]) -> None:
        self.design, self.study = design, design.study
        self.values = np.empty((design.size, len(self.study.targets)))
        self.failure_numbers = np.empty(self.values.shape, dtype=np.uint8)
        self.tally = Tally()
        labels: dict[Any, int] = {}
        for start, chunk in zip(range(0, design.size, design.chunk_size), chunks, strict=True):
            self._take(slice(start, start + design.chunk_size), bytes(chunk), labels)
        self.labels = list(labels)
        self._explain_nulls()
        if self.failure_numbers.all():
            reason = self.tally.commonest(self.study.names)
            raise NoSolutionError(
                f"None of the {design.size:,} evaluations gave a value. The commonest reason: {reason}"
            )

    def value(self, row: int, column: int) -> Any:
        """As the process gave it, or None."""
        if self.failure_numbers[row, column]:
            return None
        value = float(self.values[row, column])
        return value if self.study.targets[column].is_number else self.labels[int(value)]

    def summary(self) -> Json:
        return {
            "process": self.study.process.id,
            "evaluation_count": self.design.size,
            "failure_count": self.tally.failed,
        }

    def diagnose(self, run: Run, consequence: str) -> None:
        """`consequence` says what missing values do to this kind of study."""
        failed, size = self.tally.failed, self.design.size
        if failed:
            run.warn(
                "evaluations_failed",
                f"{failed:,} of {size:,} evaluations ({100 * failed / size:.3g}%) left a target without a value. "
                f"{consequence} The commonest reason: {self.tally.commonest(self.study.names)}",
            )
        for target, numbers in zip(self.study.targets, self.failure_numbers.T, strict=True):
            if numbers.all():
                reason = self.tally.commonest(self.study.names, np.unique(numbers).tolist())
                name = self.study.names.target(target.pointer)
                run.warn("target_has_no_value", f"No evaluation gave {name} a value. {reason}", ["/targets"])
        samples = (self.design.levels(row, row + 1)[0].tolist() for row in (0, size // 2, size - 1))
        self.study.warn_of_unused(run, map(self.study.warnings, samples))
        self.study.diagnose(run, "With the inputs as given", self.study.warnings())

    def diagnose_constants(self, run: Run) -> None:
        """A study in which nothing moves more often has varied inputs that miss its targets than a sure thing."""
        columns = zip(self.study.targets, map(present, self.values.T), strict=True)
        seen = [(target, values) for target, values in columns if len(values) > 1]
        figures = [self.study.names.target(target.pointer) for target, _ in seen if target.is_number]
        if figures and all(is_constant(values) for _, values in seen):
            message = f"None of the varied inputs moves {listing(figures)}, which is not the same as being certain."
            run.warn("target_is_constant", message, ["/vary"])

    def _take(self, rows: slice, chunk: bytes, labels: dict[Any, int]) -> None:
        line, _, body = chunk.partition(b"\n")
        header, values = orjson.loads(line), self.values[rows]
        values[:] = np.frombuffer(body, "<f8", count=values.size).reshape(values.shape)
        numbers = np.frombuffer(body, np.uint8, offset=8 * values.size).reshape(values.shape)
        self.failure_numbers[rows] = np.array(self.tally.merge(header["tally"]))[numbers]
        positions = np.array([labels.setdefault(label, len(labels)) for label in header["labels"]])
        is_text = (numbers == 0) & [not target.is_number for target in self.study.targets]
        values[is_text] = positions[values[is_text].astype(int)]

    def _explain_nulls(self) -> None:
        """A process gives its reason for a null in a warning, which draws do not stop to compute."""
        nulls = [place for place, failure in enumerate(self.tally.failures) if failure.reason == NULL_REASON]
        has_base = nulls and not any(self.study.base.failures)
        usual = {warning["code"] for warning in self.study.warnings()} if has_base else set()
        for place in nulls:
            first = int((self.failure_numbers == place + 1).any(axis=1).argmax())
            said = self.study.warnings(self.design.levels(first, first + 1)[0].tolist())
            unusual = [warning["message"] for warning in said if warning["code"] not in usual]
            reason = " ".join([NULL_REASON, *unusual])
            self.tally.failures[place] = self.tally.failures[place]._replace(reason=reason)
