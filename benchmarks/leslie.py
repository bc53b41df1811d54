"""The appraisal, and how the Leslie engine scales."""

from collections.abc import Iterator

from benchmarks.measure import Figure, engine_ms


def _appraisal_ms(ages: int, years: int) -> float:
    rates = {"survival": [0.5] * ages, "fertility": [0.0] + [0.9] * (ages - 1), "numbers": [1e6] * ages}
    inputs = {"preset": "black-sea-bass", "stock": {"assessment": None, **rates}, "horizon_years": years}
    return engine_ms("restoration-appraisal", inputs)


def figures() -> Iterator[Figure]:
    preset = engine_ms("restoration-appraisal", {"preset": "black-sea-bass"})
    yield Figure("Black sea bass appraisal", preset, "ms", at_most=30)
    base = _appraisal_ms(12, 30)
    yield Figure("Appraisal: cost of ten times the ages", _appraisal_ms(120, 30) / base, "x", at_most=10)
    yield Figure("Appraisal: cost of ten times the years", _appraisal_ms(12, 300) / base, "x", at_most=10)
