"""The processes of the stock engine."""

from engines.core.process import Chart, Deferred, Process
from engines.stock import report
from schemas.biology.species import STEVENS
from schemas.stock.assessment import AssessmentInputs, AssessmentResult
from schemas.stock.life_history_review import ReviewInputs, ReviewResult
from schemas.stock.mortality import MortalityInputs, MortalityResult

EHRHARDT_AULT = (
    "Ehrhardt, N. M. and Ault, J. S. 1992. Analysis of two length-based mortality models applied to bounded "
    "length frequencies. Transactions of the American Fisheries Society 121(1): 115-122."
)

PROCESSES = (
    Process(
        id="mean-length-mortality",
        title="Fishing mortality from lengths",
        description="How hard is the stock fished? Estimates mortality from the mean length of landed fish.",
        inputs=MortalityInputs,
        result=MortalityResult,
        engine=Deferred("engines.stock.mortality:estimate"),
        prepare=Deferred("engines.stock.checks:prepare_mortality"),
        answer=report.mortality_answer,
        references=(EHRHARDT_AULT, STEVENS),
        charts=(
            Chart("fishing", "Fishing mortality, with natural mortality dashed", report.fishing_chart),
            Chart("mean-length", "Mean length and the size limit", report.mean_length_chart),
            Chart("lengths", "The fish measured", report.frequency_chart),
        ),
    ),
    Process(
        id="cohort-assessment",
        title="Stock status",
        description="Is the stock overfished? Follows monthly cohorts through a history of fishing.",
        inputs=AssessmentInputs,
        result=AssessmentResult,
        engine=Deferred("engines.stock.assessment:assess"),
        prepare=Deferred("engines.stock.checks:prepare_assessment"),
        answer=report.assessment_answer,
        references=(STEVENS, EHRHARDT_AULT),
        charts=(
            Chart("kobe", "Kobe plot", report.kobe_chart),
            Chart("spr", "Spawning potential, with its floor dashed", report.spr_chart),
            Chart("biomass", "Biomass, with B_MSY dashed", report.biomass_chart),
            Chart("catch", "Catch in the model, with any observed catches as diamonds", report.catch_chart),
        ),
    ),
    Process(
        id="life-history-review",
        title="Choose among life-history studies",
        description="Which published growth, weight and maturity should we use, and how far can we trust them?",
        inputs=ReviewInputs,
        result=ReviewResult,
        engine=Deferred("engines.stock.review:review_studies"),
        answer=report.review_answer,
        references=(STEVENS,),
        charts=(Chart("growth", "Growth curves, with the largest length landed dashed", report.growth_chart),),
    ),
)
