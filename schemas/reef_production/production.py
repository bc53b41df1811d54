"""Inputs and result of reef-production."""

from typing import Annotated, Self

from pydantic import model_validator

from schemas.biology.life_history import MAX_AGE, LifeHistory, LifeHistoryInput
from schemas.core.fields import Amount, DiscountRate, Fraction, Inputs, Model, Name, RefusalError, Whole, about
from schemas.core.results import Result

MAX_SPECIES = 1000
MAX_LIFETIME_YEARS = 1000

LifetimeYears = Annotated[
    Whole,
    about(
        "Years for which the reef produces.",
        "years",
        label="Lifetime of the reef",
        role="dial",
        ge=1,
        le=MAX_LIFETIME_YEARS,
    ),
]
Density = Annotated[Amount, about("Fish on the reef minus fish off it.", "fish/10m2", label="Fish added")]
ReefExclusivity = Annotated[Fraction, about("Share of its growth that it owes to the reef.", "fraction")]
Production = Annotated[float, about("Yearly production that the reef adds.", "kg/10m2/year", label="Yearly production")]
SpeciesName = Annotated[str, about("Species.")]
Age = Annotated[int, about("Age at the end of the year of growth.", "years")]


def require_age(life_history: LifeHistory, age: int, *path: str) -> None:
    if age > life_history.max_age:
        raise RefusalError(f"Age {age} is past the life history's max_age, {life_history.max_age:g}.", *path)


class Growth(Model):
    """How a species grows and dies: within one year, or by its life history."""

    annual_weight_g: Annotated[
        float | None, about("Weight of a species that lives one year, in place of a life history.", "g", gt=0, le=1e7)
    ] = None
    life_history: Annotated[
        LifeHistoryInput | None, about("A species id from /species, or the species' growth, weight and lifespan.")
    ] = None
    fishing_mortality: Annotated[float, about("Instantaneous fishing mortality, F.", "1/year", ge=0, le=20)] = 0
    first_capture_age: Annotated[float, about("Age from which fish are caught.", "years", ge=0, le=MAX_AGE)] = 0
    counted_ages: Annotated[
        Whole, about("How many ages, from the youngest, the density counts.", "years", advanced=True, ge=1, le=MAX_AGE)
    ] = 1
    leaves_reef: Annotated[
        bool, about("Whether it grows up elsewhere, so that its later growth is discounted.", advanced=True)
    ] = False

    @model_validator(mode="after")
    def _grows_one_way(self) -> Self:
        if self.life_history is None:
            for name in ("fishing_mortality", "first_capture_age", "counted_ages", "leaves_reef"):
                if getattr(self, name) != Growth.model_fields[name].default:
                    raise RefusalError("This applies only with a life_history; null removes a preset's.", name)
        elif self.annual_weight_g is not None:
            detail = "Give annual_weight_g or life_history, not both; null removes a preset's."
            raise RefusalError(detail, "annual_weight_g")
        elif self.life_history.max_age < 1:
            raise RefusalError("For a species that lives under a year, give annual_weight_g instead.", "life_history")
        else:
            require_age(self.life_history, self.counted_ages, "counted_ages")
        return self

    @property
    def is_known(self) -> bool:
        return self.life_history is not None or self.annual_weight_g is not None


class EnhancedSpecies(Growth):
    """A species of which the reef holds more than bare bottom does."""

    density_per_10m2: Density
    reef_exclusivity: ReefExclusivity = 1

    @model_validator(mode="after")
    def _grows(self) -> Self:
        if not self.is_known:
            raise RefusalError("Give a life_history, or annual_weight_g if it lives one year.", "life_history")
        return self


class ReefProductionInputs(Inputs):
    species: Annotated[
        dict[Name, EnhancedSpecies],
        about(
            "The species that the reef adds, by name, as reef-survey gives them.",
            role="subject",
            min_length=1,
            max_length=MAX_SPECIES,
        ),
    ]
    lifetime_years: LifetimeYears = 30
    discount_rate: DiscountRate = 0.03
    area_m2: Annotated[
        float | None,
        about("Area of a reef to give totals for.", "m2", label="Area of reef", role="dial", ge=0, le=1e15),
    ] = None


class ReefProductionSummary(Model):
    production_kg_per_10m2_year: Production
    lifetime_production_kg_per_10m2: Annotated[
        float, about("Discounted production over the reef's lifetime.", "kg/10m2", label="Lifetime production")
    ]
    production_kg_per_year: Annotated[
        float | None,
        about("Yearly production of the given area.", "kg/year", label="Whole reef's yearly production"),
    ]
    lifetime_production_kg: Annotated[
        float | None,
        about("Discounted lifetime production of the given area.", "kg", label="Whole reef's lifetime production"),
    ]


class SpeciesProduction(Model):
    species: SpeciesName
    production_kg_per_10m2_year: Production
    production_share: Annotated[float, about("Its share of the reef's production.", "fraction")]
    density_per_10m2: Density
    reef_exclusivity: ReefExclusivity


class AgeProduction(Model):
    species: SpeciesName
    age: Age
    survivorship: Annotated[float | None, about("Share that lives to this age, S; null for an annual.", "fraction")]
    density_per_10m2: Annotated[float, about("Added fish of this age, N.", "fish/10m2")]
    length_mm: Annotated[float | None, about("Length on the growth curve, L; null for an annual.", "mm")]
    weight_kg: Annotated[float, about("Weight of one fish, W.", "kg")]
    weight_gain_kg: Annotated[float, about("Weight that it gained in the year, P.", "kg")]
    discount_factor: Annotated[float, about("1, unless the species leaves the reef.", "1")]
    production_kg_per_10m2_year: Annotated[
        float, about("N x P x the discount factor x the species' reef_exclusivity.", "kg/10m2/year")
    ]


class LifetimeCredit(Model):
    lifetime_years: Annotated[int, about("Years for which the reef produces.", "years")]
    lifetime_production_kg_per_10m2: Annotated[float, about("Discounted production over that time.", "kg/10m2")]


class ReefProductionTables(Model):
    species: Annotated[list[SpeciesProduction], about("Production by species.")]
    ages: Annotated[list[AgeProduction], about("The working, age by age.")]
    lifetimes: Annotated[list[LifetimeCredit], about("Credit against the reef's lifetime.")]


class ReefProductionResult(Result):
    summary: ReefProductionSummary
    tables: ReefProductionTables
