from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

from engines.fleets.curves import compare_lines, fit_curve
from engines.fleets.economics import TRANSFORMS, from_response
from tests.running import column, pointers, refusal, row, run, warnings

HISTORY = {"history": [{"year": 2021, "fishing_mortality": 0.3}], "commercial_share": 0.5}


def trip(fleet, day, **more):
    return {"fleet": fleet, "date": (date(2021, 1, 4) + timedelta(day)).isoformat(), "days": 2, **more}


@pytest.mark.parametrize("transform", TRANSFORMS)
@pytest.mark.parametrize(("response", "intercept", "slope"), [("none", 200, 90), ("sqrt", 8, 6), ("log", 5, 0.3)])
def test_the_true_transforms_are_chosen_and_an_idle_variable_is_not(response, intercept, slope, transform):
    random = np.random.default_rng(0)
    days, lengths = random.uniform(1, 12, 1500), random.uniform(20, 50, 1500)
    money = from_response(response, intercept + slope * (TRANSFORMS[transform](days) + random.normal(0, 0.1, 1500)))
    fit = fit_curve(money, {"days": days, "length": lengths})
    assert (fit.response, fit.transforms) == (response, {"days": transform})
    assert fit.coefficients == approx([intercept, slope], rel=0.02)


def test_months_with_no_joint_revenue_rule_out_logs():
    days = np.arange(1.0, 25)
    fit = fit_curve(np.append(0, 50 * days[1:]), {"days": days})
    assert fit.response != "log"
    assert from_response(fit.response, fit.coefficients @ [1, TRANSFORMS[fit.transforms["days"]](12)]) == approx(
        600, rel=0.02
    )


def test_fleets_whose_lines_differ_are_told_apart():
    x, noise = np.linspace(0, 1, 50), np.random.default_rng(0).normal(0, 0.05, 50)
    slopes, intercepts = compare_lines([(x, x + noise), (x, x + 1 + noise)])
    assert slopes > 0.9
    assert intercepts < 1e-9
    assert compare_lines([(x, x + noise), (x, 2 * x + noise)])[0] < 1e-9


def test_fitted_fleets_make_the_recorded_trips_at_the_recorded_mortality():
    trips = [trip("small", day, fuel=100, ice=20, landings_kg=10, revenue=300) for day in range(0, 360, 3)]
    trips += [trip("small", day, bait=999, landings_kg=10, revenue=300) for day in range(0, 360, 12)]
    trips += [trip("large", day, fuel=900, landings_kg=150, days=1 + day % 7) for day in range(0, 360, 12)]
    sales = [{"fleet": "large", "date": t["date"], "group": "mackerel", "revenue": 70 * t["days"]} for t in trips[150:]]
    fit = run("fleet-fit", trips=trips, joint_sales=sales, **HISTORY)
    fleets = fit["summary"]["fleets"]
    assert [fleet["effort_share"] for fleet in fleets.values()] == approx([0.25, 0.75])
    assert column(fit, "weeks", "index", fleet="small") == approx([2.5] * 52)
    assert column(fit, "weeks", "week")[0] == "2021-01-04"
    assert "(30)" in warnings(fit)["trips_without_fuel"]
    result = run(
        "management-simulation",
        life_history="gag-grouper",
        monthly_recruits=100,
        market={"weight_unit": "kg", "intercept": 9},
        fleets=fleets,
        commercial_share=0.5,
        history=[HISTORY["history"][0] | {"first_capture_length_mm": 500}],
        start_year=2021,
        policies={"same": {}},
    )
    assert column(result, "fleet_years", "trips_per_year") == approx([150, 30])
    assert column(result, "fleet_years", "cost") == approx([150 * 120, 30 * 900])
    assert column(result, "fleet_years", "other_revenue") == approx([0, sum(sale["revenue"] for sale in sales)])


def fit_months(months_by_year, **more):
    """Four trips in each month, and an F of 0.24 in each year."""
    trips = [
        {"fleet": "boat", "date": f"{year}-{month:02}-{day:02}", "days": 2, "fuel": 500}
        for year, months in months_by_year.items()
        for month in months
        for day in (3, 10, 17, 24)
    ]
    history = [{"year": year, "fishing_mortality": 0.24} for year in months_by_year]
    return run("fleet-fit", trips=trips, history=history, commercial_share=1, **more)


SUMMER, ALL_YEAR = (6, 7, 8), range(1, 13)
NO_MARCH = [month for month in ALL_YEAR if month != 3]


