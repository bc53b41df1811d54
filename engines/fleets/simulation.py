"""The management-simulation process."""

from functools import cached_property

import numpy as np

from engines.biology import life_history
from engines.core.arrays import Floats
from engines.core.discounting import discount_factors
from engines.core.phrases import figure, listing, spoken_list
from engines.core.process import Outcome, Run, Table
from engines.fleets.economics import FAR_PAST_FIT, Industry, diagnose_market, joint_revenue, price_per_kg
from engines.fleets.policies import (
    diagnose_commercial_share,
    first_capture_age,
    warn_of_constant_recruitment,
    warn_under_floor,
)
from engines.stock.cohorts import Cohorts, State, by_year
from engines.stock.history import FishingHistory
from schemas.core.labels import spoken
from schemas.fleets.management import SimulationInputs


def payback_years(cumulative_gain: Floats, slack: float) -> float:
    """From monthly running totals: 0 if it is never behind, and NaN if it ends behind."""
    behind = np.flatnonzero(cumulative_gain < -slack)
    if len(behind) == 0:
        return 0.0
    return np.nan if behind[-1] == len(cumulative_gain) - 1 else (behind[-1] + 2) / 12


class Simulation:
    """Every policy side by side. Arrays are years or months, by policies, by fleets."""

    def __init__(self, inputs: SimulationInputs, run: Run) -> None:
        self.inputs, self.names = inputs, list(inputs.policies)
        self.baseline = self.names.index(inputs.baseline) if inputs.baseline else 0
        self.industry = Industry(inputs.fleets)
        self.history = FishingHistory(inputs.life_history, inputs.history, inputs.length_type, inputs.max_length_mm)
        self.years = np.arange(self.history.years[0], inputs.last_year + 1)
        self.start = inputs.start_year - int(self.years[0])
        self.past_shares = np.nan_to_num(self.history.column("commercial_share"), nan=inputs.commercial_share or 0)
        # Years after the history repeat its last.
        like = np.minimum(np.arange(len(self.years)), len(self.history.years) - 1)
        shares = self.past_shares[like, np.newaxis]
        self.fishing = np.tile(self.history.fishing[like, np.newaxis], len(self.names))
        self.ages = np.tile(np.maximum(self.history.first_capture_ages[like, np.newaxis], 0), len(self.names))
        for column, policy in enumerate(inputs.policies.values()):
            if policy.fishing_mortality is not None:
                self.fishing[self.start :, column] = policy.fishing_mortality
            if (age := first_capture_age(policy, inputs)) is not None:
                self.ages[self.start :, column] = age
        self.state = self._simulate_stock(run)
        self.landings = inputs.monthly_recruits * self.state.catch * shares.repeat(12, axis=0)
        setting_price = np.maximum(np.arange(len(self.landings)) - inputs.market.lag_months, 0)
        self.revenue = self.landings * price_per_kg(inputs.market, self.landings[setting_price])
        # Effort is the same in each month of a year, so these are one month's, by year.
        self.trips = self.industry.trips(self.fishing * shares)
        self.costs = self.trips * self.industry.trip_costs
        self.earnings = self._present_values(self.revenue - self.costs.sum(axis=-1).repeat(12, axis=0)).cumsum(axis=0)
        self.gains = self.earnings - self.earnings[:, [self.baseline]]
        self.spr = by_year(self.state.spr) / 12

    def _simulate_stock(self, run: Run) -> State:
        """The stock starts settled to the history's first year, even if a policy replaces that year."""
        cohorts, states = Cohorts(self.inputs.life_history, self.inputs.length_type), []
        for column in range(len(self.names)):
            run.progress(column / len(self.names))
            fishing = np.append(self.history.fishing[0], self.fishing[:, column])
            ages = np.append(self.history.first_capture_ages[0], self.ages[:, column])
            states.append(cohorts.simulate(fishing[:, np.newaxis], cohorts.first_fished(ages)))
        return State(*(np.hstack(parts)[12:] for parts in zip(*states, strict=True)))

    def _present_values(self, monthly: Floats) -> Floats:
        """Of each month m = 1, 2, ... from the start of the policies: its amount times (1 + r)^(-m / 12).

        Source: Stevens 2018, equation 5.11.
        """
        valued = monthly[12 * self.start :]
        return valued * discount_factors(self.inputs.discount_rate, np.arange(1, len(valued) + 1) / 12)[:, np.newaxis]

    @cached_property
    def other_revenue(self) -> Floats:
        """NaN where a curve overflows."""
        by_fleet = [joint_revenue(fleet, self.trips[..., at]) for at, fleet in enumerate(self.inputs.fleets.values())]
        revenue = np.stack(by_fleet, axis=-1)
        return np.where(revenue < 1e290, revenue, np.nan)

    @cached_property
    def values(self) -> dict[str, Floats]:
        npv = self.earnings[-1]
        slack = 1e-12 * np.abs(self.earnings[:, self.baseline]).max()
        return {
            "npv_target": npv,
            "welfare_change": self.gains[-1] / (abs(npv[self.baseline]) or np.nan),
            "final_spr": self.spr[-1],
            "payback_years": np.array([payback_years(gain, slack) for gain in self.gains.T]),
        }

    def policy_table(self) -> Table:
        other = self._present_values(self.other_revenue.sum(axis=-1).repeat(12, axis=0)).sum(axis=0)
        return {"policy": self.names, **self.values, "npv_total": self.earnings[-1] + other}

    def year_table(self) -> Table:
        inputs, revenue, cost = self.inputs, by_year(self.revenue), 12 * self.costs.sum(axis=-1)
        columns = {
            "fishing_mortality": self.fishing,
            "first_capture_age": self.ages,
            "first_capture_length_mm": life_history.length_mm(inputs.life_history, self.ages, inputs.length_type),
            "spr": self.spr,
            "biomass_kg": inputs.monthly_recruits * by_year(self.state.biomass) / 12,
            "catch_kg": inputs.monthly_recruits * by_year(self.state.catch),
            "landings_kg": by_year(self.landings),
            "revenue": revenue,
            "cost": cost,
            "net_revenue": revenue - cost,
            "other_revenue": 12 * self.other_revenue.sum(axis=-1),
            "cumulative_gain": np.pad(self.gains[11::12], [(self.start, 0), (0, 0)]),
        }
        return {
            "policy": [name for name in self.names for _ in self.years],
            "year": np.tile(self.years, len(self.names)),
            **{name: values.T.ravel() for name, values in columns.items()},
        }

    def fleet_table(self) -> Table:
        revenue, cost = np.multiply.outer(by_year(self.revenue), self.industry.shares), 12 * self.costs
        columns = {"trips_per_year": 12 * self.trips, "revenue": revenue, "cost": cost, "net_revenue": revenue - cost}
        columns["other_revenue"] = 12 * self.other_revenue
        pairs = [(policy, fleet) for policy in self.names for fleet in self.inputs.fleets]
        return {
            "policy": [policy for policy, _ in pairs for _ in self.years],
            "fleet": [fleet for _, fleet in pairs for _ in self.years],
            "year": np.tile(self.years, len(pairs)),
            **{name: np.moveaxis(values, 0, -1).ravel() for name, values in columns.items()},
        }


