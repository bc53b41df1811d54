"""A web laid out as the arrays that the compiled equations read."""

import math

import numpy as np

from engines.core.arrays import Floats
from engines.food_web import compiled
from engines.food_web.forcing import Forcing, forcing_of
from schemas.food_web.groups import Associate, Consumer, Group, Subsidy
from schemas.food_web.inputs import Web

KINDS = {
    "gompertz": compiled.GOMPERTZ,
    "logistic": compiled.LOGISTIC,
    "associate": compiled.ASSOCIATE,
    "consumer": compiled.CONSUMER,
    "detritus": compiled.DETRITUS,
    "subsidy": compiled.SUBSIDY,
}
# Copied from a group's inputs, or 0 where its kind has none.
GIVEN = (
    *("growth_rate", "carrying_capacity", "detritus_fraction", "host_ratio", "recycled_fraction", "export_rate"),
    *("max_consumption", "respiration", "mortality", "t_opt", "t_opt_respiration", "t_max"),
)
GROUP = np.dtype(
    [(name, np.int64) for name in ("kind", "host", "first_link", "end_link")]
    + [(name, float) for name in ("biomass", "log_capacity", "efficiency", "peak_width", *GIVEN)],
    align=True,
)
LINK = np.dtype([("prey", np.int64), ("weight", float), ("depletion", float)], align=True)
KNOT = np.dtype([("time", float), ("celsius", float), ("slope", float)], align=True)


class Equations:
    def __init__(self, web: Web) -> None:
        self.names = list(web.groups)
        self.forcing = forcing_of(web.temperature, web.days)
        self.absent = absent_groups(web.groups)
        self.groups, self.links = _records(web, self.absent)
        self.knots = _knots(self.forcing)
        cosine = self.forcing.cosine
        season = (cosine.amplitude, 2 * math.pi / cosine.period_days, cosine.peak_day - 1, web.temperature_shape)
        self.season = tuple(map(float, season))
        self.arguments = (self.groups, self.links, self.knots, self.season)
        self.initial_biomass = np.array([group.initial_biomass for group in web.groups.values()], float)
        self.is_detritus = self.groups["kind"] == compiled.DETRITUS
        self.is_present = self.groups["kind"] != compiled.ABSENT

    def initial_state(self) -> Floats:
        logged = self.is_present & ~self.is_detritus
        return np.log(self.initial_biomass, out=self.initial_biomass * self.is_detritus, where=logged)

    def biomass(self, states: Floats) -> Floats:
        biomass = np.exp(np.minimum(states, 700)) * self.is_present
        biomass[..., self.is_detritus] = np.maximum(states[..., self.is_detritus], 0)
        return biomass

    def rates(self, time: float, state: Floats) -> Floats:
        rates = np.empty(len(state))
        compiled.rates_of_change(time, state, rates, *self.arguments)  # type: ignore[arg-type]
        return rates

    def fastest_group(self, time: float, state: Floats) -> str:
        """The group whose rate answers most sharply to its own biomass."""
        nudges = 1e-6 * np.where(self.is_detritus, np.abs(state) + compiled.DETRITUS_FLOOR, 1)
        nudged = [self.rates(time, state + nudge)[i] for i, nudge in enumerate(np.diag(nudges))]
        return self.names[int(np.argmax(np.abs(nudged - self.rates(time, state)) / nudges))]


def absent_groups(groups: dict[str, Group]) -> set[str]:
    """Those that start at 0 and so stay there, and associates that are left with no host."""
    empty = {name for name, group in groups.items() if group.initial_biomass == 0}
    hosts = {name: group.host for name, group in groups.items() if isinstance(group, Associate) and group.growth_rate}
    while homeless := {name for name, host in hosts.items() if host in empty} - empty:
        empty |= homeless
    return {name for name in empty if groups[name].kind != "detritus"}


def _records(web: Web, absent: set[str]) -> tuple[compiled.Records, compiled.Records]:
    index = {name: i for i, name in enumerate(web.groups)}
    sharpness = math.sqrt(max(web.temperature_shape, 1))
    groups = []
    links: list[tuple[int, float, float]] = []
    for name, group in web.groups.items():
        given, first_link, host, efficiency, peak_width = vars(group), len(links), 0, 0.0, math.inf
        if isinstance(group, Associate):
            host, peak_width = index[group.host], (group.t_max - group.t_opt) / sharpness
        elif isinstance(group, Consumer):
            efficiency = group.assimilation * (1 - group.metabolic_loss)
            peak_width = (group.t_max - max(group.t_opt, group.t_opt_respiration)) / sharpness
            links += [
                (index[prey], weight, 0.0 if isinstance(web.groups[prey], Subsidy) else weight)
                for prey, weight in group.diet.items()
                if prey not in absent
            ]
        kind = compiled.ABSENT if name in absent else KINDS[group.kind]
        derived = (0.0, math.log(given.get("carrying_capacity", 1)), efficiency, peak_width)
        groups.append((kind, host, first_link, len(links), *derived, *[given.get(field, 0.0) for field in GIVEN]))
    return np.array(groups, GROUP), np.array(links, LINK)


def _knots(forcing: Forcing) -> compiled.Records:
    days, celsius = forcing.knot_days, forcing.knot_celsius
    knots = np.zeros(len(days), KNOT)
    knots["time"], knots["celsius"] = days - 1, celsius + forcing.cosine.mean
    knots["slope"][:-1] = (celsius[1:] - celsius[:-1]) / np.maximum(days[1:] - days[:-1], 1e-12)
    return knots
