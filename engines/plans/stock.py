"""The species by whole age, and the stock that each state starts from."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from engines.biology.life_history import length_mm, natural_mortality, weight_kg
from engines.biology.mortality import mean_survival
from engines.biology.recruitment import beverton_holt, crt_of_steepness, equilibrium_eggs
from engines.biology.selectivity import knife_edge
from engines.core.arrays import Floats
from engines.core.phrases import percent
from schemas.core.errors import InvalidInputsError
from schemas.core.pointers import Path
from schemas.plans.fishery import FisheryInputs
from schemas.plans.groups import State

# With less of its oldest fish kept than this, a fishery's catch says nothing of the stock's size.
MIN_KEPT = 1e-6


def share_at_least(length: float, mean_lengths: Floats, length_cv: float) -> Floats:
    """G(x) = Phi((L - x) / (cv L)): the share of each age, of mean length L, that is at least x mm long. Ours."""
    if length_cv == 0:
        return (mean_lengths >= length * (1 - 1e-12)).astype(float)
    return ndtr((mean_lengths - length) / np.maximum(length_cv * mean_lengths, 1e-12))


class Selection(NamedTuple):
    """The shares of each age that a unit of F lands, and that it kills on release."""

    kept: Floats
    discarded: Floats


class Ages:
    """Whole ages from 0 to the last, with no plus group. Fish spawn at a year's start and are caught at its middle."""

    def __init__(self, inputs: FisheryInputs) -> None:
        life, self._inputs = inputs.life_history, inputs
        ages = np.arange(int(life.max_age) + 1.0)
        self.natural_mortality = natural_mortality(life)
        self.lengths_mm = length_mm(life, ages + 0.5, inputs.length_type)
        self.weights_kg = weight_kg(life, ages + 0.5)
        self.gear_mm = inputs.first_capture_length_mm if inputs.gear_length_mm is None else inputs.gear_length_mm
        self._hooked = share_at_least(self.gear_mm, self.lengths_mm, inputs.length_cv)
        spawning_kg = weight_kg(life, ages) * knife_edge(ages, max(life.maturity_age or 0, 1))
        # Scaled so that an unfished recruit lays 1 in its life.
        self.eggs = spawning_kg / (spawning_kg @ np.exp(-self.natural_mortality * ages))

    def selection(self, limit_mm: float) -> Selection:
        """Kept is G(max(limit, gear)); discarded is release mortality x (G(gear) - kept). Ours."""
        kept = share_at_least(max(limit_mm, self.gear_mm), self.lengths_mm, self._inputs.length_cv)
        return Selection(kept, self._inputs.release_mortality * (self._hooked - kept))

    def per_recruit(self, fishing: float, limit_mm: float) -> tuple[Floats, float]:
        """Survivors to each age under steady fishing, and their catch in kg by Baranov's equation."""
        kept, discarded = self.selection(limit_mm)
        total = self.natural_mortality + fishing * (kept + discarded)
        survivors = np.exp(total - np.cumsum(total))
        return survivors, float(survivors @ (fishing * kept * mean_survival(total) * self.weights_kg))


@dataclass(frozen=True)
class Stock:
    """One state today. `numbers` are over unfished recruitment, and `held_depletion` is where today's F leads."""

    name: str
    steepness: float
    crt: float
    fishing_mortality: float
    depletion: float
    held_depletion: float
    numbers: Floats
    unfished_recruits: float

    @property
    def recruits(self) -> float:
        """Fish of age 0 that today's spawners produce in an average year."""
        return self.unfished_recruits * float(beverton_holt(self.depletion, self.crt))


def stocks_of(inputs: FisheryInputs, ages: Ages) -> list[Stock]:
    if ages.selection(inputs.first_capture_length_mm).kept[-1] < MIN_KEPT:
        field = "gear_length_mm" if ages.gear_mm > inputs.first_capture_length_mm else "first_capture_length_mm"
        detail = f"The oldest fish average {ages.lengths_mm[-1]:.0f} mm, so none is long enough to make today's catch."
        raise InvalidInputsError.at([field], detail)
    return [_stock(inputs, ages, index, name) for index, name in enumerate(inputs.state_names)]


def _stock(inputs: FisheryInputs, ages: Ages, index: int, name: str) -> Stock:
    """Today's age structure, scaled to the depletion. Unfished recruitment makes it yield today's catch. Ours."""
    state = inputs.states[index] if inputs.states else State()
    steepness, fishing = state.steepness or inputs.steepness, state.fishing_mortality or inputs.fishing_mortality
    survivors, catch_kg = ages.per_recruit(fishing, inputs.first_capture_length_mm)
    spr, crt = float(survivors @ ages.eggs), float(crt_of_steepness(steepness))
    held = float(equilibrium_eggs(spr, crt))
    depletion = state.depletion or inputs.depletion or held
    if depletion <= 0:
        detail = (
            f"A fishing mortality of {fishing:g} leaves {percent(spr)} of unfished spawning per recruit, and a stock "
            f"with a steepness of {steepness:g} dies out under {percent(crt)}. It cannot have been fished so for long: "
            "give its depletion today, or a higher steepness."
        )
        raise InvalidInputsError.at(["states", index, "depletion"] if inputs.states else ["depletion"], detail)
    if spr < 1e-12:
        detail = f"A fishing mortality of {fishing:g} leaves no fish alive to spawn. Check it and today's size limit."
        path: Path = ("states", index) if state.fishing_mortality else ()
        raise InvalidInputsError.at([*path, "fishing_mortality"], detail)
    scale = depletion / spr
    return Stock(
        name, steepness, crt, fishing, depletion, held, scale * survivors, inputs.catch_kg / (scale * catch_kg)
    )
