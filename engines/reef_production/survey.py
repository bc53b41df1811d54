"""The reef-survey process."""

from engines.core.phrases import listing
from engines.core.process import Outcome, Run, Table
from engines.reef_production.enhancement import grouped
from engines.reef_production.survey_warnings import diagnose_survey
from engines.reef_production.traps import Conversion, trap_conversions
from engines.reef_production.verdict import Verdict
from schemas.reef_production.survey import ReefSurveyInputs, SurveyedSpecies


def survey(inputs: ReefSurveyInputs, run: Run) -> Outcome:
    conversions = trap_conversions(inputs.catches, inputs.conversion_species)
    trap_factors = {gear: conversion.density_per_catch for gear, conversion in conversions.items()}
    unknown = SurveyedSpecies()
    verdicts = [
        Verdict(name, catches, inputs.species.get(name, unknown), trap_factors)
        for name, catches in grouped(inputs.catches, "species").items()
    ]
    credited = [verdict for verdict in verdicts if verdict.is_credited]
    return Outcome(
        summary={
            "species_count": len(verdicts),
            "enhanced_count": sum(verdict.is_enhanced for verdict in verdicts),
            "density_per_10m2": sum(verdict.density or 0.0 for verdict in credited),
            "species": lambda: {verdict.name: verdict.for_production() for verdict in credited},
            "could_be_noise_count": sum(verdict.could_be_noise for verdict in verdicts),
        },
        tables={
            "species": lambda: [verdict.row() for verdict in verdicts],
            "studies": lambda: _studies(verdicts),
            "peaks": lambda: _peaks(verdicts),
            "conversions": lambda: _conversions(conversions),
        },
        diagnose=lambda: diagnose_survey(inputs, verdicts, conversions, run),
    )


def _studies(verdicts: list[Verdict]) -> Table:
    rows = []
    for verdict in verdicts:
        for found in verdict.findings:
            on_reef, off_reef = found.compared
            rows.append({"species": verdict.name, **found._asdict(), "ratio": on_reef / off_reef if off_reef else None})
    return rows


def _peaks(verdicts: list[Verdict]) -> Table:
    return [
        {"species": verdict.name, **peak._asdict(), "density_per_10m2": peak.density_per_10m2}
        for verdict in verdicts
        for peak in verdict.peaks
    ]


def _conversions(conversions: dict[str, Conversion]) -> Table:
    return [
        {"gear": gear, "density_per_catch": factor, "through_species": listing(species, limit=30)}
        for gear, (factor, species, _) in conversions.items()
    ]
