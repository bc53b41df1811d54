"""The leslie-projection process."""

import numpy as np

from engines.core.arrays import Floats
from engines.core.phrases import listing
from engines.core.process import Outcome, Run, Table
from engines.leslie import demography
from engines.leslie.demography import Spectrum
from schemas.leslie.projection import LeslieProjectionInputs

# Survival that is printed to two places may add up to a little over 1.
MAX_SURVIVAL = 1.02


def project(inputs: LeslieProjectionInputs, run: Run) -> Outcome:
    matrix, reproduction = _matrices(inputs)
    long_run = demography.spectrum(matrix)
    rate, size = long_run.growth_rate, len(matrix)
    r0 = demography.net_reproductive_rate(reproduction, matrix - reproduction)
    first_value = long_run.reproductive_values[0]
    values = long_run.reproductive_values / (first_value if first_value > 0 else np.nan)
    summary = {
        "growth_rate": rate,
        "damping_ratio": rate / long_run.second_modulus if long_run.second_modulus > 1e-12 * rate else np.nan,
        "net_reproductive_rate": r0,
        "generation_time": demography.generation_time(r0, long_run, reproduction),
    }

    def stages() -> Table:
        return {
            "stage": np.arange(size),
            "stable_share": long_run.stable_shares,
            "reproductive_value": values,
        }

    def elements() -> Table:
        sensitivity = demography.sensitivities(long_run)
        rows, columns = np.indices(matrix.shape)
        return {
            "row": rows.ravel(),
            "column": columns.ravel(),
            "value": matrix.ravel(),
            "sensitivity": sensitivity.ravel(),
            "elasticity": (sensitivity * matrix / (rate or np.nan)).ravel(),
        }

    def projection() -> Table:
        numbers = demography.project(matrix, np.array(inputs.initial_numbers), inputs.horizon_years)
        return {"year": np.arange(len(numbers)), "total": numbers.sum(axis=1), "numbers": numbers}

    return Outcome(
        summary=summary,
        tables={"stages": stages, "elements": elements, "projection": projection},
        diagnose=lambda: _diagnose(long_run, summary, matrix - reproduction, run),
    )


def _matrices(inputs: LeslieProjectionInputs) -> tuple[Floats, Floats]:
    """The projection matrix, and the part of it that is reproduction."""
    if inputs.matrix is None:
        matrix = demography.leslie_matrix(np.array(inputs.survival), np.array(inputs.fertility))
    else:
        matrix = np.array(inputs.matrix)
    if inputs.fertility_matrix is not None:
        return matrix, np.array(inputs.fertility_matrix)
    reproduction = np.zeros_like(matrix)
    reproduction[0] = inputs.fertility or matrix[0]
    return matrix, reproduction


def _diagnose(long_run: Spectrum, summary: dict[str, float], transitions: Floats, run: Run) -> None:
    if long_run.is_reducible:
        run.warn(
            "reducible",
            "Some stages never give rise to some others, as when the oldest fish do not breed. "
            "The long run may then depend on the starting numbers.",
        )
    if long_run.period > 1:
        run.warn(
            "imprimitive",
            f"Numbers cycle every {long_run.period} years and never settle to the stable shares; "
            "the growth rate is the average over a cycle.",
        )
    if np.isnan(long_run.stable_shares).any():
        run.warn(
            "no_stable_structure",
            "Separate groups of stages share the growth rate, so there are no single stable shares, "
            "reproductive values or sensitivities.",
        )
    elif long_run.reproductive_values[0] == 0:
        run.warn("no_reproductive_values", "The first stage has no reproductive value to scale the rest by.")
    if np.isnan(summary["damping_ratio"]):
        run.warn("no_damping_ratio", "There is no second eigenvalue above 0, so no damping ratio.")
    _diagnose_reproduction(summary, transitions, run)


def _diagnose_reproduction(summary: dict[str, float], transitions: Floats, run: Run) -> None:
    advice = "Give a fertility matrix to say which entries of the matrix are reproduction."
    multiplying = np.flatnonzero(transitions.sum(axis=0) > MAX_SURVIVAL)
    if np.isnan(summary["net_reproductive_rate"]):
        run.warn(
            "reproduction_split",
            "With reproduction taken out the population still sustains itself, so it has no net reproductive rate "
            f"or generation time. {advice}",
            ["/fertility_matrix"],
        )
    elif len(multiplying):
        run.warn(
            "reproduction_split",
            f"With reproduction taken out, each fish of stage {listing(multiplying)} still becomes more than one, so "
            f"the net reproductive rate and generation time are likely wrong. {advice}",
            ["/fertility_matrix"],
        )
    elif np.isnan(summary["generation_time"]):
        run.warn("no_generation_time", "No stage replaces itself by breeding, so there is no generation time.")
