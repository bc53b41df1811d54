"""The length-spr process."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from engines.biology.warnings import diagnose_growth
from engines.core.phrases import figure, listing, percent
from engines.core.process import Json, Outcome, Run, Table
from engines.stock.length_fit import MAX_F_OVER_M, MIN_CLASSES, Failure
from engines.stock.yearly_fits import LINF_FACTORS, FittedYear, LengthSpr
from schemas.stock.length_spr import LengthSprInputs, YearEstimate

HIGH_F_OVER_M = 5
LATE_SELECTION = 0.85
SOME_TOO_LONG = 0.01
FEW_FISH = 100
CAUSES: dict[Failure, str] = {
    "too_long": "many of the fish are longer than the model allows",
    "few_classes": f"the fish fall in fewer than {MIN_CLASSES} length classes",
    "no_fishing": "the fish are as long as those of an unfished stock, or longer",
    "heavy_fishing": f"the fish are so short that F would be over {MAX_F_OVER_M} times M",
    "selectivity": "no rising selectivity gives the lengths their shape",
}


def estimate_spr(inputs: LengthSprInputs, run: Run) -> Outcome:
    stock = LengthSpr(inputs)
    last = stock.years[-1]

    def estimates() -> Table:
        rows: list[Json] = []
        for year in stock.years:
            run.progress(len(rows) / len(stock.years))
            rows.append({name: year.figure(name) for name in YearEstimate.model_fields})
        return rows

    def history() -> Table:
        return [
            {
                **year.estimates,
                "first_capture_length_mm": year.figure("selectivity_50_mm"),
                "length_type": inputs.length_type,
                "assumed_linf_mm": inputs.life_history.linf_mm(inputs.length_type),
                "assumed_k": inputs.life_history.k,
                "assumed_natural_mortality": stock.natural_mortality,
            }
            for year in stock.years
            if not year.fit.failure
        ]

    return Outcome(
        summary={
            **{name: partial(last.figure, name) for name in YearEstimate.model_fields},
            "under_spr_floor": lambda: None if last.fit.failure else last.figure("spr") < inputs.spr_floor,
            "spr_floor": inputs.spr_floor,
            "natural_mortality": stock.natural_mortality,
            "bin_mm": stock.classes.width,
        },
        tables={
            "estimates": estimates,
            "fits": lambda: [row for year in stock.years for row in year.histogram()],
            "history": history,
        },
        diagnose=lambda: _diagnose(stock, run),
    )


def _diagnose(stock: LengthSpr, run: Run) -> None:
    inputs = stock.inputs
    diagnose_growth(inputs.life_history, run, length_type=inputs.length_type)
    _diagnose_inputs(stock, run)
    _diagnose_fits(stock, run)
    _diagnose_samples(stock, run)


def _years(stock: LengthSpr, is_so: Callable[[FittedYear], object]) -> str:
    return listing(year.year for year in stock.years if is_so(year))


def _diagnose_inputs(stock: LengthSpr, run: Run) -> None:
    species, wanted, classes = stock.inputs.life_history, stock.inputs.bin_mm, stock.classes
    has_both = species.maturity_age is not None and species.maturity_length is not None
    if has_both and not species.is_maturity_from_length:
        message = "The length at maturity is used, not the age at maturity."
        run.warn("input_unused", message, ["/life_history/maturity_age"])
    if wanted and not math.isclose(wanted, classes.width, rel_tol=0.01):
        run.warn(
            "class_width_changed",
            f"The classes are {figure(classes.width)} mm wide, not {figure(wanted)} mm. They must hold a whole number "
            f"of the lengths' steps of {figure(classes.step)} mm, and cannot be very fine.",
            ["/bin_mm"],
        )


def _diagnose_fits(stock: LengthSpr, run: Run) -> None:
    for failure, cause in CAUSES.items():
        if years := listing(year.year for year in stock.years if year.fit.failure == failure):
            run.warn("no_fit", f"There is no estimate for {years}: {cause}. Check the unit of length, Linf, k and M.")
        for side in LINF_FACTORS:
            failed = [y.year for y in stock.years if y.other_fits[side].failure == failure and not y.fit.failure]
            if failed:
                run.warn("no_fit_with_other_linf", f"With Linf 10% {side}, {listing(failed)} has no fit: {cause}.")
    if years := _years(stock, lambda year: year.figure("f_over_m") > HIGH_F_OVER_M):
        run.warn(
            "high_fishing_mortality",
            f"F is over {HIGH_F_OVER_M} times M in {years}, which few stocks could bear. Linf may be too high, or the "
            "gear or the sites may miss the largest fish.",
        )
    if years := _years(stock, lambda year: year.figure("selectivity_50_mm") > LATE_SELECTION * stock.groups.linf):
        run.warn(
            "late_selection",
            f"In {years} half of the fish are caught only past {percent(LATE_SELECTION)} of Linf. Fish that long "
            "hardly grow, so their lengths say little about mortality.",
        )


def _lacks_selectivity_interval(year: FittedYear) -> bool:
    lows = [year.figure(f"selectivity_{share}_low_mm") for share in (50, 95)]
    return bool(np.isnan(lows).any() and not np.isnan(year.figure("spr_low")))


def _diagnose_samples(stock: LengthSpr, run: Run) -> None:
    longest = stock.groups.longest
    # A fish's class may reach below the length that was recorded for it.
    limit = longest + stock.classes.step / 2
    if years := _years(stock, lambda y: y.counts[y.lengths > limit].sum() > SOME_TOO_LONG * y.counts.sum()):
        run.warn(
            "lengths_past_linf",
            f"In {years} over {percent(SOME_TOO_LONG)} of the fish are longer than the model allows, "
            f"{figure(longest)} mm, and the fit cannot use them. Check Linf and the unit of length.",
        )
    if years := _years(stock, lambda year: 0 < year.counts.sum() < FEW_FISH):
        run.warn("few_fish", f"Under {FEW_FISH} fish stand behind {years}. A wider window of years pools more.")
    if years := _years(stock, lambda year: not year.fit.failure and np.isnan(year.figure("spr_low"))):
        run.warn("no_intervals", f"There is no interval for {years}, with only one trip or fish.")
    if years := _years(stock, _lacks_selectivity_interval):
        run.warn(
            "open_interval",
            f"In {years} the lengths do not bound the gear's selectivity, as when a size limit cuts them off sharply, "
            "so part of it has no interval. SPR has its own.",
        )
    stock.samples.diagnose_trips(run)
