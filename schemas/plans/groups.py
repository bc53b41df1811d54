"""The groups of inputs that both processes share."""

from typing import Annotated

from pydantic import Field

from schemas.biology.life_history import MatureLifeHistoryInput
from schemas.biology.species import LengthType
from schemas.core.fields import Amount, DiscountRate, Fraction, Model, Name, Seed, Whole, about
from schemas.fleets.economics import Market
from schemas.plans.plan import MAX_YEARS, Length
from schemas.space.areas import AreaRules, AreaRulesInput
from schemas.space.maps import Map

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


class Today(Model):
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


class Goal(Model):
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


class Money(Model):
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


class Gear(Model):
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


class Doubt(Model):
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


class Space(Model):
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

    map: Annotated[Map | None, about("Planning units, for plans that close particular areas.")] = None
    area_rules: AreaRulesInput = AreaRules.model_construct()
