"""The mpa-decision process."""

from functools import cached_property
from itertools import product

import numpy as np

from engines.core.arrays import Flags, Floats
from engines.core.phrases import listing
from engines.core.process import Json, Outcome, Run, Table
from engines.mpa.outlooks import WEIGHTINGS, diagnose_probabilities, diagnose_unweighted, species_weights
from engines.mpa.population import THRESHOLD
from engines.mpa.stock import STOCKED, diagnose_displacement
from engines.mpa.trial import Trial
from engines.mpa.waters import waters_of
from engines.space.attributes import allowed_species
from schemas.core.labels import spoken
from schemas.mpa.inputs import DecisionInputs

# Differences below this are the solver's, so they decide nothing.
TIE = 1e-9


def decide(inputs: DecisionInputs, run: Run) -> Outcome:
    decision = Decision(inputs, run)
    names, waters = np.array(list(inputs.proposals), dtype=object), decision.waters
    return Outcome(
        summary={
            "best_proposal": lambda: names[(decision.margins >= decision.margins.max() - TIE).argmax()],
            "worst_margin": lambda: decision.margins.max(),
            "acceptable_proposals": lambda: names[decision.margins > 0],
            "undominated_proposals": lambda: names[undominated(decision.scores).any(axis=(1, 2))],
            "min_recruitment": inputs.min_recruitment,
            "min_yield": inputs.min_yield,
            **waters.summary(),
        },
        tables={
            "decision": decision.decision_rows,
            "species": decision.species_rows,
            "outcomes": lambda: decision.trial.outcomes,
            "areas": decision.area_rows,
            "proposals": decision.proposal_rows,
            "cells": list,
            "units": list,
            waters.table: decision.place_rows,
        },
        layers={"areas": decision.draw_areas, waters.table: decision.draw_places} if waters.has_geometry else {},
        diagnose=decision.diagnose,
    )


def undominated(scores: Floats) -> Flags:
    """Along the first axis, which no other matches on every measure (the last axis) and beats on one."""
    lead = scores[:, None] - scores[None, :]
    beats = (lead >= -TIE).all(axis=-1) & (lead > TIE).any(axis=-1)
    return np.asarray(~beats.any(axis=0))


class Decision:
    def __init__(self, inputs: DecisionInputs, run: Run) -> None:
        self._inputs, self._run, self.waters = inputs, run, waters_of(inputs, run)
        self._by_path = self.waters.networks(inputs.networks, inputs.area_rules)
        self._networks = dict(zip(inputs.proposals, self._by_path.values(), strict=True))
        self._scenarios = list(product(enumerate(inputs.proposals), enumerate(inputs.outlooks)))
        self._places = np.flatnonzero(self.waters.habitat)

    @cached_property
    def trial(self) -> Trial:
        return Trial(self._inputs, self.waters, self._networks, self._run)

    @cached_property
    def scores(self) -> Floats:
        """By proposal, outlook and weighting: recruitment and yield."""
        return np.einsum("posm,sw->powm", self.trial.by_species[..., :2], species_weights(self._inputs.species))

    @cached_property
    def _excess(self) -> Floats:
        return (self.scores - [self._inputs.min_recruitment, self._inputs.min_yield]).min(axis=-1).round(12)

    @property
    def margins(self) -> Floats:
        return self._excess.min(axis=(1, 2))

    def decision_rows(self) -> Table:
        is_undominated = undominated(self.scores)
        return [
            {
                "proposal": proposal,
                "outlook": outlook,
                "weighting": weighting,
                "relative_recruitment": self.scores[p, o, w, 0],
                "relative_yield": self.scores[p, o, w, 1],
                "acceptable": self._excess[p, o, w] > 0,
                "undominated": is_undominated[p, o, w],
            }
            for (p, proposal), (o, outlook) in self._scenarios
            for w, weighting in enumerate(WEIGHTINGS)
        ]

    def proposal_rows(self) -> Table:
        closed = self.trial.closed.max(axis=1)
        return {
            "proposal": list(self._networks),
            "closed_share": [self.waters.share_of_habitat(own) for own in closed],
            "cost": closed @ self.waters.cost,
            "worst_margin": self.margins,
        }

    def species_rows(self) -> Table:
        return [
            {
                "proposal": proposal,
                "outlook": outlook,
                "species": species,
                "collapse_probability": min(collapse, 1.0),
                "relative_recruitment": recruitment,
                "relative_yield": catch,
                "habitat_protected": self.waters.share_of_habitat(closed),
                "habitat_stocked": min(stocked, 1.0),
            }
            for (p, proposal), (o, outlook) in self._scenarios
            for species, (recruitment, catch, collapse, stocked), closed in zip(
                self._inputs.species, self.trial.by_species[p, o], self.trial.closed[p], strict=True
            )
        ]

    def area_rows(self) -> Table:
        means = [mean.values for mean in self.trial.by_area]
        return [
            {**row, "proposal": proposal, "outlook": outlook, "relative_recruitment": young, "relative_yield": catch}
            for (p, proposal), (o, outlook) in self._scenarios
            for row, young, catch in zip(self._networks[proposal].rows(), *means[p][o], strict=True)
        ]

    def place_rows(self) -> Table:
        places = self._places
        means = np.array([mean.values[..., places] for mean in self.trial.by_place])
        closed = self.trial.closed[..., places].mean(axis=1)
        return {
            "proposal": [proposal for (_, proposal), _ in self._scenarios for _ in places],
            "outlook": [outlook for _, (_, outlook) in self._scenarios for _ in places],
            **self.waters.columns(np.tile(places, len(self._scenarios))),
            "closed_share": closed.repeat(len(self._inputs.outlooks), axis=0).ravel(),
            "relative_recruitment": means[:, :, 0].ravel(),
            "relative_yield": means[:, :, 1].ravel(),
        }

    def draw_areas(self) -> list[Json | None]:
        return [shape for network in self._networks.values() for shape in network.draw() * len(self._inputs.outlooks)]

    def draw_places(self) -> list[Json]:
        return self.waters.draw(self._places) * len(self._scenarios)

    def diagnose(self) -> None:
        species, run = self._inputs.species, self._run
        self.waters.diagnose()
        for path, network in self._by_path.items():
            network.diagnose(path, run)
        allowed = allowed_species(area for network in self._networks.values() for area in network.areas)
        if unknown := [name for name in allowed if name not in species]:
            message = f"Features allow {listing(unknown)}, but this run's species are {listing(species)}."
            run.warn("unknown_species", message, ["/proposals"])
        diagnose_displacement(self._inputs.displaced_effort, self.trial.closed, run)
        diagnose_probabilities(species, self._inputs.outlooks, run)
        if len(species) == 1:
            diagnose_unweighted(species, run)
        persisting = (row for row in self.trial.outcomes if row["persistence"] > THRESHOLD)
        remnants = [row for row in persisting if row["habitat_stocked"] < STOCKED]
        if remnants and self._inputs.map:
            cases = dict.fromkeys(spoken(f"{row['species']} under {row['proposal']}") for row in remnants)
            run.warn(
                "persists_in_remnants",
                "A species counts as not collapsed if it persists anywhere on the map. In some states, these keep a "
                f"tenth of their recruits on under a tenth of their habitat: {listing(cases)}.",
            )
