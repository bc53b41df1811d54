"""The uncertainty process: plain Monte Carlo, whose independent draws make its error exact."""

from collections.abc import Iterable, Iterator

import numpy as np

from engines.analysis.chunks import Design, Sample
from engines.analysis.sampling import levels_at, random_shares
from engines.analysis.spread import diagnose_tail, is_constant, mean_and_sd, present
from engines.analysis.study import Study
from engines.core.arrays import Floats
from engines.core.process import Json, Outcome, Run
from schemas.analysis.inputs import UncertaintyInputs

MAX_DRAW_ROWS = 10_000
BINS = 30
QUANTILES = {
    "minimum": 0,
    "quantile_025": 0.025,
    "quantile_05": 0.05,
    "quantile_25": 0.25,
    "median": 0.5,
    "quantile_75": 0.75,
    "quantile_95": 0.95,
    "quantile_975": 0.975,
    "maximum": 1,
}


def _design(inputs: UncertaintyInputs) -> Design:
    study = Study(inputs)

    def levels(start: int, stop: int) -> Floats:
        return levels_at(study.varied, random_shares(inputs.seed, len(study.varied), start, stop))

    return Design(study, inputs.draws, levels)


def count(inputs: UncertaintyInputs) -> int:
    return _design(inputs).chunk_count


def run_chunk(inputs: UncertaintyInputs, index: int, run: Run) -> bytes:
    return _design(inputs).run_chunk(index, run)


def combine(inputs: UncertaintyInputs, chunks: Iterable[bytes], run: Run) -> Outcome:
    sample = Sample(_design(inputs), chunks)
    listed = min(inputs.draws, MAX_DRAW_ROWS // (len(inputs.vary) + len(inputs.targets)))

    def diagnose() -> None:
        for column, values in _numeric(sample):
            advice = "The median and quantiles are sound; the mean, sd and Monte Carlo error are not."
            diagnose_tail(sample.study.names.target(inputs.targets[column]), values, advice, run)
        sample.diagnose_constants(run)
        sample.diagnose(
            run,
            "Every figure describes only the draws that gave a value, and the others are seldom a fair sample: "
            "any share could be off by as much as theirs.",
        )
        if listed < inputs.draws:
            run.warn("draws_not_listed", f"The table lists the first {listed:,} draws; the figures use them all.")

    return Outcome(
        summary=sample.summary(),
        tables={
            "statistics": lambda: list(_statistics(sample)),
            "frequencies": lambda: list(_frequencies(sample, inputs.thresholds)),
            "failures": sample.tally.rows,
            "histogram": lambda: list(_histogram(sample)),
            "draws": lambda: list(_draws(sample, listed)),
        },
        diagnose=diagnose,
        seed=inputs.seed,
    )


def _numeric(sample: Sample) -> Iterator[tuple[int, Floats]]:
    for column, target in enumerate(sample.study.targets):
        if target.is_number:
            yield column, present(sample.values[:, column])


def _statistics(sample: Sample) -> Iterator[Json]:
    """The Monte Carlo error of a mean of n independent draws is sd / sqrt(n), in the target's unit."""
    for column, values in _numeric(sample):
        target, (mean, sd) = sample.study.targets[column], mean_and_sd(values)
        quantiles = np.quantile(values if len(values) else [np.nan], list(QUANTILES.values()))
        yield {
            "target": target.pointer,
            "unit": target.unit,
            "base_value": sample.study.base.values[column],
            "mean": mean,
            "sd": sd,
            "monte_carlo_error": sd / np.sqrt(max(len(values), 1)),
            **dict(zip(QUANTILES, quantiles, strict=True)),
            "valid_draws": len(values),
        }


def _frequencies(sample: Sample, thresholds: dict[str, float]) -> Iterator[Json]:
    """The Monte Carlo error of a share p of n independent draws is sqrt(p (1 - p) / n)."""
    for target, column in zip(sample.study.targets, sample.values.T, strict=True):
        values, counts = present(column), {}
        if not target.is_number:
            for position, draws in zip(*np.unique(values, return_counts=True), strict=True):
                label = sample.labels[int(position)]
                counts[str(label).lower() if isinstance(label, bool) else str(label)] = int(draws)
        elif len(values) and (threshold := thresholds.get(target.pointer)) is not None:
            above = int((values > threshold).sum())
            counts = {f"above {threshold:.12g}": above, f"at most {threshold:.12g}": len(values) - above}
        for outcome, draws in sorted(counts.items(), key=lambda item: -item[1]):
            share = draws / len(values)
            error = np.sqrt(share * (1 - share) / len(values))
            yield {
                "target": target.pointer,
                "outcome": outcome,
                "share": share,
                "monte_carlo_error": error,
                "draws": draws,
            }


def _histogram(sample: Sample) -> Iterator[Json]:
    for column, values in _numeric(sample):
        if not len(values) or is_constant(values):
            continue
        # A long tail would squeeze all the other draws into one bin.
        least, lower, upper, most = np.quantile(values, [0, 0.05, 0.95, 1])
        reach = (upper - lower) or np.inf
        low, high = max(least, lower - reach), min(most, upper + reach)
        edges = np.linspace(low, high, BINS + 1)
        if high - low < 10 * BINS and (values == np.round(values)).all():
            width = np.ceil((high - low + 1) / BINS)
            edges = np.arange(np.floor(low) - 0.5, high + width + 0.5, width)
        shares = np.histogram(values, edges)[0] / len(values)
        for left, right, share in zip(edges[:-1], edges[1:], shares, strict=True):
            yield {"target": sample.study.targets[column].pointer, "low": left, "high": right, "share": share}


def _draws(sample: Sample, listed: int) -> Iterator[Json]:
    for row, levels in enumerate(sample.design.levels(0, listed).tolist()):
        for pointer, value in sample.study.settings(levels).items():
            yield {"draw": row + 1, "role": "input", "pointer": pointer, "value": value, "failure": None}
        for column, target in enumerate(sample.study.targets):
            value, failure = sample.value(row, column), int(sample.failure_numbers[row, column]) or None
            yield {"draw": row + 1, "role": "target", "pointer": target.pointer, "value": value, "failure": failure}
