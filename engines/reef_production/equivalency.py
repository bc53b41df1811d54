"""The habitat-equivalency process."""

import numpy as np

from engines.core.arrays import Floats, Integers
from engines.core.discounting import discount_factors
from engines.core.phrases import percent
from engines.core.process import Outcome, Run, Table
from engines.reef_production.cohort import Cohort, diagnose_cohorts
from engines.reef_production.production import SHOWN_LIFETIME_YEARS
from schemas.core.errors import NoSolutionError
from schemas.reef_production.equivalency import EquivalencyInputs, Injury


class Loss:
    """What one injury takes: at once, and then in each year that the fish would have gone on growing.

    A kill of n fish of age a loses n W_a kg, and n (S_i / S_a) P_i kg at each later age i. Source: ours, with the
    survival and growth of Peterson, Grabowski and Powers 2003.
    """

    def __init__(self, injury: Injury, inputs: EquivalencyInputs) -> None:
        self.injury = injury
        self.direct = injury.loss_kg or 0.0
        self.survivors: Floats = np.zeros(0)
        self.gains: Floats = np.zeros(0)
        if injury.life_history and injury.age:
            cohort = Cohort(injury.life_history, injury.fishing_mortality or 0, injury.first_capture_age or 0)
            killed = injury.number or 0
            self.direct = killed * cohort.weights[injury.age - 1]
            self.survivors = killed * cohort.survival_from(injury.age)[1:]
            self.gains = cohort.weight_gains[injury.age :]
        self.foregone = self.survivors * self.gains
        self.years = injury.year + np.arange(1 + len(self.foregone))
        self.discounts = _worth_in_base_year(inputs, self.years)
        self.debit = self.direct * self.discounts[0] + self.foregone @ self.discounts[1:]


class Credit:
    """What 10 m2 of reef earns in each year y after it is built: P min(y / ramp, 1) (1 - failure)^y kg.

    P is the grown reef's production. Source: Peterson, Grabowski and Powers 2003; the ramp and failure are ours.
    """

    def __init__(self, inputs: EquivalencyInputs, lifetime_years: int) -> None:
        self.reef_ages = np.arange(1, lifetime_years + 1)
        self.years = inputs.build_year + self.reef_ages
        self.ramp = np.minimum(self.reef_ages / max(inputs.ramp_years, 1), 1)
        self.standing = (1.0 - inputs.annual_failure_probability) ** self.reef_ages
        self.production = inputs.production_kg_per_10m2_year * self.ramp * self.standing
        self.discounts = _worth_in_base_year(inputs, self.years)
        self.earned = self.production * self.discounts


def _worth_in_base_year(inputs: EquivalencyInputs, years: Integers) -> Floats:
    return discount_factors(inputs.discount_rate, years - inputs.valuation_year)


def scale(inputs: EquivalencyInputs, run: Run) -> Outcome:
    """Area in m2 = 10 mitigation ratio debit / credit, with both discounted to the base year."""
    losses = [Loss(injury, inputs) for injury in inputs.injuries]
    credit = Credit(inputs, inputs.lifetime_years)
    debit, earned = sum(loss.debit for loss in losses), credit.earned.sum()
    if not credit.earned[0] > 0:
        raise NoSolutionError("Once discounted the reef earns nothing, so no area is enough. Check its production.")
    owed = 10 * inputs.mitigation_ratio * debit
    area = owed / earned

    def lifetimes() -> Table:
        longest = Credit(inputs, max(inputs.lifetime_years, SHOWN_LIFETIME_YEARS))
        return {"lifetime_years": longest.reef_ages, "required_area_m2": owed / longest.earned.cumsum()}

    return Outcome(
        summary={
            "required_area_m2": area,
            "debit_kg": debit,
            "credit_kg_per_10m2": earned,
            "construction_cost": None if inputs.cost_per_m2 is None else area * inputs.cost_per_m2,
            "base_year": inputs.valuation_year,
        },
        tables={
            "injuries": lambda: _injuries(losses),
            "debits": lambda: _debits(losses, inputs),
            "credits": lambda: _credits(credit, area),
            "growth_foregone": lambda: _growth_foregone(losses),
            "lifetimes": lifetimes,
        },
        diagnose=lambda: _diagnose(inputs, run),
    )


def _injuries(losses: list[Loss]) -> Table:
    return [
        {
            "injury": number,
            "species": loss.injury.species,
            "year": loss.injury.year,
            "direct_loss_kg": loss.direct,
            "growth_foregone_kg": loss.foregone.sum(),
            "debit_kg": loss.debit,
        }
        for number, loss in enumerate(losses, 1)
    ]


def _debits(losses: list[Loss], inputs: EquivalencyInputs) -> Table:
    years = np.unique(np.concatenate([loss.years for loss in losses]))
    direct, foregone = np.zeros((2, len(years)))
    for loss in losses:
        rows = np.searchsorted(years, loss.years)
        direct[rows[0]] += loss.direct
        foregone[rows[1:]] += loss.foregone
    discounts = _worth_in_base_year(inputs, years)
    debits = (direct + foregone) * discounts
    return {
        "year": years,
        "direct_loss_kg": direct,
        "growth_foregone_kg": foregone,
        "discount_factor": discounts,
        "debit_kg": debits,
        "cumulative_debit_kg": debits.cumsum(),
    }


def _credits(credit: Credit, area: float) -> Table:
    return {
        "year": credit.years,
        "ramp_share": credit.ramp,
        "standing_probability": credit.standing,
        "production_kg_per_10m2_year": credit.production,
        "discount_factor": credit.discounts,
        "credit_kg_per_10m2": credit.earned,
        "cumulative_credit_kg": area / 10 * credit.earned.cumsum(),
    }


def _growth_foregone(losses: list[Loss]) -> Table:
    discounts = np.concatenate([loss.discounts[1:] for loss in losses])
    return {
        "injury": np.repeat(np.arange(1, len(losses) + 1), [len(loss.foregone) for loss in losses]),
        "age": np.concatenate([(loss.injury.age or 0) + loss.years[1:] - loss.injury.year for loss in losses]),
        "year": np.concatenate([loss.years[1:] for loss in losses]),
        "survivors": np.concatenate([loss.survivors for loss in losses]),
        "weight_gain_kg": np.concatenate([loss.gains for loss in losses]),
        "discount_factor": discounts,
        "debit_kg": np.concatenate([loss.foregone for loss in losses]) * discounts,
    }


def _diagnose(inputs: EquivalencyInputs, run: Run) -> None:
    injuries = enumerate(inputs.injuries)
    diagnose_cohorts({("injuries", index): (f"injury {index + 1}", injury) for index, injury in injuries}, run)
    if inputs.build_year < inputs.first_injury_year:
        run.warn(
            "built_before_injury",
            f"The reef is built in {inputs.build_year}, before the first injury in {inputs.first_injury_year}, and "
            "is credited with all that it produces from then.",
            ["/build_year"],
        )
    if inputs.ramp_years > inputs.lifetime_years:
        message = f"The reef's {inputs.lifetime_years} years end before it is fully grown."
        run.warn("never_full_production", message, ["/ramp_years", "/lifetime_years"])
    if inputs.mitigation_ratio < 1:
        message = f"This area makes up only {percent(inputs.mitigation_ratio)} of the loss."
        run.warn("under_compensates", message, ["/mitigation_ratio"])
