"""What a reader should know before trusting a food web's result."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engines.core.phrases import percent, spoken_list
from engines.core.process import Run
from engines.food_web.forcing import readings
from engines.food_web.samples import Comparison
from engines.food_web.simulation import Simulation
from engines.food_web.unused import diagnose_unused
from schemas.core.labels import spoken
from schemas.core.pointers import Path, to_pointer
from schemas.food_web.groups import Consumer, Detritus, WarmthSensitiveGroup
from schemas.food_web.inputs import BASELINE, Web
from schemas.food_web.water_temperature import YEAR_DAYS

LONG_GAP_DAYS = 14
# Shares that are printed to two places may miss 1 by this much.
DIET_ROUNDING = 0.011
COLLAPSED_SHARE = 1e-6
IMPLAUSIBLE_BIOMASS = 1e6
SERIES = (("temperature", "series"),)


class Remark(NamedTuple):
    """A warning about one scenario. Its `paths` lead to inputs of the baseline."""

    code: str
    message: str
    paths: tuple[Path, ...] = ()


Remarks = Iterator[Remark]


def diagnose(simulations: list[Simulation], comparison: Comparison, run: Run) -> None:
    """Say each thing once: of the baseline if it holds there, or else of the scenarios in which it does."""
    baseline = simulations[0]
    said_of: dict[Remark, list[str]] = defaultdict(list)
    for simulation in simulations:
        remarks = [*_on_inputs(simulation.web), *_on_outcome(simulation), *_on_lethal_heat(simulation)]
        if simulation is baseline or simulation.has_other_weather(baseline):
            remarks += _on_series(simulation)
        if simulation.web.days != baseline.web.days:
            message = "Its last year is not the baseline's, so changes mix age and effect."
            remarks.append(Remark("different_lengths", message))
        for remark in remarks:
            said_of[remark].append(simulation.scenario)
    for (code, message, paths), names in said_of.items():
        if names[0] == BASELINE:
            run.warn(code, message, map(to_pointer, paths))
        else:
            pointers = [to_pointer(("scenarios", name)) for name in names]
            run.warn(code, f"In scenario {spoken_list(names)}: {message}", pointers)
    diagnose_unused([simulation.web for simulation in simulations], run)
    _diagnose_settling(simulations, run)
    if len(simulations) > 1 and baseline.web.days < YEAR_DAYS:
        message = f"The run is under a year, so changes compare means of all {baseline.web.days} days."
        run.warn("short_run", message, ["/days"])
    _diagnose_samples(comparison, run)


def _on_inputs(web: Web) -> Remarks:
    diets = {name: sum(group.diet.values()) for name, group in web.groups.items() if isinstance(group, Consumer)}
    if odd := [name for name, total in diets.items() if abs(total - 1) > DIET_ROUNDING]:
        totals = spoken_list(f"{name} ({diets[name]:g})" for name in odd)
        yield Remark(
            "diet_not_whole",
            f"The diet weights of {totals} do not sum to 1. They are used as given, so a larger sum makes "
            "food easier to find.",
            tuple(("groups", name, "diet") for name in odd),
        )
    recycled = sum(group.recycled_fraction for group in web.groups.values() if isinstance(group, Detritus))
    if recycled > 1 + 1e-9:
        message = f"The detritus groups together get {percent(recycled)} of the dead matter."
        yield Remark("recycling_makes_carbon", message, (("groups",),))


def _on_outcome(simulation: Simulation) -> Remarks:
    names, daily, equations = np.array(simulation.names), simulation.daily, simulation.equations
    peaks = daily.max(axis=0)
    if equations.absent:
        absent = spoken_list(names[~equations.is_present])
        yield Remark("group_absent", f"With no starting biomass, or no host, there is none of {absent} after day 1.")
    if (collapsed := equations.is_present & (daily[-1] < COLLAPSED_SHARE * peaks)).any():
        yield Remark(
            "group_collapses", f"By the end, under a millionth is left of the peak of {spoken_list(names[collapsed])}."
        )
    if (huge := peaks > IMPLAUSIBLE_BIOMASS).any():
        yield Remark("implausible_biomass", f"There is over a tonne of carbon per m² of {spoken_list(names[huge])}.")
    if simulation.stiffness:
        day, group = simulation.stiffness
        yield Remark(
            "stiff_web",
            f"From day {day}, {spoken(group)} responds within a small part of a day, so a slower solver for stiff "
            "equations took over. The result is as accurate, but check that its rates are per day.",
        )


def _on_lethal_heat(simulation: Simulation) -> Remarks:
    web, forcing = simulation.web, simulation.equations.forcing
    cosine = forcing.cosine
    first_peak = 1 + (cosine.peak_day - 1) % cosine.period_days
    hottest = forcing.at(np.append(forcing.knot_days, min(first_peak, web.days))).max()
    limits = {name: group.t_max for name, group in web.groups.items() if isinstance(group, WarmthSensitiveGroup)}
    if overheated := [name for name, t_max in limits.items() if hottest >= t_max]:
        yield Remark(
            "lethal_temperature",
            f"The water reaches {hottest:.1f} °C, which is lethal to {spoken_list(overheated)}. The model then stops "
            "their feeding, growth and respiration but does not kill them, so it understates the harm.",
            tuple(("groups", name, "t_max") for name in overheated),
        )


def _on_series(simulation: Simulation) -> Remarks:
    temperature, last_day, forcing = simulation.web.temperature, simulation.web.days, simulation.equations.forcing
    if temperature.series is None:
        return
    days, celsius = readings(temperature)
    if temperature.fit_cosine:
        misses = celsius - forcing.cosine.at(days)
        yield Remark(
            "temperature_fitted",
            f"The run uses the cosine fitted to days {days[0]:g} to {days[-1]:g}, which misses a reading by "
            f"{np.sqrt(np.mean(misses**2)):.1f} °C (root mean square) and {np.abs(misses).max():.1f} °C at most.",
            SERIES,
        )
        return
    if temperature.repeat_yearly:
        if days[0] > 1 or days[-1] < last_day:
            yield Remark(
                "temperature_repeated",
                f"The series covers days {days[0]:g} to {days[-1]:g}. Its first {temperature.cycle_days} days are "
                "repeated to fill the rest of the run.",
                SERIES,
            )
        days = forcing.knot_days
    gaps = np.diff(days) * ((days[1:] > 1) & (days[:-1] < last_day))
    if count := int((gaps > LONG_GAP_DAYS).sum()):
        longest = gaps.argmax()
        yield Remark(
            "temperature_gaps",
            f"Straight lines bridge gaps of over {LONG_GAP_DAYS} days between readings ({count} in all). The longest "
            f"is from day {days[longest]:g} to {days[longest + 1]:g}.",
            SERIES,
        )


def _diagnose_settling(simulations: list[Simulation], run: Run) -> None:
    baseline = simulations[0]
    if baseline.web.days < 2 * baseline.year_days:
        message = f"It takes a run of at least {2 * baseline.year_days} days to show a settling day."
        run.warn("not_settled", message, ["/days"])
        return
    moving = ["the reef's total"] if np.isnan(baseline.reef_settling_day) else []
    moving += [name for name, day in zip(baseline.names, baseline.settling_days, strict=True) if np.isnan(day)]
    scenarios = [other.scenario for other in simulations[1:] if np.isnan(other.settling_days).any()]
    if moving or scenarios:
        subject = spoken_list(moving) or f"some groups in scenario {spoken_list(scenarios)}"
        run.warn(
            "not_settled",
            f"The yearly mean of {subject} is still moving in the last year. Whatever has not settled has no "
            "settling day, and would end elsewhere in a longer run.",
            ["/days"],
        )


def _diagnose_samples(comparison: Comparison, run: Run) -> None:
    rows = comparison.validation()
    if few := [row["group"] for row in rows if row["observation_count"] < 3]:
        run.warn(
            "few_samples",
            f"With under 3 samples of {spoken_list(few)}, the split of the error means little.",
            ["/observations"],
        )
    if exact := [row["group"] for row in rows if np.isnan(row["mean_share"])]:
        run.warn("no_error_to_split", f"The samples of {spoken_list(exact)} match exactly, so the error has no shares.")
