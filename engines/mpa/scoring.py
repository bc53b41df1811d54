"""Recruitment and yield under many networks at once, and what closing each unit would add to them.

Networks are the columns of `closed`. Inside, arrays are by site, network and state.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from engines.biology.recruitment import beverton_holt
from engines.core.arrays import Floats
from engines.mpa.fishery import MapFishery, crt_of
from engines.space.sites import displaced
from schemas.mpa.species import State

# A site costs a generation about as much as this many links.
SITE_WORK = 10
MAX_GENERATIONS, CHECK_EVERY, SETTLED = 400, 5, 2e-6
# A trickle of settlers from outside gives a slope even where the stock has died out.
STRAYS = 2e-4
NUDGE = 1e-4

Mixer = Callable[[Floats], Floats]


def _mixers(matrix: csr_array) -> tuple[Mixer, Mixer]:
    """Multiplication along the first axis, by the matrix and by its transpose."""
    size = matrix.shape[0]
    quickest = matrix.toarray() if matrix.nnz > size * size / 4 or size < 50 else matrix

    def by(factor: Floats | csr_array) -> Mixer:
        return lambda values: (factor @ values.reshape(size, -1)).reshape(values.shape)

    return by(quickest), by(quickest.T)


def self_seeded(imports: Floats, retained: Floats, crt: Floats) -> Floats:
    """The r that solves r = B(imports + retained x r), with B Beverton and Holt's curve. Source: ours."""
    middle = crt + (1 - crt) * imports - retained
    return 2 * imports / (middle + np.sqrt(middle**2 + 4 * (1 - crt) * retained * imports))


