"""The result of mpa-search."""

from typing import Annotated

from schemas.core.fields import Model, about
from schemas.core.results import Result
from schemas.mpa.inputs import Weighting
from schemas.mpa.results import HabitatStocked, Outlook, PlacedUnit, Recruitment, SpeciesName, UnitMeasures, Yield
from schemas.space.maps import Status

_Closed = Annotated[float, about("Share of the map's habitat that the network closes.", "fraction")]
_Cost = Annotated[float, about("Cost of the closed units.", "1")]
_Weight = Annotated[float, about("Weight of recruitment in the score.", "fraction")]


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
