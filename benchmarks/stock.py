"""The assessment with its intervals, and how it scales."""

from collections.abc import Iterator
from typing import Any

from benchmarks.measure import Figure, engine_ms, peak_megabytes
from engines.catalog import CATALOG
from engines.core.lineage import resolve_request
from engines.core.results import execute


def _gag_from_lengths() -> dict[str, Any]:
    means = CATALOG["mean-length-mortality"].presets["gag-gulf"].inputs["mean_lengths"]
    return {"preset": "gag-gulf", "history": means}


def assess_with_intervals() -> None:
    process = CATALOG["cohort-assessment"]
    execute(process, resolve_request(process, _gag_from_lengths()))


def _assessment_ms(years: int) -> float:
    history = [{"year": year, "fishing_mortality": 0.2, "first_capture_length_mm": 508} for year in range(years)]
    return engine_ms("cohort-assessment", {"preset": "gag-gulf", "history": history})


def figures() -> Iterator[Figure]:
    name = "Gag assessment, 22 years and 1,000 draws"
    yield Figure(name, engine_ms("cohort-assessment", _gag_from_lengths(), 3), "ms", at_most=1000)
    yield Figure(f"{name}: peak memory", peak_megabytes(assess_with_intervals), "MB", at_most=300)
    yield Figure("Assessment: cost of ten times the years", _assessment_ms(220) / _assessment_ms(22), "x", at_most=10)
