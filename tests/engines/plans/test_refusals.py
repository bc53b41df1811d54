"""Bad inputs are refused at their place, with the cause."""

import pytest

from tests.engines.plans.fisheries import FISHERY, REEF, SPECIES
from tests.running import refusal

UNITS = [{"id": number, "longitude": number / 1e4, "latitude": 0, "habitat": 1} for number in range(1000)]
EFFORT = {"effort": {"low": 0, "high": 1}}


def planning(**plan):
    return {"plans": {"a": plan}}


@pytest.mark.parametrize(
    ("inputs", "pointer", "words"),
    [
        (planning(first_capture_length_mm=601), "/plans/a/first_capture_length_mm", "Linf, 600 mm"),
        ({"first_capture_length_mm": 700}, "/first_capture_length_mm", "Linf"),
        ({"gear_length_mm": 700}, "/gear_length_mm", "Linf"),
        ({"first_capture_length_mm": 595, "length_cv": 0}, "/first_capture_length_mm", "none is long enough"),
        (planning(control_rule={"trigger": 0.2, "cutoff": 0.3}), "/plans/a/control_rule/cutoff", "above its trigger"),
        (planning(reef_km2=1), "/plans/a/reef_km2", "needs the `reef` inputs"),
        (planning(areas=[{"units": [1]}]), "/plans/a/areas", "need a map"),
        ({"map": {"units": UNITS[:2]}, **planning(closed_share=0.2)}, "/plans/a/closed_share", "areas"),
        ({"map": {"units": UNITS[:2]}}, "/dispersal_km", "larval travel"),
        ({"life_history": {**SPECIES, "max_age": 1.9, "maturity_age": 1}}, "/life_history/max_age", "under two years"),
        ({"life_history": {**SPECIES, "max_age": 3.9, "maturity_age": 3.5}}, "/life_history/max_age", "matured"),
        ({"steepness": 0.3}, "/depletion", "give its depletion"),
        ({"states": [{}, {"steepness": 0.3}]}, "/states/1/depletion", "dies out"),
        ({"fishing_mortality": 20, "first_capture_length_mm": 0, "depletion": 0.1}, "/fishing_mortality", "no fish"),
        ({"states": [{"weight": 0}]}, "/states", "weight above 0"),
        ({"states": [{"name": "2"}, {}]}, "/states/1/name", "already called"),
        ({"rebuild_years": 21}, "/rebuild_years", "ends after 20 years"),
        ({"reef": {**REEF, "build_years": 21}}, "/reef/build_years", "never be paid for"),
        ({"market": None, "fishing_cost": 1}, "/market", "needs a price"),
        ({"plans": {"baseline": {}}}, "/plans/baseline", "choose another"),
        ({"recruitment_sd": 0.5, "runs": 100_000, "horizon_years": 101}, "/runs", "the limit is 10,000,000"),
        (
            {"map": {"units": UNITS}, "dispersal_km": 50, "recruitment_sd": 0.5, "runs": 60_000}
            | planning(areas=[{"units": [1]}]),
            "/runs",
            "the limit is 1 trillion",
        ),
    ],
)
def test_a_comparison(inputs, pointer, words):
    assert words in refusal("plan-comparison", **{**FISHERY, **inputs})[pointer]


@pytest.mark.parametrize(
    ("inputs", "pointer", "words"),
    [
        ({"levers": {}}, "/levers", "at least one"),
        ({"levers": {"effort": {"low": 1, "high": 0.5}}}, "/levers/effort/high", "under the low end"),
        ({"levers": {"first_capture_length_mm": {"high": 650}}}, "/levers/first_capture_length_mm/high", "Linf"),
        ({"levers": {"reef_km2": {"low": 0, "high": 1}}}, "/levers/reef_km2", "needs the `reef` inputs"),
        ({"levers": EFFORT, "plan": {"effort": 0.5}}, "/plan/effort", "a lever too"),
        ({"levers": EFFORT, "plan": {"areas": [{"units": [1]}]}}, "/plan/areas", "need a map"),
        (
            {"levers": {"closed_share": {"low": 0, "high": 1}}, "map": {"units": UNITS[:2]}},
            "/levers/closed_share",
            "map",
        ),
        (
            {"levers": EFFORT, "recruitment_sd": 0.5, "horizon_years": 1000, "check_runs": 10_001},
            "/check_runs",
            "limit",
        ),
    ],
)
def test_a_search(inputs, pointer, words):
    assert words in refusal("plan-search", **{**FISHERY, **inputs})[pointer]
