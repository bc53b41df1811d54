"""Every proposal, run in every state of every species, and averaged over the states."""

from collections.abc import Mapping

import numpy as np

from engines.core.arrays import Floats
from engines.core.process import Json, Run
from engines.mpa.fishery import Fishery, crt_of
from engines.mpa.outlooks import probabilities
from engines.mpa.stock import fished, ratio
from engines.mpa.waters import Network, Waters
from schemas.mpa.inputs import DecisionInputs


class SpeciesMean:
    """Recruitment and yield, by outlook, measure and place, over the species that each place holds."""

    def __init__(self, outlooks: int, places: int) -> None:
        self._sums, self._weights = np.zeros((2, outlooks, 2, places))

    def add(self, chances: Floats, measures: Floats) -> None:
        """One state's measures by place, NaN where it has no fish, with its probability in each outlook."""
        self._sums += chances[:, None, None] * np.nan_to_num(measures)
        self._weights += chances[:, None, None] * np.isfinite(measures)

    @property
    def values(self) -> Floats:
        return ratio(self._sums, self._weights, np.nan)


class Trial:
    """Expectations sum_s p_s x_s over the states s of each outlook. Source: White et al. 2010.

    `by_species` is by proposal, outlook, species and then recruitment, yield, collapse and stocked habitat.
    """

    def __init__(self, inputs: DecisionInputs, waters: Waters, networks: Mapping[str, Network], run: Run) -> None:
        self._inputs, self._networks, self._run = inputs, networks, run
        outlooks, self._size = inputs.outlooks, len(waters.habitat)
        self.outcomes: list[Json] = []
        self.by_species = np.zeros((len(networks), len(outlooks), len(inputs.species), 4))
        self.by_place = [SpeciesMean(len(outlooks), self._size) for _ in networks]
        self.by_area = [SpeciesMean(len(outlooks), len(network.areas)) for network in networks.values()]
        # By proposal, species and place.
        self.closed = np.array([[own.closed_share(name) for name in inputs.species] for own in networks.values()])
        total = len(networks) * sum(len(species.states) for species in inputs.species.values())
        for number, (name, species) in enumerate(inputs.species.items()):
            fishery = waters.fishery(species, name, ("species", name), lambda: run.progress(len(self.outcomes) / total))
            recruits = [
                self._try_state(fishery, number, state.flep, crt_of(state), chances)
                for state, chances in zip(species.states, probabilities(species, outlooks), strict=True)
            ]
            fishery.diagnose([state.flep for state in species.states], run, np.mean(recruits, axis=0))
        order = {proposal: index for index, proposal in enumerate(networks)}
        self.outcomes.sort(key=lambda row: order[row["proposal"]])

    def _try_state(self, fishery: Fishery, species: int, flep: float, crt: float, chances: Floats) -> Floats:
        """Record each proposal in one state. It gives their mean recruitment, by the fishery's places."""
        inputs, fishing_mortality = self._inputs, fishery.per_recruit.fishing_mortality_at(flep)
        name, recruits = list(inputs.species)[species], np.zeros(len(fishery.places))
        for index, (proposal, network) in enumerate(self._networks.items()):
            closed = self.closed[index, species]
            stock = fished(fishery, closed, fishing_mortality, crt, inputs.effort, inputs.displaced_effort)
            stock.diagnose(self._run)
            row = {name: measure() for name, measure in stock.measures().items()}
            self.outcomes.append({"proposal": proposal, "species": name, "flep": flep, "crt": crt, **row})
            scores = [row["relative_recruitment"], row["relative_yield"], not stock.persists, row["habitat_stocked"]]
            self.by_species[index, :, species] += np.outer(chances, scores)
            self.by_place[index].add(chances, stock.by_place(self._size))
            by_area = stock.by_area(network.cover)
            self.by_area[index].add(chances, np.array([by_area["relative_recruitment"], by_area["relative_yield"]]))
            recruits += stock.relative_recruits / len(self._networks)
        return recruits
