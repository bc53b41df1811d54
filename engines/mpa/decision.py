"""The mpa-decision process."""

from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from engines.core.arrays import Flags, Floats
from engines.core.phrases import listing
from engines.core.process import Json, Outcome, Run, Table
from engines.mpa.fishery import Fishery, Stock, ratio
from engines.space.seascape import Seascape, allowed_species
from schemas.mpa.inputs import DecisionInputs

WEIGHTINGS = ("equal", "economic")
# Differences below this are the solver's, so they decide nothing.
TIE = 1e-9


def decide(inputs: DecisionInputs, run: Run) -> Outcome:
    trial = Trial(inputs, run)
    names = np.array(list(inputs.proposals), dtype=object)
    return Outcome(
        summary={
            "best_proposal": lambda: names[(trial.margins >= trial.margins.max() - TIE).argmax()],
            "worst_margin": lambda: trial.margins.max(),
            "acceptable_proposals": lambda: names[trial.margins > 0],
            "undominated_proposals": lambda: names[undominated(trial.scores).any(axis=(1, 2))],
            "min_recruitment": inputs.min_recruitment,
            "min_yield": inputs.min_yield,
            **trial.seascape.summary(),
        },
        tables={
            "decision": trial.decision_rows,
            "species": trial.species_rows,
            "outcomes": lambda: trial.findings.outcomes,
            "areas": trial.area_rows,
            "cells": trial.cell_rows,
        },
        layers={"areas": trial.draw_areas, "cells": trial.draw_cells} if trial.seascape.shore else {},
        diagnose=trial.diagnose,
    )


def undominated(scores: Floats) -> Flags:
    """Along the first axis, which no other matches on every measure (the last axis) and beats on one."""
    lead = scores[:, None] - scores[None, :]
    beats = (lead >= -TIE).all(axis=-1) & (lead > TIE).any(axis=-1)
    return np.asarray(~beats.any(axis=0))


class Findings(NamedTuple):
    """Expectations over states, by proposal and outlook and then as each says."""

    outcomes: list[Json]
    by_species: Floats  # Species; recruitment, yield and collapse.
    by_cell: Floats  # Recruitment and yield; habitat cell.
    by_area: list[Floats]  # Recruitment and yield; area.


