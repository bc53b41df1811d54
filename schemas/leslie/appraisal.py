"""Inputs and result of restoration-appraisal."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from schemas.core.fields import (
    Amount,
    DiscountRate,
    Fraction,
    Inputs,
    Model,
    Name,
    RefusalError,
    Whole,
    about,
    refuse_reserved,
)
from schemas.core.results import Result
from schemas.leslie.matrices import (
    ByAge,
    Fertility,
    GrowthRate,
    HorizonYears,
    LeslieFitInputs,
    Survival,
    require_one_per_age,
)

MAIN_STOCK = "stock"

Strategy = Annotated[Literal["restoration", "fishing_cut", "inaction"], about("The decision.")]


class FishedSpecies(Model):
    natural_mortality: Annotated[float, about("Instantaneous natural mortality, M.", "1/year", gt=0, le=20)]
    recruits_per_km2: Annotated[Amount, about("Recruits that new reef adds each year.", "fish/km2")]
    price_per_fish: Annotated[Amount, about("Dockside price of one fish.", "money/fish")]
    commercial_share: Annotated[Fraction, about("Commercial part of the catch.", "fraction")]
    released_per_kept: Annotated[float, about("Fish that anglers release for each one kept.", "1", ge=0, le=1000)]


class Stock(FishedSpecies):
    """The declining stock: either an assessment to fit, or its rates and numbers."""

    assessment: Annotated[
        LeslieFitInputs | None, about("Inputs of leslie-fit. The projection starts from its last year.")
    ] = None
    survival: Survival = None
    fertility: Fertility = None
    numbers: Annotated[ByAge | None, about("Today's numbers at each age.", "fish")] = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.assessment is not None:
            if (self.survival, self.fertility, self.numbers) != (None, None, None):
                raise RefusalError(
                    "Give an assessment or survival, fertility and numbers, not both; null removes a preset's.",
                    "assessment",
                )
            last = len(self.assessment.numbers_at_age) - 1
            _require_recruits(self.assessment.numbers_at_age[last], "assessment", "numbers_at_age", last)
        elif self.survival is None:
            raise RefusalError("Give an assessment, or else survival, fertility and numbers.", "assessment")
        else:
            require_one_per_age(self, len(self.survival), "fertility", "numbers")
            _require_recruits(self.numbers or [], "numbers")
            if self.survival[-1] == 1:
                detail = "A plus group's survival must be under 1, or its fish never die."
                raise RefusalError(detail, "survival", len(self.survival) - 1)
        return self


def _require_recruits(numbers: list[float], *path: str | int) -> None:
    if numbers[0] == 0:
        raise RefusalError("The first age needs fish: the reef's recruits are weighed against them.", *path, 0)


class OtherSpecies(FishedSpecies):
    """A species that gains from the reef, but whose own dynamics are not modelled."""

    recruitment_age: Annotated[Whole, about("Age at which it enters the fishery.", "years", ge=0, le=100)]
    exploitation_rate: Annotated[Fraction, about("Share caught of those that reach that age.", "fraction")]


class AppraisalInputs(Inputs):
    stock: Annotated[Stock, about("The stock whose decline is to be stopped.")]
    other_species: Annotated[
        dict[Name, OtherSpecies], about("Other species that the reef adds, by name.", max_length=200)
    ] = {}
    angler_value_per_fish: Annotated[Amount, about("What catching one is worth to an angler.", "money/fish")]
    cost_per_km2: Annotated[Amount, about("Cost of building reef.", "money/km2")]
    area_km2: Annotated[
        float | None, about("Reef to build; by default the area that stops the decline.", "km2", ge=0, le=1e9)
    ] = None
    build_years: Annotated[Whole, about("Years of building; 0 is at once.", "years", ge=0, le=1000)] = 0
    phase_in_years: Annotated[
        Whole, about("Years over which the fishing cut comes in; 0 is at once.", "years", ge=0, le=1000)
    ] = 0
    discount_rate: DiscountRate = 0.03
    horizon_years: HorizonYears = 30
    catch_baseline: Annotated[
        Literal["cohort", "observed"],
        about("The catch that the reef must hold: that of today's recruits followed through life, or today's."),
    ] = "cohort"
    wait_for_recruitment: Annotated[
        bool, about("Count other species only once the reef's first recruits are old enough to catch.")
    ] = True

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        refuse_reserved(self.other_species, MAIN_STOCK, "other_species")
        if self.build_years > self.horizon_years:
            raise RefusalError(f"Building must end within the {self.horizon_years} years valued.", "build_years")
        return self


class AppraisalSummary(Model):
    growth_rate: GrowthRate
    reef_area_km2: Annotated[float | None, about("Reef appraised: as given, or as required.", "km2")]
    required_area_km2: Annotated[float | None, about("Reef that stops the decline.", "km2")]
    fishing_cut: Annotated[float | None, about("Cut in fishing that stops the decline.", "fraction")]
    restoration_cost: Annotated[float | None, about("Present cost of the reef.", "money")]
    npv_restoration: Annotated[float | None, about("Present value with the reef, net of its cost.", "money")]
    npv_fishing_cut: Annotated[float | None, about("Present value with the cut.", "money")]
    npv_inaction: Annotated[float, about("Present value of doing nothing.", "money")]
    best_strategy: Annotated[Strategy, about("Greatest present value; on a tie, the one that does least.")]


class SpeciesValue(Model):
    strategy: Strategy
    species: Annotated[str, about("Species; `stock` is the main one.")]
    commercial: Annotated[float, about("Present value of the commercial catch.", "money")]
    recreational: Annotated[float, about("Present value of the recreational catch.", "money")]
    benefit_share: Annotated[float, about("The species' share of the strategy's benefits.", "fraction")]


class StrategyYear(Model):
    strategy: Strategy
    year: Annotated[int, about("Years from now.", "year")]
    population: Annotated[float, about("Numbers of the main stock.", "fish")]
    catch: Annotated[float, about("Catch of the main stock.", "fish")]


class GrowthAtArea(Model):
    area_km2: Annotated[float, about("Reef built.", "km2")]
    growth_rate: GrowthRate


class GrowthAtCut(Model):
    fishing_cut: Annotated[float, about("Cut in fishing mortality.", "fraction")]
    growth_rate: GrowthRate


class AppraisalTables(Model):
    values: Annotated[list[SpeciesValue], about("Benefits by strategy and species, before the reef's cost.")]
    growth_by_area: Annotated[list[GrowthAtArea], about("Growth rate against reef area.")]
    growth_by_cut: Annotated[list[GrowthAtCut], about("Growth rate against the cut in fishing.")]
    years: Annotated[list[StrategyYear], about("Population and catch year by year.")]


class AppraisalResult(Result):
    summary: AppraisalSummary
    tables: AppraisalTables
