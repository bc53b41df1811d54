"""The mpa-coverage process."""

from functools import cache

import numpy as np

from engines.core.phrases import listing, percent
from engines.core.process import Json, Outcome, Run
from engines.mpa.coast_fishery import CoastFishery
from engines.mpa.fishery import crt_of
from engines.mpa.population import THRESHOLD
from engines.mpa.stock import fished
from engines.space.grid import Grid, on_coast
from schemas.mpa.inputs import CoverageInputs


def sweep_coverage(inputs: CoverageInputs, run: Run) -> Outcome:
    fleps, coverages = list(dict.fromkeys(inputs.fleps)), list(dict.fromkeys(inputs.coverages))
    # Without areas every cell of a circle is alike, so one cell gives the baseline of them all.
    one_cell, crt = _fishery(inputs, 1), crt_of(inputs)
    fishing = {flep: one_cell.per_recruit.fishing_mortality_at(flep) for flep in fleps}

    @cache
    def curves() -> list[Json]:
        rows = {}
        for done, coverage in enumerate(coverages):
            fishery = _fishery(inputs, inputs.cell_count(coverage))
            fishery.baseline(crt).best_yield = one_cell.baseline(crt).best_yield
            area = np.array([[0, inputs.mpa_km if coverage else 0]], dtype=float)
            closed = fishery.grid.shares(on_coast(area, fishery.grid.length_km, circular=True))
            for flep in fleps:
                run.progress(done / len(coverages))
                stock = fished(fishery, closed, fishing[flep], crt, inputs.effort)
                stock.diagnose(run)
                measures = {name: measure() for name, measure in stock.measures().items()}
                rows[flep, coverage] = {
                    "flep": flep,
                    "coverage": coverage,
                    "habitat_protected": closed.mean(),
                    **measures,
                }
        return [rows[flep, coverage] for flep in fleps for coverage in coverages]

    def thresholds() -> list[Json]:
        return [_threshold(flep, [row for row in curves() if row["flep"] == flep]) for flep in fleps]

    def safe_coverage() -> float:
        collapsing = {row["coverage"] for row in curves() if row["persistence"] <= THRESHOLD}
        return min(set(coverages) - collapsing, default=np.nan)

    def diagnose() -> None:
        one_cell.diagnose(fleps, run)
        _diagnose(curves(), thresholds(), run)

    return Outcome({"safe_coverage": safe_coverage}, {"thresholds": thresholds, "curves": curves}, diagnose=diagnose)


def _fishery(inputs: CoverageInputs, cell_count: int) -> CoastFishery:
    circle = Grid(inputs.cell_km, np.ones(cell_count, dtype=bool), circular=True)
    return CoastFishery(circle, inputs.species, "the species", ("species",))


def _threshold(flep: float, curve: list[Json]) -> Json:
    best = max(curve, key=lambda row: (row["relative_yield"], -row["coverage"]))
    return {
        "flep": flep,
        "least_coverage": min((row["coverage"] for row in curve if row["persistence"] > THRESHOLD), default=np.nan),
        "best_coverage": best["coverage"] if best["relative_yield"] > 0 else np.nan,
        "relative_yield": best["relative_yield"],
    }


def _diagnose(curves: list[Json], thresholds: list[Json], run: Run) -> None:
    if fleps := [percent(row["flep"]) for row in thresholds if np.isnan(row["least_coverage"])]:
        message = f"No coverage tried keeps the stock alive where fishing leaves {listing(fleps)} of its eggs."
        run.warn("never_persists", message, ["/coverages"])
    if fleps := [percent(row["flep"]) for row in thresholds if np.isnan(row["best_coverage"])]:
        message = f"No coverage tried yields anything where fishing leaves {listing(fleps)} of the stock's eggs."
        run.warn("no_yield", message, ["/coverages"])
    worst = max(curves, key=lambda row: abs(row["habitat_protected"] - row["coverage"]))
    if abs(worst["habitat_protected"] - worst["coverage"]) > 0.01:
        run.warn(
            "coverage_rounded",
            f"Whole cells turn a coverage of {percent(worst['coverage'])} into {percent(worst['habitat_protected'])}. "
            "Smaller cells come closer.",
            ["/cell_km"],
        )
