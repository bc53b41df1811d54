"""The calibration process. Each chunk is one start of the search."""

from collections.abc import Iterable, Iterator

import numpy as np
import orjson

from engines.analysis.estimates import Estimates
from engines.analysis.failures import Tally
from engines.analysis.objective import Objective
from engines.analysis.sampling import sobol_shares, spread_evenly
from engines.analysis.search import Search
from engines.analysis.study import Reading, Study
from engines.analysis.varied import Varied
from engines.core.arrays import Floats
from engines.core.phrases import listing
from engines.core.process import Json, Outcome, Run
from schemas.analysis.inputs import CalibrationInputs
from schemas.core.errors import NoSolutionError

# A target is reached when it misses by less than this share of the value sought.
REACHED = 1e-5


def count(inputs: CalibrationInputs) -> int:
    return inputs.starts


def run_chunk(inputs: CalibrationInputs, index: int, run: Run) -> bytes:
    objective = Objective(inputs)
    objective.study.require_named_targets()
    varied, size = objective.study.varied, inputs.draws_per_start
    shares = sobol_shares(inputs.seed, len(varied), index * size, (index + 1) * size)
    candidates = np.column_stack([spread_evenly(each, column) for each, column in zip(varied, shares.T, strict=True)])
    if index == 0:
        candidates[0] = [_own_level(each, drawn) for each, drawn in zip(varied, candidates[0], strict=True)]

    def misfit(point: Floats) -> Floats | None:
        run.progress(search.evaluations / search.budget)
        return objective(point)

    search = Search(misfit, varied, objective.by_squares, size + inputs.max_evaluations_per_start)
    with np.errstate(all="ignore"):
        search.run(candidates)
    found = search.best is not None
    return orjson.dumps(
        {
            "point": None if search.best is None else search.best.tolist(),
            "cost": search.least if found else None,
            "converged": search.converged,
            "evaluation_count": search.evaluations,
            "residual_count": objective.residual_count,
            "tally": objective.tally.to_json(),
        }
    )


def _own_level(varied: Varied, otherwise: float) -> float:
    """The input as given, which is often a good guess."""
    if varied.choices is not None:
        return varied.choices.index(varied.base) if varied.base in varied.choices else otherwise
    return np.clip(varied.base, varied.low, varied.high) if isinstance(varied.base, int | float) else otherwise


def combine(inputs: CalibrationInputs, chunks: Iterable[bytes], run: Run) -> Outcome:
    objective, tally = Objective(inputs), Tally()
    study = objective.study
    starts = [orjson.loads(chunk) for chunk in chunks]
    evaluations = sum(start["evaluation_count"] for start in starts)
    for start in starts:
        tally.merge(start["tally"])
        if start["residual_count"]:
            objective.require_count(start["residual_count"])
    ended = sorted((start for start in starts if start["point"]), key=lambda start: start["cost"])
    if not ended:
        reason = tally.commonest(study.names) if tally.failed else "The sum of squares is too large to compute."
        raise NoSolutionError(f"None of the {evaluations:,} points tried gave a value. The commonest reason: {reason}")
    best = ended[0]
    reading = study.read(best["point"])
    misfit = objective.misfit(reading)
    assert misfit is not None, "The process gave a value at this point in the search."
    estimates = Estimates(objective, np.array(best["point"]), misfit)
    _check_reached(objective, best, reading, misfit, run)

    def diagnose() -> None:
        _diagnose_starts(study, ended, objective.by_squares, run)
        estimates.diagnose(run)
        if tally.failed:
            run.warn(
                "evaluations_failed",
                f"{tally.failed:,} of {evaluations:,} evaluations gave no value, and the search kept away from them. "
                f"It can stop short where it meets them. The commonest reason: {tally.commonest(study.names)}",
            )
        said = study.warnings(best["point"])
        study.warn_of_unused(run, [said])
        study.diagnose(run, "At the estimates", said)

    return Outcome(
        summary={
            "process": inputs.process,
            "evaluation_count": evaluations,
            "failure_count": tally.failed,
            "goal": inputs.goal,
            "estimates": study.settings(best["point"]),
            "objective": objective.reported(misfit),
            "base_objective": objective.reported(objective.misfit(study.base)),
            "converged": best["converged"],
        },
        tables={
            "estimates": lambda: list(estimates.rows()),
            "targets": lambda: list(_targets(objective, reading)),
            "correlations": lambda: list(estimates.correlations()),
            "starts": lambda: [
                {**start, "start": number, "objective": start["cost"] and objective.sign * start["cost"]}
                for number, start in enumerate(starts, 1)
            ],
            "failures": tally.rows,
        },
        diagnose=diagnose,
        seed=inputs.seed,
    )


def _targets(objective: Objective, reading: Reading) -> Iterator[Json]:
    study = objective.study
    for target, wanted, base, value in zip(
        study.targets, objective.wanted, study.base.values, reading.values, strict=True
    ):
        after, before = np.atleast_1d(value).tolist(), np.atleast_1d(base).tolist()
        for place, achieved in enumerate(after):
            yield {
                "target": target.pointer,
                "unit": target.unit,
                "position": place + 1,
                "wanted": wanted if objective.by_squares else None,
                "base_value": before[place] if len(before) == len(after) else None,
                "value": achieved,
            }


def _check_reached(objective: Objective, best: Json, reading: Reading, misfit: Floats, run: Run) -> None:
    """Where single targets could all be met exactly, a miss is no answer; elsewhere it is a best fit."""
    study = objective.study
    if not objective.by_squares or any(target.is_column for target in study.targets) or abs(misfit).max() <= REACHED:
        return
    nearest = listing(
        f"{study.names.target(target.pointer)} = {value:.6g} (for {wanted:.6g})"
        for target, value, wanted in zip(study.targets, reading.values, objective.wanted, strict=True)
    )
    if best["converged"] and len(misfit) <= sum(not each.is_discrete for each in study.varied):
        settings = study.settings(best["point"])
        where = listing(f"{study.names.input(pointer)} = {_short(value)}" for pointer, value in settings.items())
        raise NoSolutionError(
            f"No inputs were found within these ranges that reach the values sought. The nearest is {nearest}, "
            f"at {where}. Widen the ranges, add starts, or use the goal minimise or maximise."
        )
    run.warn("target_not_reached", f"The values sought are not met exactly. The nearest is {nearest}.")


def _short(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _diagnose_starts(study: Study, ended: list[Json], by_squares: bool, run: Run) -> None:
    best, *others = ended
    varied = study.varied
    if not best["converged"]:
        run.warn(
            "not_converged",
            "The best search was still improving when it stopped. Allow it more evaluations.",
            ["/max_evaluations_per_start"],
        )
    margin = 1e-6 * abs(best["cost"]) + (REACHED**2 if by_squares else 0)
    equals = [start for start in others if start["cost"] - best["cost"] <= margin]
    widths = np.array([each.high - each.low for each in varied])
    apart = np.ptp([start["point"] for start in (best, *equals)], axis=0) > 0.01 * widths
    if apart.any():
        names, pointers = study.names.varied([varied[column].pointer for column in np.flatnonzero(apart)])
        run.warn("several_solutions", f"Different starts did equally well with different values of {names}.", pointers)
    elsewhere = [s for s in others if (np.abs(np.subtract(s["point"], best["point"])) > 0.01 * widths).any()]
    if others and not equals and len(elsewhere) == len(others):
        run.warn(
            "starts_disagree",
            "Only one start found this optimum and the others ended elsewhere, so there may be a better one. "
            "Add starts and draws.",
        )
