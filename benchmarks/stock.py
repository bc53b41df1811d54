"""Mortality from a million lengths, and the assessment with its intervals."""

import time
from collections.abc import Iterator
from typing import Any

from benchmarks.measure import Figure, engine_ms, peak_megabytes
from engines.catalog import CATALOG
from engines.inputs import resolve
from engines.results import execute


def _seconds(process_id: str, inputs: dict[str, Any]) -> float:
    """Validation included."""
    start = time.perf_counter()
    execute(CATALOG[process_id], resolve(CATALOG[process_id], inputs))
    return time.perf_counter() - start


def estimate_from_lengths(count: int) -> float:
    years, trips = list(range(2000, 2020)), [f"T{number}" for number in range(997)]
    samples = [{"year": years[i % 20], "trip": trips[i % 997], "length_mm": 240.0 + i % 157} for i in range(count)]
    inputs = {"life_history": "yellowtail-snapper", "samples": samples, "first_capture_length_mm": 260}
    return _seconds("mean-length-mortality", inputs)


def _gag_from_lengths() -> dict[str, Any]:
    means = CATALOG["mean-length-mortality"].presets["gag-gulf"].inputs["mean_lengths"]
    return {"preset": "gag-gulf", "history": means}


def assess_with_intervals() -> None:
    _seconds("cohort-assessment", _gag_from_lengths())


def _assessment_ms(years: int) -> float:
    history = [{"year": year, "fishing_mortality": 0.2, "first_capture_length_mm": 508} for year in range(years)]
    return engine_ms("cohort-assessment", {"preset": "gag-gulf", "history": history})


def figures() -> Iterator[Figure]:
    name = "Gag assessment, 22 years and 1,000 draws"
    yield Figure(name, engine_ms("cohort-assessment", _gag_from_lengths(), 3), "ms", at_most=1000)
    yield Figure(f"{name}: peak memory", peak_megabytes(assess_with_intervals), "MB", at_most=300)
    yield Figure("Assessment: cost of ten times the years", _assessment_ms(220) / _assessment_ms(22), "x", at_most=10)
    estimate_from_lengths(1000)
    yield Figure("Mortality from a million lengths, with validation", estimate_from_lengths(10**6), "s", at_most=2.5)
    memory = peak_megabytes(estimate_from_lengths, 10**6)
    yield Figure("Mortality from a million lengths: peak memory, with the rows given", memory, "MB", at_most=400)
