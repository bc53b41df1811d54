"""The Beverton-Holt equilibrium along a coast, and the best yield that it can give without areas."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.ndimage import maximum_filter1d
from scipy.optimize import minimize_scalar

from engines.biology.per_recruit import MAX_FISHING, PerRecruit
from engines.core.arrays import Floats, Integers
from engines.space.dispersal import Dispersal
from schemas.core.errors import NoSolutionError

# Persistence is known to about 10 digits, so a stock this near its threshold is at it.
THRESHOLD = 1 + 1e-9
USUAL_STEPS, MAX_STEPS = 8, 200
FIRST_STRIDE = 128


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
        eggs = replacement / self.retention
        settlers = self.dispersal.settle(self.dispersal.release(eggs * above))
        stride = FIRST_STRIDE
        for step in range(MAX_STEPS):
            following = self._on_tangents(eggs, settlers)
            if following is None:
                break
            recruits = beverton_holt(following)
            falls, settlers = np.abs(beverton_holt(settlers) - recruits), following
            if falls.max() <= 1e-6 * recruits.max():
                return recruits
            if step >= USUAL_STEPS and falls.max() > 0.01:
                # In a current, the edge of a dying stretch creeps downstream. Tangents at 0 clear a stride at once.
                is_ahead = maximum_filter1d(falls > 0.01, 2 * stride + 1, mode="wrap") & (replacement < 1)
                cleared = self._on_tangents(eggs, np.where(is_ahead, 0, settlers))
                stride = max(stride // 2, 1) if cleared is None else min(stride + stride // 4 + 1, self.size)
                settlers = settlers if cleared is None else np.minimum(settlers, cleared)
        raise NoSolutionError(
            "Recruitment does not settle: the current carries larvae too far beside their spread for so long a "
            "coast. Check advection_km and dispersal_km, or model a shorter stretch."
        )

    def _on_tangents(self, eggs: Floats, settlers: Floats) -> Floats | None:
        """Settlers at equilibrium if each cell's curve were its tangent here, which are never too few; if finite."""
        self.tick()
        dispersal = self.dispersal
        solve = dispersal.matrix.solver(dispersal.generation(eggs / (1 + settlers) ** 2), 1)
        if solve is None:
            return None
        # The tangent's intercept is recruits squared, so the step needs no subtraction.
        following = dispersal.settle(solve(dispersal.release(eggs * beverton_holt(settlers) ** 2)))
        return following if np.isfinite(following).all() else None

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
        rates = np.geomspace(1e-5, 1, 1500) * min(heaviest, MAX_FISHING)
        lifetime = self._per_recruit.at(rates)
        yields = np.full(len(rates), np.nan)
        while True:
            sketched = self._population.sketch()(np.minimum(crt / lifetime.flep, 1)) * lifetime.catch
            peaks = _highest_peaks(np.where(np.isnan(yields), sketched, yields))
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
        # Rounded, so that the sketch has no two points too close for their slope to mean anything.
        return float(self._population.uniform(1 / round(self._crt / lifetime.flep[0], 10)).mean() * lifetime.catch[0])


def _highest_peaks(values: Floats) -> Integers:
    """Up to three, within a tenth of the highest."""
    padded = np.pad(values, 1)
    peaks = np.flatnonzero((values > padded[:-2]) & (values >= padded[2:]) & (values >= 0.9 * values.max()))
    return peaks[np.argsort(-values[peaks])[:3]]
