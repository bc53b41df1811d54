"""The inputs of restoration-appraisal."""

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
from schemas.leslie.fit import LeslieFitInputs
from schemas.leslie.matrices import ByAge, Fertility, HorizonYears, Survival, require_one_per_age

MAIN_STOCK = "stock"

NaturalMortality = Annotated[float, about("Instantaneous natural mortality, M.", "1/year", gt=0, le=20)]
ReleasedPerKept = Annotated[float, about("Fish that anglers release for each one kept.", "1", ge=0, le=1000)]


class Stock(Model):
    """The declining stock: either an assessment to fit, or its rates and numbers."""

    assessment: Annotated[
        LeslieFitInputs | None, about("Numbers at age to fit rates to. The projection starts from the last year.")
    ] = None
    natural_mortality: NaturalMortality
    survival: Annotated[
        Survival,
        about(
            "In place of an assessment: the share of each age that lives a year; 0 last, but for a plus group.",
            "fraction",
            role="subject",
            advanced=True,
        ),
    ] = None
    fertility: Annotated[
        Fertility,
        about(
            "With survival: recruits next year for each fish of each age.",
            "recruits/fish",
            role="subject",
            advanced=True,
        ),
    ] = None
    numbers: Annotated[
        ByAge | None, about("With survival: today's numbers at each age.", "fish", role="subject", advanced=True)
    ] = None
    recruits_per_km2: Annotated[
        Amount | None,
        about(
            "Recruits that new reef adds each year. Without it, no reef is appraised.",
            "fish/km2",
            label="Reef recruits",
        ),
    ] = None
    price_per_fish: Annotated[
        Amount | None, about("Dockside price of one fish. Without it, no catch is valued.", "money/fish")
    ] = None
    commercial_share: Annotated[
        Fraction | None, about("Commercial part of the catch; needed with a price.", "fraction")
    ] = None
    released_per_kept: ReleasedPerKept = 0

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


class OtherSpecies(Model):
    """A species that gains from the reef, but whose own dynamics are not modelled."""

    natural_mortality: NaturalMortality
    recruits_per_km2: Annotated[
        Amount, about("Recruits that new reef adds each year.", "fish/km2", label="Reef recruits")
    ]
    price_per_fish: Annotated[Amount, about("Dockside price of one fish.", "money/fish")]
    commercial_share: Annotated[Fraction, about("Commercial part of the catch.", "fraction")]
    released_per_kept: ReleasedPerKept = 0
    recruitment_age: Annotated[Whole, about("Age at which it enters the fishery.", "years", ge=0, le=100)]
    exploitation_rate: Annotated[Fraction, about("Share caught of those that reach that age.", "fraction")]


class AppraisalInputs(Inputs):
    stock: Annotated[Stock, about("The stock whose decline is to be stopped.")]
    other_species: Annotated[
        dict[Name, OtherSpecies], about("Other species that the reef adds, by name.", max_length=200)
    ] = {}
    angler_value_per_fish: Annotated[
        Amount | None,
        about("What catching one is worth to an angler; needed if anglers take a priced catch.", "money/fish"),
    ] = None
    cost_per_km2: Annotated[
        Amount | None, about("Cost of building reef; needed to value one.", "money/km2", label="Cost of reef")
    ] = None
    area_km2: Annotated[
        float | None,
        about(
            "Reef to build; by default the area that stops the decline.",
            "km2",
            label="Reef to build",
            role="dial",
            ge=0,
            le=1e9,
        ),
    ] = None
    build_years: Annotated[
        Whole, about("Years of building; 0 is at once.", "years", role="dial", advanced=True, ge=0, le=1000)
    ] = 0
    phase_in_years: Annotated[
        Whole,
        about(
            "Years over which the fishing cut comes in; 0 is at once.",
            "years",
            role="dial",
            advanced=True,
            ge=0,
            le=1000,
        ),
    ] = 0
    discount_rate: DiscountRate = 0.03
    horizon_years: HorizonYears = 30
    catch_baseline: Annotated[
        Literal["cohort", "observed"],
        about(
            "The catch that the reef must hold: that of today's recruits followed through life, or today's.",
            role="dial",
            advanced=True,
        ),
    ] = "cohort"
    wait_for_recruitment: Annotated[
        bool,
        about(
            "Count other species only once the reef's first recruits are old enough to catch.",
            role="dial",
            advanced=True,
        ),
    ] = True

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        refuse_reserved(self.other_species, MAIN_STOCK, "other_species")
        if self.build_years > self.horizon_years:
            raise RefusalError(f"Building must end within the {self.horizon_years} years valued.", "build_years")
        if self.area_km2 is not None and self.stock.recruits_per_km2 is None:
            detail = "This is required with an area of reef: the recruits that each km² adds."
            raise RefusalError(detail, "stock", "recruits_per_km2")
        if self.stock.price_per_fish is not None:
            self._require_prices()
        return self

    def _require_prices(self) -> None:
        """Values that left out the anglers or the reef's cost would rank the strategies wrongly."""
        otherwise = "To find only what stops the decline, leave out the stock's price."
        if self.stock.commercial_share is None:
            raise RefusalError(f"This is required to value the catch. {otherwise}", "stock", "commercial_share")
        shares = [self.stock.commercial_share, *(each.commercial_share for each in self.other_species.values())]
        if self.angler_value_per_fish is None and min(shares) < 1:
            detail = f"This is required to value the anglers' share of the catch. {otherwise}"
            raise RefusalError(detail, "angler_value_per_fish")
        if self.cost_per_km2 is None and self.stock.recruits_per_km2 is not None:
            raise RefusalError(f"This is required to value a reef. {otherwise}", "cost_per_km2")
