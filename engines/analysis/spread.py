"""The spread of a target's values, whatever their size."""

import numpy as np

from engines.core.arrays import Floats
from engines.core.process import Run

# Differences below this share of a value are a solver's or the arithmetic's, not an input's.
_ROUNDING = 1e-11


def present(values: Floats) -> Floats:
    return values[~np.isnan(values)]


def scaled(values: Floats) -> Floats:
    """At most 1 in size, so that squares neither overflow nor vanish."""
    return values / _size(values)


def mean_and_sd(values: Floats) -> tuple[float, float]:
    """NaN where there are too few values."""
    if len(values) < 2:
        return (values[0] if len(values) else np.nan), np.nan
    if values.min() == values.max():
        return values[0], 0.0
    size, small = _size(values), scaled(values)
    return float(small.mean() * size), float(small.std(ddof=1) * size)


def is_constant(values: Floats) -> bool:
    return bool(np.ptp(scaled(values)) <= _ROUNDING)


def diagnose_tail(name: str, values: Floats, advice: str, run: Run) -> None:
    """Warn if a handful of draws hold most of the variance, which then has not settled."""
    few = min(5, len(values) // 100)
    if not few or is_constant(values):
        return
    small = scaled(values)
    squares = (small - small.mean()) ** 2
    if (share := np.partition(squares, -few)[-few:].sum() / squares.sum()) > 0.5:
        run.warn(
            "few_draws_dominate",
            f"Just {few} of {len(values):,} draws hold {share:.0%} of the variance of {name}, so another seed "
            f"may give quite different figures. {advice}",
        )


def _size(values: Floats) -> float:
    return float(np.fmax.reduce(np.abs(values), axis=None, initial=0)) or 1.0
