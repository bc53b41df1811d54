"""The sweep process: the targets at every combination of the inputs' values."""

from collections.abc import Iterable, Iterator
from math import prod
from typing import Any

import numpy as np

from engines.analysis.chunks import Design, Sample
from engines.analysis.spread import present
from engines.analysis.study import Study
from engines.core.arrays import Floats
from engines.core.process import Json, Outcome, Run, Table
from schemas.analysis.inputs import MAX_SWEPT, SweepInputs


def _design(inputs: SweepInputs) -> Design:
    study = Study(inputs)
    axes = [np.array(each.grid(inputs.steps), dtype=float) for each in study.varied]
    shape = [len(axis) for axis in axes]

    def levels(start: int, stop: int) -> Floats:
        positions = np.unravel_index(np.arange(start, stop), shape)
        return np.column_stack([axis[position] for axis, position in zip(axes, positions, strict=True)])

    return Design(study, prod(shape), levels)


def count(inputs: SweepInputs) -> int:
    return _design(inputs).chunk_count


def run_chunk(inputs: SweepInputs, index: int, run: Run) -> bytes:
    return _design(inputs).run_chunk(index, run)


def combine(inputs: SweepInputs, chunks: Iterable[bytes], run: Run) -> Outcome:
    sample = Sample(_design(inputs), chunks)
    levels = sample.design.levels(0, sample.design.size).T.tolist()
    settings = [list(map(each.value, column)) for each, column in zip(sample.study.varied, levels, strict=True)]

    def diagnose() -> None:
        sample.diagnose_constants(run)
        sample.diagnose(run, "Those points stay in the grid, as null.")

    return Outcome(
        summary={**sample.summary(), "varied": list(inputs.vary)},
        tables={
            "ranges": lambda: list(_ranges(sample, settings)),
            "grid": lambda: _grid(sample, settings),
            "failures": sample.tally.rows,
        },
        diagnose=diagnose,
    )


def _grid(sample: Sample, settings: list[list[Any]]) -> Table:
    points, targets = range(sample.design.size), sample.study.targets
    columns = settings + [[None] * len(points)] * (MAX_SWEPT - len(settings))
    return {
        "target": [target.pointer for target in targets for _ in points],
        **{f"input_{number}": column * len(targets) for number, column in enumerate(columns, 1)},
        "value": [sample.value(point, column) for column in range(len(targets)) for point in points],
        "failure": [number or None for number in sample.failure_numbers.T.ravel().tolist()],
    }


def _ranges(sample: Sample, settings: list[list[Any]]) -> Iterator[Json]:
    def row(role: str, pointer: str, unit: str | None, numbers: list[float]) -> Json:
        ends = {"minimum": min(numbers, default=None), "maximum": max(numbers, default=None)}
        return {"role": role, "pointer": pointer, "unit": unit, **ends}

    for each, values in zip(sample.study.varied, settings, strict=True):
        are_numbers = not any(isinstance(value, str | bool) for value in values)
        yield row("input", each.pointer, each.unit, values if are_numbers else [])
    for target, column in zip(sample.study.targets, sample.values.T, strict=True):
        yield row("target", target.pointer, target.unit, present(column).tolist() if target.is_number else [])
