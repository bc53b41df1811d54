"""What both processes are told: the stock today, the doubt about it, its gear, its money and the goal."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from schemas.biology.life_history import MatureLifeHistoryInput
from schemas.biology.species import LengthType
from schemas.core.fields import Amount, DiscountRate, Fraction, Inputs, Model, Name, RefusalError, Seed, Whole, about
from schemas.fleets.economics import Market
from schemas.plans.plan import MAX_YEARS, Length

MAX_RUNS = 100_000
MAX_STATES = 50

Fishing = Annotated[float, Field(ge=1e-6, le=20)]
Steepness = Annotated[float, Field(gt=0.2, le=1)]
Depletion = Annotated[float, Field(ge=1e-6, le=1)]
Runs = Annotated[Whole, Field(ge=1, le=MAX_RUNS)]
Years = Annotated[Whole, Field(ge=1, le=MAX_YEARS)]


class State(Model):
    """One guess at the stock. What it leaves out is as given for today."""

    name: Annotated[Name | None, about("What to call it; by default its number.")] = None
    weight: Annotated[float, about("How likely it is; the weights are scaled to sum to 1.", "1", ge=0, le=1e6)] = 1
    steepness: Annotated[Steepness | None, about("Its own steepness.", "fraction")] = None
    fishing_mortality: Annotated[Fishing | None, about("Its own fishing mortality today.", "1/year")] = None
    depletion: Annotated[Depletion | None, about("Its own spawning biomass today, over unfished.", "fraction")] = None


class Reef(Model):
    """What a square kilometre of nursery reef adds and costs."""

    recruits_per_km2: Annotated[
        Amount, about("Fish of age 0 that it adds each year, at today's stock.", "fish/km2", label="Recruits added")
    ]
    cost_per_km2: Annotated[Amount, about("Cost of building it.", "money/km2", label="Cost")]
    other_value_per_km2: Annotated[
        Amount, about("Its worth each year from other species and services.", "money/km2", label="Other value")
    ] = 0
    build_years: Annotated[
        Whole,
        about("Years over which it is built and paid for; 0 is at once.", "years", role="dial", ge=0, le=MAX_YEARS),
    ] = 0
    annual_failure_probability: Annotated[Fraction, about("Share of the reef that is lost each year.", "fraction")] = 0


class FisheryInputs(Inputs):
    life_history: MatureLifeHistoryInput
    fishing_mortality: Annotated[
        Fishing,
        about(
            "Today's instantaneous F on fully caught fish, as mean-length-mortality or length-spr gives it.",
            "1/year",
            label="Fishing mortality today",
        ),
    ]
    first_capture_length_mm: Annotated[Length, about("Today's size limit.", "mm", label="Size limit today")]
    catch_kg: Annotated[
        float,
        about(
            "Today's yearly catch by all sectors. It sets the stock's size.",
            "kg",
            label="Catch today",
            ge=1e-3,
            le=1e13,
        ),
    ]
    steepness: Annotated[
        Steepness, about("Share of unfished recruitment that a fifth of the unfished spawners produce.", "fraction")
    ]
    depletion: Annotated[
        Depletion | None,
        about(
            "Spawning biomass today over unfished; by default where today's fishing holds it.",
            "fraction",
            label="Depletion today",
        ),
    ] = None
    length_type: Annotated[
        LengthType, about("The type of the lengths in these inputs and in the result.", advanced=True)
    ] = "fork"

    target_depletion: Annotated[
        Fraction, about("Spawning biomass to rebuild to, over unfished.", "fraction", label="Target stock", role="dial")
    ] = 0.4
    rebuild_years: Annotated[
        Years, about("Years allowed for reaching the target.", "years", label="Years to rebuild", role="dial")
    ] = 10
    min_probability: Annotated[
        Fraction,
        about(
            "Least chance of being at the target, both then and at the horizon.",
            "fraction",
            label="Chance required",
            role="dial",
        ),
    ] = 0.5
    min_catch_share: Annotated[
        Fraction,
        about("Least mean catch in any year, over today's.", "fraction", label="Floor on the catch", role="dial"),
    ] = 0
    budget: Annotated[Amount | None, about("Most that reef may cost, undiscounted; by default any sum.", "money")] = (
        None
    )

    market: Annotated[
        Market | None,
        about("How price answers to landings, as demand-fit gives it. With no money at all, value is the catch in kg."),
    ] = None
    commercial_share: Annotated[Fraction, about("Commercial part of the catch.", "fraction")] = 1
    fishing_cost: Annotated[
        Amount, about("Cost of a year's fishing at today's effort, as management-surface gives it.", "money")
    ] = 0
    angler_value_per_kg: Annotated[
        Amount, about("Worth of the catch that is not sold.", "money/kg", label="Value to anglers")
    ] = 0
    discount_rate: DiscountRate = 0.03
    horizon_years: Annotated[Years, about("Years that are run and valued.", "years", label="Horizon", role="dial")] = 30
    reef: Annotated[Reef | None, about("What reef adds and costs. Required if any is to be built.")] = None

    gear_length_mm: Annotated[
        Length | None,
        about("Smallest fish that the gear takes; by default today's size limit.", "mm", label="Smallest fish hooked"),
    ] = None
    release_mortality: Annotated[Fraction, about("Share of released fish that die.", "fraction")] = 0
    length_cv: Annotated[
        float,
        about(
            "Coefficient of variation of length at age.",
            "fraction",
            label="Spread of length",
            advanced=True,
            ge=0,
            le=1,
        ),
    ] = 0.1

    states: Annotated[
        list[State],
        about(
            "Rival guesses at the stock; by default only the one above.",
            label="States of the stock",
            max_length=MAX_STATES,
        ),
    ] = []
    recruitment_sd: Annotated[
        float,
        about(
            "Standard deviation of the logarithm of recruitment; 0 makes all years alike.",
            "1",
            label="Variation in recruitment",
            ge=0,
            le=2,
        ),
    ] = 0.6
    recruitment_autocorrelation: Annotated[
        float, about("How far good and bad years come in runs.", "1", advanced=True, ge=-0.99, le=0.99)
    ] = 0
    assessment_cv: Annotated[
        float,
        about(
            "Coefficient of variation of the stock that a control rule sees.",
            "fraction",
            label="Assessment error",
            advanced=True,
            ge=0,
            le=2,
        ),
    ] = 0
    runs: Annotated[Runs, about("Sequences of good and bad years to try.", "runs", role="dial", advanced=True)] = 200
    seed: Seed = 0

    larval_retention: Annotated[
        Fraction,
        about(
            "With no map, the share of larvae that stay on their side of a closure's edge.", "fraction", advanced=True
        ),
    ] = 0
    adult_mixing: Annotated[
        Fraction,
        about("With no map, the share of their time that adults spend roaming all habitat.", "fraction", advanced=True),
    ] = 0.1
    displaced_effort: Annotated[
        Fraction, about("Share of the effort in closed areas that moves to open water.", "fraction", advanced=True)
    ] = 1

    @model_validator(mode="after")
    def _fish_can_be_modelled(self) -> Self:
        life, last_age = self.life_history, int(self.life_history.max_age)
        if last_age < 2:
            detail = (
                f"This fish lives under two years (its max_age is {life.max_age:g}), and plans move in whole years. "
                "For short-lived species use management-simulation, which moves in months."
            )
            raise RefusalError(detail, "life_history", "max_age")
        if last_age <= life.t0 or last_age < (life.maturity_age or 0):
            detail = f"Plans count whole ages, and no fish has grown and matured by the last one, {last_age}."
            raise RefusalError(detail, "life_history", "max_age")
        self.check_length(self.first_capture_length_mm, "first_capture_length_mm")
        self.check_length(self.gear_length_mm, "gear_length_mm")
        return self

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if self.rebuild_years > self.horizon_years:
            detail = f"The run ends after {self.horizon_years} years. Give fewer years, or a longer horizon_years."
            raise RefusalError(detail, "rebuild_years")
        if self.reef and self.reef.build_years > self.horizon_years:
            detail = f"The run ends after {self.horizon_years} years, so part of this reef would never be paid for."
            raise RefusalError(detail, "reef", "build_years")
        if self.is_priced and self.market is None and self.commercial_share > 0:
            detail = (
                'Beside other money the commercial catch needs a price, such as {"weight_unit": "kg", "intercept": 8}. '
                "If nothing is sold, set commercial_share to 0."
            )
            raise RefusalError(detail, "market")
        if self.states and not any(state.weight for state in self.states):
            raise RefusalError("At least one state needs a weight above 0.", "states")
        names = self.state_names
        for index, name in enumerate(names):
            if name in names[:index]:
                raise RefusalError(f"Another state is already called '{name}'.", "states", index, "name")
        return self

    @property
    def is_priced(self) -> bool:
        of_reef = self.reef and (self.reef.cost_per_km2 or self.reef.other_value_per_km2)
        return bool(self.market or self.fishing_cost or self.angler_value_per_kg or of_reef)

    @property
    def state_names(self) -> list[str]:
        return [state.name or f"state {number}" for number, state in enumerate(self.states or [State()], 1)]

    def check_length(self, length_mm: float | None, *path: str) -> None:
        linf = self.life_history.linf_mm(self.length_type)
        if length_mm is not None and length_mm >= linf:
            detail = (
                f"A length of {length_mm:g} mm is not under this species' Linf, {linf:.0f} mm, which the average fish "
                "never reaches. Check that it is in mm and meant for this species. To stop fishing, set effort to 0."
            )
            raise RefusalError(detail, *path)
