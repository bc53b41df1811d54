"""Plans on a map."""

import numpy as np
from pytest import approx

from tests.engines.plans import fisheries
from tests.engines.plans.fisheries import AGES, FISHERY, SPECIES, compare, measures, search
from tests.running import column, pointers, refusal, row, run, warnings

UNITS = [
    {"id": f"u{number}", "longitude": 0.1 * (number % 4), "latitude": 0.1 * (number // 4), "habitat": number % 5}
    for number in range(12)
]
MOVEMENT = {"dispersal_km": 12, "home_range_km": 20}
MAP = {"map": {"units": UNITS}, **MOVEMENT}
AREAS = [{"units": ["u1", "u2", "u6"]}]


def test_long_run_recruitment_is_that_of_mpa_equilibrium():
    knife_edge = {"length_cv": 0, "first_capture_length_mm": float(fisheries.length(2)), "displaced_effort": 0}
    result = compare(**MAP, **knife_edge, plans={"network": {"areas": AREAS}}, horizon_years=600)
    species = {"life_history": SPECIES, "first_capture_age": 2, **MOVEMENT}
    flep = float(fisheries.spr(0.5 * (AGES >= 2)))
    steady = run("mpa-equilibrium", map={"units": UNITS}, areas=AREAS, species=species, flep=flep, steepness=0.7)
    steady_units = [unit for unit in steady["tables"]["units"] if unit["habitat"]]
    eggs = [unit["relative_recruitment"] * unit["flep"] for unit in steady_units]
    assert column(result, "units", "final_depletion", plan="network") == approx(eggs, rel=1e-6)


def test_two_units_with_a_common_pool_of_larvae_are_the_two_sites_of_no_map():
    pair = [{**UNITS[1], "habitat": 3}, {**UNITS[2], "habitat": 7}]
    noise = {"recruitment_sd": 0.5, "runs": 4, "displaced_effort": 0.6}
    rule = {"control_rule": {"trigger": 0.3, "cutoff": 0}}
    mapped = measures({"areas": [{"units": ["u1"]}], **rule}, map={"units": pair}, dispersal_km=1e6, **noise)
    assert mapped == approx(measures({"closed_share": 0.3, **rule}, adult_mixing=0, **noise))


def test_the_units_add_up_to_the_whole_and_are_a_layer():
    result = compare(**MAP, plans={"network": {"areas": AREAS}}, states=[{}, {"steepness": 0.9, "weight": 3}])
    for plan in ("baseline", "network"):
        last, habitat = row(result, "years", plan=plan, year=20), column(result, "units", "habitat", plan=plan)
        stocks = column(result, "units", "final_depletion", plan=plan)
        assert sum(column(result, "units", "final_catch_kg", plan=plan)) == approx(last["catch_kg"])
        assert np.average(stocks, weights=habitat) == approx(last["depletion"])
    assert column(result, "units", "id", closed_share=1) == ["u1", "u2", "u6"]
    assert row(result, "plans", plan="network")["closed_share"] == approx(4 / 21)
    for feature in result["layers"]["units"]["features"]:
        assert feature["geometry"]["coordinates"][0] == approx(feature["properties"]["longitude"])


def test_a_search_keeps_the_areas_and_its_plan_can_be_compared():
    summary = search(**MAP, plan={"areas": AREAS}, levers={"effort": {"low": 0, "high": 1}})["summary"]
    assert summary["plan"]["areas"] == AREAS
    assert measures(summary["plan"], **MAP)["npv"] == summary["npv"]


def test_the_mixing_of_two_sites_plays_no_part_on_a_map():
    result = compare(**MAP, plans={"network": {"areas": AREAS}}, adult_mixing=0.5)
    assert pointers(result, "input_unused") == ["/adult_mixing"]


def test_a_home_range_that_reaches_no_other_unit_plays_no_part():
    result = compare(**{**MAP, "home_range_km": 2}, plans={"network": {"areas": AREAS}})
    assert pointers(result, "input_unused") == ["/home_range_km"]


def zones(**properties):
    """A reserve over the unit u1, and a park over u2."""
    features = []
    for kind, west in (("reserve", 0.05), ("park", 0.15)):
        ring = [[west, -0.05], [west + 0.1, -0.05], [west + 0.1, 0.05], [west, 0.05], [west, -0.05]]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        features.append({"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **properties}})
    return {"zoned": {"areas": {"type": "FeatureCollection", "features": features}}}


def test_area_rules_say_which_polygons_are_closed_and_their_lack_is_warned_of():
    every = compare(**MAP, plans=zones())
    assert column(every, "units", "id", closed_share=1) == ["u1", "u2"]
    assert pointers(every, "all_areas_protected") == ["/plans/zoned/areas"]
    some = compare(**MAP, plans=zones(), area_rules={"attribute": "kind", "no_take": ["reserve"]})
    assert column(some, "units", "id", closed_share=1) == ["u1"]
    assert "'park' (1)" in warnings(some)["areas_open"]


def test_polygons_that_allow_some_fishing_are_warned_of():
    assert "allow gag to be fished" in warnings(compare(**MAP, plans=zones(allows="gag")))["species_not_allowed"]


def test_areas_and_rules_that_do_not_fit_are_refused_before_the_run():
    def refused(**inputs):
        return list(refusal("plan-comparison", **FISHERY, **MAP, **inputs))

    assert refused(plans={"lost": {"areas": [{"units": ["u99"]}]}}) == ["/plans/lost/areas/0/units"]
    assert refused(plans=zones(), area_rules={"attribute": "type", "no_take": ["a"]}) == ["/area_rules/attribute"]
    assert refused(area_rules={"attribute": "kind", "no_take": ["reserve"]}) == ["/area_rules"]
