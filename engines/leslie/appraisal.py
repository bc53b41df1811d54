"""The restoration-appraisal process."""

from functools import partial

import numpy as np

from engines.core.process import Outcome, Run, Table
from engines.leslie.appraisal_warnings import diagnose_appraisal
from engines.leslie.fishery import Fishery
from engines.leslie.fitted_stock import TREND_FIELDS, FittedStock
from engines.leslie.strategies import STRATEGIES, Strategies
from engines.leslie.valuation import Valuation
from schemas.core.errors import NoSolutionError
from schemas.leslie.appraisal import AppraisalInputs, Stock

CURVE_POINTS = 21


def appraise(inputs: AppraisalInputs, run: Run) -> Outcome:
    fitted = FittedStock(inputs.stock.assessment) if inputs.stock.assessment else None
    strategies = Strategies(_fishery(inputs.stock, fitted), inputs)
    valuation = Valuation(strategies)

    def diagnose() -> None:
        if fitted:
            fitted.diagnose(run, "/stock/assessment")
        diagnose_appraisal(valuation, run)

    return Outcome(
        summary={
            "growth_rate": lambda: strategies.growth_rate,
            "reef_area_km2": lambda: strategies.area,
            "required_area_km2": lambda: strategies.required_area,
            "fishing_cut": lambda: strategies.cut,
            "restoration_cost": lambda: valuation.cost,
            **{f"npv_{strategy}": partial(valuation.npv, strategy) for strategy in STRATEGIES},
            "best_strategy": valuation.best,
            **(fitted.trend_summary() if fitted else dict.fromkeys(TREND_FIELDS)),
        },
        tables={
            "values": lambda: _values(valuation),
            "growth_by_area": lambda: _growth_by_area(strategies),
            "growth_by_cut": lambda: _growth_by_cut(strategies.fishery),
            "years": lambda: _years(strategies),
        },
        diagnose=diagnose,
    )


def _fishery(stock: Stock, fitted: FittedStock | None) -> Fishery:
    if fitted is None:
        survival, fertility, numbers = map(np.array, (stock.survival, stock.fertility, stock.numbers))
        return Fishery(survival, fertility, numbers, stock.natural_mortality)
    if fitted.survival[-1] > 1 - 1e-9:
        raise NoSolutionError(
            "The plus group's fitted survival is 1, so its fish never die and the stock has no steady state. "
            "Check the table's last column, or give survival, fertility and numbers yourself."
        )
    return Fishery(fitted.survival, fitted.fertility, fitted.numbers[-1], stock.natural_mortality)


def _values(valuation: Valuation) -> Table:
    rows = []
    for strategy in reversed(STRATEGIES):
        benefits = valuation.benefits(strategy)
        total = sum(benefit.total for benefit in benefits.values()) or 1.0
        for name, benefit in benefits.items():
            share = benefit.total / total
            rows.append({"strategy": strategy, "species": name, **benefit._asdict(), "benefit_share": share})
    return rows


def _years(strategies: Strategies) -> Table:
    return [
        {"strategy": strategy, "year": year, "population": population, "catch": catch}
        for strategy in reversed(STRATEGIES)
        if (trajectory := strategies.trajectory(strategy))
        for year, population, catch in zip(strategies.years, *trajectory, strict=True)
    ]


def _growth_by_area(strategies: Strategies) -> Table:
    if not strategies.considers_reef:
        return []
    widest = 2 * max(strategies.area or 0, strategies.required_area or 0)
    if widest == 0:
        # With no area to go by, show as much reef as doubles the recruits.
        density = strategies.recruits_per_km2
        widest = strategies.fishery.numbers[0] / density if density else 1.0
    areas = np.linspace(0, widest, CURVE_POINTS)
    return {"area_km2": areas, "growth_rate": [strategies.growth_with_reef(area) for area in areas]}


def _growth_by_cut(fishery: Fishery) -> Table:
    cuts = np.linspace(0, 1, CURVE_POINTS)
    return {"fishing_cut": cuts, "growth_rate": [fishery.growth_with_cut(cut) for cut in cuts]}
