"""The cohort-assessment process."""

from functools import cache

import numpy as np

from engines.core.arrays import Floats
from engines.core.phrases import figure, listing, percent
from engines.core.process import Outcome, Run, Table
from engines.stock.cohorts import Cohorts, by_year
from engines.stock.history import FishingHistory
from schemas.core.errors import NoSolutionError
from schemas.stock.assessment import NOMINAL_RECRUITS, AssessmentInputs
from schemas.stock.history import MAX_FISHING

# Few enough for their cohorts to stay in the processor's cache.
DRAWS_AT_ONCE = 250
POOR_CATCH_FIT = 0.3
# This keeps a stock fished at exactly F = M from being flagged by rounding.
SLACK = 1e-9


class Assessment:
    def __init__(self, inputs: AssessmentInputs) -> None:
        self.inputs = inputs
        self.history = FishingHistory(inputs.life_history, inputs.history, inputs.length_type, inputs.max_length_mm)
        self.cohorts = Cohorts(inputs.life_history, inputs.length_type)
        self.first_fished = self.cohorts.first_fished(self.history.first_capture_ages)
        self.catches = self.history.column("catch_kg")
        self.fmsy = self.cohorts.natural_mortality
        self.bmsy_by_limit = self.cohorts.equilibrium(np.array([self.fmsy])).biomass[0, self.first_fished]
        self.bmsy_per_recruit = self.bmsy_by_limit[0]
        self.has_size = bool(inputs.monthly_recruits) or bool((self.catches > 0).any())
        self.fixed_recruits = inputs.monthly_recruits if self.has_size else NOMINAL_RECRUITS

    def status(self, fishing: Floats) -> dict[str, Floats]:
        """Years by runs, for each column of `fishing`. Recruitment, if it is fitted, is fitted to each."""
        biomass, spr, catch, numbers, length = map(by_year, self.cohorts.simulate(fishing, self.first_fished))
        recruits = np.broadcast_to(self.fixed_recruits or self._fit_recruits(catch), fishing.shape)
        return {
            "monthly_recruits": recruits,
            "fishing_mortality": fishing,
            "spr": spr / 12,
            "f_over_fmsy": fishing / self.fmsy,
            "b_over_bmsy": biomass / 12 / self.bmsy_per_recruit,
            "biomass_kg": recruits * biomass / 12,
            "catch_kg": recruits * catch,
            "mean_length_mm": length / numbers,
        }

    def _fit_recruits(self, catch_per_recruit: Floats) -> Floats:
        """R = sum(C c) / sum(c^2): the least-squares fit of catches C, in kg, to the catches c of one recruit a month.

        It is NaN if nothing is caught. Source: ours.
        """
        known = ~np.isnan(self.catches)
        return self.catches[known] @ catch_per_recruit[known] / (catch_per_recruit[known] ** 2).sum(axis=0)

    def intervals(self, run: Run) -> dict[str, Floats]:
        """Lower and upper ends by year."""
        fishing = self.history.draw_fishing(self.inputs.draws, self.inputs.seed)
        batches = []
        for first in range(0, self.inputs.draws, DRAWS_AT_ONCE):
            run.progress(first / self.inputs.draws)
            batches.append(self.status(np.ascontiguousarray(fishing[:, first : first + DRAWS_AT_ONCE])))
        ends = {name: np.quantile(np.hstack([b[name] for b in batches]), [0.025, 0.975], axis=1) for name in batches[0]}
        for name in ("fishing_mortality", "f_over_fmsy"):
            ends[name][1, self.history.open_ended] = np.nan
        return ends


