"""The assessment with its intervals, the fit to the shape of the lengths, and how they scale."""

from collections.abc import Iterator
from typing import Any

from benchmarks.measure import Figure, engine_ms, peak_megabytes
from engines.catalog import CATALOG
from engines.core.lineage import resolve_request
from engines.core.results import execute

LENGTHS = "example-gradual-gear"


def _gag_from_lengths() -> dict[str, Any]:
    means = CATALOG["mean-length-mortality"].presets["gag-gulf"].inputs["mean_lengths"]
    return {"preset": "gag-gulf", "history": means}


def assess_with_intervals() -> None:
    process = CATALOG["cohort-assessment"]
    execute(process, resolve_request(process, _gag_from_lengths()))


def _assessment_ms(years: int) -> float:
    history = [{"year": year, "fishing_mortality": 0.2, "first_capture_length_mm": 508} for year in range(years)]
    return engine_ms("cohort-assessment", {"preset": "gag-gulf", "history": history})


def _length_spr_ms(years: int) -> float:
    samples = CATALOG["length-spr"].presets[LENGTHS].inputs["samples"]
    last = [row for row in samples if row["year"] == samples[-1]["year"]]
    repeated = [{**row, "year": year} for year in range(years) for row in last]
    return engine_ms("length-spr", {"preset": LENGTHS, "samples": repeated}, 3)


def figures() -> Iterator[Figure]:
    name = "Gag assessment, 22 years and 1,000 draws"
    yield Figure(name, engine_ms("cohort-assessment", _gag_from_lengths(), 3), "ms", at_most=1000)
    yield Figure(f"{name}: peak memory", peak_megabytes(assess_with_intervals), "MB", at_most=300)
    yield Figure("Assessment: cost of ten times the years", _assessment_ms(220) / _assessment_ms(22), "x", at_most=10)
    one_year = _length_spr_ms(1)
    yield Figure("Length SPR: one year, with its intervals and the fits at other Linf", one_year, "ms", at_most=100)
    yield Figure("Length SPR: cost of ten times the years", _length_spr_ms(10) / one_year, "x", at_most=11)
    yield Figure("Gag size limit", engine_ms("size-limit", {"preset": "gag-gulf"}), "ms", at_most=100)
