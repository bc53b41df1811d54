"""The processes of the protected-area engine."""

from functools import partial

from engines.core.process import Chart, Deferred, Process
from engines.mpa import report
from schemas.mpa.inputs import CoverageInputs, DecisionInputs, EquilibriumInputs
from schemas.mpa.results import CoverageResult, DecisionResult, EquilibriumResult

WHITE = (
    "White, J. W., L. W. Botsford, E. A. Moffitt and D. T. Fischer. 2010. Decision analysis for designing marine "
    "protected areas for multiple species with uncertain fishery status. Ecological Applications."
)

PROCESSES = (
    Process(
        id="mpa-decision",
        title="Choose between protected area proposals",
        description="Which network keeps the species alive and the fishery paying, when nobody knows how overfished "
        "they are?",
        inputs=DecisionInputs,
        result=DecisionResult,
        engine=Deferred("engines.mpa.decision:decide"),
        prepare=Deferred("engines.mpa.checks:check_decision"),
        answer=report.decision_answer,
        references=(WHITE,),
        charts=(
            Chart("trade-off", "Recruitment against yield, with the minimums", report.decision_trade_off_chart),
            Chart("collapse", "Risk of collapse in the worst outlook", report.collapse_chart),
            Chart("recruitment", "Recruitment along the coast in the worst outlook", report.proposals_coast_chart),
            Chart("map", "Recruitment under the safest proposal", report.decision_map),
        ),
    ),
    Process(
        id="mpa-equilibrium",
        title="One species under a network of protected areas",
        description="Does this network keep the stock alive, where will its fish be, and what will it yield?",
        inputs=EquilibriumInputs,
        result=EquilibriumResult,
        engine=Deferred("engines.mpa.equilibrium:equilibrate"),
        prepare=Deferred("engines.mpa.checks:check_equilibrium"),
        answer=report.equilibrium_answer,
        references=(WHITE,),
        charts=(
            Chart("recruitment", "Recruitment along the coast", partial(report.coast_chart, y=report.RECRUITMENT)),
            Chart("map", "Recruitment on the map", report.equilibrium_map),
            Chart("yield", "Yield of the fish that live at each place", partial(report.coast_chart, y=report.YIELD)),
        ),
    ),
    Process(
        id="mpa-coverage",
        title="How much of a coast to protect",
        description="What share of a coast must be closed for a stock to persist, and what share yields most?",
        inputs=CoverageInputs,
        result=CoverageResult,
        engine=Deferred("engines.mpa.coverage:sweep_coverage"),
        prepare=Deferred("engines.mpa.checks:check_coverage"),
        answer=report.coverage_answer,
        references=(WHITE,),
        charts=(
            Chart("recruitment", "Recruitment against coverage", partial(report.coverage_chart, y=report.RECRUITMENT)),
            Chart("yield", "Yield against coverage", partial(report.coverage_chart, y=report.YIELD)),
            Chart("trade-off", "Recruitment against yield, as coverage grows", report.coverage_trade_off_chart),
        ),
    ),
)