class Trial:
    """Every proposal, run in every state of every species."""

    def __init__(self, inputs: DecisionInputs, run: Run) -> None:
        self._inputs, self._run, self._outlooks = inputs, run, inputs.outlooks
        self.seascape = Seascape(inputs.coast, run)
        self._grid = self.seascape.grid
        self._by_path = self.seascape.networks(inputs.networks, inputs.area_rules)
        self._networks = dict(zip(inputs.proposals, self._by_path.values(), strict=True))
        self._scenarios = list(product(enumerate(inputs.proposals), enumerate(self._outlooks)))
        # By proposal, species and habitat cell.
        self._closed = np.array(
            [[own.closed_share(name)[self._grid.cells] for name in inputs.species] for own in self._networks.values()]
        )

    def _weights(self, species: str) -> Floats:
        """By state and outlook, as given."""
        states = self._inputs.species[species].states
        return np.array([[state.probability.get(outlook, 0.0) for outlook in self._outlooks] for state in states])

    @cached_property
    def findings(self) -> Findings:
        inputs, networks = self._inputs, self._networks.values()
        shape = len(networks), len(self._outlooks)
        found = Findings(
            outcomes=[],
            by_species=np.zeros((*shape, len(inputs.species), 3)),
            by_cell=np.zeros((*shape, 2, len(self._grid.cells))),
            by_area=[np.zeros((shape[1], 2, len(network.areas))) for network in networks],
        )
        total = len(networks) * sum(len(species.states) for species in inputs.species.values())
        for number, (name, species) in enumerate(inputs.species.items()):
            fishery = Fishery(self._grid, species, name, lambda: self._run.progress(len(found.outcomes) / total))
            weights = self._weights(name)
            for state, chances in zip(species.states, weights / weights.sum(axis=0), strict=True):
                fishing_mortality = fishery.per_recruit.fishing_mortality_at(state.flep)
                for index, proposal in enumerate(inputs.proposals):
                    stock = fishery.fished(
                        self._closed[index, number], fishing_mortality, state.threshold, inputs.effort
                    )
                    case = {"proposal": proposal, "species": name, "flep": state.flep, "crt": state.threshold}
                    self._record(found, case, stock, (index, number), chances)
            fishery.diagnose([state.flep for state in species.states], self._run)
        order = {proposal: index for index, proposal in enumerate(inputs.proposals)}
        found.outcomes.sort(key=lambda row: order[row["proposal"]])
        return found

    def _record(self, found: Findings, case: Json, stock: Stock, place: tuple[int, int], chances: Floats) -> None:
        stock.diagnose(self._run)
        row = {**case, **{name: measure() for name, measure in stock.measures().items()}}
        found.outcomes.append(row)
        (proposal, species), network = place, self._networks[case["proposal"]]
        scores = [row["relative_recruitment"], row["relative_yield"], not stock.persists]
        found.by_species[proposal, :, species] += np.outer(chances, scores)
        shares = chances[:, None, None] / len(self._inputs.species)
        found.by_cell[proposal] += shares * [ratio(stock.recruits, stock.unfished), stock.relative_yields]
        found.by_area[proposal] += shares * [
            network.ratios(stock.recruits, stock.unfished),
            network.ratios(stock.relative_yields, np.ones_like(stock.recruits)),
        ]

    @cached_property
    def scores(self) -> Floats:
        """By proposal, outlook and weighting: recruitment and yield."""
        weights = np.array([[1.0, species.economic_weight] for species in self._inputs.species.values()])
        return np.einsum("posm,sw->powm", self.findings.by_species[..., :2], weights / weights.sum(axis=0))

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

    def species_rows(self) -> Table:
        return [
            {
                "proposal": proposal,
                "outlook": outlook,
                "species": species,
                "collapse_probability": min(collapse, 1.0),
                "relative_recruitment": recruitment,
                "relative_yield": catch,
                "habitat_protected": closed.mean(),
            }
            for (p, proposal), (o, outlook) in self._scenarios
            for species, (recruitment, catch, collapse), closed in zip(
                self._inputs.species, self.findings.by_species[p, o], self._closed[p], strict=True
            )
        ]

    def area_rows(self) -> Table:
        return [
            {**row, "proposal": proposal, "outlook": outlook, "relative_recruitment": young, "relative_yield": catch}
            for (p, proposal), (o, outlook) in self._scenarios
            for row, young, catch in zip(self._networks[proposal].rows(), *self.findings.by_area[p][o], strict=True)
        ]

    def cell_rows(self) -> Table:
        cells, by_cell = self._grid.cells, self.findings.by_cell
        return {
            "proposal": [proposal for (_, proposal), _ in self._scenarios for _ in cells],
            "outlook": [outlook for _, (_, outlook) in self._scenarios for _ in cells],
            **self._grid.places(np.tile(cells, len(self._scenarios))),
            "closed_share": self._closed.mean(axis=1).repeat(len(self._outlooks), axis=0).ravel(),
            "relative_recruitment": by_cell[:, :, 0].ravel(),
            "relative_yield": by_cell[:, :, 1].ravel(),
        }

    def draw_areas(self) -> list[Json | None]:
        return [shape for network in self._networks.values() for shape in network.draw() * len(self._outlooks)]

    def draw_cells(self) -> list[Json]:
        return self.seascape.draw_cells(self._grid.cells) * len(self._scenarios)

    def diagnose(self) -> None:
        for path, network in self._by_path.items():
            network.diagnose(path, self._run)
        if unknown := [name for name in allowed_species(self._networks.values()) if name not in self._inputs.species]:
            self._run.warn(
                "unknown_species",
                f"Features allow {listing(unknown)}, which this run does not have. Its species are "
                f"{listing(self._inputs.species)}.",
            )
        rescaled = [
            f"{name} ({outlook}, {total:g})"
            for name in self._inputs.species
            for outlook, total in zip(self._outlooks, self._weights(name).sum(axis=0), strict=True)
            if abs(total - 1) > 0.02
        ]
        if rescaled:
            self._run.warn("probabilities_scaled", f"These probabilities were scaled to sum to 1: {listing(rescaled)}.")
