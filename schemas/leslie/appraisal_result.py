"""The result of restoration-appraisal."""

from typing import Annotated, Literal

from schemas.core.fields import (
    Model,
    about,
)
from schemas.core.results import Result
from schemas.leslie.fit import ObservedGrowthHigh, ObservedGrowthLow, ObservedGrowthRate
from schemas.leslie.matrices import GrowthRate

StrategyName = Literal["restoration", "fishing_cut", "inaction"]
Strategy = Annotated[StrategyName, about("The decision.")]


class AppraisalSummary(Model):
    growth_rate: GrowthRate
    reef_area_km2: Annotated[float | None, about("Reef appraised: as given, or as required.", "km2")]
    required_area_km2: Annotated[
        float | None, about("Reef that stops the decline.", "km2", label="Reef that stops the decline")
    ]
    fishing_cut: Annotated[
        float | None, about("Cut in fishing that stops the decline.", "fraction", label="Cut that stops the decline")
    ]
    restoration_cost: Annotated[float | None, about("Present cost of the reef.", "money")]
    npv_restoration: Annotated[
        float | None,
        about("Present value with the reef, net of its cost.", "money", label="Net value of restoring reef"),
    ]
    npv_fishing_cut: Annotated[
        float | None, about("Present value with the cut.", "money", label="Net value of cutting fishing")
    ]
    npv_inaction: Annotated[
        float | None,
        about(
            "Present value of doing nothing; null only if no price is given.",
            "money",
            label="Net value of doing nothing",
        ),
    ]
    best_strategy: Annotated[
        StrategyName | None,
        about("Greatest present value; on a tie, the one that does least. Null only if no price is given."),
    ]
    observed_growth_rate: ObservedGrowthRate = None
    observed_growth_low: ObservedGrowthLow = None
    observed_growth_high: ObservedGrowthHigh = None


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
