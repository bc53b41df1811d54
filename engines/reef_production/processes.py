"""The processes of the reef production engine."""

from engines.core.process import Chart, Deferred, NextStep, Process, Slider
from engines.reef_production import charts, report, warnings
from schemas.reef_production.equivalency import EquivalencyInputs, EquivalencyResult
from schemas.reef_production.production import ReefProductionInputs, ReefProductionResult
from schemas.reef_production.survey import ReefSurveyInputs, ReefSurveyResult

PETERSON = (
    "Peterson, C. H., Grabowski, J. H. and Powers, S. P. 2003. Estimated enhancement of fish production resulting "
    "from restoring oyster reef habitat: quantitative valuation. Marine Ecology Progress Series 264:249-264."
)

PROCESSES = (
    Process(
        id="reef-survey",
        title="Fish that a reef adds, from paired catches",
        description="Which species does a reef enhance, and by how many fish? Compares catches on and off it.",
        inputs=ReefSurveyInputs,
        result=ReefSurveyResult,
        engine=Deferred("engines.reef_production.survey:survey"),
        answer=report.survey_answer,
        references=(PETERSON,),
        charts=(
            Chart("densities", "Fish that the reef adds", charts.density_chart),
            Chart("evidence", "What each study found", charts.evidence_chart),
        ),
        warnings=warnings.SURVEY,
        key_figures=("/species_count", "/enhanced_count", "/could_be_noise_count", "/density_per_10m2"),
        leads_to=(NextStep("reef-production", "Find the reef's production", {"/species": "/summary/species"}),),
    ),
    Process(
        id="reef-production",
        title="Fish production of a reef",
        description="How many kilograms of fish does a reef add each year, and over its lifetime?",
        inputs=ReefProductionInputs,
        result=ReefProductionResult,
        engine=Deferred("engines.reef_production.production:produce"),
        answer=report.production_answer,
        references=(PETERSON,),
        charts=(
            Chart("species", "Production by species", charts.species_chart),
            Chart("credit", "Credit against the reef's lifetime", charts.credit_chart),
        ),
        warnings=warnings.PRODUCTION,
        key_figures=("/production_kg_per_10m2_year", "/lifetime_production_kg_per_10m2", "/production_kg_per_year"),
        sliders=(Slider("/discount_rate", 0, 0.15), Slider("/lifetime_years", 1, 100)),
        leads_to=(
            NextStep(
                "habitat-equivalency",
                "Find the reef that makes up for a kill",
                from_result={"/production_kg_per_10m2_year": "/summary/production_kg_per_10m2_year"},
                from_inputs={"/lifetime_years": "/lifetime_years", "/discount_rate": "/discount_rate"},
            ),
        ),
    ),
    Process(
        id="habitat-equivalency",
        title="Reef that makes up for a fish kill",
        description="How much reef makes up for a loss of fish? Balances discounted losses and production.",
        inputs=EquivalencyInputs,
        result=EquivalencyResult,
        engine=Deferred("engines.reef_production.equivalency:scale"),
        answer=report.equivalency_answer,
        references=(PETERSON,),
        charts=(
            Chart("ledgers", "The loss, and the required reef's production", charts.ledger_chart),
            Chart("area", "Area against the reef's lifetime", charts.area_chart),
        ),
        warnings=warnings.EQUIVALENCY,
        key_figures=("/required_area_m2", "/debit_kg", "/credit_kg_per_10m2", "/construction_cost"),
        sliders=(
            Slider("/discount_rate", 0, 0.15),
            Slider("/lifetime_years", 1, 100),
            Slider("/annual_failure_probability", 0, 0.2),
            Slider("/production_kg_per_10m2_year", 0.25, 2, is_relative=True),
        ),
    ),
)
