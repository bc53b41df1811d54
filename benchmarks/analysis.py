"""What a draw costs on one core, and that a study's memory does not grow with its draws."""

from collections.abc import Iterator
from typing import Any

from benchmarks.measure import Figure, engine_ms, peak_megabytes
from engines.catalog import CATALOG
from engines.core.lineage import resolve_request
from engines.core.results import execute

_TENTH = {"distribution": "plus_or_minus", "fraction": 0.1}

# Every draw refits the assessment and solves for an area, which the thesis's ranges often spare it.
REEF_AREA = {
    "process": "restoration-appraisal",
    "inputs": {"preset": "black-sea-bass"},
    "vary": {"/stock/natural_mortality": _TENTH, "/stock/recruits_per_km2": _TENTH},
    "targets": ["/summary/reef_area_km2"],
}


def as_uncertainty(preset: str, **changes: Any) -> dict[str, Any]:
    """Random draws of everything that a sensitivity preset varies."""
    inputs = CATALOG["sensitivity"].presets[preset].inputs
    return {name: inputs[name] for name in ("process", "inputs", "vary", "targets")} | changes


def food_web() -> dict[str, Any]:
    """All 55 parameters at once, in ranges narrow enough that every draw is valid and so is run."""
    inputs = as_uncertainty("transient-fish")
    return inputs | {"vary": {pointer: {**way, "fraction": 0.05} for pointer, way in inputs["vary"].items()}}


def run_draws(draws: int) -> None:
    process = CATALOG["uncertainty"]
    execute(process, resolve_request(process, as_uncertainty("reef-area", draws=draws)))


def _ms_a_draw(inputs: dict[str, Any], draws: int = 1000) -> float:
    return engine_ms("uncertainty", {**inputs, "draws": draws}, repeats=3) / draws


def figures() -> Iterator[Figure]:
    # The limits are those at which two cores run 10,000 and 5,000 draws in 10 s.
    yield Figure("A draw of the reef area, from the assessment", _ms_a_draw(REEF_AREA), "ms", at_most=2)
    yield Figure("A draw of the reef area, 34 inputs", _ms_a_draw(as_uncertainty("reef-area")), "ms", at_most=2)
    yield Figure("A draw of the food web to day 1281, 55 inputs", _ms_a_draw(food_web()), "ms", at_most=4)
    fewer, more = peak_megabytes(run_draws, 10_000), peak_megabytes(run_draws, 100_000)
    yield Figure("Peak memory of 10,000 draws", fewer, "MB")
    yield Figure("Peak memory of 100,000 draws, over that of 10,000", more / fewer, "x", at_most=1.1)
