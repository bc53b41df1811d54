"""The Beverton-Holt equilibrium on a map, parts of which may persist while others die out."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array
from scipy.sparse.linalg import LinearOperator, bicgstab, splu

from engines.core.arrays import Floats
from engines.mpa.population import THRESHOLD, Population, occupancy
from engines.space.spectrum import leading_eigenvalue
from schemas.core.errors import NoSolutionError

# Plain generations are cheap, and do most of the way; they crawl only near a threshold.
GENERATIONS = 80
MAX_STEPS = 200
SETTLED = 1e-7
# Each of Newton's steps corrects the last, so none need be exact.
ROUGHNESS = 1e-3


class Metapopulation(Population):
    """Sites whose settlers come from `origins`, P, whose rows sum to 1."""

    def __init__(self, origins: csr_array, tick: Callable[[], None]) -> None:
        super().__init__(origins.shape[0], tick)
        self.origins = origins

    def settlers(self, eggs: Floats) -> Floats:
        return self.origins @ eggs

    def growth_when_rare(self, replacement: Floats) -> float:
        return leading_eigenvalue(self.origins.multiply(replacement).tocsr())

    def equilibrium(self, replacement: Floats, above: Floats) -> Floats:
        """The greatest solution of R = b(P (replacement R)), with b the `occupancy`. Source: ours.

        The curve is concave, so from above both generations and Newton's steps fall steadily to it.
        """
        if np.ptp(replacement) == 0:
            return np.full(self.size, 1 - 1 / replacement[0] if replacement[0] > THRESHOLD else 0)
        recruits = above
        for _ in range(GENERATIONS):
            recruits = self.next_generation(replacement, recruits)
        for _ in range(MAX_STEPS):
            self.tick()
            settlers = self.settlers(replacement * recruits)
            fall = self._solve(1 / (1 + settlers) ** 2, replacement, recruits - occupancy(settlers))
            # A generation after each step restocks any site that rounding emptied.
            recruits = self.next_generation(replacement, np.clip(recruits - fall, 0, above))
            if np.abs(fall).max() <= SETTLED:
                return recruits
        raise NoSolutionError("Recruitment does not settle on this map. Check the links, or use larger units.")

    def _solve(self, slopes: Floats, replacement: Floats, excess: Floats) -> Floats:
        """x in (I - diag(slopes) P diag(replacement)) x = excess."""
        scale = np.abs(excess).max()
        if scale < 1e-15:
            return np.zeros(self.size)
        system = LinearOperator(self.origins.shape, lambda x: x - slopes * self.settlers(replacement * x), dtype=float)
        solution, failed = bicgstab(
            system, excess / scale, rtol=ROUGHNESS, maxiter=1000, callback=lambda _: self.tick()
        )
        if not failed and np.isfinite(solution).all():
            return scale * solution
        # Iteration breaks down on long one-way chains, which are the cheapest to eliminate.
        tangent = diags_array(slopes) @ self.origins @ diags_array(replacement)
        return splu(((1 + 1e-12) * eye_array(self.size) - tangent).tocsc()).solve(excess)
