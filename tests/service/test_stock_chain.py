"""A made-up fishery with known mortality, prices and costs, recovered by the whole chain over HTTP.

The truth is worked out here in continuous time, with none of the engines' code.
"""

import numpy as np
from pytest import approx
from scipy.integrate import quad

LINF, K, T0, MAX_AGE, NATURAL = 600.0, 0.2, -0.5, 20, 0.2
FISHING, FIRST_AGE, RECRUITS, COMMERCIAL = 0.4, 2.5, 50_000, 0.6
PRICE, SLOPE, CATCHABILITY = 12.0, -2e-4, 4e-4
YEARS = range(2019, 2024)
SPECIES = {"linf": LINF, "k": K, "t0": T0, "weight_a": 1.5e-8, "weight_b": 3, "max_age": MAX_AGE, "maturity_age": 3}
SPECIES |= {"natural_mortality": NATURAL, "length_unit": "mm", "weight_unit": "kg"}


def length(age):
    return LINF * (1 - np.exp(-K * (age - T0)))


def trip_cost(days):
    return (10 + 12 * np.log(days)) ** 2


def biomass(fishing, first_age, from_age):
    def at(age):
        return np.exp(-NATURAL * age - fishing * max(age - first_age, 0)) * 1.5e-8 * length(age) ** 3

    return 12 * RECRUITS * quad(at, from_age, MAX_AGE)[0]


def net_revenue(fishing, first_age):
    landings = COMMERCIAL * fishing * biomass(fishing, first_age, first_age)
    return landings * (PRICE + SLOPE * landings / 12) - COMMERCIAL * fishing / CATCHABILITY * trip_cost(3)


def dockside_samples(random):
    return [
        {"year": year, "trip": trip, "length_mm": float(length(age))}
        for year in YEARS
        for trip in range(40)
        for age in FIRST_AGE + random.exponential(1 / (FISHING + NATURAL), 50)
    ]


def market_records(random, monthly_landings):
    landings = monthly_landings * random.uniform(0.5, 1.5, 12 * len(YEARS))
    prices = PRICE + SLOPE * np.roll(landings, 1) + random.normal(0, 0.05, len(landings))
    return [
        {"year": YEARS[0] + month // 12, "month": month % 12 + 1, "price": price, "landings_kg": landed}
        for month, (price, landed) in enumerate(zip(prices.tolist(), landings.tolist(), strict=True))
    ]


def trip_records(random):
    trips = []
    for year in YEARS:
        for number in range(round(COMMERCIAL * FISHING / CATCHABILITY)):
            days = 1 + number % 5
            cost = float((trip_cost(days) ** 0.5 + random.normal(0, 1)) ** 2)
            landed = f"{year}-{number % 12 + 1:02}-15"
            trips.append({"fleet": "boats", "date": landed, "days": days, "fuel": 0.7 * cost, "bait": 0.3 * cost})
    return trips


def test_the_chain_recovers_a_known_fishery(api):
    random, catch = np.random.default_rng(0), FISHING * biomass(FISHING, FIRST_AGE, FIRST_AGE)
    lengths = {"samples": dockside_samples(random), "first_capture_length_mm": float(length(FIRST_AGE))}
    history = api.run("mean-length-mortality", life_history=SPECIES, **lengths)["tables"]["mortality"]
    assert [row["fishing_mortality"] for row in history] == approx([FISHING] * 5, abs=0.04)

    with_catches = [{**row, "catch_kg": catch} for row in history]
    status = api.run("cohort-assessment", life_history=SPECIES, history=with_catches)["summary"]
    assert status["monthly_recruits"] == approx(RECRUITS, rel=0.03)
    assert status["spr"] == approx(biomass(FISHING, FIRST_AGE, 3) / biomass(0, FIRST_AGE, 3), abs=0.015)
    assert status["overfished"]

    demand = api.run("demand-fit", records=market_records(random, COMMERCIAL * catch / 12), weight_unit="kg")
    market = demand["summary"]["market"]
    assert (market["intercept"], market["slope"], market["lag_months"]) == approx((PRICE, SLOPE, 1), rel=0.05)

    fit = api.run("fleet-fit", trips=trip_records(random), history=history, commercial_share=COMMERCIAL)
    fleets = fit["summary"]["fleets"]
    assert fleets["boats"]["catchability"] == approx(CATCHABILITY, rel=0.04)
    assert fit["tables"]["costs"][0]["fitted_trip_cost"] == approx(trip_cost(3), rel=0.01)

    fishery = {"life_history": SPECIES, "monthly_recruits": status["monthly_recruits"], "commercial_share": COMMERCIAL}
    fishery |= {"market": market, "fleets": fleets}
    best = api.run("management-surface", **fishery)["summary"]["max_net_revenue"]
    rule = {name: best[name] for name in ("fishing_mortality", "first_capture_age")}
    true_best = max(net_revenue(rate, age) for rate in np.arange(0.1, 0.7, 0.03) for age in np.arange(2, 6, 0.25))
    assert best["net_revenue"] == approx(true_best, rel=0.04)
    assert net_revenue(*rule.values()) == approx(true_best, rel=0.005)

    plan = {"history": history, "start_year": 2024, "end_year": 2060, "policies": {"today": {}, "best": rule}}
    future = api.run("management-simulation", **fishery, **plan)
    assert future["summary"]["best_policy"] == "best"
    assert future["tables"]["years"][-1]["net_revenue"] == approx(best["net_revenue"])
