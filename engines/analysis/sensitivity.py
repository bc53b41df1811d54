"""The sensitivity process: the sample that each method needs, and the result that they share."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from engines.analysis.chunks import Design, Sample
from engines.analysis.indices import Indices
from engines.analysis.sampling import levels_at, quantiles, sobol_shares
from engines.analysis.sobol import crossed
from engines.analysis.study import Study
from engines.analysis.varied import Varied
from engines.core.arrays import Floats
from engines.core.process import Outcome, Run
from schemas.analysis.inputs import SensitivityInputs

_DEPENDENCE = (
    "If failure turns on one input alone, that only narrows its range. If it turns on several together, they are "
    "no longer independent and the indices are rough; narrow the ranges until few fail."
)
_CONSEQUENCES = {
    "sobol": f"Each index uses only the draws in which all three of its evaluations gave one. {_DEPENDENCE}",
    "hdmr": f"The fit and its test use only the draws that gave one. {_DEPENDENCE}",
    "one_at_a_time": "An input's indices cover only the part of its range that gave one (see the valid draws), "
    "so they may understate it.",
}


def _sobol_levels(varied: list[Varied], inputs: SensitivityInputs, start: int, stop: int) -> Floats:
    width = len(varied)
    first, skipped = divmod(start, width + 2)
    shares = sobol_shares(inputs.seed, 2 * width, first, -(-stop // (width + 2)))
    levels = crossed(levels_at(varied, shares[:, :width]), levels_at(varied, shares[:, width:]))
    return levels[skipped : skipped + stop - start]


def _hdmr_levels(varied: list[Varied], inputs: SensitivityInputs, start: int, stop: int) -> Floats:
    """The draws to fit, then as many fresh ones."""
    size = inputs.sample_size
    stretches = [(start, min(stop, size)), (max(start - size, 0), stop - size)]
    shares = [
        sobol_shares(inputs.seed, len(varied), first, last, stream)
        for stream, (first, last) in enumerate(stretches)
        if first < last
    ]
    return levels_at(varied, np.vstack(shares))


def _one_at_a_time_levels(varied: list[Varied], inputs: SensitivityInputs, start: int, stop: int) -> Floats:
    """For each input in turn: its lower end, the middles of equally likely slices, and its upper end."""
    size = inputs.sample_size
    moved, step = np.divmod(np.arange(start, stop), size + 2)
    levels = np.full((stop - start, len(varied)), np.nan)
    for column in np.unique(moved):
        each, steps = varied[column], step[moved == column]
        middles = quantiles(each, (steps.clip(1, size) - 0.5) / size)
        ends = np.select([steps == 0, steps > size], [each.low, each.high], np.inf)
        levels[moved == column, column] = np.where(np.isfinite(ends), ends, middles)
    return levels


def _design(inputs: SensitivityInputs) -> Design:
    study = Study(inputs)
    levels = {"sobol": _sobol_levels, "hdmr": _hdmr_levels, "one_at_a_time": _one_at_a_time_levels}[inputs.method]
    return Design(study, inputs.evaluations, partial(levels, study.varied, inputs))


def count(inputs: SensitivityInputs) -> int:
    return _design(inputs).chunk_count


def run_chunk(inputs: SensitivityInputs, index: int, run: Run) -> bytes:
    return _design(inputs).run_chunk(index, run)


def combine(inputs: SensitivityInputs, chunks: Iterable[bytes], run: Run) -> Outcome:
    sample = Sample(_design(inputs), chunks)
    found = Indices(inputs, sample.design, run)
    for done, (pointer, values) in enumerate(zip(inputs.targets, sample.values.T, strict=True), 1):
        found.add(pointer, values)
        run.progress(done / len(inputs.targets))
    r_squared = min((fit["r_squared"] for fit in found.fits if fit["r_squared"] is not None), default=None)
    return Outcome(
        summary={**sample.summary(), "method": inputs.method, "r_squared": r_squared},
        tables={
            "indices": lambda: found.rows,
            "fits": lambda: found.fits,
            "pairs": lambda: found.pairs,
            "failures": sample.tally.rows,
        },
        diagnose=lambda: sample.diagnose(run, _CONSEQUENCES[inputs.method]),
        seed=None if inputs.method == "one_at_a_time" else inputs.seed,
    )
