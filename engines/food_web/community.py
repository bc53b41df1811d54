"""The reef-food-web process."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from engines.core.arrays import Floats, Integers
from engines.core.process import Outcome, Run, Table
from engines.food_web import diagnostics, statistics
from engines.food_web.samples import Comparison
from engines.food_web.simulation import Simulation
from engines.food_web.unused import diagnose_scenario_cosines
from schemas.core.labels import spoken
from schemas.food_web.inputs import BASELINE, FoodWebInputs, Web
from schemas.food_web.water_temperature import Temperature


class Scenarios:
    """The baseline and its scenarios, each of which is run when it is first needed."""

    def __init__(self, inputs: FoodWebInputs, run: Run) -> None:
        self.inputs, self.run, self.share_done = inputs, run, 0.0
        self.baseline = self._simulation(0, BASELINE, inputs)

    @cached_property
    def all(self) -> list[Simulation]:
        webs = list(enumerate(self.inputs.webs.items()))
        return [self.baseline, *(self._simulation(number, name, web) for number, (name, web) in webs[1:])]

    def _simulation(self, number: int, name: str, web: Web) -> Simulation:
        def progress(share: float) -> None:
            self.share_done = max(self.share_done, (number + share) / (1 + len(self.inputs.scenarios)))
            self.run.progress(self.share_done)

        return Simulation(web, name, progress)


def simulate(inputs: FoodWebInputs, run: Run) -> Outcome:
    scenarios = Scenarios(inputs, run)
    baseline = scenarios.baseline
    comparison = Comparison(inputs, baseline)
    diagnose_scenario_cosines(inputs.scenarios, run)
    return Outcome(
        summary={
            "final_biomass": comparison.final_biomass,
            "settling_day": lambda: baseline.reef_settling_day,
            "temperature_source": _source(inputs.temperature),
            "fitted_cosine": baseline.equations.forcing.cosine._asdict() if inputs.temperature.fit_cosine else None,
            "observation_count": len(inputs.observations),
            "mse": comparison.mse,
            "relative_mse": comparison.relative_mse,
        },
        tables={
            "scenario_changes": lambda: _changes(scenarios.all, run),
            "groups": lambda: _groups(scenarios.all),
            "validation": comparison.validation,
            "predictions": comparison.predictions,
            "monthly_means": lambda: _long_table(scenarios.all, "month", _by_month),
            "biomass": lambda: _long_table(scenarios.all, "day", _by_day),
            "temperature": lambda: _temperatures(scenarios.all),
        },
        diagnose=lambda: diagnostics.diagnose(scenarios.all, comparison, run),
    )


def _source(temperature: Temperature) -> str:
    if temperature.series is None:
        return "cosine"
    if temperature.fit_cosine:
        return "fitted_cosine"
    return "repeated_series" if temperature.repeat_yearly else "series"


def _output_days(web: Web) -> Integers:
    return np.append(np.arange(1, web.days, web.output_step_days), web.days)


def _by_day(simulation: Simulation) -> tuple[Integers, Floats]:
    days = _output_days(simulation.web)
    return days, simulation.daily[days - 1]


def _by_month(simulation: Simulation) -> tuple[Integers, Floats]:
    means = statistics.monthly_means(simulation.daily)
    return np.arange(1, len(means) + 1), means


def _long_table(
    simulations: list[Simulation], clock: str, biomass_of: Callable[[Simulation], tuple[Integers, Floats]]
) -> Table:
    """A row for each scenario, time and group."""
    scenarios, times, groups, values = [], [], [], []
    for simulation in simulations:
        when, biomass = biomass_of(simulation)
        scenarios += [simulation.scenario] * biomass.size
        groups += simulation.names * len(when)
        times.append(when.repeat(len(simulation.names)))
        values.append(biomass.ravel())
    return {"scenario": scenarios, clock: np.concatenate(times), "group": groups, "biomass": np.concatenate(values)}


def _temperatures(simulations: list[Simulation]) -> Table:
    baseline, *others = simulations
    shown = [baseline, *(other for other in others if other.has_other_weather(baseline))]
    days = [_output_days(simulation.web) for simulation in shown]
    return {
        "scenario": [simulation.scenario for simulation, when in zip(shown, days, strict=True) for _ in when],
        "day": np.concatenate(days),
        "celsius": np.concatenate([s.equations.forcing.at(1.0 * when) for s, when in zip(shown, days, strict=True)]),
    }


def _groups(simulations: list[Simulation]) -> Table:
    return {
        "scenario": [simulation.scenario for simulation in simulations for _ in simulation.names],
        "group": [name for simulation in simulations for name in simulation.names],
        "final_biomass": np.concatenate([simulation.daily[-1] for simulation in simulations]),
        "last_year_biomass": [mean for simulation in simulations for mean in simulation.last_year.values()],
        "settling_day": np.concatenate([simulation.settling_days for simulation in simulations]),
    }


def _changes(simulations: list[Simulation], run: Run) -> Table:
    baseline, *others = simulations
    rows = []
    for other in others:
        for group in baseline.last_year | other.last_year:
            before, after = baseline.last_year.get(group, 0.0), other.last_year.get(group, 0.0)
            comparable = before > 1e-100
            if not comparable:
                message = f"The baseline ends with no {spoken(group)}, so it has no relative change."
                run.warn("no_baseline_biomass", message)
            rows.append(
                {
                    "scenario": other.scenario,
                    "group": group,
                    "change": after / before - 1 if comparable else None,
                    "last_year_biomass": after,
                    "baseline_biomass": before,
                }
            )
    return rows
