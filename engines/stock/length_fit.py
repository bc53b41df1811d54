"""Selectivity and F / M fitted to one year's lengths by maximum likelihood, with their sampling errors."""

from collections.abc import Callable
from functools import cached_property
from itertools import product
from typing import Literal

import numpy as np
from scipy.optimize import least_squares
from scipy.special import xlogy

from engines.biology.selectivity import mean_logistic
from engines.core.arrays import Floats, Integers
from engines.stock.growth_groups import GrowthGroups
from engines.stock.mean_length import NO_TRIP

# Added to each class's share of the catch, so that one stray fish cannot steer the fit.
STRAY_SHARE = 1e-6
MAX_F_OVER_M = 50
MIN_CLASSES = 4
# A fit to what is left without this many of the fish would mean nothing.
MAX_SHARE_TOO_LONG = 0.25
# The parameters are L50 / Linf, (L95 - L50) / Linf and ln(Z / M). A spread of 0 is a knife edge, and no failure.
_LEAST = np.array([0.01, 0, 0])
_GREATEST = np.array([1.2, 1, np.log1p(MAX_F_OVER_M)])
_NEAR_BOUND = 1e-3
_STEP = 1e-6

Failure = Literal["too_long", "few_classes", "no_fishing", "heavy_fishing", "selectivity"]


class LengthFit:
    """Maximises the sum of count x ln(share of the catch in the class + 1e-6). Source: after Hordyk et al. 2016.

    `counts` has one more class than `edges` has edges, as in LengthClasses.
    """

    def __init__(self, groups: GrowthGroups, edges: Floats, counts: Floats) -> None:
        self.groups, self.edges, self.counts = groups, edges, counts
        self.parameters = np.full(3, np.nan)
        self.failure: Failure | None = None
        if counts[1:] @ (edges >= groups.longest) > MAX_SHARE_TOO_LONG * counts.sum():
            self.failure = "too_long"
        elif np.count_nonzero(counts) < MIN_CLASSES:
            self.failure = "few_classes"
        else:
            self._observed = counts / counts.sum()
            start = min(self._starts(), key=lambda start: np.square(self._deviances(start)).sum())
            scales = [0.05, 0.05, 0.3]
            fit = least_squares(self._deviances, start, bounds=(_LEAST, _GREATEST), x_scale=scales, ftol=1e-5)
            self.parameters, self.failure = fit.x, _bound_reached(fit.x)

    def _starts(self) -> list[Floats]:
        quantiles = np.searchsorted(self._observed.cumsum(), [0.05, 0.3])
        lengths = np.clip(self.edges[np.minimum(quantiles, len(self.edges) - 1)] / self.groups.linf, 0.05, 1)
        return [np.array(start) for start in product(lengths, (0.02, 0.12), (0.4, 1.2))]

    def _selected(self, parameters: Floats) -> Floats:
        half, spread, _ = parameters
        return mean_logistic(self.groups.edges / self.groups.linf, half, half + spread)

    def _shares(self, parameters: Floats) -> Floats:
        shares = self.groups.catch_shares(np.expm1(parameters[2]), self._selected(parameters), self.edges)
        return np.nan_to_num(shares) + STRAY_SHARE

    def _deviances(self, parameters: Floats) -> Floats:
        """Signed roots of the Poisson deviances, whose least sum of squares is the greatest likelihood."""
        observed, fitted = self._observed, self._shares(parameters)
        squares = 2 * (xlogy(observed, observed / fitted) - observed + fitted)
        return np.sign(observed - fitted) * np.sqrt(np.maximum(squares, 0))

    def _figures(self, parameters: Floats) -> Floats:
        """On the scales where their errors are most nearly normal: ln SPR, ln(Z / M), and L50 and L95 in mm."""
        half, spread, log_z_over_m = parameters
        spr = self.groups.spr(np.expm1(log_z_over_m), self._selected(parameters))
        return np.array([np.log(spr), log_z_over_m, self.groups.linf * half, self.groups.linf * (half + spread)])

    @cached_property
    def figures(self) -> Floats:
        return np.full(4, np.nan) if self.failure else self._figures(self.parameters)

    def fitted_counts(self) -> Floats:
        return (
            self.counts * np.nan if self.failure else self.counts.sum() * (self._shares(self.parameters) - STRAY_SHARE)
        )

    def standard_errors(self, classes: Integers, counts: Floats, trips: Integers, units: float) -> Floats:
        """Of `figures`, from each row's class, count and trip. A fish with NO_TRIP is a unit itself.

        The variance is u / (u - 1) times the sum over the u units of (g' I^-1 s)^2, where g is a figure's gradient,
        I the Fisher information and s the unit's score. Source: ours; it is the usual cluster sandwich.
        """
        if self.failure or units <= 1:
            return np.full(4, np.nan)
        shares = self._shares(self.parameters)
        scores = self._gradient(self._shares) / shares[:, np.newaxis]
        information = counts.sum() * (scores.T * shares) @ scores
        influences = scores @ np.linalg.pinv(information, hermitian=True) @ self._gradient(self._figures).T
        influences -= self._observed @ influences
        alone = trips == NO_TRIP
        variances = np.bincount(classes[alone], counts[alone], len(shares)) @ influences**2
        for figure, influence in enumerate(influences.T):
            by_trip = np.bincount(trips[~alone], counts[~alone] * influence[classes[~alone]])
            variances[figure] += by_trip @ by_trip
        return np.sqrt(variances * units / (units - 1))

    def _gradient(self, function: Callable[[Floats], Floats]) -> Floats:
        here = function(self.parameters)
        return np.column_stack([function(self.parameters + step) - here for step in _STEP * np.eye(3)]) / _STEP


def _bound_reached(parameters: Floats) -> Failure | None:
    at_least, at_greatest = parameters - _LEAST < _NEAR_BOUND, _GREATEST - parameters < _NEAR_BOUND
    if at_least[2]:
        return "no_fishing"
    if at_greatest[2]:
        return "heavy_fishing"
    return "selectivity" if at_least[0] or at_greatest.any() else None