class SpeciesScore:
    """One species' part in the score. `weights` are those of its states, times its own."""

    def __init__(self, fishery: MapFishery, states: list[State], weights: Floats, displaced_effort: float) -> None:
        self.fishery, self.weights, self.displaced_effort = fishery, weights, displaced_effort
        self.crts = np.array([crt_of(state) for state in states])
        self.fishing = np.array([fishery.per_recruit.fishing_mortality_at(state.flep) for state in states])
        # The baseline counts recruits against a full site, which holds 1 / (1 - CRT) times the unfished number.
        self.best_yields = np.array([fishery.baseline(crt).best_yield / (1 - crt) for crt in self.crts])
        origins, ranges = fishery.sites.origins, fishery.sites.ranges
        self.settle, self.trace_back = _mixers(origins)
        self.roam, self.roam_back = _mixers(ranges)
        self.is_mobile = ranges.nnz > len(fishery.places)
        self.work = len(states) * (origins.nnz + SITE_WORK * len(fishery.places))

    def open_water(self, closed: Floats) -> Floats:
        """Fishing mortality, by network and state."""
        return np.outer(displaced(self.fishery.habitat @ closed, self.displaced_effort), self.fishing)

    def lifetime(self, fishing_mortality: Floats) -> tuple[Floats, Floats]:
        """FLEP, and yield per recruit over the best yield."""
        flep, catch = self.fishery.per_recruit.interpolated(fishing_mortality)
        return flep, catch / self.best_yields

    def measures(self, closed: Floats) -> Floats:
        """Recruitment and yield, by network, from generations of r = B(P (FLEP r)) that start unfished."""
        closed, habitat = closed[self.fishery.places], self.fishery.habitat
        flep, catch = self.lifetime(self.roam(1 - closed)[..., None] * self.open_water(closed))
        fleps, crts = flep.reshape(len(flep), -1), np.tile(self.crts, closed.shape[1])
        recruits, moving = np.ones_like(fleps), np.arange(len(crts))
        for _ in range(MAX_GENERATIONS // CHECK_EVERY):
            self.fishery.population.tick()
            latest, eggs, crt = recruits[:, moving], fleps[:, moving], crts[moving]
            for _ in range(CHECK_EVERY):
                before, latest = latest, beverton_holt(self.settle(eggs * latest), crt)
            recruits[:, moving] = latest
            if not len(moving := moving[habitat @ (before - latest) > SETTLED]):
                break
        settled = recruits.reshape(catch.shape)
        return np.array([np.tensordot(habitat, values, 1) @ self.weights for values in (settled, settled * catch)])


class Slopes:
    """What closing each site adds to a species' score, against leaving it open, by one adjoint solve. Source: ours.

    With g the score of a recruit, the worth of a settler is m = B'(s) (g + FLEP P' m). A site's own recruits are
    solved exactly both ways, so that one which would stock itself is seen; its effect on others is to first order.
    A share that is closed counts as a chance of being so. Each call goes on from where the last one stopped.
    """

    def __init__(self, species: SpeciesScore, networks: int, strays: float) -> None:
        self._species, self._strays, sites = species, strays, species.fishery.sites
        self._recruits: Floats = np.ones((len(sites.kept), networks, len(species.crts)))
        self._worth: Floats = np.zeros_like(self._recruits)
        self._retention, self._stay = (own.diagonal()[:, None, None] for own in (sites.origins, sites.ranges))

    def at(self, closed: Floats, recruitment_weights: Floats, generations: int) -> Floats:
        species, habitat = self._species, self._species.fishery.habitat
        closed, weights = closed[species.fishery.places], recruitment_weights[:, None]
        shut, open_water = closed[..., None], species.open_water(closed)
        elsewhere = np.maximum(species.roam(1 - shut) - self._stay * (1 - shut), 0)

        def lifetime(open_share: Floats) -> tuple[Floats, Floats]:
            flep, catch = species.lifetime(open_water * open_share)
            return flep, habitat[:, None, None] * species.weights * (weights + (1 - weights) * catch)

        (flep_shut, score_shut), (flep_open, score_open) = lifetime(elsewhere), lifetime(elsewhere + self._stay)
        flep, score = flep_open + shut * (flep_shut - flep_open), score_open + shut * (score_shut - score_open)
        settlers, egg_worth = self._solve(flep, score, generations)
        imports = np.maximum(settlers - self._retention * flep * self._recruits, self._strays)
        export_worth = egg_worth - self._retention * self._worth

        def own_value(flep: Floats, score: Floats) -> Floats:
            return self_seeded(imports, self._retention * flep, species.crts) * (score + export_worth * flep)

        slopes = own_value(flep_shut, score_shut) - own_value(flep_open, score_open)
        if not species.is_mobile and not species.displaced_effort:
            return slopes.sum(axis=-1)
        # What each site's fish lose as more of their range is open.
        open_share = elsewhere + self._stay * (1 - shut)
        (flep_now, score_now), (flep_after, score_after) = lifetime(open_share), lifetime(open_share + NUDGE)
        exposure = self._recruits * (egg_worth * (flep_now - flep_after) + score_now - score_after) / NUDGE
        # A closure shelters the fish of other sites for the time that they spend in it, and makes effort denser.
        shelter = species.roam_back(exposure) - self._stay * exposure
        before, after = (displaced(habitat @ closed + more, species.displaced_effort) for more in (0, NUDGE))
        crowding = (after / before - 1) / NUDGE * (exposure * open_share).sum(axis=(0, 2))
        return (slopes + shelter).sum(axis=-1) - np.outer(habitat, crowding)

    def _solve(self, flep: Floats, score: Floats, generations: int) -> tuple[Floats, Floats]:
        """Settlers, and the worth of each site's eggs."""
        species, crts = self._species, self._species.crts
        species.fishery.population.tick()
        for _ in range(generations):
            self._recruits = beverton_holt(species.settle(flep * self._recruits) + self._strays, crts)
        settlers = species.settle(flep * self._recruits) + self._strays
        # This is B'(s) at equilibrium, and unlike B'(s) cannot make the adjoint grow short of it.
        slope = crts / (crts + (1 - crts) * settlers) * self._recruits / settlers
        for _ in range(generations):
            self._worth = slope * (score + flep * species.trace_back(self._worth))
        return settlers, species.trace_back(self._worth)
