"""What results are measured against: the same place unfished, and at its best yield without areas."""

from functools import cached_property

import numpy as np
from scipy.optimize import minimize_scalar

from engines.biology.per_recruit import MAX_FISHING, PerRecruit
from engines.core.arrays import Floats, Integers
from engines.mpa.population import Population


class Baseline:
    def __init__(self, population: Population, per_recruit: PerRecruit, crt: float) -> None:
        self._population, self._per_recruit, self._crt = population, per_recruit, crt
        self.recruits = population.uniform(1 / crt)

    @cached_property
    def best_yield(self) -> float:
        """The greatest, over one F everywhere, of mean recruits times yield per recruit. Source: White et al. 2010.

        Yield can have two peaks. Each is sought on an interpolated curve, which the exact stock there then improves.
        """
        crt, heaviest = self._crt, self._per_recruit.fishing_mortality_at(self._crt)
        for share in (0.25, 0.5, 0.75):
            self._population.uniform(1 / (crt + share * (1 - crt)))
        rates = np.geomspace(1e-5, 1, 1500) * min(heaviest, MAX_FISHING)
        lifetime = self._per_recruit.at(rates)
        yields = np.full(len(rates), np.nan)
        while True:
            guessed = self._population.interpolated()(np.minimum(crt / lifetime.flep, 1)) * lifetime.catch
            peaks = _highest_peaks(np.where(np.isnan(yields), guessed, yields))
            # A peak is believed once the exact yields on both sides of it are known to be lower.
            beside = np.clip([peaks - 1, peaks + 1], 0, len(rates) - 1).ravel()
            untried = peaks[np.isnan(yields[peaks])].tolist() or beside[np.isnan(yields[beside])].tolist()
            if not untried:
                return max(self._summit(rates, yields, peak) for peak in peaks)
            yields[untried] = [self._yield_at(rate) for rate in rates[untried]]

    def _summit(self, rates: Floats, yields: Floats, peak: int) -> float:
        if not 0 < peak < len(rates) - 1:
            return float(yields[peak])
        before, at, after = yields[peak - 1 : peak + 2]
        if min(before, after) > 0.999 * at:
            return float(at + (after - before) ** 2 / (8 * (2 * at - before - after)))
        # No parabola fits at the edge of a sudden collapse, as under a strong current.
        bounds = rates[peak - 1], rates[peak + 1]
        found = minimize_scalar(lambda rate: -self._yield_at(rate), bounds=bounds, options={"xatol": 1e-7 * bounds[0]})
        return float(max(at, -found.fun))

    def _yield_at(self, fishing_mortality: float) -> float:
        lifetime = self._per_recruit.at([fishing_mortality])
        # Rounded, so that the curve has no two points too close for their slope to mean anything.
        return float(self._population.uniform(1 / round(self._crt / lifetime.flep[0], 10)).mean() * lifetime.catch[0])


def _highest_peaks(values: Floats) -> Integers:
    """Up to three, within a tenth of the highest."""
    padded = np.pad(values, 1)
    peaks = np.flatnonzero((values > padded[:-2]) & (values >= padded[2:]) & (values >= 0.9 * values.max()))
    return peaks[np.argsort(-values[peaks])[:3]]
