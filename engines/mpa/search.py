"""The mpa-search process."""

from dataclasses import replace
from itertools import compress

import numpy as np

from engines.core.arrays import Flags, Floats
from engines.core.phrases import percent
from engines.core.process import Outcome, Run, Table
from engines.mpa.boundary import Boundary
from engines.mpa.fishery import MapFishery
from engines.mpa.limits import Limits
from engines.mpa.objective import Objective, key_of, score_of
from engines.mpa.outlooks import WEIGHTINGS, diagnose_probabilities, diagnose_unweighted, probabilities, species_weights
from engines.mpa.scoring import SpeciesScore
from engines.mpa.searching import TRADE_OFF_WEIGHTS, search
from engines.mpa.stock import STOCKED, fished
from engines.mpa.trial import SpeciesMean
from engines.space.unit_sources import read_units
from schemas.core.labels import spoken
from schemas.core.pointers import to_pointer
from schemas.mpa.search import SearchInputs

MEASURES = ("relative_recruitment", "relative_yield", "habitat_stocked")
RANDOM_NETWORKS = 20
# Each unit's effect on the score is found exactly if that takes no more links than this, and else from the slopes.
MAX_EXACT_WORK = 10_000_000


def find_network(inputs: SearchInputs, run: Run) -> Outcome:
    found = Search(inputs, run)
    units, network, weight = found.units, found.network, inputs.recruitment_weight
    recruitment, catch, stocked = found.species_weights @ found.by_species
    penalty = found.objective.tried[key_of(network)][2]
    closed_share, cost = found.limits.sizes @ network
    ids = list(compress(units.ids, network))
    return Outcome(
        summary={
            "score": score_of(np.array([recruitment, catch, penalty]), weight),
            "relative_recruitment": recruitment,
            "relative_yield": catch,
            "closed_share": closed_share,
            "cost": cost,
            "closed_units": len(ids),
            "habitat_stocked": stocked,
            "boundary_penalty": penalty,
            "random_score": found.random_score,
            "unprotected_score": found.objective.scores([found.limits.is_locked], weight)[0],
            "recruitment_weight": weight,
            "outlook": inputs.chosen_outlook,
            "weighting": inputs.weighting,
            "areas": [{"name": "Searched network", "units": ids}] if ids else [],
        },
        tables={
            "trade_off": found.trade_off_rows,
            "species": found.species_rows,
            "units": found.unit_rows,
        },
        layers={"units": units.draw},
        diagnose=found.diagnose,
        seed=inputs.seed,
    )


