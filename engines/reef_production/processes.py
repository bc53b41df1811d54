"""The processes of the reef production engine."""

from engines.core.process import Chart, Deferred, Process
from engines.reef_production import report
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
            Chart("densities", "Fish that the reef adds", report.density_chart),
            Chart("evidence", "What each study found", report.evidence_chart),
        ),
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
            Chart("species", "Production by species", report.species_chart),
            Chart("credit", "Credit against the reef's lifetime", report.credit_chart),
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
            Chart("ledgers", "The loss, and the required reef's production", report.ledger_chart),
            Chart("area", "Area against the reef's lifetime", report.area_chart),
        ),
    ),
)
