"""The management-surface process."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from engines.biology.life_history import length_mm
from engines.biology.warnings import diagnose_life_history
from engines.core.arrays import Floats
from engines.core.phrases import figure, percent
from engines.core.process import Json, Outcome, Run, Table
from engines.fleets.economics import Industry, diagnose_market, price_per_kg
from engines.fleets.policies import (
    first_capture_age,
    fishing_step_count,
    warn_of_constant_recruitment,
    warn_under_floor,
)
from engines.stock.cohorts import Cohorts
from schemas.fleets.management import Policy, SurfaceInputs

PLOTTED_RATES, PLOTTED_AGES = 30, 36

# Yearly amounts by name, each with a row for every F and a column for every first-capture age.
Grid = dict[str, Floats]


class Surface:
    def __init__(self, inputs: SurfaceInputs) -> None:
        self.inputs = inputs
        self.cohorts = Cohorts(inputs.life_history, inputs.length_type)
        self.industry = Industry(inputs.fleets)

    def equilibria(self, fishing: Floats) -> Grid:
        """With a column for each cohort, and a last one in which none is fished.

        A year's net revenue is 12 Q p(Q) less trips times their cost, for monthly landings Q in kg.
        Source: Stevens 2018, section 5.1.1.
        """
        inputs, state = self.inputs, self.cohorts.equilibrium(fishing)
        landings = inputs.commercial_share * inputs.monthly_recruits * state.catch
        trips = 12 * self.industry.trips(inputs.commercial_share * fishing[:, np.newaxis])
        revenue, cost = 12 * landings * price_per_kg(inputs.market, landings), trips @ self.industry.trip_costs
        grid = {
            "fishing_mortality": fishing[:, np.newaxis],
            "first_capture_age": np.append(self.cohorts.ages, np.nan),
            "first_capture_length_mm": np.append(self.cohorts.lengths, np.nan),
            "spr": state.spr,
            "revenue": revenue,
            "cost": cost,
            "net_revenue": revenue - cost,
            "biomass_kg": inputs.monthly_recruits * state.biomass,
            "catch_kg": 12 * inputs.monthly_recruits * state.catch,
            "trips_per_year": trips.sum(axis=-1),
        }
        return {name: np.broadcast_to(values, revenue.shape) for name, values in grid.items()}

    def _from_one_month(self, fishing: Floats) -> Grid:
        return {name: values[:, 1:-1] for name, values in self.equilibria(fishing).items()}

    @cached_property
    def grid(self) -> Grid:
        steps = np.arange(1, fishing_step_count(self.inputs) + 1)
        return self._from_one_month(np.round(steps * self.inputs.fishing_mortality_step, 12))

    @cached_property
    def current(self) -> Grid | None:
        fishing = self.inputs.current_fishing_mortality
        return None if fishing is None else self._from_one_month(np.array([fishing]))

    def _settled(self, policies: dict[str, Policy]) -> dict[str, Json]:
        inputs = self.inputs
        rates = [policy.fishing_mortality for policy in policies.values()]
        grid = self.equilibria(np.array([inputs.current_fishing_mortality if f is None else f for f in rates], float))
        points = {}
        for row, (name, policy) in enumerate(policies.items()):
            age = first_capture_age(policy, inputs) or 0
            length = policy.first_capture_length_mm or length_mm(inputs.life_history, age, inputs.length_type)
            point = _point(grid, (row, int(self.cohorts.first_fished(age))))
            points[name] = {**point, "first_capture_age": age, "first_capture_length_mm": length}
        return points

    @cached_property
    def policies(self) -> list[Json]:
        return [{**point, "policy": name} for name, point in self._settled(self.inputs.policies).items()]

    @cached_property
    def today(self) -> Json | None:
        inputs = self.inputs
        fishing, limit = inputs.current_fishing_mortality, inputs.current_first_capture_length_mm
        if fishing is None or limit is None or limit >= self.cohorts.lengths[-1]:
            return None
        return self._settled({"today": Policy(fishing_mortality=fishing, first_capture_length_mm=limit)})["today"]

    def size_limits(self) -> Table:
        net = self.grid["net_revenue"]
        best = _point(self.grid, (net.argmax(axis=0), np.arange(net.shape[1])))
        return {**best, "current_net_revenue": self.current["net_revenue"][0] if self.current else net[0] * np.nan}

    def thinned(self) -> Table:
        rates, ages = self.grid["spr"].shape
        every_rate, every_age = math.ceil(rates / PLOTTED_RATES), math.ceil(ages / PLOTTED_AGES)
        kept = np.s_[every_rate - 1 :: every_rate, every_age - 1 :: every_age]
        return {name: values[kept].ravel() for name, values in self.grid.items()}


def _point(grid: Grid, where: tuple[Any, ...]) -> Json:
    return {name: values[where] for name, values in grid.items()}


def _best(grid: Grid, goal: str, spr_floor: float = -math.inf) -> Json | None:
    allowed = ~(grid["spr"] < spr_floor)
    if not allowed.any():
        return None
    return _point(grid, np.unravel_index(np.where(allowed, grid[goal], -np.inf).argmax(), allowed.shape))


def evaluate_surface(inputs: SurfaceInputs, run: Run) -> Outcome:
    surface = Surface(inputs)
    return Outcome(
        summary={
            "max_net_revenue": lambda: _best(surface.grid, "net_revenue"),
            "max_net_revenue_above_floor": lambda: _best(surface.grid, "net_revenue", inputs.spr_floor),
            "max_revenue": lambda: surface.current and _best(surface.current, "revenue"),
            "current": lambda: surface.today,
            "spr_floor": inputs.spr_floor,
            "policy_count": lambda: surface.grid["spr"].size,
        },
        tables={"policies": lambda: surface.policies, "size_limits": surface.size_limits, "surface": surface.thinned},
        diagnose=lambda: _diagnose(surface, run),
    )


def _diagnose(surface: Surface, run: Run) -> None:
    inputs, grid = surface.inputs, surface.grid
    diagnose_life_history(inputs.life_history, run, length_type=inputs.length_type)
    best, rates = _best(grid, "net_revenue") or {}, grid["fishing_mortality"][:, 0]
    if best["net_revenue"] <= 0:
        run.warn(
            "no_profit",
            f"No policy covers its trip costs from this stock alone; the best loses {figure(-best['net_revenue'])} "
            "a year. Income from other species is not counted here.",
        )
    elif best["fishing_mortality"] in (rates[0], rates[-1]):
        end = "greatest" if best["fishing_mortality"] == rates[-1] else "least"
        run.warn(
            "best_on_edge",
            f"The best F, {best['fishing_mortality']:g}, is the {end} that was tried, so the true best may lie beyond.",
        )
    if (grid["spr"] < inputs.spr_floor).all():
        run.warn("floor_out_of_reach", f"No policy tried keeps SPR at {percent(inputs.spr_floor)}.")
    if surface.current is None:
        run.warn(
            "no_current_fishing",
            "Give today's F to get the best size limit at today's effort.",
            ["/current_fishing_mortality"],
        )
    if inputs.current_first_capture_length_mm is not None and surface.today is None:
        cause = "today's F is not given" if surface.current is None else "no fish lives to reach it"
        run.warn("input_unused", f"Today's size limit is not used, as {cause}.", ["/current_first_capture_length_mm"])
    sprs = {"the best point": best["spr"]} | {row["policy"]: row["spr"] for row in surface.policies}
    warn_under_floor(sprs, inputs.spr_floor, run)
    catches = np.array([grid["catch_kg"].max(), *(row["catch_kg"] for row in surface.policies)])
    diagnose_market(inputs.market, inputs.commercial_share * catches / 12, run)
    surface.industry.diagnose(run)
    warn_of_constant_recruitment(run)
