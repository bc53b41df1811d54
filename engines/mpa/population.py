"""The Beverton-Holt equilibrium of places that exchange larvae, and how it is found along a coast."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.ndimage import maximum_filter1d

from engines.core.arrays import Floats
from engines.space.dispersal import Dispersal
from schemas.core.errors import NoSolutionError

# Persistence is known to about 10 digits, so a stock this near its threshold is at it.
THRESHOLD = 1 + 1e-9
USUAL_STEPS, MAX_STEPS = 8, 200
FIRST_STRIDE = 128


def occupancy(settlers: Floats) -> Floats:
    """R = S / (1 + S): recruits over the most that a place can hold. Source: Beverton and Holt 1957.

    S is settlers times the slope at the origin. It is `beverton_holt` on the scale of a full place, which a coast
    needs, since its cells are not equally full when unfished.
    """
    return settlers / (1 + settlers)


class Population(ABC):
    """Larvae passing between places.

    `replacement` is each place's FLEP over the CRT: the settlers that a recruit would leave, when the stock is rare,
    if everywhere were like that place.
    """

    def __init__(self, size: int, tick: Callable[[], None]) -> None:
        self.size, self.tick = size, tick
        self._uniform: dict[float, Floats] = {}

    @abstractmethod
    def settlers(self, eggs: Floats) -> Floats:
        """D eggs, with the dispersal matrix D scaled to a leading eigenvalue of 1."""

    @abstractmethod
    def growth_when_rare(self, replacement: Floats) -> float:
        """The leading eigenvalue of D diag(replacement)."""

    @abstractmethod
    def equilibrium(self, replacement: Floats, above: Floats) -> Floats:
        """Recruits of a stock that persists, found from those of a stock that is fished no harder."""

    def persistence(self, replacement: Floats) -> float:
        return float(replacement[0]) if np.ptp(replacement) == 0 else self.growth_when_rare(replacement)

    def next_generation(self, replacement: Floats, recruits: Floats) -> Floats:
        return occupancy(self.settlers(replacement * recruits))

    def uniform(self, replacement: float) -> Floats:
        """Recruits when every place is fished alike."""
        if replacement <= THRESHOLD:
            return np.zeros(self.size)
        if replacement not in self._uniform:
            nearest = min((known for known in self._uniform if known > replacement), default=None)
            above = np.ones(self.size) if nearest is None else self._uniform[nearest]
            self._uniform[replacement] = self.equilibrium(np.full(self.size, replacement), above)
        return self._uniform[replacement]

    def interpolated(self) -> PchipInterpolator:
        """Mean recruits against 1 / replacement, nearly a straight line, through the uniform stocks found so far."""
        means = {1 / replacement: recruits.mean() for replacement, recruits in self._uniform.items()}
        return PchipInterpolator(*np.array(sorted({**means, 1.0: 0.0}.items())).T)


class CoastalPopulation(Population):
    """The slope at the origin is 1 / (CRT x `retention`), so the coast as a whole collapses at the CRT."""

    def __init__(self, dispersal: Dispersal, size: int, tick: Callable[[], None]) -> None:
        super().__init__(size, tick)
        self.dispersal, self.retention = dispersal, dispersal.leading_eigenvalue(np.ones(size))

    def settlers(self, eggs: Floats) -> Floats:
        return self.dispersal.settle(self.dispersal.release(eggs / self.retention))

    def growth_when_rare(self, replacement: Floats) -> float:
        return self.dispersal.leading_eigenvalue(replacement / self.retention)

    def equilibrium(self, replacement: Floats, above: Floats) -> Floats:
        """R = b(D (replacement R)), with b the `occupancy`, by Newton's method. Source: White et al. 2010, eq. 1.

        The curve is concave, so from above the steps fall steadily to the positive equilibrium.
        """
        eggs = replacement / self.retention
        settlers = self.settlers(replacement * above)
        stride = FIRST_STRIDE
        for step in range(MAX_STEPS):
            following = self._on_tangents(eggs, settlers)
            if following is None:
                break
            recruits = occupancy(following)
            falls, settlers = np.abs(occupancy(settlers) - recruits), following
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
        following = dispersal.settle(solve(dispersal.release(eggs * occupancy(settlers) ** 2)))
        return following if np.isfinite(following).all() else None
