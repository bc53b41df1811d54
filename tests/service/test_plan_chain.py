"""A made-up fishery is estimated over HTTP from its lengths and records, and the plan found is tried on the truth.

The true stock moves month by month, and each fish has its own Linf. It uses none of the engines' code.
"""

import numpy as np
from pytest import approx
from scipy.stats import norm

LINF, K, T0, MAX_AGE, NATURAL, MATURITY = 600, 0.2, 0, 20, 0.2, 4
FISHING, LIMIT, STEEPNESS, RECRUITMENT_SD, UNFISHED_RECRUITS = 0.4, 300, 0.75, 0.5, 1e5
PRICE, SLOPE, CATCHABILITY, TRIP_COST = 12, -2e-4, 1e-3, 400
YEARS = range(2019, 2024)
GOAL = {"target_depletion": 0.35, "rebuild_years": 10, "min_probability": 0.7, "horizon_years": 20}
SPECIES = {"linf": LINF, "k": K, "t0": T0, "weight_a": 1.5e-8, "weight_b": 3, "max_age": MAX_AGE}
SPECIES |= {"maturity_age": MATURITY, "natural_mortality": NATURAL, "length_unit": "mm", "weight_unit": "kg"}

# Arrays are fishes' own sizes by whole ages, with the month first where there is one.
AGES, MONTHS = np.arange(MAX_AGE + 1), (np.arange(12)[:, None, None] + 0.5) / 12
SIZES = LINF * (1 + 0.1 * norm.ppf((np.arange(15) + 0.5) / 15))[:, None]
LENGTHS = SIZES * (1 - np.exp(-K * (AGES + MONTHS - T0)))
EGGS = (SIZES * (1 - np.exp(-K * (AGES - T0)))) ** 3 * (AGES >= MATURITY)


class Rules:
    def __init__(self, fishing, limit):
        rates = fishing * np.greater_equal(LENGTHS, limit)
        deaths = (NATURAL + rates) / 12
        self.survival = np.exp(-deaths.sum(axis=0))
        self.caught = np.exp(deaths - deaths.cumsum(axis=0)) * rates / 12 / deaths * (1 - np.exp(-deaths))
        self.catch_kg = (self.caught * 1.5e-8 * LENGTHS**3).sum(axis=0)

    def follow(self, numbers, luck):
        """The last numbers, and each year's depletion and catch. The first axis of `numbers` is the run."""
        years = []
        for factors in luck:
            stock = depletion(numbers)
            recruits = factors * 4 * STEEPNESS * stock / (1 - STEEPNESS + (5 * STEEPNESS - 1) * stock)
            numbers[..., 0] = recruits[:, None] * UNFISHED[0, 0]
            catch_kg = np.tensordot(numbers, self.catch_kg)
            numbers = np.roll(numbers * self.survival, 1, axis=-1)
            years.append((depletion(numbers), catch_kg))
        return numbers, *np.swapaxes(years, 0, 1)


UNFISHED = np.tile(UNFISHED_RECRUITS / len(SIZES) * np.exp(-NATURAL * AGES), (len(SIZES), 1))


def depletion(numbers):
    return np.tensordot(numbers, EGGS) / (UNFISHED * EGGS).sum()


def dockside_samples(random, numbers):
    shares = (Rules(FISHING, LIMIT).caught * numbers).ravel()
    return [
        {"year": year, "trip": trip, "length_mm": length}
        for year in YEARS
        for trip in range(40)
        for length in random.choice(LENGTHS.ravel(), 50, p=shares / shares.sum()).round().tolist()
    ]


def market_records(random, catch_kg):
    landings = catch_kg / 12 * random.uniform(0.5, 1.5, 12 * len(YEARS))
    prices = PRICE + SLOPE * landings + random.normal(0, 0.05, len(landings))
    return [
        {"year": YEARS[0] + month // 12, "month": month % 12 + 1, "price": price, "landings_kg": landed}
        for month, (price, landed) in enumerate(zip(prices.tolist(), landings.tolist(), strict=True))
    ]


def trip_records(random):
    return [
        {"fleet": "boats", "date": f"{year}-{trip % 12 + 1:02}-15", "days": 1 + trip % 3, "fuel": fuel}
        for year in YEARS
        for trip, fuel in enumerate(random.normal(TRIP_COST, 30, round(FISHING / CATCHABILITY)).tolist())
    ]


def part(job, pointer):
    return {"href": f"{job}/results#{pointer}"}


def test_the_plan_found_from_a_fisherys_records_meets_its_goal_on_the_true_stock(api):
    random = np.random.default_rng(0)
    today, stocks, catches = Rules(FISHING, LIMIT).follow(UNFISHED[None].copy(), np.ones((200, 1)))
    catch_kg, samples = float(catches[-1, 0]), dockside_samples(random, today[0])
    stock = {"life_history": SPECIES, "first_capture_length_mm": LIMIT}

    lengths = api.finished_job("length-spr", life_history=SPECIES, samples=samples)
    fitted = api.get(f"{lengths}/results").json()["tables"]["estimates"]
    history = [
        {"year": row["year"], "fishing_mortality": row["fishing_mortality"], "first_capture_length_mm": LIMIT}
        for row in fitted
    ]
    with_catches = [{**row, "catch_kg": catch_kg} for row in history]
    status = api.finished_job("cohort-assessment", life_history=SPECIES, history=with_catches)
    demand = api.finished_job("demand-fit", records=market_records(random, catch_kg), weight_unit="kg")
    fleets = api.finished_job("fleet-fit", trips=trip_records(random), history=history, commercial_share=1)
    fishing, market = part(lengths, "/summary/fishing_mortality"), part(demand, "/summary/market")
    surface = api.finished_job(
        "management-surface",
        life_history=SPECIES,
        monthly_recruits=part(status, "/summary/monthly_recruits"),
        commercial_share=1,
        market=market,
        fleets=part(fleets, "/summary/fleets"),
        current_fishing_mortality=fishing,
        current_first_capture_length_mm=LIMIT,
    )
    estimates = {"fishing_mortality": fishing, "market": market, "catch_kg": catch_kg}
    estimates["fishing_cost"] = part(surface, "/summary/current/cost")
    # Lengths say nothing of steepness, so the search is given a range, as a user would give it.
    states = [{"steepness": 0.65}, {"weight": 2}, {"steepness": 0.85}]
    doubt = {"steepness": 0.75, "states": states, "recruitment_sd": RECRUITMENT_SD}
    levers = {"effort": {"low": 0, "high": 1.5}, "first_capture_length_mm": {}}
    found = api.run("plan-search", **stock, **estimates, **doubt, **GOAL, levers=levers)["summary"]

    plan, luck = found["plan"], random.lognormal(-(RECRUITMENT_SD**2) / 2, RECRUITMENT_SD, (20, 4000))
    rules = Rules(FISHING * plan["effort"], plan["first_capture_length_mm"])
    _, future, landed = rules.follow(today.repeat(4000, axis=0), luck)
    earned = landed * (PRICE + SLOPE * landed / 12) - plan["effort"] * FISHING / CATCHABILITY * TRIP_COST
    assert stocks[-1, 0] < GOAL["target_depletion"] / 2
    assert min((future[[9, 19]] >= GOAL["target_depletion"]).mean(axis=1)) >= GOAL["min_probability"]
    assert found["npv"] == approx(1.03 ** -np.arange(1, 21) @ earned.mean(axis=1), rel=0.1)
