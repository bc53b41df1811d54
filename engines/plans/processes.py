"""The processes of the plans engine."""

from engines.core.process import Chart, Deferred, NextStep, Process, Slider
from engines.leslie.processes import MILLSTEIN
from engines.mpa.processes import WHITE
from engines.plans import choice_charts, report, time_charts
from engines.plans.warnings import COMPARISON_WARNINGS, SEARCH_WARNINGS
from engines.reef_production.processes import PETERSON
from schemas.biology.species import STEVENS
from schemas.plans.fishery import FisheryInputs
from schemas.plans.inputs import ComparisonInputs, SearchInputs
from schemas.plans.results import ComparisonResult, SearchResult

_REFERENCES = (STEVENS, WHITE, PETERSON, MILLSTEIN)
_FISHERY = {f"/{name}": f"/{name}" for name in FisheryInputs.model_fields}
_MEASURES = ("/npv_gain", "/rebuild_probability", "/years_to_rebuild", "/lowest_catch_share", "/fastest_rebuild_years")

_STOCK = Chart("stock", "The stock, against today's rules", time_charts.stock_chart)
_CATCH = Chart("catch", "The catch, against today's rules", time_charts.catch_chart)
_RISK = Chart("value-and-risk", "Value against risk", choice_charts.value_and_risk_chart)
_EVERY_PLAN = Chart(
    "every-plan",
    "The spawning stock under each plan, with the target and deadline dashed",
    time_charts.every_plan_chart,
)
_STATES = Chart("states", "The leading plan in each state of the stock", choice_charts.states_chart)

PROCESSES = (
    Process(
        id="plan-search",
        title="Find the best rebuilding plan",
        description="Which mix of effort, size limit, closures and reef rebuilds the stock in time, at least pain, "
        "for this budget?",
        inputs=SearchInputs,
        result=SearchResult,
        engine=Deferred("engines.plans.search:search_plans"),
        prepare=Deferred("engines.plans.checks:prepare"),
        answer=report.search_answer,
        references=_REFERENCES,
        charts=(
            _STOCK,
            _CATCH,
            Chart("levers", "Each lever alone, against the mix", choice_charts.levers_chart),
            Chart("deadlines", "Value against the years allowed for rebuilding", choice_charts.deadlines_chart),
            _RISK,
            _EVERY_PLAN,
            _STATES,
        ),
        warnings=SEARCH_WARNINGS,
        key_figures=_MEASURES,
        sliders=(
            Slider("/rebuild_years", 0.5, 2, is_relative=True),
            Slider("/target_depletion", 0.1, 0.6),
            Slider("/min_probability", 0.5, 0.95),
            Slider("/min_catch_share", 0, 0.9),
            Slider("/budget", 0, 3, is_relative=True),
        ),
        leads_to=(
            NextStep(
                "plan-comparison",
                "Adjust this plan, or compare it with others",
                from_result={"/plans/found": "/summary/plan"},
                from_inputs=_FISHERY,
            ),
        ),
        warm_up={
            "preset": "gag-gulf",
            "replace": ["/levers"],
            "levers": {"effort": {"low": 0, "high": 1}},
            "recruitment_sd": 0,
            "horizon_years": 15,
        },
        is_slow=True,
    ),
    Process(
        id="plan-comparison",
        title="Compare rebuilding plans",
        description="What would each plan do to the stock, the catch and the money, through good and bad years?",
        inputs=ComparisonInputs,
        result=ComparisonResult,
        engine=Deferred("engines.plans.comparison:compare"),
        prepare=Deferred("engines.plans.checks:prepare"),
        answer=report.comparison_answer,
        references=_REFERENCES,
        charts=(
            _STOCK,
            _CATCH,
            _RISK,
            Chart("gains", "What each plan gains on today's rules", choice_charts.gains_chart),
            _EVERY_PLAN,
            _STATES,
        ),
        warnings=COMPARISON_WARNINGS,
        key_figures=("/best_plan", *_MEASURES),
        sliders=(
            Slider("/plans/*/effort", 0, 1.5),
            Slider("/steepness", 0.5, 1),
            Slider("/target_depletion", 0.1, 0.6),
            Slider("/rebuild_years", 0.5, 2, is_relative=True),
            Slider("/discount_rate", 0, 0.1),
        ),
        leads_to=(
            NextStep(
                "plan-search",
                "Search for a better plan",
                from_inputs=_FISHERY,
                values={"/levers": {"effort": {"low": 0, "high": 1.5}, "first_capture_length_mm": {}}},
            ),
        ),
        warm_up={"preset": "gag-gulf-map", "runs": 2, "horizon_years": 15},
    ),
)
