import pytest
from pytest import approx

from engines.catalog import CATALOG
from tests.engines.stock.simulated import FISH, Fishery
from tests.running import column, refusal, run, warnings

PROCESS = "size-limit"
GEAR = {"selectivity_50_mm": 300, "selectivity_95_mm": 380}


def settled(fishing, limit):
    history = [{"year": 2020, "fishing_mortality": fishing, "first_capture_length_mm": limit}]
    return run("cohort-assessment", preset="gag-gulf", history=history)["summary"]


def test_the_limit_is_the_lowest_at_which_the_assessment_meets_the_floor():
    summary = run(PROCESS, preset="gag-gulf")["summary"]
    today, raised, short = (
        settled(0.237, mm) for mm in (558.8, summary["size_limit_mm"], summary["size_limit_mm"] - 1)
    )
    assert short["spr"] < 0.3 <= raised["spr"] == approx(summary["spr"])
    assert summary["current_spr"] == approx(today["spr"])
    assert summary["catch_change"] == approx(raised["catch_kg"] / today["catch_kg"] - 1)
    assert settled(0.237 * (1 - summary["effort_cut"]), 558.8)["spr"] == approx(0.3)


def test_less_fishing_needs_a_lower_limit():
    result = run(PROCESS, preset="gag-gulf")
    limits = column(result, "mixes", "first_capture_length_mm")
    assert limits == sorted(set(limits), reverse=True)
    assert (limits[0], limits[-1]) == (result["summary"]["size_limit_mm"], 558.8)
    assert column(result, "mixes", "spr") == approx([0.302] * len(limits), abs=0.0021)


def test_with_gear_it_agrees_with_fish_followed_by_age():
    summary = run(PROCESS, life_history=FISH, fishing_mortality=0.375, gear=GEAR, spr_floor=0.5)["summary"]
    # The gear takes nearly every fish of that length, so the limit is a knife edge.
    today, raised = Fishery(), Fishery(half=summary["size_limit_mm"], most=summary["size_limit_mm"] + 0.01)
    assert (summary["current_spr"], raised.spr) == approx((today.spr, 0.5), rel=0.01)
    assert summary["catch_change"] == approx(raised.catch_weight / today.catch_weight - 1, abs=0.01)
    assert summary["current_first_capture_length_mm"] == 300


@pytest.mark.parametrize(
    ("changes", "words", "codes"),
    [
        ({}, "A size limit of 812 mm meets the floor of 30% with today's fishing, for 27% more catch", set()),
        ({"spr_floor": 0.1}, "No higher size limit is needed", set()),
        ({"spr_floor": 0.95}, "less catch", {"limit_closes_fishery"}),
        ({"spr_floor": 1}, "No size limit alone meets the floor of 100%", {"floor_out_of_reach"}),
    ],
)
def test_each_verdict(changes, words, codes):
    result = run(PROCESS, preset="gag-gulf", **changes)
    assert words in CATALOG[PROCESS].answer(result)
    assert set(warnings(result)) == codes
    assert all(chart.draw(result) for chart in CATALOG[PROCESS].charts)


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"first_capture_length_mm": None}, "/first_capture_length_mm", "gear"),
        ({"first_capture_length_mm": 5000}, "/first_capture_length_mm", "Linf"),
        ({"gear": GEAR | {"selectivity_95_mm": 200}}, "/gear/selectivity_95_mm", "50%"),
        ({"gear": dict.fromkeys(GEAR, 3000)}, "/gear/selectivity_50_mm", "unit"),
    ],
)
def test_refusals(changes, pointer, words):
    assert words in refusal(PROCESS, preset="gag-gulf", **changes)[pointer]
