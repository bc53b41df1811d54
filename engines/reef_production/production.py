"""The reef-production process."""

import numpy as np

from engines.biology.life_history import length_mm
from engines.core.arrays import Floats
from engines.core.discounting import discount_factors
from engines.core.process import Outcome, Run, Table
from engines.reef_production.cohort import Cohort, diagnose_growth_of
from schemas.reef_production.production import EnhancedSpecies, ReefProductionInputs

SHOWN_LIFETIME_YEARS = 100


class Working:
    """One species' production, age by age: exclusivity N_i P_i, in kg per 10 m2 a year.

    For a species that leaves the reef, each term is discounted by (1 + r)^-i.
    Source: Peterson, Grabowski and Powers 2003, appendix 1.
    """

    def __init__(self, species: EnhancedSpecies, discount_rate: float) -> None:
        self.species = species
        if species.life_history is None:
            self.ages, self.numbers = np.array([1]), np.array([species.density_per_10m2], float)
            self.weights = self.gains = np.array([(species.annual_weight_g or 0) / 1000])
            self.survivorship = np.array([np.nan])
        else:
            cohort = Cohort(species.life_history, species.fishing_mortality, species.first_capture_age)
            self.ages, self.numbers = cohort.ages, cohort.numbers(species.density_per_10m2, species.counted_ages)
            self.weights, self.gains = cohort.weights, cohort.weight_gains
            self.survivorship = np.exp(cohort.log_survivorship)
        self.discounts = discount_factors(discount_rate if species.leaves_reef else 0, self.ages)
        self.production = species.reef_exclusivity * self.numbers * self.gains * self.discounts

    def columns(self) -> dict[str, Floats]:
        life = self.species.life_history
        return {
            "age": self.ages,
            "survivorship": self.survivorship,
            "density_per_10m2": self.numbers,
            "length_mm": length_mm(life, self.ages, life.linf_type) if life else np.array([np.nan]),
            "weight_kg": self.weights,
            "weight_gain_kg": self.gains,
            "discount_factor": self.discounts,
            "production_kg_per_10m2_year": self.production,
        }


def produce(inputs: ReefProductionInputs, run: Run) -> Outcome:
    workings = {name: Working(species, inputs.discount_rate) for name, species in inputs.species.items()}
    by_species = np.array([working.production.sum() for working in workings.values()])
    yearly = by_species.sum()
    lifetimes = np.arange(1, max(inputs.lifetime_years, SHOWN_LIFETIME_YEARS) + 1)
    credits = yearly * discount_factors(inputs.discount_rate, lifetimes).cumsum()
    lifetime = credits[inputs.lifetime_years - 1]
    plots = np.nan if inputs.area_m2 is None else inputs.area_m2 / 10

    def species() -> Table:
        return {
            "species": list(workings),
            "production_kg_per_10m2_year": by_species,
            "production_share": by_species / (yearly or 1),
            "density_per_10m2": [species.density_per_10m2 for species in inputs.species.values()],
            "reef_exclusivity": [species.reef_exclusivity for species in inputs.species.values()],
        }

    return Outcome(
        summary={
            "production_kg_per_10m2_year": yearly,
            "lifetime_production_kg_per_10m2": lifetime,
            "production_kg_per_year": yearly * plots,
            "lifetime_production_kg": lifetime * plots,
        },
        tables={
            "species": species,
            "ages": lambda: _ages(workings),
            "lifetimes": lambda: {"lifetime_years": lifetimes, "lifetime_production_kg_per_10m2": credits},
        },
        diagnose=lambda: diagnose_growth_of(inputs.species, run),
    )


def _ages(workings: dict[str, Working]) -> Table:
    parts = [working.columns() for working in workings.values()]
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return {"species": [name for name, working in workings.items() for _ in working.ages], **columns}
