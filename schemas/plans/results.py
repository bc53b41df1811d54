"""Results of plan-comparison and plan-search."""

from typing import Annotated

from schemas.core.fields import Model, about
from schemas.core.results import Result
from schemas.plans.plan import Plan

_NPV = about("Mean present value of the catch and the reef, less their costs.", "money", label="Present value")
_GAIN = about("How much more it is worth than today's rules, discounted.", "money", label="Gain on today's rules")
_CHANCE = about(
    "Chance that the stock is at the target at the deadline.", "fraction", label="Chance of rebuilding in time"
)
_FINAL = about("Mean spawning biomass at the horizon, over unfished.", "fraction", label="Stock at the horizon")
_LOWEST = about(
    "Expected catch in the worst year, as a share of today's.", "fraction", label="Worst year's catch over today's"
)
_WORST = about("The year of the lowest mean catch.", "year")

PlanName = Annotated[str, about("The plan; today's rules are `baseline`.")]
Description = Annotated[str, about("The plan in words.")]
YearsToRebuild = Annotated[
    int | None,
    about("First year in which the target is reached with the chance required; null if none.", "years"),
]
Acceptable = Annotated[bool, about("Whether it meets the whole goal.", label="Meets the goal")]


class Settings(Model):
    effort: Annotated[float, about("Effort as a multiple of today's.", "1")]
    first_capture_length_mm: Annotated[float, about("The size limit.", "mm", label="Size limit")]
    closed_share: Annotated[float, about("Share of the habitat that is closed.", "fraction")]
    reef_km2: Annotated[float, about("Reef built.", "km2")]


class _Verdict(Model):
    plan: PlanName
    acceptable: Acceptable
    npv: Annotated[float, _NPV]
    npv_gain: Annotated[float, _GAIN]
    rebuild_probability: Annotated[float, _CHANCE]
    years_to_rebuild: YearsToRebuild
    lowest_catch_share: Annotated[float, _LOWEST]
    worst_year: Annotated[int, _WORST]
    final_depletion: Annotated[float, _FINAL]
    final_probability: Annotated[
        float, about("Chance of being at the target at the horizon.", "fraction", label="Chance at the horizon")
    ]


class PlanRow(Settings, _Verdict):
    reef_cost: Annotated[float, about("What its reef costs, undiscounted.", "money")]
    npv_low: Annotated[float, about("5th percentile of the present value.", "money", label="Present value, 5%")]
    npv_high: Annotated[float, about("95th percentile of the present value.", "money", label="Present value, 95%")]
    payback_year: Annotated[
        int | None,
        about("Year from which it stays ahead of today's rules; 0 if never behind, null if it ends behind.", "year"),
    ]
    collapse_probability: Annotated[
        float, about("Chance of ending any year under 10% of unfished.", "fraction", label="Chance of being under 10%")
    ]
    catch_variation: Annotated[float, about("Mean change in the catch from year to year, over the catch.", "fraction")]
    dead_discards_kg: Annotated[float, about("Mean weight of released fish that die in a year.", "kg")]
    final_depletion_without_reef: Annotated[
        float, about("The stock at the horizon if its reef adds nothing.", "fraction", label="Stock without its reef")
    ]
    description: Description
    misses: Annotated[str, about("The parts of the goal that it misses, in words; empty if none.")]


class PlanYear(Model):
    plan: PlanName
    year: Annotated[int, about("Year of the plan, from 1.", "year")]
    depletion: Annotated[float, about("Mean spawning biomass at the year's end, over unfished.", "fraction")]
    depletion_median: Annotated[float, about("Its median.", "fraction")]
    depletion_low: Annotated[float, about("Its 5th percentile.", "fraction")]
    depletion_high: Annotated[float, about("Its 95th percentile.", "fraction")]
    target_probability: Annotated[
        float, about("Chance of being at the target at the year's end.", "fraction", label="Chance at the target")
    ]
    catch_kg: Annotated[float, about("Mean catch by all sectors.", "kg")]
    catch_low_kg: Annotated[float, about("Its 5th percentile.", "kg")]
    catch_high_kg: Annotated[float, about("Its 95th percentile.", "kg")]
    effort: Annotated[float, about("Mean total effort, as a multiple of today's.", "1")]
    net_value: Annotated[float, about("Mean value of the year less its costs, undiscounted.", "money")]
    cumulative_gain: Annotated[float, about("Present value so far, over that of today's rules.", "money")]


