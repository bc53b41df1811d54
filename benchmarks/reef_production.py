"""The three steps from a survey to an area of reef, and how they scale."""

from collections.abc import Iterator

from benchmarks.measure import Figure, engine_ms
from engines.catalog import CATALOG


def _survey_ms(copies: int) -> float:
    rows = CATALOG["reef-survey"].presets["example-survey"].inputs["catches"]
    catches = [{**row, "study": f"{row['study']} {copy}"} for copy in range(copies) for row in rows]
    return engine_ms("reef-survey", {"preset": "example-survey", "catches": catches})


def _equivalency_ms(copies: int) -> float:
    injuries = CATALOG["habitat-equivalency"].presets["example-fish-kill"].inputs["injuries"]
    return engine_ms("habitat-equivalency", {"preset": "example-fish-kill", "injuries": injuries * copies})


def figures() -> Iterator[Figure]:
    yield Figure("Survey: cost of ten times the catches", _survey_ms(200) / _survey_ms(20), "x", at_most=15)
    yield Figure(
        "Equivalency: cost of ten times the injuries", _equivalency_ms(200) / _equivalency_ms(20), "x", at_most=15
    )
