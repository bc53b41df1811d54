"""Reasons to doubt a plan's figures."""

import numpy as np

from engines.biology.warnings import diagnose_life_history
from engines.core.phrases import figure, listing, percent
from engines.core.process import Json, Run
from engines.fleets.economics import diagnose_market
from engines.plans.appraisal import Appraisal
from engines.plans.projection import Fishery
from engines.plans.wording import named, state_named, years
from schemas.plans.fishery import FisheryInputs

MAX_REEF_BOOST = 0.5
MAX_CATCH_SHARE = 2
# A state is far short with under half of the chance required, and a mean stock under this share of the target.
FAR_SHORT = 0.9
DRIFT = 0.02


def diagnose(fishery: Fishery, appraisals: list[Appraisal], leader: Appraisal, fastest: int | None, run: Run) -> None:
    """`leader` is the best plan, or else the nearest."""
    inputs = fishery.inputs
    _warn_of_goal(inputs, leader, fastest, run)
    _warn_of_drift(fishery, run)
    for appraisal in appraisals:
        _warn_of_reef(fishery, appraisal, run)
    _warn_of_short_states(inputs, appraisals, run)
    _warn_of_large_catches(inputs, appraisals, run)
    diagnose_life_history(inputs.life_history, run, length_type=inputs.length_type)
    if fishery.map:
        fishery.map.diagnose(run)
    if not inputs.is_priced:
        message = "No price or cost is given, so each value is a discounted catch in kg, and fishing costs nothing."
        run.warn("no_prices", message, ["/market"])
    if inputs.market and inputs.commercial_share:
        catches = np.concatenate([appraisal.years["catch_high_kg"] for appraisal in appraisals])
        diagnose_market(inputs.market, inputs.commercial_share * catches / 12, run)


def _warn_of_goal(inputs: FisheryInputs, leader: Appraisal, fastest: int | None, run: Run) -> None:
    if not leader.row["acceptable"]:
        message = f"No plan meets the goal, so none is named the best. The charts show {named(leader.name)}."
        run.warn("no_acceptable_plan", message)
    if fastest is None or fastest > inputs.rebuild_years:
        needs = f"{fastest} years" if fastest else f"longer than the horizon of {years(inputs.horizon_years)}"
        message = (
            f"With no fishing at all and no reef, the stock needs {needs} to reach the target, and the goal allows "
            f"{inputs.rebuild_years}."
        )
        run.warn("deadline_out_of_reach", message, ["/rebuild_years", "/target_depletion"])


def _warn_of_drift(fishery: Fishery, run: Run) -> None:
    states = fishery.inputs.states
    for index, stock in enumerate(fishery.stocks):
        if abs(stock.held_depletion - stock.depletion) > DRIFT * stock.depletion:
            way = "rises" if stock.held_depletion > stock.depletion else "falls"
            where = f" in {state_named(stock.name)}" if states else ""
            end = percent(stock.held_depletion) if stock.held_depletion else "nothing"
            run.warn(
                "baseline_drifts",
                f"Today's fishing would not hold the depletion given{where}. Under "
                f"today's rules the stock {way} from {percent(stock.depletion)} of its unfished size towards {end}, "
                "and every plan shares in that drift.",
                [f"/states/{index}/depletion" if states and states[index].depletion else "/depletion"],
            )


def _warn_of_reef(fishery: Fishery, appraisal: Appraisal, run: Run) -> None:
    boost = max(fishery.reef_boost(appraisal.plan, stock).max() for stock in fishery.stocks)
    if boost > MAX_REEF_BOOST:
        row = appraisal.row
        run.warn(
            "reef_dominates",
            f"The reef of {named(appraisal.name)} adds up to {percent(boost)} to today's recruits. The model puts no "
            "ceiling on that, though food or adult habitat would. The stock ends at "
            f"{percent(row['final_depletion'])} of its unfished size with the reef, and at "
            f"{percent(row['final_depletion_without_reef'])} without it.",
            ["/reef/recruits_per_km2"],
        )


def _warn_of_short_states(inputs: FisheryInputs, appraisals: list[Appraisal], run: Run) -> None:
    rows = [row for each in appraisals if each.row["acceptable"] for row in each.states if row["weight"]]
    short = [
        row
        for row in rows
        if row["rebuild_probability"] < inputs.min_probability / 2
        and row["rebuild_depletion"] < FAR_SHORT * inputs.target_depletion
    ]
    if short:
        worst = min(short, key=lambda row: row["rebuild_depletion"])
        run.warn(
            "state_left_short",
            f"The goal is met over all states together, but {_plans_of(short)} would leave the stock far short in "
            f"{listing(dict.fromkeys(state_named(row['state']) for row in short))}. At worst the chance of "
            f"rebuilding in time is {percent(worst['rebuild_probability'])}, and the stock at the deadline is "
            f"{percent(worst['rebuild_depletion'])} of its unfished size.",
        )


def _plans_of(rows: list[Json]) -> str:
    return listing(dict.fromkeys(named(row["plan"]) for row in rows))


def _warn_of_large_catches(inputs: FisheryInputs, appraisals: list[Appraisal], run: Run) -> None:
    rows = [row for each in appraisals for row in each.states if row["weight"]]
    if large := [row for row in rows if row["highest_catch_share"] > MAX_CATCH_SHARE]:
        most = max(large, key=lambda row: row["highest_catch_share"])
        where = f" in {state_named(most['state'])}" if inputs.states else ""
        run.warn(
            "catch_far_above_today",
            f"Under {_plans_of(large)} the catch passes twice today's, and "
            f"reaches {figure(most['highest_catch_share'])} times it{where}. The more depleted a stock is taken to "
            "be, the larger its unfished size and the richer its recovery, so a gloomy state can flatter a plan. "
            "Check the value in each state.",
        )


def warn_of_close_calls(inputs: FisheryInputs, appraisals: list[Appraisal], best: Appraisal | None, run: Run) -> None:
    """Only a plan worth as much as the best could change the answer by changing its verdict."""
    close = [
        named(each.name)
        for each in appraisals
        if best is None or each.row["npv"] >= best.row["npv"]
        if abs(min(each.row["rebuild_probability"], each.row["final_probability"]) - inputs.min_probability)
        < 2 * each.chance_error
    ]
    if close:
        message = (
            f"For {listing(close)}, the chance of rebuilding is within two standard errors of the "
            f"{percent(inputs.min_probability)} required, so another seed could change the verdict. Use more runs."
        )
        run.warn("close_call", message, ["/runs"])