class PlanState(Model):
    plan: PlanName
    state: Annotated[str, about("The state's name, or else its number.")]
    weight: Annotated[float, about("Its share of the weights.", "fraction")]
    steepness: Annotated[float, about("Its steepness.", "fraction")]
    fishing_mortality: Annotated[float, about("Its fishing mortality today.", "1/year")]
    depletion: Annotated[float, about("Its spawning biomass today, over unfished.", "fraction", label="Stock today")]
    npv: Annotated[float, _NPV]
    rebuild_probability: Annotated[float, _CHANCE]
    rebuild_depletion: Annotated[
        float,
        about("Mean spawning biomass after rebuild_years, over unfished.", "fraction", label="Stock at the deadline"),
    ]
    final_depletion: Annotated[float, _FINAL]
    highest_catch_share: Annotated[
        float, about("Mean catch in the best year, over today's.", "1", label="Best year's catch over today's")
    ]


class PlanUnit(Model):
    plan: PlanName
    id: Annotated[str, about("The planning unit.")]
    longitude: Annotated[float, about("Longitude of its centre.", "degrees")]
    latitude: Annotated[float, about("Latitude of its centre.", "degrees")]
    habitat: Annotated[float, about("Its habitat: as given, or in km2 if from polygons.", "1")]
    closed_share: Annotated[float, about("Share of its habitat that is closed.", "fraction")]
    final_depletion: Annotated[float, _FINAL]
    final_catch_kg: Annotated[float, about("Mean catch, in the last year, of the fish whose home it is.", "kg")]


class Summary(Model):
    """The measures are those of the best acceptable plan, and null if there is none."""

    description: Annotated[str | None, about("The best plan in words.", label="The plan")]
    npv: Annotated[float | None, _NPV]
    npv_gain: Annotated[float | None, _GAIN]
    rebuild_probability: Annotated[float | None, _CHANCE]
    years_to_rebuild: YearsToRebuild
    lowest_catch_share: Annotated[float | None, _LOWEST]
    worst_year: Annotated[int | None, _WORST]
    final_depletion: Annotated[float | None, _FINAL]
    fastest_rebuild_years: Annotated[
        int | None,
        about("Years to rebuild with no fishing, which US law calls Tmin.", "years", label="Years with no fishing"),
    ]
    depletion: Annotated[float, about("Mean spawning biomass today, over unfished.", "fraction", label="Stock today")]
    catch_kg: Annotated[float, about("Today's catch, as given.", "kg", label="Catch today")]
    target_depletion: Annotated[float, about("The goal's stock, over unfished.", "fraction", label="Target stock")]
    rebuild_years: Annotated[int, about("The goal's deadline.", "years", label="Years allowed")]
    min_probability: Annotated[float, about("The goal's least chance.", "fraction", label="Chance required")]
    horizon_years: Annotated[int, about("Years that were run and valued.", "years", label="Horizon")]
    is_priced: Annotated[
        bool, about("Whether values are money. With no price or cost given, they are kg of catch.", label="Priced")
    ]
    runs: Annotated[int, about("Runs in each state that the figures are from; 1 if nothing varies.", "runs")]


class _Choice(Model):
    best_plan: Annotated[str | None, about("The acceptable plan of greatest value, or null if there is none.")]
    nearest_plan: Annotated[str | None, about("If none is acceptable, the plan that misses the goal by least.")]


class ComparisonSummary(Summary, _Choice):
    """The best of the plans given."""


class ComparisonTables(Model):
    plans: Annotated[list[PlanRow], about("What each plan is worth, and what it does to the stock and the catch.")]
    states: Annotated[list[PlanState], about("Each plan in each state of the stock.")]
    years: Annotated[list[PlanYear], about("Each plan year by year, over all runs and states.")]
    units: Annotated[list[PlanUnit], about("On a map, each plan's stock and catch in each unit.")]


class ComparisonResult(Result):
    summary: ComparisonSummary
    tables: ComparisonTables


class SearchSummary(Summary):
    """The best plan found."""

    plan: Annotated[
        Plan | None, about("The acceptable plan of greatest value, as plan-comparison takes it; null if none is.")
    ]
    nearest: Annotated[Plan | None, about("If none is acceptable, the plan that misses the goal by least.")]


class _Deadline(Model):
    rebuild_years: Annotated[int, about("A deadline.", "years", label="Years allowed")]
    npv: Annotated[float, _NPV]
    npv_gain: Annotated[float, _GAIN]
    lowest_catch_share: Annotated[float, _LOWEST]


class DeadlineRow(Settings, _Deadline):
    description: Description


class LimitRow(Model):
    limit: Annotated[str, about("A part of the goal, or an end of a lever's range, in words.")]
    pointer: Annotated[str, about("The input that sets it, as a JSON Pointer.", label="Input")]
    binds: Annotated[bool, about("Whether the best plan is right at it, so that easing it may pay.")]


class SearchTables(ComparisonTables):
    """The plans are `baseline`, `best mix` (or `nearest mix`), and the best that each lever does alone."""

    deadlines: Annotated[list[DeadlineRow], about("The best plan for each of several deadlines that can be met.")]
    limits: Annotated[list[LimitRow], about("Which limits hold the best plan back.")]


class SearchResult(Result):
    summary: SearchSummary
    tables: SearchTables
