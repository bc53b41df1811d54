"""Five years at Sister Lake beside SciPy and R's deSolve, a study's draw, and how the food web scales."""

import csv
import shutil
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.food_web_reference import daily_biomass
from benchmarks.measure import Figure, median_seconds
from engines.catalog import CATALOG
from engines.core.arrays import Floats
from engines.core.inputs import over_preset, resolved_document
from engines.core.process import Json
from engines.food_web.simulation import Simulation
from schemas.food_web.groups import FIELDS_OF_KIND
from schemas.food_web.inputs import FoodWebInputs

PROCESS = CATALOG["reef-food-web"]
PRESET = {"preset": "sister-lake"}
TOLERANCES = [10 ** (-digits / 2) for digits in range(8, 21)]


def _inputs(**changes: object) -> FoodWebInputs:
    return FoodWebInputs.model_validate(over_preset(PROCESS, PRESET | changes))


def _run_ms(inputs: FoodWebInputs) -> float:
    return 1000 * median_seconds(lambda: Simulation(inputs).daily, 41)


def _matching_tolerance(error_at: Callable[[float], float], our_error: float) -> tuple[float, float]:
    """The tightest tolerance at which a peer is still no more accurate than we are, and its error there."""
    chosen = TOLERANCES[0], error_at(TOLERANCES[0])
    for tolerance in TOLERANCES[1:]:
        if (error := error_at(tolerance)) < our_error:
            break
        chosen = tolerance, error
    return chosen


def _has_desolve() -> bool:
    probe = ["Rscript", "-e", "library(deSolve)"]
    return bool(shutil.which("Rscript")) and subprocess.run(probe, capture_output=True).returncode == 0


def _desolve(document: Json, tolerance: float) -> tuple[Floats, float]:
    """Daily biomass, and the seconds that R takes over it."""
    names, groups = list(document["groups"]), list(document["groups"].values())
    fields = sorted(frozenset().union(*FIELDS_OF_KIND.values()) - {"diet", "host"})
    blanks = {"carrying_capacity": 1, "host_ratio": 1, "t_max": 100}
    run = {**document["temperature"], "days": document["days"], "temperature_shape": document["temperature_shape"]}
    tables = {
        "groups": [[*fields, "host"]]
        + [[*(g.get(f, blanks.get(f, 0)) for f in fields), names.index(g.get("host", names[0])) + 1] for g in groups],
        "diet": [[group.get("diet", {}).get(prey, 0) for prey in names] for group in groups],
        "run": [list(run), list(run.values())],
    }
    with TemporaryDirectory() as folder:
        for name, rows in tables.items():
            with Path(folder, f"{name}.csv").open("w", newline="") as file:
                csv.writer(file).writerows(rows)
        seconds = subprocess.check_output(["Rscript", Path(__file__).with_suffix(".R"), folder, str(tolerance)])
        return np.loadtxt(Path(folder, "biomass.csv"), delimiter=","), float(seconds)


def _beside_peers() -> Iterator[Figure]:
    inputs = _inputs()
    document = resolved_document(inputs)
    exact = daily_biomass(document, 1e-12, "DOP853", max_step=1)

    def error_of(biomass: Floats) -> float:
        return float(np.abs(biomass / exact - 1).max())

    our_error = error_of(Simulation(inputs).daily)
    tolerance, error = _matching_tolerance(lambda tolerance: error_of(daily_biomass(document, tolerance)), our_error)
    ours, scipy = _run_ms(inputs), 1000 * median_seconds(lambda: daily_biomass(document, tolerance))
    yield Figure("Sister Lake, five years of daily biomass", ours, "ms")
    yield Figure("  its worst relative error", our_error, "", at_most=error)
    yield Figure(f"SciPy's LSODA on a NumPy right-hand side, worst error {error:.1e}", scipy, "ms")
    yield Figure("  times our run", scipy / ours, "x", at_least=30)
    if _has_desolve():
        biomass, seconds = _desolve(document, tolerance)
        yield Figure(f"R's deSolve at that tolerance, worst error {error_of(biomass):.1e}", 1000 * seconds, "ms")
        yield Figure("  times our run", 1000 * seconds / ours, "x")


def figures() -> Iterator[Figure]:
    yield from _beside_peers()
    growth = _run_ms(_inputs(days=18_300)) / _run_ms(_inputs())
    yield Figure("Food web: cost of ten times the days", growth, "x", at_most=12)
    weather = 22 - 9 * np.cos(np.arange(1830) / 58.1) + np.random.default_rng(0).normal(0, 1, 1830)
    series = [{"day": day, "celsius": celsius} for day, celsius in enumerate(weather.tolist(), 1)]
    yield Figure("Five years on a made-up daily series", _run_ms(_inputs(temperature={"series": series})), "ms")
    yield Figure("Five years of a stiff web", _run_ms(_inputs(groups={"detritus": {"growth_rate": 1e5}})), "ms")
