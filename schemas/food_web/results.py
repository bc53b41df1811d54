"""The result of reef-food-web."""

from typing import Annotated, Literal

from schemas.core.fields import Model, about
from schemas.core.results import Result
from schemas.food_web.groups import CARBON

Scenario = Annotated[str, about("Scenario; `baseline` is the run with no patch.")]
GroupName = Annotated[str, about("Group.")]
Day = Annotated[int, about("Day of the run, from 1.", "day")]
SampleCount = Annotated[int, about("Field samples compared.", "samples")]
LastYearMean = Annotated[float, about("Mean of the last 365 days, or of all days if there are fewer.", CARBON)]


class FittedCosine(Model):
    mean: Annotated[float, about("Mean.", "degC")]
    amplitude: Annotated[float, about("From the mean to the peak.", "degC")]
    peak_day: Annotated[float, about("Day on which the water is warmest.", "day")]
    period_days: Annotated[float, about("From peak to peak.", "days")]


class FoodWebSummary(Model):
    final_biomass: Annotated[dict[str, float], about("The baseline's biomass on the last day, by group.", CARBON)]
    settling_day: Annotated[int | None, about("Day by which the baseline's total biomass on the reef settles.", "day")]
    temperature_source: Annotated[
        Literal["cosine", "series", "repeated_series", "fitted_cosine"], about("What the baseline ran on.")
    ]
    fitted_cosine: Annotated[FittedCosine | None, about("The cosine fitted to the series, if one was asked for.")]
    observation_count: SampleCount
    mse: Annotated[float | None, about("Mean squared residual of all samples, if there are any.", f"({CARBON})2")]
    relative_mse: Annotated[
        float | None,
        about(
            "Mean squared misfit to the samples, in which small groups count as much as large.",
            "1",
            label="Relative mean squared error",
        ),
    ]


class GroupOutcome(Model):
    scenario: Scenario
    group: GroupName
    final_biomass: Annotated[float, about("Biomass on the last day.", CARBON)]
    last_year_biomass: LastYearMean
    settling_day: Annotated[int | None, about("Day from which its yearly mean stays near the last.", "day")]


class ScenarioChange(Model):
    scenario: Scenario
    group: GroupName
    change: Annotated[float | None, about("The last year's mean over the baseline's, minus 1.", "fraction")]
    last_year_biomass: LastYearMean
    baseline_biomass: Annotated[float, about("The same mean in the baseline.", CARBON)]


class ErrorSplit(Model):
    group: GroupName
    observation_count: SampleCount
    mse: Annotated[float, about("Mean squared residual.", f"({CARBON})2")]
    mean_share: Annotated[float | None, about("Share of the error due to a wrong mean.", "fraction")]
    slope_share: Annotated[float | None, about("Share due to swings of the wrong size.", "fraction")]
    random_share: Annotated[float | None, about("Share that is scatter; near 1 in a good model.", "fraction")]


class ComparedSample(Model):
    day: Annotated[float, about("Day of the sample.", "day")]
    group: GroupName
    observed: Annotated[float, about("The sample, as carbon.", CARBON)]
    predicted: Annotated[float, about("The baseline's biomass that day.", CARBON)]
    residual: Annotated[float, about("Observed minus predicted.", CARBON)]
    relative_residual: Annotated[float, about("The residual over the group's mean sample (over 1 if that is 0).", "1")]


class MonthlyMean(Model):
    scenario: Scenario
    month: Annotated[int, about("Month of the run, from 1. Day 1 counts as 1 January.", "month")]
    group: GroupName
    biomass: Annotated[float, about("Mean of the month's days that are in the run.", CARBON)]


class DailyBiomass(Model):
    scenario: Scenario
    day: Day
    group: GroupName
    biomass: Annotated[float, about("Biomass.", CARBON)]


class DailyTemperature(Model):
    scenario: Scenario
    day: Day
    celsius: Annotated[float, about("Water temperature.", "degC")]


class FoodWebTables(Model):
    scenario_changes: Annotated[list[ScenarioChange], about("Each scenario against the baseline.")]
    groups: Annotated[list[GroupOutcome], about("Where each group ends, and when it settles.")]
    validation: Annotated[list[ErrorSplit], about("Each sampled group's error, split by its cause.")]
    predictions: Annotated[list[ComparedSample], about("Observed against predicted biomass.")]
    monthly_means: Annotated[list[MonthlyMean], about("Biomass month by month.")]
    biomass: Annotated[list[DailyBiomass], about("Biomass on each day of output.")]
    temperature: Annotated[
        list[DailyTemperature], about("Temperature on those days, for the baseline and scenarios that change it.")
    ]


class FoodWebResult(Result):
    summary: FoodWebSummary
    tables: FoodWebTables
