"""Results of mpa-equilibrium and mpa-coverage, and the parts that the other processes share."""

from typing import Annotated, Literal

from schemas.core.fields import Model, about
from schemas.core.results import Result
from schemas.mpa.species import Flep

_RECRUITMENT = about("Recruits, over those that the same place has when nothing is fished.", "fraction")
_YIELD = about("Yield, over the best that uniform fishing gives from as much habitat with no areas.", "1")
_BIOMASS = about("Biomass, over that which the same place has when nothing is fished.", "fraction")
_EFFORT = about("Fishing mortality there, averaged over open and closed parts.", "1/year")
_FELT = about("Fishing mortality that its fish feel over their range.", "1/year")
_FLEP = about("Share of unfished lifetime egg production left to its fish.", "fraction")

Recruitment = Annotated[float, _RECRUITMENT]
Yield = Annotated[float, _YIELD]
Biomass = Annotated[float, _BIOMASS]
Persistence = Annotated[float, about("Replacement when the stock is rare; at 1 or below it collapses.", "1")]
Outlook = Annotated[str, about("The set of probabilities.")]
SpeciesName = Annotated[str, about("The species.")]
HabitatProtected = Annotated[float, about("Share of the habitat that is closed to the species' fishery.", "fraction")]
HabitatStocked = Annotated[
    float, about("Share of the habitat that keeps at least a tenth of its unfished recruits.", "fraction")
]
HabitatShare = Annotated[float, about("Share of all the habitat that it covers.", "fraction")]
ClosedShare = Annotated[float, about("Share that is closed; with several species, their mean.", "fraction")]
FishingMortality = Annotated[float, about("Fishing mortality in open water; its mean if effort moves.", "1/year")]


class CoastSummary(Model):
    coast_km: Annotated[float, about("Length of the coast; 0 on a map.", "km")]
    habitat_km: Annotated[float, about("Length of the cells with habitat; 0 on a map.", "km")]
    cell_km: Annotated[float, about("Length of a cell, adjusted to divide a shoreline evenly; 0 on a map.", "km")]


class Cell(Model):
    cell: Annotated[int, about("Cell, from 0.", "1")]
    start_km: Annotated[float, about("Where it starts, along the coast.", "km")]
    end_km: Annotated[float, about("Where it ends.", "km")]
    closed_share: ClosedShare
    relative_recruitment: Recruitment
    relative_yield: Yield


class PlacedUnit(Model):
    id: Annotated[str, about("The planning unit's id.")]
    longitude: Annotated[float, about("Longitude of its centre.", "degrees")]
    latitude: Annotated[float, about("Latitude of its centre.", "degrees")]
    habitat: Annotated[float, about("Its habitat: as given, or in km2 if it comes from polygons.", "1")]
    cost: Annotated[float, about("Cost of closing it.", "1")]


class UnitMeasures(Model):
    relative_recruitment: Annotated[float | None, _RECRUITMENT]
    relative_yield: Annotated[float | None, _YIELD]


class PlacedArea(Model):
    area: Annotated[str, about("The area's name, or else its number from 1.")]
    kind: Annotated[str, about("Its value of the attribute that area_rules names, if any.")]
    take: Annotated[Literal["none", "some", "all"], about("Which species may be fished in it.")]
    allows: Annotated[str, about("Those species, when only some may be.")]
    start_km: Annotated[float | None, about("The first point of the coast that it covers.", "km")]
    end_km: Annotated[float | None, about("The last point.", "km")]
    shore_km: Annotated[float, about("Length of coast that it covers; 0 if it lies outside, or on a map.", "km")]
    habitat_km: Annotated[float, about("The part of that length with habitat.", "km")]
    relative_recruitment: Annotated[float | None, _RECRUITMENT]
    relative_yield: Annotated[float | None, _YIELD]


class Measures(Model):
    relative_recruitment: Recruitment
    relative_yield: Yield
    persistence: Persistence
    relative_biomass: Biomass


class EquilibriumSummary(CoastSummary, Measures):
    habitat_protected: HabitatProtected
    fishing_mortality: FishingMortality
    habitat_stocked: HabitatStocked


class EquilibriumCell(Cell):
    relative_biomass: Biomass
    has_habitat: Annotated[bool, about("Whether it has habitat. Without it, the cell's results are 0.")]
    recruitment: Annotated[float, about("Recruits, over the most that a cell can hold.", "fraction")]
    fishing_effort: Annotated[float, _EFFORT]
    fishing_mortality: Annotated[float, _FELT]
    flep: Annotated[float, _FLEP]


class EquilibriumUnit(UnitMeasures, PlacedUnit):
    closed_share: ClosedShare
    relative_biomass: Annotated[float | None, _BIOMASS]
    fishing_effort: Annotated[float | None, _EFFORT]
    fishing_mortality: Annotated[float | None, _FELT]
    flep: Annotated[float | None, _FLEP]


class EquilibriumArea(PlacedArea):
    relative_biomass: Annotated[float | None, _BIOMASS]
    self_persistence: Annotated[
        float | None, about("Persistence on its own larvae alone; above 1 it needs no other source.", "1")
    ]
    closed: Annotated[bool, about("Whether it is closed to this species' fishery.")]
    habitat_share: HabitatShare


class EquilibriumTables(Model):
    areas: Annotated[list[EquilibriumArea], about("Each area. Its yield is that of the fish that live in it.")]
    cells: Annotated[
        list[EquilibriumCell], about("Each cell of a coast. Its yield is that of the fish that live in it.")
    ]
    units: Annotated[list[EquilibriumUnit], about("Each unit of a map, with null results if it can hold no fish.")]


class EquilibriumResult(Result):
    summary: EquilibriumSummary
    tables: EquilibriumTables


class CoverageSummary(Model):
    safe_coverage: Annotated[
        float | None, about("Least coverage tried at which the stock persists at every FLEP.", "fraction")
    ]


class CoverageThreshold(Model):
    flep: Flep
    least_coverage: Annotated[float | None, about("Least coverage tried at which the stock persists.", "fraction")]
    best_coverage: Annotated[float | None, about("Coverage tried that yields most.", "fraction")]
    relative_yield: Yield


class CoveragePoint(Model):
    flep: Flep
    coverage: Annotated[float, about("Share of the coast in areas, as asked for.", "fraction")]
    relative_recruitment: Recruitment
    relative_yield: Yield
    persistence: Persistence
    relative_biomass: Biomass
    habitat_protected: HabitatProtected


class CoverageTables(Model):
    thresholds: Annotated[list[CoverageThreshold], about("For each FLEP, the coverages that matter.")]
    curves: Annotated[list[CoveragePoint], about("Each FLEP at each coverage.")]


class CoverageResult(Result):
    summary: CoverageSummary
    tables: CoverageTables