def assess(inputs: AssessmentInputs, run: Run) -> Outcome:
    stock = Assessment(inputs)
    history = stock.history
    best = {name: values[:, 0] for name, values in stock.status(history.fishing[:, np.newaxis]).items()}
    recruits = best["monthly_recruits"][0]
    if not recruits > 0:
        raise NoSolutionError(
            "Recruitment cannot be fitted, as the model catches nothing in the years that have a catch. "
            "Check their fishing mortality, or give monthly_recruits."
        )
    flags = {
        "overfishing": best["f_over_fmsy"] > 1 + SLACK,
        "overfished": best["b_over_bmsy"] < 1 - SLACK,
        "under_spr_floor": best["spr"] < inputs.spr_floor - SLACK,
    }
    is_random = history.has_error.any()

    @cache
    def intervals() -> dict[str, Floats]:
        return stock.intervals(run) if is_random else dict.fromkeys(best, np.full((2, len(history.years)), np.nan))

    def recruits_end(side: int) -> float:
        return np.nan if stock.fixed_recruits else intervals()["monthly_recruits"][side, 0]

    def status() -> Table:
        table = {"year": history.years, "observed_catch_kg": stock.catches, **best, **flags}
        for name, ends in intervals().items():
            stem, unit = (name[:-3], "_kg") if name.endswith("_kg") else (name, "")
            table[f"{stem}_low{unit}"], table[f"{stem}_high{unit}"] = ends
        return table

    def diagnose() -> None:
        history.diagnose(run)
        _diagnose_intervals(history, run)
        if is_random and np.isnan(intervals()["monthly_recruits"]).any():
            run.warn(
                "no_weight_intervals", "Some draws have no fishing to fit the catches to, so weights have no intervals."
            )
        _diagnose_catches(stock, best["catch_kg"], run)
        _diagnose_reference(stock, best["b_over_bmsy"][-1], run)
        _diagnose_recruitment(stock, run)
        if not is_random:
            run.warn("input_unused", "With no intervals, the draws and their seed are not used.", ["/draws", "/seed"])

    last_catch = best["catch_kg"][-1] if np.isnan(stock.catches[-1]) else stock.catches[-1]

    return Outcome(
        summary={
            "year": history.years[-1],
            **{name: best[name][-1] for name in ("spr", "f_over_fmsy", "b_over_bmsy")},
            **{name: flag[-1] for name, flag in flags.items()},
            "spr_floor": inputs.spr_floor,
            "monthly_recruits": recruits,
            "monthly_recruits_low": lambda: recruits_end(0),
            "monthly_recruits_high": lambda: recruits_end(1),
            "bmsy_kg": recruits * stock.bmsy_per_recruit,
            "natural_mortality": stock.fmsy,
            "fishing_mortality": history.fishing[-1],
            "first_capture_length_mm": history.limits[-1],
            "catch_kg": last_catch if stock.has_size else None,
            "known_monthly_recruits": recruits if stock.has_size else None,
        },
        tables={"status": status},
        diagnose=diagnose,
        seed=inputs.seed if is_random else None,
    )


def _diagnose_intervals(history: FishingHistory, run: Run) -> None:
    if not history.has_error.any():
        run.warn("no_intervals", "There are no intervals: they need mean lengths with their standard errors.")
    elif not history.has_error.all():
        run.warn(
            "narrow_intervals",
            f"F is taken as exact in {listing(history.years[~history.has_error])}, for want of a usable mean length "
            "and its standard error, so the intervals are too narrow.",
        )
    if history.open_ended.any():
        run.warn(
            "open_interval",
            f"In {listing(history.years[history.open_ended])} the mean length's interval reaches the first-capture "
            f"length, so F has no upper end. Such draws take an F of {MAX_FISHING}, which catches nearly every fish.",
        )


def _diagnose_reference(stock: Assessment, b_over_bmsy: float, run: Run) -> None:
    ratios = b_over_bmsy * stock.bmsy_per_recruit / stock.bmsy_by_limit
    overfished = ratios < 1 - SLACK
    if len(others := np.flatnonzero(overfished != overfished[0])):
        years, limits, other = stock.history.years, stock.history.limits, others[-1]
        run.warn(
            "reference_depends_on_limit",
            f"The verdict turns on which size limit defines B_MSY. With the {figure(limits[0])} mm of {years[0]}, "
            f"which is used, biomass is {figure(ratios[0])} of it. With the {figure(limits[other])} mm of "
            f"{years[other]} it is {figure(ratios[other])}, and the stock is {'' if overfished[other] else 'not '}"
            "overfished. SPR does not depend on this choice.",
            ["/history"],
        )


def _diagnose_recruitment(stock: Assessment, run: Run) -> None:
    if not stock.has_size:
        run.warn(
            "no_stock_size",
            f"With no catches and no monthly recruits, the weights are for a nominal {NOMINAL_RECRUITS:,} recruits a "
            "month, and say nothing of the stock's size. SPR and the ratios to MSY do not depend on it.",
            ["/monthly_recruits"],
        )
    message = (
        "Recruitment is constant, so no stock in this model can collapse. At a low SPR, real recruitment may "
        "fall, and biomass and catch with it."
    )
    if stock.history.from_length.any():
        message += " Fewer young fish would raise the mean length, and so look like less fishing."
    run.warn("constant_recruitment", message)


def _diagnose_catches(stock: Assessment, modelled: Floats, run: Run) -> None:
    known = ~np.isnan(stock.catches)
    observed = stock.catches[known]
    if not observed.any():
        return
    miss = np.sqrt(np.mean((modelled[known] - observed) ** 2)) / observed.mean()
    if miss > POOR_CATCH_FIT:
        fixed = stock.inputs.monthly_recruits
        remedy = "Leave out the monthly recruits to have them fitted." if fixed else "Recruitment may not be constant."
        run.warn(
            "poor_catch_fit",
            f"The model misses the catches by {percent(miss)} of their mean, {figure(observed.mean())} kg. {remedy}",
        )
