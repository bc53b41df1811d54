"""How the states of a species, and then the species, are weighted."""

from collections.abc import Mapping, Sequence

import numpy as np

from engines.core.arrays import Floats
from engines.core.phrases import figure, listing
from engines.core.process import Run
from schemas.core.labels import spoken
from schemas.core.pointers import to_pointer
from schemas.mpa.species import UncertainSpecies

WEIGHTINGS = ("equal", "economic")
# Three states of 0.33 are meant to sum to 1.
ROUNDING = 0.02


def _given(species: UncertainSpecies, outlooks: Sequence[str]) -> Floats:
    return np.array([[state.probability.get(outlook, 0.0) for outlook in outlooks] for state in species.states])


def probabilities(species: UncertainSpecies, outlooks: Sequence[str]) -> Floats:
    """By state and outlook, scaled to sum to 1 in each outlook."""
    given = _given(species, outlooks)
    return given / given.sum(axis=0)


def species_weights(species: Mapping[str, UncertainSpecies]) -> Floats:
    """By species and each of `WEIGHTINGS`, scaled to sum to 1 in each."""
    weights = np.array([[1.0, own.economic_weight] for own in species.values()])
    return weights / weights.sum(axis=0)


def diagnose_probabilities(species: Mapping[str, UncertainSpecies], outlooks: Sequence[str], run: Run) -> None:
    rescaled = {
        f"{spoken(name)} ({spoken(outlook)}, {figure(total)})": to_pointer(("species", name, "states"))
        for name, own in species.items()
        for outlook, total in zip(outlooks, _given(own, outlooks).sum(axis=0), strict=True)
        if abs(total - 1) > ROUNDING
    }
    if rescaled:
        message = f"These probabilities were scaled to sum to 1: {listing(rescaled)}."
        run.warn("probabilities_scaled", message, dict.fromkeys(rescaled.values()))


def diagnose_unweighted(species: Mapping[str, UncertainSpecies], run: Run) -> None:
    """For a run that has one species, or counts them all equally."""
    if weighted := [name for name, own in species.items() if own.economic_weight != 1]:
        message = "No species is weighed against another here, so the economic weights are not used."
        run.warn("input_unused", message, [to_pointer(("species", name, "economic_weight")) for name in weighted])