class Search:
    """The best network found, and its measures by the same solver as mpa-decision's."""

    def __init__(self, inputs: SearchInputs, run: Run) -> None:
        self._inputs, self._run, self._share_done = inputs, run, 0.0
        # Sorted, so that the order in which the units were given changes nothing.
        self.units = units = read_units(inputs.map, run).by_id()
        self.limits = Limits.of(units, inputs.max_closed_share, inputs.max_cost)
        self.species_weights = species_weights(inputs.species)[:, WEIGHTINGS.index(inputs.weighting)]
        self._chances = [probabilities(own, [inputs.chosen_outlook])[:, 0] for own in inputs.species.values()]
        species = list(map(self._species_score, inputs.species, self._chances, self.species_weights))
        if not inputs.boundary_weight:
            # A unit that holds no fish is worth closing only to shorten a boundary.
            is_held = np.isin(np.arange(len(units)), np.concatenate([own.fishery.places for own in species]))
            self.limits = replace(self.limits, is_free=self.limits.is_free & is_held)
        self.objective = Objective(species, Boundary(units, inputs.boundary_weight, self.limits.even), len(units))
        weight, generator = inputs.recruitment_weight, np.random.default_rng(inputs.seed)
        self._frequency = search(self.objective, self.limits, weight, inputs.starts, generator, self._progress)
        self.network = self.objective.best(weight)
        self._by_unit = SpeciesMean(1, len(units))
        self.by_species = np.array(list(map(self._measure, inputs.species, species, self._chances)))

    def _progress(self, share_done: float) -> None:
        self._share_done = 0.9 * share_done
        self._run.progress(self._share_done)

    def _species_score(self, name: str, chances: Floats, weight: float) -> SpeciesScore:
        species, run = self._inputs.species[name], self._run
        fishery = MapFishery(self.units, species, name, ("species", name), run, lambda: run.progress(self._share_done))
        states = list(compress(species.states, chances))
        return SpeciesScore(fishery, states, weight * chances[chances > 0], self._inputs.displaced_effort)

    def _measure(self, name: str, species: SpeciesScore, chances: Floats) -> Floats:
        fishery, closed, means = species.fishery, self.network.astype(float), np.zeros(len(MEASURES))
        recruits = np.zeros(len(fishery.places))
        for fishing_mortality, crt, chance in zip(species.fishing, species.crts, chances[chances > 0], strict=True):
            stock = fished(fishery, closed, fishing_mortality, crt, "uniform", species.displaced_effort)
            means += [chance * stock.measures()[name]() for name in MEASURES]
            recruits += chance * stock.relative_recruits
            self._by_unit.add(np.array([chance]), stock.by_place(len(closed)))
        states = compress(self._inputs.species[name].states, chances)
        fishery.diagnose([state.flep for state in states], self._run, recruits)
        return means

    def random_score(self) -> float:
        """Within the same limits, and closing no more habitat than the network does."""
        closed_share = self.limits.sizes[0] @ self.network
        as_large = replace(self.limits, caps=np.array([closed_share + 1e-9, self.limits.caps[1]]))
        generator = np.random.default_rng(self._inputs.seed)
        networks = [as_large.random(generator) for _ in range(RANDOM_NETWORKS)]
        return float(score_of(self.objective.measures(networks), self._inputs.recruitment_weight).mean())

    def trade_off_rows(self) -> Table:
        weights = sorted({*TRADE_OFF_WEIGHTS, self._inputs.recruitment_weight})
        networks = [self.objective.best(weight) for weight in weights]
        measures = np.array([self.objective.tried[key_of(network)][:2] for network in networks])
        measures[[(own == self.network).all() for own in networks]] = (self.species_weights @ self.by_species)[:2]
        closed_share, cost = self.limits.sizes @ np.transpose(networks)
        return {
            "recruitment_weight": weights,
            "relative_recruitment": measures[:, 0],
            "relative_yield": measures[:, 1],
            "closed_share": closed_share,
            "cost": cost,
        }

    def species_rows(self) -> Table:
        return {"species": list(self._inputs.species), **dict(zip(MEASURES, self.by_species.T, strict=True))}

    def unit_rows(self) -> Table:
        recruitment, catch = self._by_unit.values[0]
        return {
            **self.units.columns(),
            "closed": self.network,
            "frequency": self._frequency,
            "score_change": self._score_changes(),
            "relative_recruitment": recruitment,
            "relative_yield": catch,
            "status": self.units.status,
        }

    def _score_changes(self) -> Floats:
        objective, network, weight = self.objective, self.network, self._inputs.recruitment_weight
        if objective.work * len(network) <= MAX_EXACT_WORK:
            flipped: list[Flags] = list(network ^ np.eye(len(network), dtype=bool))
            return score_of(objective.measures(flipped), weight) - objective.scores([network], weight)
        closed = network[:, None].astype(float)
        gains = (objective.slopes(np.array([weight]), strays=1e-9)(closed, 100) - objective.boundary.slopes(closed))[
            :, 0
        ]
        return np.where(network, -gains, gains)

    def diagnose(self) -> None:
        inputs, run = self._inputs, self._run
        diagnose_probabilities(inputs.species, [inputs.chosen_outlook], run)
        if inputs.weighting == "equal" or len(inputs.species) == 1:
            diagnose_unweighted(inputs.species, run)
        if inputs.max_cost is not None and not self.units.cost.any():
            run.warn("input_unused", "No planning unit has a cost, so the cap on cost does nothing.", ["/max_cost"])
        if not self.limits.is_free.any():
            message = "There is nothing to choose: every unit with fish is locked, or would by itself pass a cap."
            run.warn("nothing_to_choose", message, ["/max_closed_share"])
        for name, (_, _, stocked) in zip(inputs.species, self.by_species, strict=True):
            if stocked < STOCKED:
                run.warn(
                    "species_lost",
                    f"The score is a mean, which hides that {spoken(name)} keeps a tenth of its recruits on only "
                    f"{percent(stocked)} of its habitat. Allow more to be closed, or search for it alone.",
                    [to_pointer(("species", name))],
                )
        (only, *others) = inputs.species.values()
        if not others and (only.connectivity_links or only.connectivity):
            run.warn(
                "fitted_to_links",
                "The network is fitted to one set of larval links, and may do much worse for another species or in "
                "another year. Add each further set of links as a species of its own.",
                ["/species"],
            )
