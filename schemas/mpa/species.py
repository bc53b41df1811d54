"""A species under protected areas: how it grows, is caught and moves, and what its status may be."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from schemas.biology.life_history import MAX_AGE, MatureLifeHistoryInput
from schemas.core.fields import Amount, Fraction, Model, Name, RefusalError, Whole, about
from schemas.space.movement import FARTHEST_KM, Movement, Ranges

MAX_SPECIES = 50
MAX_OUTLOOKS = 20

Flep = Annotated[
    Fraction,
    about("Share of unfished lifetime egg production left outside the areas.", "fraction", label="FLEP outside areas"),
]


class _Biology(Model):
    life_history: MatureLifeHistoryInput
    first_capture_age: Annotated[Whole, about("Age from which it is fished.", "years", ge=0, le=MAX_AGE)]
    fecundity_exponent: Annotated[
        float | None, about("Eggs go as length to this power; by default weight_b.", "1", advanced=True, ge=0, le=20)
    ] = None


class Species(Ranges, _Biology):
    """How a species grows, is caught and moves."""

    advection_km: Annotated[
        float,
        about(
            "On a coast, the mean larval drift, towards higher cells.",
            "km",
            label="Larval drift",
            advanced=True,
            ge=-FARTHEST_KM,
            le=FARTHEST_KM,
        ),
    ] = 0

    @model_validator(mode="after")
    def _can_be_modelled(self) -> Self:
        life, last_age = self.life_history, int(self.life_history.max_age)
        if not self.has_dispersal():
            raise RefusalError("This is required: the standard deviation of larval travel, in km.", "dispersal_km")
        if self.first_capture_age > last_age:
            raise RefusalError(f"Fishing must start by the last whole age, {last_age}.", "first_capture_age")
        if last_age <= life.t0 or last_age < (life.maturity_age or 0):
            detail = f"The model counts whole ages, and no fish has grown and matured by the last one, {last_age}."
            raise RefusalError(detail, "life_history", "max_age")
        return self


class LocalSpecies(Movement, Species):
    """A species on a given coast or map, where a matrix or links may say how its larvae travel."""


class NamedSpecies(LocalSpecies):
    name: Annotated[Name | None, about("Its name in areas' `allows`. Required if any area allows a species.")] = None


class Resilience(Model):
    """The stock-recruit curve's slope, given in one of two ways."""

    crt: Annotated[
        float | None,
        about(
            "Critical replacement threshold: the FLEP below which an unprotected stock collapses. "
            "Required unless steepness is given.",
            "fraction",
            label="Collapse threshold (CRT)",
            ge=1e-4,
            le=0.99,
        ),
    ] = None
    steepness: Annotated[
        float | None,
        about("Steepness, 1 / (1 + 4 crt), in place of crt.", "fraction", advanced=True, ge=0.202, le=0.9996),
    ] = None

    @model_validator(mode="after")
    def _has_one(self) -> Self:
        if self.crt is None and self.steepness is None:
            raise RefusalError("Give crt, such as 0.35, or else steepness.", "crt")
        if self.crt is not None and self.steepness is not None:
            raise RefusalError("Give crt or steepness, not both; null removes a preset's crt.", "steepness")
        return self


class State(Resilience):
    """One guess at how hard the species is fished and how much it can bear."""

    flep: Flep
    probability: Annotated[
        dict[Name, Annotated[float, Field(ge=0, le=1e6)]],
        about("Its weight in each outlook; 0 in any left out.", "1", min_length=1, max_length=MAX_OUTLOOKS),
    ]


class UncertainSpecies(LocalSpecies):
    economic_weight: Annotated[Amount, about("Its worth beside the other species, such as its landings.", "1")] = 1
    states: Annotated[list[State], about("What its status may be.", min_length=1, max_length=200)]


def outlooks_of(community: dict[str, UncertainSpecies]) -> list[str]:
    states = (state for species in community.values() for state in species.states)
    return list(dict.fromkeys(outlook for state in states for outlook in state.probability))


def _can_be_weighted(community: dict[str, UncertainSpecies]) -> dict[str, UncertainSpecies]:
    if len(outlooks := outlooks_of(community)) > MAX_OUTLOOKS:
        raise RefusalError(f"The states name {len(outlooks)} outlooks, and the limit is {MAX_OUTLOOKS}.")
    for name, species in community.items():
        for outlook in outlooks:
            if not any(state.probability.get(outlook) for state in species.states):
                detail = f"Every species needs a state with a probability above 0 in the outlook '{outlook}'."
                raise RefusalError(detail, name, "states")
    if not any(species.economic_weight for species in community.values()):
        raise RefusalError("At least one species needs an economic_weight above 0.")
    return community


Community = Annotated[
    dict[Name, UncertainSpecies],
    about("The species, by name.", min_length=1, max_length=MAX_SPECIES),
    AfterValidator(_can_be_weighted),
]
