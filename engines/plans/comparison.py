"""The plan-comparison process."""

from collections.abc import Callable, Mapping

import numpy as np

from engines.core.process import Json, Outcome, Run, Table
from engines.plans.appraisal import HEADLINES, Appraisal, appraise, fastest_rebuild_years, given_figures
from engines.plans.diagnostics import diagnose, warn_of_close_calls
from engines.plans.draws import Draws, draw, is_random
from engines.plans.projection import Fishery
from engines.plans.unused import warn_of_unused
from schemas.plans.inputs import ComparisonInputs
from schemas.plans.plan import BASELINE, Plan


def appraise_all(
    fishery: Fishery, plans: Mapping[str, Plan], draws: Draws, progress: Callable[[float], None]
) -> list[Appraisal]:
    """Today's rules first, and then the plans."""
    appraisals: list[Appraisal] = []

    def of_all(share: float) -> None:
        progress((len(appraisals) + share) / (len(plans) + 1))

    for name, plan in {BASELINE: Plan(), **plans}.items():
        appraisals.append(appraise(fishery, name, plan, draws, appraisals[0] if appraisals else None, of_all))
    return appraisals


def summary_of(fishery: Fishery, draws: Draws, best: Appraisal | None, fastest: int | None) -> Json:
    headlines = {name: best.row[name] if best else None for name in HEADLINES}
    return {**headlines, "fastest_rebuild_years": fastest, **given_figures(fishery, draws)}


def _stacked(parts: list[Json]) -> Table:
    return {column: np.concatenate([part[column] for part in parts]) for column in parts[0]}


def tables_of(fishery: Fishery, appraisals: list[Appraisal]) -> dict[str, Callable[[], Table]]:
    def units() -> Table:
        if fishery.map is None:
            return []
        return _stacked([fishery.map.columns(each.name, each.sites, each.by_site) for each in appraisals])

    return {
        "plans": lambda: [appraisal.row for appraisal in appraisals],
        "states": lambda: [row for appraisal in appraisals for row in appraisal.states],
        "years": lambda: _stacked([appraisal.years for appraisal in appraisals]),
        "units": units,
    }


def layers_of(fishery: Fishery, appraisals: list[Appraisal]) -> dict[str, Callable[[], list[Json]]]:
    waters = fishery.map
    return {"units": lambda: waters.draw() * len(appraisals)} if waters else {}


def compare(inputs: ComparisonInputs, run: Run) -> Outcome:
    fishery, draws = Fishery(inputs, run), draw(inputs, inputs.runs)
    appraisals = appraise_all(fishery, inputs.plans, draws, run.progress)
    leader = min(appraisals, key=lambda appraisal: (appraisal.shortfall, -appraisal.row["npv"]))
    best, fastest = leader if leader.row["acceptable"] else None, fastest_rebuild_years(fishery, draws)

    def diagnose_all() -> None:
        diagnose(fishery, appraisals, leader, fastest, run)
        warn_of_close_calls(inputs, appraisals, best, run)
        warn_of_unused(fishery, {}, run)

    return Outcome(
        summary={
            "best_plan": best.name if best else None,
            "nearest_plan": None if best else leader.name,
            **summary_of(fishery, draws, best, fastest),
        },
        tables=tables_of(fishery, appraisals),
        layers=layers_of(fishery, appraisals),
        diagnose=diagnose_all,
        seed=inputs.seed if is_random(inputs) else None,
    )