def simulate(inputs: SimulationInputs, run: Run) -> Outcome:
    simulation = Simulation(inputs, run)
    values, baseline = simulation.values, simulation.baseline
    # A policy must beat the baseline, not tie with it.
    best = int(np.argmax(values["npv_target"])) if simulation.gains[-1].max() > 0 else baseline
    return Outcome(
        summary={
            "best_policy": simulation.names[best],
            "baseline": simulation.names[baseline],
            **{name: by_policy[best] for name, by_policy in values.items()},
            "spr_floor": inputs.spr_floor,
        },
        tables={
            "policies": simulation.policy_table,
            "years": simulation.year_table,
            "fleet_years": simulation.fleet_table,
        },
        diagnose=lambda: _diagnose(simulation, run),
    )


def _diagnose(simulation: Simulation, run: Run) -> None:
    inputs, values = simulation.inputs, simulation.values
    names = [spoken(name) for name in simulation.names]
    simulation.history.diagnose(run)
    diagnose_commercial_share(inputs.commercial_share, inputs.history, run)
    warn_under_floor(dict(zip(names, values["final_spr"], strict=True)), inputs.spr_floor, run)
    if behind := [name for name, years in zip(names, values["payback_years"], strict=True) if np.isnan(years)]:
        run.warn("no_payback", f"By the end of {inputs.last_year} the baseline is still ahead of {listing(behind)}.")
    if np.isnan(values["welfare_change"]).any():
        run.warn("baseline_earns_nothing", "The baseline's present value is 0, so no change can be a share of it.")
    _diagnose_effort(simulation, run)
    diagnose_market(inputs.market, simulation.landings[12 * simulation.start :], run)
    simulation.industry.diagnose(run)
    warn_of_constant_recruitment(run)


def _diagnose_effort(simulation: Simulation, run: Run) -> None:
    """A curve that does not say what it was fitted on is taken to span the history's effort."""
    past_trips = simulation.industry.trips(simulation.history.fishing * simulation.past_shares).max(axis=0)
    for at, (name, fleet) in enumerate(simulation.inputs.fleets.items()):
        terms = [curve.terms["days_fished"] for curve in fleet.joint_revenue.values() if "days_fished" in curve.terms]
        if not terms:
            continue
        days = simulation.trips[simulation.start :, :, at].max(axis=0) * (fleet.days_per_trip or 0)
        known = min(term.fitted_max or past_trips[at] * (fleet.days_per_trip or 0) for term in terms)
        if far := [policy for policy, most in zip(simulation.names, days, strict=True) if most > FAR_PAST_FIT * known]:
            source = "its curves were fitted on" if all(term.fitted_max for term in terms) else "the history has"
            run.warn(
                "past_fitted_range",
                f"Under {spoken_list(far)}, {spoken(name)} fishes up to {figure(days.max())} days a month, "
                f"where {source} at most {figure(known)}. Joint revenue can explode out there, so "
                "distrust the value with other species.",
            )
    if np.isnan(simulation.other_revenue).any():
        run.warn(
            "joint_revenue_overflows", "A joint-revenue curve gives more than can be computed, so its sums are null."
        )
