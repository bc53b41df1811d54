"""The restoration-appraisal process."""

import numpy as np

from engines.core.phrases import figure
from engines.core.process import Outcome, Run, Table
from engines.leslie.fishery import Fishery
from engines.leslie.fit import FittedStock
from engines.leslie.strategies import STRATEGIES, Strategies
from schemas.core.errors import NoSolutionError
from schemas.leslie.appraisal import MAIN_STOCK, AppraisalInputs

CURVE_POINTS = 21


def appraise(inputs: AppraisalInputs, run: Run) -> Outcome:
    stock = inputs.stock
    fitted = FittedStock(stock.assessment) if stock.assessment else None
    if fitted:
        survival, fertility, numbers = fitted.survival, fitted.fertility, fitted.numbers[-1]
    else:
        survival, fertility, numbers = map(np.array, (stock.survival, stock.fertility, stock.numbers))
    if survival[-1] > 1 - 1e-9:
        raise NoSolutionError(
            "The plus group's fitted survival is 1, so its fish never die and the stock has no steady state. "
            "Check the table's last column, or give survival, fertility and numbers yourself."
        )
    options = Strategies(Fishery(survival, fertility, numbers, stock.natural_mortality), inputs)

    def diagnose() -> None:
        _diagnose_remedies(options, run)
        _diagnose_catch_baseline(options, run)
        _diagnose_other_species(options, run)
        if fitted:
            fitted.diagnose(run)

    return Outcome(
        summary={
            "growth_rate": lambda: options.growth_rate,
            "reef_area_km2": lambda: options.area,
            "required_area_km2": lambda: options.required_area,
            "fishing_cut": lambda: options.cut,
            "restoration_cost": lambda: options.cost,
            "npv_restoration": lambda: options.npv("restoration"),
            "npv_fishing_cut": lambda: options.npv("fishing_cut"),
            "npv_inaction": lambda: options.npv("inaction"),
            "best_strategy": options.best,
        },
        tables={
            "values": lambda: _values(options),
            "growth_by_area": lambda: _growth_by_area(options),
            "growth_by_cut": lambda: _growth_by_cut(options.fishery),
            "years": lambda: _years(options),
        },
        diagnose=diagnose,
    )


def _values(options: Strategies) -> Table:
    rows = []
    for strategy in reversed(STRATEGIES):
        benefits = options.benefits(strategy)
        total = sum(map(sum, benefits.values())) or 1.0
        rows += [
            {
                "strategy": strategy,
                "species": name,
                **benefit._asdict(),
                "benefit_share": sum(benefit) / total,
            }
            for name, benefit in benefits.items()
        ]
    return rows


def _years(options: Strategies) -> Table:
    return [
        {"strategy": strategy, "year": year, "population": population, "catch": catch}
        for strategy in reversed(STRATEGIES)
        if (trajectory := options.trajectory(strategy))
        for year, population, catch in zip(options.years, *trajectory, strict=True)
    ]


def _growth_by_area(options: Strategies) -> Table:
    density = options.inputs.stock.recruits_per_km2
    doubles_recruits = options.fishery.numbers[0] / density if density else 1.0
    widest = 2 * max(options.area or 0, options.required_area or 0) or doubles_recruits
    areas = np.linspace(0, widest, CURVE_POINTS)
    rates = [options.fishery.growth_under(options.fishing_with_reef(area)) for area in areas]
    return {"area_km2": areas, "growth_rate": rates}


def _growth_by_cut(fishery: Fishery) -> Table:
    cuts = np.linspace(0, 1, CURVE_POINTS)
    return {
        "fishing_cut": cuts,
        "growth_rate": [fishery.growth_under(fishery.fishing * (1 - c)) for c in cuts],
    }


def _diagnose_remedies(options: Strategies, run: Run) -> None:
    given, required = options.inputs.area_km2, options.required_area
    if not options.declines:
        run.warn(
            "stock_not_declining",
            f"The growth rate is already {options.growth_rate:.3f}, so the stock needs no reef and no cut. "
            "Its projected growth has no ceiling, which overstates every value over a long horizon.",
        )
    elif options.cut is None:
        unfished = options.fishery.growth_under(0 * options.fishery.fishing)
        run.warn(
            "declines_unfished",
            f"Even with no fishing the growth rate is {unfished:.3f}, so neither reef nor a cut can save the stock.",
        )
    elif required is None:
        run.warn("reef_cannot_help", "The reef adds too few recruits for any area to stop the decline.")
    if options.declines and given is not None and (required is None or given < required * (1 - 1e-9)):
        needed = "no area can" if required is None else f"{figure(required)} km2 would"
        run.warn(
            "reef_too_small",
            f"{figure(given)} km2 does not stop the decline ({needed}). It closes {options.gap_closed:.0%} of the "
            "gap in growth rate, so its catch is put that far from inaction's towards the baseline.",
        )


def _diagnose_catch_baseline(options: Strategies, run: Run) -> None:
    if options.inputs.catch_baseline != "observed":
        return
    other = options.area_to_hold(options.fishery.baseline_catch("cohort"))
    instead = "no area is enough" if other is None else f"the area is {figure(other)} km2"
    run.warn(
        "catch_baseline_matters",
        "Today's observed catch is taken from cohort numbers, so with no reef at all the growth rate goes from "
        f"{options.growth_rate:.3f} to {options.fishery.growth_under(options.fishing_with_reef(0)):.3f}. "
        f"With the self-consistent catch_baseline 'cohort', {instead}.",
    )


def _diagnose_other_species(options: Strategies, run: Run) -> None:
    if options.best() != "restoration":
        return
    benefits = {name: sum(benefit) for name, benefit in options.benefits("restoration").items()}
    for name, benefit in benefits.items():
        if name != MAIN_STOCK and (winner := options.best(restoration_loses=benefit)) != "restoration":
            run.warn(
                "one_species_decides",
                f"{name} is {benefit / sum(benefits.values()):.0%} of restoration's benefits. Without it the "
                f"best strategy is {winner.replace('_', ' ')}, so check its recruits_per_km2 and price.",
            )
