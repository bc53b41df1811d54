"""The Beverton-Holt equilibrium along a coast, and the best yield that it can give without areas."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator

from engines.arrays import Floats
from engines.mpa.dispersal import Dispersal
from engines.mpa.per_recruit import MOST_FISHING, PerRecruit
from schemas.errors import NoSolutionError

# Persistence is known to about 10 digits, so a stock this near its threshold is at it.
THRESHOLD = 1 + 1e-9
MOST_STEPS = 500


def beverton_holt(settlers: Floats) -> Floats:
    """Recruits, from settlers that are already multiplied by the slope at the origin."""
    return settlers / (1 + settlers)


class Population:
    """Larvae passing between habitat cells.

    `replacement` is each cell's FLEP over the CRT: the settlers that a recruit would leave, when the stock is rare,
    if the whole coast were like that cell.
    """

    def __init__(self, dispersal: Dispersal, size: int, tick: Callable[[], None] = lambda: None) -> None:
        self.dispersal, self.size, self.tick = dispersal, size, tick
        self.retention = dispersal.leading_eigenvalue(np.ones(size))
        self._uniform: dict[float, Floats] = {}

    def persistence(self, replacement: Floats) -> float:
        if np.ptp(replacement) == 0:
            return float(replacement[0])
        return self.dispersal.leading_eigenvalue(replacement / self.retention)

    def next_generation(self, replacement: Floats, recruits: Floats) -> Floats:
        return beverton_holt(self.dispersal.settle(self.dispersal.release(replacement * recruits / self.retention)))

    def equilibrium(self, replacement: Floats, above: Floats) -> Floats:
        """Recruits of a stock that persists, by Newton's method from those of a stock that is fished no harder.

        The curve is concave, so from above the steps fall steadily to the positive equilibrium.
        """
        dispersal, eggs = self.dispersal, replacement / self.retention
        settlers = dispersal.settle(dispersal.release(eggs * above))
        recruits = beverton_holt(settlers)
        for _ in range(MOST_STEPS):
            self.tick()
            solve = dispersal.pattern.solver(dispersal.generation(eggs / (1 + settlers) ** 2), 1)
            if solve is None:
                break
            # The tangent's intercept is recruits squared, so the step needs no subtraction.
            settlers = dispersal.settle(solve(dispersal.release(eggs * recruits**2)))
            recruits, previous = beverton_holt(settlers), recruits
            if np.abs(previous - recruits).max() <= 1e-6 * recruits.max():
                return recruits
        raise NoSolutionError(
            "Recruitment does not settle: the current carries larvae too far beside their spread for so long a "
            "coast. Check advection_km and dispersal_km, or model a shorter stretch."
        )

    def uniform(self, replacement: float) -> Floats:
        """Recruits when every cell is fished alike."""
        if replacement <= THRESHOLD:
            return np.zeros(self.size)
        if replacement not in self._uniform:
            nearest = min((known for known in self._uniform if known > replacement), default=None)
            above = np.ones(self.size) if nearest is None else self._uniform[nearest]
            self._uniform[replacement] = self.equilibrium(np.full(self.size, replacement), above)
        return self._uniform[replacement]

    def sketch(self) -> PchipInterpolator:
        """Mean recruits against 1 / replacement, nearly a straight line, through the uniform stocks found so far."""
        means = {1 / replacement: recruits.mean() for replacement, recruits in self._uniform.items()}
        return PchipInterpolator(*np.array(sorted({**means, 1.0: 0.0}.items())).T)


class Baseline:
    """What results are measured against: the same coast unfished, and at its best uniform yield."""

    def __init__(self, population: Population, per_recruit: PerRecruit, crt: float) -> None:
        self._population, self._per_recruit, self._crt = population, per_recruit, crt
        self.recruits = population.uniform(1 / crt)

    @cached_property
    def best_yield(self) -> float:
        """The mean over cells. Each peak is sought on the sketch, which the exact stock there then improves."""
        crt, heaviest = self._crt, self._per_recruit.fishing_mortality_at(self._crt)
        for share in (0.25, 0.5, 0.75):
            self._population.uniform(1 / (crt + share * (1 - crt)))
        rates = np.geomspace(1e-5, 1, 1500) * min(heaviest, MOST_FISHING)
        lifetime = self._per_recruit.at(rates)
        tried: dict[int, float] = {}
        while True:
            sketched = self._population.sketch()(np.minimum(crt / lifetime.flep, 1)) * lifetime.catch
            padded = np.pad(sketched, 1)
            is_peak = (sketched > padded[:-2]) & (sketched >= padded[2:]) & (sketched >= 0.9 * sketched.max())
            peaks = sorted(np.flatnonzero(is_peak).tolist(), key=lambda peak: -sketched[peak])[:3]
            if all(peak in tried for peak in peaks):
                break
            for peak in peaks:
                tried[peak] = self._yield_at(rates[peak])
        best = max(tried, key=tried.__getitem__)
        if not 0 < best < len(rates) - 1:
            return tried[best]
        before, at, after = sketched[best - 1 : best + 2]
        vertex = (after - before) / (2 * (2 * at - before - after)) if 2 * at > before + after else 0
        return max(tried[best], self._yield_at(rates[best] * (rates[1] / rates[0]) ** np.clip(vertex, -1, 1)))

    def _yield_at(self, fishing_mortality: float) -> float:
        lifetime = self._per_recruit.at([fishing_mortality])
        # Rounded, so that the sketch has no two points too close for their slope to mean anything.
        return float(self._population.uniform(1 / round(self._crt / lifetime.flep[0], 10)).mean() * lifetime.catch[0])