@pytest.mark.parametrize(
    ("months", "empty_months", "trips_a_year", "is_doubted"),
    [
        ({2021: SUMMER}, None, 48, True),
        ({2021: SUMMER}, "closed", 12, False),
        ({2021: SUMMER}, "missing", 48, False),
        ({2021: SUMMER, 2022: SUMMER}, None, 12, False),
        ({2021: SUMMER, 2022: SUMMER}, "missing", 48, False),
        ({2021: SUMMER, 2022: SUMMER, 2023: [6]}, None, 12, True),
        ({2021: (11, 12), 2022: (1, 2, 11, 12), 2023: (1, 2)}, None, 16, True),
        ({2021: range(7, 13), 2022: range(1, 7)}, None, 48, False),
        ({2021: range(7, 13), 2022: ALL_YEAR}, None, 48, False),
        ({2021: ALL_YEAR, 2022: NO_MARCH}, None, 48, True),
        ({2021: NO_MARCH}, None, 44, True),
        ({2021: NO_MARCH, 2022: NO_MARCH}, None, 44, False),
        ({2021: NO_MARCH, 2022: ALL_YEAR, 2023: NO_MARCH}, None, 136 / 3, False),
    ],
)
def test_a_closed_season_is_told_from_missing_records(months, empty_months, trips_a_year, is_doubted):
    result = fit_months(months, empty_months=empty_months)
    assert result["summary"]["fleets"]["boat"]["catchability"] == approx(0.24 / trips_a_year)
    assert ("season_or_gap" in warnings(result)) == is_doubted


def test_a_missing_month_stands_for_its_usual_trips_and_a_year_may_have_its_own_share():
    busy_june = {2021: [6, 6, 6, 7, 8], 2022: [6, 6, 6, 7, 8], 2023: [7, 8]}
    assert fit_months(busy_june)["summary"]["fleets"]["boat"]["catchability"] == approx(0.24 / 20)
    history = [HISTORY["history"][0] | {"commercial_share": 0.2}]
    result = run("fleet-fit", trips=[trip("a", 0, fuel=9)], history=history, commercial_share=1, empty_months="closed")
    assert result["summary"]["fleets"]["a"]["catchability"] == approx(0.3 * 0.2)


def test_the_guess_about_empty_months_is_spelled_out():
    assert "closed, catchability is 4 times" in warnings(fit_months({2021: SUMMER}))["season_or_gap"]
    assert "taken as closed" in warnings(fit_months({2021: NO_MARCH}))["months_without_trips"]
    assert "taken as missing" in warnings(fit_months({2021: ALL_YEAR, 2022: NO_MARCH}))["months_without_trips"]
    assert pointers(fit_months({2021: ALL_YEAR}, empty_months="closed"), "input_unused") == ["/empty_months"]


def test_thin_records_are_named():
    trips = [trip("a", 0, fuel=9, vessel_length_ft=30), trip("a", 400, fuel=9), trip("b", 0, fuel=9)]
    sales = [{"fleet": "a", "date": "2021-06-01", "group": "mackerel", "revenue": 5}]
    history = [HISTORY["history"][0] | {"commercial_share": 0.2}]
    result = run("fleet-fit", trips=trips, joint_sales=sales, history=history, commercial_share=0.5)
    said = warnings(result)
    assert "2022" in said["years_without_mortality"]
    assert "days at sea" in said["shares_not_from_landings"]
    assert {"few_records", "vessel_lengths_missing", "sales_without_trips", "no_index"} < set(said)
    assert pointers(result, "input_unused") == ["/commercial_share"]


def test_a_curve_that_misses_the_mean_cost_is_flagged_and_can_be_scaled():
    costs = np.random.default_rng(0).lognormal(6, 0.8, 300).tolist()
    trips = [trip("boat", day, fuel=cost) for day, cost in enumerate(costs)]
    unscaled = run("fleet-fit", trips=trips, **HISTORY)
    assert "cost_curve_misses_mean" in warnings(unscaled)
    assert row(unscaled, "costs")["fitted_trip_cost"] == approx(np.exp(-(0.8**2) / 2) * np.mean(costs), rel=0.03)
    scaled = run("fleet-fit", trips=trips, **HISTORY, match_mean_costs=True)
    assert row(scaled, "costs")["fitted_trip_cost"] == approx(np.mean(costs))


@pytest.mark.parametrize(
    ("trips", "pointer", "words"),
    [
        ([trip("a", 0, fuel=1), trip("b", 0)], "/trips", "'b' has a fuel cost"),
        ([trip("a", 400, fuel=1)], "/history", "2022"),
        ([trip("a", 0, fuel=1, date="3/4/2021")], "/trips/0/date", "date"),
    ],
)
def test_refusals(trips, pointer, words):
    assert words in refusal("fleet-fit", trips=trips, **HISTORY)[pointer]
