"""The verdict on a plan, and what is said of it."""

import numpy as np
import pytest
from pytest import approx

from engines.catalog import CATALOG
from engines.core.phrases import figure, percent
from engines.plans.appraisal import payback_year
from tests.engines.plans import fisheries
from tests.engines.plans.fisheries import REEF, at_least, compare, measures
from tests.running import column, row, warnings

PROCESS = CATALOG["plan-comparison"]
TODAY = 0.5 * at_least(300)
CUT = {"effort": 0.3}
DEPLETION, CATCH = fisheries.future(TODAY, lambda *_: 0.3 * TODAY, np.ones(20))


def findings(result):
    return {chart.id: drawn["description"] for chart in PROCESS.charts if (drawn := chart.draw(result))}


def test_the_deadline_must_be_met():
    year = int(np.argmax(DEPLETION >= 0.4)) + 1
    in_time, late = measures(CUT, rebuild_years=year), measures(CUT, rebuild_years=year - 1)
    assert (in_time["acceptable"], in_time["misses"], in_time["years_to_rebuild"]) == (True, "", year)
    assert not late["acceptable"]
    assert late["misses"] == f"Its chance of being at the target is 0% in year {year - 1}, where the goal asks for 50%."


def test_the_stock_must_still_be_at_the_target_at_the_horizon():
    sliding = measures({}, depletion=0.9, rebuild_years=1)
    assert (sliding["rebuild_probability"], sliding["final_probability"], sliding["acceptable"]) == (1, 0, False)
    assert "0% in year 20" in sliding["misses"]


def test_the_floor_on_the_catch_and_the_budget_must_be_kept():
    assert measures(CUT, min_catch_share=CATCH[0] - 1e-6)["acceptable"]
    assert "under the floor of" in measures(CUT, min_catch_share=CATCH[0] + 1e-6)["misses"]
    assert measures({**CUT, "reef_km2": 2}, reef=REEF, budget=2e5)["acceptable"]
    assert (
        measures({**CUT, "reef_km2": 2}, reef=REEF, budget=199_999)["misses"] == "Its reef costs more than the budget."
    )


def test_states_count_by_their_weights():
    states = [{"weight": 1, "depletion": 0.01}, {"weight": 1}, {"weight": 3, "steepness": 0.9}]
    result = compare(states=states, plans={"cut": CUT}, min_probability=0.8)
    found = row(result, "plans", plan="cut")
    assert column(result, "states", "rebuild_probability", plan="cut") == [0, 1, 1]
    assert (found["rebuild_probability"], found["acceptable"]) == (approx(0.8), True)
    assert found["npv"] == approx(np.dot([0.2, 0.2, 0.6], column(result, "states", "npv", plan="cut")))
    assert not measures(CUT, states=states, min_probability=0.81)["acceptable"]


def test_a_goal_that_asks_for_no_chance_is_met_by_todays_rules():
    result = compare(min_probability=0)
    assert result["summary"]["best_plan"] == "baseline"
    assert PROCESS.answer(result).startswith("The best plan that meets the goal is to keep today's rules.")


def test_the_best_plan_is_the_most_valuable_that_is_acceptable():
    result = compare(plans={"stop": {"effort": 0}, "deep_cut": CUT, "trim": {"effort": 0.6}})
    result["currency"] = "$"
    best = row(result, "plans", plan="deep_cut")
    gain = 1e6 * (CATCH - 1) @ 1.03 ** -np.arange(1, 21)
    assert row(result, "plans", plan="trim")["npv"] > best["npv"]
    assert (result["summary"]["best_plan"], result["summary"]["npv_gain"]) == ("deep_cut", approx(gain))
    assert PROCESS.answer(result) == (
        "The best plan that meets the goal is \u201cdeep cut\u201d: cut fishing effort by 70%. Over 20 years that is "
        "worth $1.65 million less than today's rules. The spawning stock is at 11.5% of its unfished size, and is at "
        "or above the target of 40% in year 10. It counts as rebuilt in year 10 (year 5 with no fishing). The worst "
        "year is year 1, with 34.7% of today's catch."
    )
    said = findings(result)
    assert said["stock"].endswith(f"to {percent(DEPLETION[-1])} by year 20, against 11.5% under today's rules.")
    assert said["catch"].endswith(f"at 34.7% of today's, and ends at {figure(1e5 * CATCH[-1])} kg a year.")
    assert said["value-and-risk"].startswith("The risk of missing the target is 0% under \u201cdeep cut\u201d")
    assert said["gains"].startswith("The most valuable is \u201ctrim\u201d")
    assert said["gains"].endswith("It misses the goal.")
    assert said["every-plan"] == "The goal is met by \u201cstop\u201d and \u201cdeep cut\u201d."


def test_with_no_acceptable_plan_the_answer_names_the_nearest_and_what_it_misses():
    result = compare(plans={"trim": {"effort": 0.9}, "more": {"effort": 0.6}})
    assert (result["summary"]["best_plan"], result["summary"]["npv"]) == (None, None)
    assert "\u201cmore\u201d" in warnings(result)["no_acceptable_plan"]
    assert PROCESS.answer(result) == (
        "No plan meets the whole goal for rebuilding the stock to 40% of its unfished size by year 10. The nearest is "
        "\u201cmore\u201d: cut fishing effort by 40%. Its chance of being at the target is 0% in year 10 and 0% in "
        "year 20, where the goal asks for 50%. With no fishing, the stock would be rebuilt in year 5."
    )


def test_the_fastest_rebuilding_is_with_no_fishing():
    unfished, _ = fisheries.future(TODAY, lambda *_: 0 * TODAY, np.ones(20))
    assert compare()["summary"]["fastest_rebuild_years"] == np.argmax(unfished >= 0.4) + 1


def test_the_worst_year_of_a_phased_cut_is_its_last_step():
    assert measures({"effort": 0.2, "phase_in_years": 3})["worst_year"] == 3


@pytest.mark.parametrize(("gains", "year"), [([0, 0, 1], 0), ([0, -2, 1, -1, 3], 4), ([-5, 1], 1), ([0, 1, -1], None)])
def test_a_plan_pays_back_when_it_stays_ahead(gains, year):
    assert payback_year(np.array(gains, float), 0) == year


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({"first_capture_length_mm": 300}, "Keep today's rules"),
        ({"effort": 0}, "Stop fishing"),
        ({"effort": 1.25, "phase_in_years": 5}, "Raise fishing effort by 25% over 5 years"),
        ({"first_capture_length_mm": 250}, "Lower the size limit to 250 mm"),
        (
            {"first_capture_length_mm": 350, "closed_share": 0.2, "reef_km2": 1.5},
            "Raise the size limit to 350 mm, close 20% of the habitat and build 1.5 km\u00b2 of reef",
        ),
        (
            {"control_rule": {"trigger": 0.4, "cutoff": 0.1}},
            "Fish less whenever the stock is under 40% of its unfished size (not at all under 10%)",
        ),
    ],
)
def test_a_plan_in_words(plan, words):
    assert measures(plan, reef=REEF)["description"] == words


def test_plans_whose_names_read_alike_stay_apart_in_charts():
    result = compare(plans={"a_b": CUT, "a b": {"effort": 0.2}})
    (chart,) = (chart.draw(result) for chart in PROCESS.charts if chart.id == "gains")
    assert {bar["plan"] for bar in chart["layer"][0]["data"]["values"]} == {"a_b", "a b"}
