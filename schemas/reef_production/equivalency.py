"""Inputs and result of habitat-equivalency."""

from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import model_validator

from schemas.biology.life_history import MAX_AGE, LifeHistoryInput
from schemas.core.fields import Amount, DiscountRate, Inputs, Model, Name, RefusalError, Whole, Year, about
from schemas.core.results import Result
from schemas.reef_production.production import MAX_LIFETIME_YEARS, Age, LifetimeYears, require_age

FURTHEST_YEARS = 300
MAX_WORKING_ROWS = 300_000
KILL_FIELDS = ("number", "age", "life_history", "fishing_mortality", "first_capture_age")

LedgerYear = Annotated[int, about("Year.", "year")]
DiscountFactor = Annotated[float, about("What a kilogram in that year is worth in the base year.", "1")]
InjuryNumber = Annotated[int, about("Place in the list of injuries, from 1.", "1")]
DirectLoss = Annotated[float, about("Weight killed, or the loss as given.", "kg")]
Debit = Annotated[float, about("The loss, valued in the base year.", "kg")]


class Injury(Model):
    """A loss in kilograms, or a kill of fish of one species and age."""

    year: Annotated[Year, about("Year of the injury.", "year")]
    species: Annotated[
        Name | None, about("What was lost. For a kill with no life_history, a species from /species.")
    ] = None
    loss_kg: Annotated[Amount | None, about("The whole loss, any growth foregone included.", "kg")] = None
    number: Annotated[Amount | None, about("Fish killed, in place of loss_kg.", "fish")] = None
    age: Annotated[Whole | None, about("Their age; the young of the year count as 1.", "years", ge=1, le=MAX_AGE)] = (
        None
    )
    life_history: Annotated[
        LifeHistoryInput | None,
        about("A species id from /species, or their growth, weight and lifespan."),
    ] = None
    fishing_mortality: Annotated[
        float | None, about("Instantaneous fishing mortality, F; by default 0.", "1/year", ge=0, le=20)
    ] = None
    first_capture_age: Annotated[
        float | None, about("Age from which fish are caught; by default 0.", "years", ge=0, le=MAX_AGE)
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _finds_a_named_species(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("loss_kg") is None and given.get("life_history") is None:
            return {**given, "life_history": given.get("species")}
        return given

    @model_validator(mode="after")
    def _is_a_loss_or_a_kill(self) -> Self:
        given = [name for name in KILL_FIELDS if getattr(self, name) is not None]
        if self.loss_kg is not None and given:
            raise RefusalError(f"Give loss_kg or a kill, not both: {', '.join(given)} would go unused.", given[0])
        if self.loss_kg is None and (lacking := [name for name in KILL_FIELDS[:3] if name not in given]):
            detail = "Give loss_kg, or else the number, age and life_history of the fish killed."
            raise RefusalError(detail, lacking[0] if given else "loss_kg")
        if self.life_history and self.age:
            require_age(self.life_history, self.age, "age")
        return self


class EquivalencyInputs(Inputs):
    injuries: Annotated[
        list[Injury], about("What was lost, and when.", file="table", role="subject", min_length=1, max_length=10_000)
    ]
    production_kg_per_10m2_year: Annotated[
        float,
        about(
            "Yearly production of grown reef, as reef-production gives it.",
            "kg/10m2/year",
            label="Production of the reef",
            gt=0,
            le=1e18,
        ),
    ]
    build_year: Annotated[Year, about("Year in which the reef is built; it produces from the next.", "year")]
    base_year: Annotated[
        Year | None,
        about("Year in which losses and gains are valued; by default the first injury's.", "year", advanced=True),
    ] = None
    lifetime_years: LifetimeYears = 30
    ramp_years: Annotated[
        float,
        about(
            "Years that the reef takes to reach full production.",
            "years",
            label="Years to full production",
            role="dial",
            ge=0,
            le=MAX_LIFETIME_YEARS,
        ),
    ] = 1
    annual_failure_probability: Annotated[
        float, about("Chance each year that the reef is lost for good.", "fraction", role="dial", ge=0, lt=1)
    ] = 0
    mitigation_ratio: Annotated[
        float, about("Multiplies the area, as a margin for doubt.", "1", role="dial", gt=0, le=1000)
    ] = 1
    discount_rate: DiscountRate = 0.03
    cost_per_m2: Annotated[Amount | None, about("Cost of building reef.", "money/m2", label="Cost of reef")] = None

    @cached_property
    def first_injury_year(self) -> int:
        return min(injury.year for injury in self.injuries)

    @property
    def valuation_year(self) -> int:
        return self.first_injury_year if self.base_year is None else self.base_year

    @model_validator(mode="after")
    def _is_within_reach(self) -> Self:
        self._require_near(self.build_year, "build_year")
        for index, injury in enumerate(self.injuries):
            self._require_near(injury.year, "injuries", index, "year")
        rows = sum(int(kill.life_history.max_age) - (kill.age or 0) for kill in self.injuries if kill.life_history)
        if rows > MAX_WORKING_ROWS:
            detail = f"The kills have {rows:,} years of growth between them; the limit is {MAX_WORKING_ROWS:,}."
            raise RefusalError(f"{detail} Add up those of one species, age and year.", "injuries")
        return self

    def _require_near(self, year: int, *path: str | int) -> None:
        if abs(year - self.valuation_year) > FURTHEST_YEARS:
            detail = f"Give a year within {FURTHEST_YEARS} years of the base year, {self.valuation_year}, not {year}."
            raise RefusalError(detail, *path)


class EquivalencySummary(Model):
    required_area_m2: Annotated[
        float, about("Reef that makes up the loss, times the mitigation ratio.", "m2", label="Reef required")
    ]
    debit_kg: Annotated[float, about("All losses, valued in the base year.", "kg", label="Discounted loss")]
    credit_kg_per_10m2: Annotated[
        float,
        about(
            "The reef's lifetime production, valued in the base year.", "kg/10m2", label="Reef's discounted production"
        ),
    ]
    construction_cost: Annotated[
        float | None, about("Cost of the required reef, if a cost is given; not discounted.", "money")
    ]
    base_year: Annotated[int | None, about("Year in which losses and gains are valued.", "year")] = None


class InjuryDebit(Model):
    injury: InjuryNumber
    species: Annotated[str | None, about("What was lost, if it is named.")]
    year: LedgerYear
    direct_loss_kg: DirectLoss
    growth_foregone_kg: Annotated[float, about("Growth that the fish would have made, not discounted.", "kg")]
    debit_kg: Debit


class DebitYear(Model):
    year: LedgerYear
    direct_loss_kg: DirectLoss
    growth_foregone_kg: Annotated[float, about("Growth that fish killed earlier would have made this year.", "kg")]
    discount_factor: DiscountFactor
    debit_kg: Debit
    cumulative_debit_kg: Annotated[float, about("Debit up to this year.", "kg")]


class CreditYear(Model):
    year: LedgerYear
    ramp_share: Annotated[float, about("Share of full production reached.", "fraction")]
    standing_probability: Annotated[float, about("Chance that the reef still stands.", "fraction")]
    production_kg_per_10m2_year: Annotated[float, about("Production to expect.", "kg/10m2/year")]
    discount_factor: DiscountFactor
    credit_kg_per_10m2: Annotated[float, about("That production, valued in the base year.", "kg/10m2")]
    cumulative_credit_kg: Annotated[float, about("Credit of the required area up to this year.", "kg")]


class ForegoneAge(Model):
    injury: InjuryNumber
    age: Age
    year: LedgerYear
    survivors: Annotated[float, about("Fish that would have lived to this age.", "fish")]
    weight_gain_kg: Annotated[float, about("Weight that each would have gained in the year.", "kg")]
    discount_factor: DiscountFactor
    debit_kg: Debit


class AreaAtLifetime(Model):
    lifetime_years: Annotated[int, about("Years for which the reef produces.", "years")]
    required_area_m2: Annotated[float, about("Reef required if it lasts that long.", "m2")]


class EquivalencyTables(Model):
    injuries: Annotated[list[InjuryDebit], about("The debit of each injury.")]
    debits: Annotated[list[DebitYear], about("The ledger of losses, by year.")]
    credits: Annotated[list[CreditYear], about("The ledger of the reef's production, by year.")]
    growth_foregone: Annotated[list[ForegoneAge], about("The working for each kill, age by age.")]
    lifetimes: Annotated[list[AreaAtLifetime], about("Area against the reef's lifetime.")]


class EquivalencyResult(Result):
    summary: EquivalencySummary
    tables: EquivalencyTables
