"""The size-limit process."""

import math
from bisect import bisect_left
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from engines.biology.life_history import age_at_length, natural_mortality
from engines.biology.selectivity import mean_logistic
from engines.biology.warnings import diagnose_growth, diagnose_life_history
from engines.core.phrases import figure, percent
from engines.core.process import Json, Outcome, Run, Table
from engines.stock.cohorts import Cohorts
from engines.stock.growth_groups import GrowthGroups
from schemas.core.errors import NoSolutionError
from schemas.stock.size_limit import Gear, SizeLimitInputs

TABLED_LIMITS = 60
TABLED_CUTS = np.arange(10) / 10
COSTLY_CATCH_CHANGE = -0.25


class KnifeEdgeStock:
    """The monthly cohorts of cohort-assessment, in which every fish from the limit up is caught alike."""

    def __init__(self, inputs: SizeLimitInputs) -> None:
        self.inputs, self.cohorts = inputs, Cohorts(inputs.life_history, inputs.length_type)
        self.longest = float(self.cohorts.lengths[-1])

    def spr_and_catch(self, fishing: float, limit_mm: float) -> tuple[float, float]:
        first = self.cohorts.first_fished(age_at_length(self.inputs.life_history, limit_mm, self.inputs.length_type))
        state = self.cohorts.equilibrium(np.array([fishing]))
        return state.spr[0, first], state.catch[0, first]


class GradualStock:
    """The growth groups of length-spr, in which the limit spares some of what the gear would take."""

    def __init__(self, inputs: SizeLimitInputs, gear: Gear) -> None:
        self.groups = GrowthGroups(inputs.life_history, inputs.length_type, gear.length_cv, gear.maturity_spread)
        self.natural_mortality = natural_mortality(inputs.life_history)
        self.selected = mean_logistic(self.groups.edges, gear.selectivity_50_mm, gear.selectivity_95_mm)
        self.longest = self.groups.linf

    def spr_and_catch(self, fishing: float, limit_mm: float) -> tuple[float, float]:
        kept = self.selected * mean_logistic(self.groups.edges, limit_mm, limit_mm)
        f_over_m = fishing / self.natural_mortality
        return self.groups.spr(f_over_m, kept), self.groups.catch(f_over_m, kept)


class Rules:
    """SPR rises with the size limit and falls with F, so each can be solved for by bisection."""

    def __init__(self, inputs: SizeLimitInputs) -> None:
        self.stock = GradualStock(inputs, inputs.gear) if inputs.gear else KnifeEdgeStock(inputs)
        self.fishing, self.limit = inputs.fishing_mortality, inputs.first_capture_length_mm or 0.0
        self.floor = inputs.spr_floor
        self.spr, self.catch = self.stock.spr_and_catch(self.fishing, self.limit)
        if not np.isfinite(self.spr):
            raise NoSolutionError("No fish lives to spawn in this life history. Check its maturity and mortality.")

    def rule(self, fishing: float, limit_mm: float) -> Json:
        spr, catch = self.stock.spr_and_catch(fishing, limit_mm)
        change = catch / self.catch - 1 if self.catch > 0 else np.nan
        return {"fishing_mortality": fishing, "first_capture_length_mm": limit_mm, "spr": spr, "catch_change": change}

    def _margin(self, fishing: float, limit_mm: float) -> float:
        return self.stock.spr_and_catch(fishing, limit_mm)[0] - self.floor

    def with_lowest_limit(self, fishing: float) -> Json | None:
        if self._margin(fishing, self.limit) >= 0:
            return self.rule(fishing, self.limit)
        limits = range(math.floor(self.limit) + 1, math.ceil(self.stock.longest))
        lowest = bisect_left(limits, 0.0, key=lambda limit: self._margin(fishing, limit))
        return self.rule(fishing, limits[lowest]) if lowest < len(limits) else None

    @cached_property
    def with_least_cut(self) -> Json:
        if self.spr >= self.floor:
            return self.rule(self.fishing, self.limit)
        has_room = self._margin(0, self.limit) > 0
        return self.rule(brentq(self._margin, 0, self.fishing, args=(self.limit,)) if has_room else 0.0, self.limit)


def find_size_limit(inputs: SizeLimitInputs, run: Run) -> Outcome:
    rules = Rules(inputs)
    best = rules.with_lowest_limit(rules.fishing) or {}
    first_capture = max(rules.limit, inputs.gear.selectivity_50_mm if inputs.gear else 0)

    def size_limits() -> Table:
        lowest = rules.limit or first_capture / 2
        evenly = np.linspace(lowest, rules.stock.longest, TABLED_LIMITS, endpoint=False)[1:].round().tolist()
        limits = {lowest, *evenly, best.get("first_capture_length_mm") or lowest}
        return [rules.rule(rules.fishing, limit) for limit in sorted(limits) if limit >= rules.limit]

    def mixes() -> Table:
        least = rules.with_least_cut
        rates = [rate for rate in (rules.fishing * (1 - TABLED_CUTS)).tolist() if rate > least["fishing_mortality"]]
        return [*filter(None, map(rules.with_lowest_limit, rates)), least]

    return Outcome(
        summary={
            "size_limit_mm": best.get("first_capture_length_mm"),
            "spr": best.get("spr"),
            "catch_change": best.get("catch_change"),
            "effort_cut": lambda: 1 - rules.with_least_cut["fishing_mortality"] / rules.fishing,
            "effort_cut_catch_change": lambda: rules.with_least_cut["catch_change"],
            "current_spr": rules.spr,
            "current_first_capture_length_mm": first_capture,
            "fishing_mortality": rules.fishing,
            "spr_floor": rules.floor,
        },
        tables={"size_limits": size_limits, "mixes": mixes},
        diagnose=lambda: _diagnose(inputs, best, run),
    )


def _diagnose(inputs: SizeLimitInputs, best: Json, run: Run) -> None:
    diagnose = diagnose_growth if inputs.gear else diagnose_life_history
    diagnose(inputs.life_history, run, length_type=inputs.length_type)
    if not best:
        run.warn("floor_out_of_reach", f"No size limit that fish grow to keeps SPR at {percent(inputs.spr_floor)}.")
    elif best["catch_change"] < COSTLY_CATCH_CHANGE:
        run.warn(
            "limit_closes_fishery",
            f"Few fish live to {figure(best['first_capture_length_mm'])} mm, so that limit gives up "
            f"{percent(-best['catch_change'])} of the catch for good, and most fish would be released. The table of "
            "mixes has lower limits with a cut in fishing.",
        )
