"""The result of mpa-decision."""

from typing import Annotated, Literal

from schemas.core.fields import Model, about
from schemas.core.results import Result
from schemas.mpa.results import (
    Cell,
    ClosedShare,
    CoastSummary,
    HabitatProtected,
    HabitatShare,
    HabitatStocked,
    Measures,
    Outlook,
    PlacedArea,
    PlacedUnit,
    Recruitment,
    SpeciesName,
    UnitMeasures,
    Yield,
)
from schemas.mpa.species import Flep

Proposal = Annotated[str, about("The proposal.")]


class _Choice(Model):
    best_proposal: Annotated[
        str, about("The proposal whose worst margin over the two minimums, in any outlook and weighting, is greatest.")
    ]
    worst_margin: Annotated[
        float, about("The best proposal's least margin over the minimums; above 0 it is always acceptable.", "1")
    ]
    acceptable_proposals: Annotated[list[str], about("Proposals acceptable in every outlook and weighting.")]
    undominated_proposals: Annotated[
        list[str], about("Proposals that no other beats on both measures, in at least one outlook and weighting.")
    ]
    min_recruitment: Annotated[float, about("Relative recruitment that a proposal had to exceed.", "fraction")]
    min_yield: Annotated[float, about("Relative yield that a proposal had to exceed.", "fraction")]


class DecisionSummary(CoastSummary, _Choice):
    pass


class _Scenario(Model):
    proposal: Proposal
    outlook: Outlook


class Decision(_Scenario):
    weighting: Annotated[Literal["equal", "economic"], about("How the species are averaged.")]
    relative_recruitment: Recruitment
    relative_yield: Yield
    acceptable: Annotated[bool, about("Whether both exceed their minimum.")]
    undominated: Annotated[bool, about("Whether no other proposal is as good on both and better on one.")]


class SpeciesRisk(_Scenario):
    species: SpeciesName
    collapse_probability: Annotated[float, about("Probability of the states in which it collapses.", "fraction")]
    relative_recruitment: Recruitment
    relative_yield: Yield
    habitat_protected: HabitatProtected
    habitat_stocked: HabitatStocked


class ProposalSize(Model):
    proposal: Proposal
    closed_share: Annotated[float, about("Share of the habitat that is closed to any fishery.", "fraction")]
    cost: Annotated[float, about("Cost of a map's units, each by the share of it that is closed.", "1")]
    worst_margin: Annotated[float, about("Its least margin over the minimums, in any outlook and weighting.", "1")]


class _Case(Model):
    proposal: Proposal
    species: SpeciesName
    flep: Flep
    crt: Annotated[float, about("The FLEP below which an unprotected stock collapses.", "fraction")]


class StateOutcome(Measures, _Case):
    habitat_stocked: HabitatStocked


class DecisionArea(PlacedArea, _Scenario):
    habitat_share: HabitatShare


class DecisionCell(Cell, _Scenario):
    pass


class DecisionUnit(UnitMeasures, PlacedUnit, _Scenario):
    closed_share: ClosedShare


class DecisionTables(Model):
    decision: Annotated[list[Decision], about("Each proposal's expected performance.")]
    species: Annotated[list[SpeciesRisk], about("The same for each species, with its risk of collapse.")]
    outcomes: Annotated[list[StateOutcome], about("Each proposal in each state of each species.")]
    areas: Annotated[list[DecisionArea], about("Each area in each outlook, with the species weighted equally.")]
    cells: Annotated[list[DecisionCell], about("Each habitat cell in each outlook, weighted in the same way.")]
    proposals: Annotated[list[ProposalSize], about("What each proposal closes and costs.")]
    units: Annotated[
        list[DecisionUnit], about("Each unit with habitat in each outlook, over the species that it holds.")
    ]


class DecisionResult(Result):
    summary: DecisionSummary
    tables: DecisionTables
