"""The processes of the protected-area engine."""

from functools import partial

from engines.core.process import Chart, Deferred, NextStep, Process, Slider
from engines.mpa import answers, charts, decision_charts, warnings
from schemas.mpa.decision_results import DecisionResult
from schemas.mpa.inputs import CoverageInputs, DecisionInputs, EquilibriumInputs
from schemas.mpa.results import CoverageResult, EquilibriumResult
from schemas.mpa.search import SearchInputs, SearchResult
from schemas.space.movement import Movement

WHITE = (
    "White, J. W., L. W. Botsford, E. A. Moffitt and D. T. Fischer. 2010. Decision analysis for designing marine "
    "protected areas for multiple species with uncertain fishery status. Ecological Applications."
)
FRANK_WOLFE = (
    "Frank, M. and P. Wolfe. 1956. An algorithm for quadratic programming. Naval Research Logistics Quarterly 3: "
    "95-110."
)
DISPLACED = Slider("/displaced_effort", 0, 1)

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
        answer=answers.decision_answer,
        references=(WHITE,),
        charts=(
            Chart("trade-off", "Recruitment against yield, with the minimums", decision_charts.trade_off_chart),
            Chart("collapse", "Risk of collapse in the worst outlook", decision_charts.risk_chart),
            Chart(
                "recruitment", "Recruitment from place to place in the worst outlook", decision_charts.recruitment_chart
            ),
            Chart("map", "Recruitment under the safest proposal", decision_charts.best_map),
        ),
        warnings=warnings.DECISION,
        key_figures=("/best_proposal", "/worst_margin"),
        sliders=(Slider("/min_recruitment", 0, 1), Slider("/min_yield", 0, 1), DISPLACED),
        warm_up={"preset": "example-islands"},
    ),
    Process(
        id="mpa-search",
        title="Find the best network of protected areas",
        description="Which planning units should be closed, within a cap on habitat and cost, to keep the most fish "
        "and yield?",
        inputs=SearchInputs,
        result=SearchResult,
        engine=Deferred("engines.mpa.search:find_network"),
        prepare=Deferred("engines.mpa.checks:check_search"),
        answer=answers.search_answer,
        references=(WHITE, FRANK_WOLFE),
        charts=(
            Chart("score", "The network's score, against chance", charts.score_chart),
            Chart("map", "The network on the map", charts.search_map),
            Chart("trade-off", "Recruitment against yield, at several weights", charts.search_trade_off_chart),
        ),
        warnings=warnings.SEARCH,
        key_figures=("/score", "/random_score", "/relative_recruitment", "/relative_yield", "/closed_share"),
        sliders=(
            Slider("/max_closed_share", 0.05, 0.6),
            Slider("/recruitment_weight", 0, 1),
            Slider("/boundary_weight", 0, 1),
        ),
        leads_to=(
            NextStep(
                "mpa-decision",
                "Compare it with other proposals",
                from_result={"/proposals/Searched network": "/summary/areas"},
                from_inputs={pointer: pointer for pointer in ("/map", "/species", "/displaced_effort")},
                values={"/proposals/Nothing closed": []},
            ),
            NextStep(
                "plan-comparison",
                "Follow the first species through time under it",
                from_result={"/plans/Searched network/areas": "/summary/areas"},
                from_inputs={
                    **{pointer: pointer for pointer in ("/map", "/displaced_effort")},
                    **{f"/{name}": f"/species/*/{name}" for name in ("life_history", *Movement.model_fields)},
                },
            ),
        ),
        warm_up={"preset": "example-islands", "max_closed_share": 0.02, "starts": 1},
    ),
    Process(
        id="mpa-equilibrium",
        title="One species under a network of protected areas",
        description="Does this network keep the stock alive, where will its fish be, and what will it yield?",
        inputs=EquilibriumInputs,
        result=EquilibriumResult,
        engine=Deferred("engines.mpa.equilibrium:equilibrate"),
        prepare=Deferred("engines.mpa.checks:check_equilibrium"),
        answer=answers.equilibrium_answer,
        references=(WHITE,),
        charts=(
            Chart("recruitment", "Recruitment from place to place", partial(charts.place_chart, y=charts.RECRUITMENT)),
            Chart("map", "Recruitment on the map", charts.equilibrium_map),
            Chart("yield", "Yield of the fish that live at each place", partial(charts.place_chart, y=charts.YIELD)),
        ),
        warnings=warnings.EQUILIBRIUM,
        key_figures=("/habitat_protected", "/habitat_stocked", "/relative_recruitment", "/relative_yield"),
        sliders=(
            Slider("/flep", 0, 1),
            Slider("/crt", 0.05, 0.6),
            Slider("/species/dispersal_km", 0.25, 3, is_relative=True),
            DISPLACED,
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
        answer=answers.coverage_answer,
        references=(WHITE,),
        charts=(
            Chart("recruitment", "Recruitment against coverage", partial(charts.coverage_chart, y=charts.RECRUITMENT)),
            Chart("yield", "Yield against coverage", partial(charts.coverage_chart, y=charts.YIELD)),
            Chart("trade-off", "Recruitment against yield, as coverage grows", charts.coverage_trade_off_chart),
        ),
        warnings=warnings.COVERAGE,
        key_figures=("/safe_coverage",),
        sliders=(
            Slider("/crt", 0.05, 0.6),
            Slider("/species/home_range_km", 0.25, 8, is_relative=True),
            Slider("/species/dispersal_km", 0.05, 2, is_relative=True),
        ),
    ),
)
