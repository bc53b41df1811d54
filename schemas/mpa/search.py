"""Inputs and result of mpa-search."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from schemas.core.fields import Amount, Fraction, Inputs, Model, Name, RefusalError, Seed, Whole, about, suggest
from schemas.core.results import Result
from schemas.mpa.inputs import DisplacedEffort
from schemas.mpa.results import HabitatStocked, Outlook, PlacedUnit, Recruitment, SpeciesName, UnitMeasures, Yield
from schemas.mpa.species import Community, outlooks_of
from schemas.space.maps import Map, Status

Weighting = Annotated[
    Literal["equal", "economic"], about("Whether species count equally or by their economic weight.", role="dial")
]
_Closed = Annotated[float, about("Share of the map's habitat that the network closes.", "fraction")]
_Cost = Annotated[float, about("Cost of the closed units.", "1")]
_Weight = Annotated[float, about("Weight of recruitment in the score.", "fraction")]


class SearchInputs(Inputs):
    """A map and its species, with the limits within which to find the best network."""

    map: Annotated[Map, about("The planning units, which are closed whole or left open.")]
    species: Community
    max_closed_share: Annotated[
        Fraction,
        about("Most of the map's habitat that may be closed.", "fraction", label="Most habitat closed", role="dial"),
    ]
    max_cost: Annotated[
        Amount | None, about("Most that the closed units may cost, in the unit of their cost.", "1", label="Most cost")
    ] = None
    recruitment_weight: Annotated[
        Fraction, about("Weight of recruitment in the score; yield has the rest.", "fraction", role="dial")
    ] = 0.5
    boundary_weight: Annotated[
        float,
        about(
            "Score lost by a network with as long a boundary as a random one. Try 0.1 to 0.5 to gather it.",
            "1",
            role="dial",
            ge=0,
            le=100,
        ),
    ] = 0
    outlook: Annotated[
        Name | None, about("The set of probabilities to search under; by default the first.", role="dial")
    ] = None
    weighting: Weighting = "equal"
    displaced_effort: DisplacedEffort = 0
    starts: Annotated[
        Whole,
        about(
            "Separate searches to make. More take longer and miss less.", "1", role="dial", advanced=True, ge=1, le=100
        ),
    ] = 6
    seed: Seed = 0

    @property
    def chosen_outlook(self) -> str:
        return self.outlook or outlooks_of(self.species)[0]

    @model_validator(mode="after")
    def _outlook_is_known(self) -> Self:
        if self.chosen_outlook not in (known := outlooks_of(self.species)):
            hint = suggest(self.chosen_outlook, known)
            raise RefusalError(f"No state has the outlook '{self.outlook}'. {hint}", "outlook")
        return self


class FoundArea(Model):
    name: Annotated[str, about("What to call it.")]
    units: Annotated[list[str], about("The ids of the closed units.")]


class SearchSummary(Model):
    score: Annotated[float, about("The weighted mean of recruitment and yield, less the boundary penalty.", "1")]
    relative_recruitment: Recruitment
    relative_yield: Yield
    closed_share: _Closed
    cost: _Cost
    closed_units: Annotated[int, about("Number of planning units that are closed.", "1")]
    habitat_stocked: HabitatStocked
    boundary_penalty: Annotated[float, about("What the network's boundary takes off its score.", "1")]
    random_score: Annotated[float, about("Mean score of random networks of the same size.", "1")]
    unprotected_score: Annotated[float, about("Score with only the locked units closed.", "1")]
    recruitment_weight: _Weight
    outlook: Outlook
    weighting: Weighting
    areas: Annotated[list[FoundArea], about("The network, in the form that mpa-decision and plans take.")]


class SearchUnit(UnitMeasures, PlacedUnit):
    closed: Annotated[bool, about("Whether the network closes it.")]
    frequency: Annotated[
        float, about("Share of the good networks found that close it.", "fraction", label="How often it is chosen")
    ]
    score_change: Annotated[
        float,
        about(
            "What opening it if closed, or closing it if open, would add to the score; on a large map, roughly.", "1"
        ),
    ]
    status: Annotated[Status, about("Whether the search could choose, or had to leave it closed or open.")]


class TradeOff(Model):
    recruitment_weight: _Weight
    relative_recruitment: Recruitment
    relative_yield: Yield
    closed_share: _Closed
    cost: _Cost


class SearchSpecies(Model):
    species: SpeciesName
    relative_recruitment: Recruitment
    relative_yield: Yield
    habitat_stocked: HabitatStocked


class SearchTables(Model):
    trade_off: Annotated[list[TradeOff], about("The best network found at each of several weights.")]
    species: Annotated[list[SearchSpecies], about("How each species fares under the network, over its states.")]
    units: Annotated[list[SearchUnit], about("Each unit, by id, with its results over the species that it holds.")]


class SearchResult(Result):
    summary: SearchSummary
    tables: SearchTables
