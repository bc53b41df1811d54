"""The processes of the fleet engine."""

from functools import partial

from engines.core.process import Chart, Deferred, NextStep, Process, Slider
from engines.fleets import charts, fit_charts, report, warnings
from engines.stock.next_steps import SPECIES, from_summary, same, to_plan
from engines.stock.processes import FLOOR_SLIDER
from schemas.biology.species import STEVENS
from schemas.fleets.demand_fit import DemandFitInputs, DemandFitResult
from schemas.fleets.fleet_fit import FleetFitInputs, FleetFitResult
from schemas.fleets.management import SimulationInputs, SurfaceInputs
from schemas.fleets.management_results import SimulationResult, SurfaceResult

PRICE_SLIDER = Slider("/market/intercept", 0.5, 1.5, is_relative=True)
TO_SURFACE = "Find the rules that earn most"
TODAY_FOR_PLANS = {
    "/fishing_mortality": "/summary/current/fishing_mortality",
    "/first_capture_length_mm": "/summary/current/first_capture_length_mm",
    "/catch_kg": "/summary/current/catch_kg",
    "/fishing_cost": "/summary/current/cost",
}

PROCESSES = (
    Process(
        id="management-surface",
        title="The best effort and size limit",
        description="Which fishing mortality and size limit earn the fleets most in the long run?",
        inputs=SurfaceInputs,
        result=SurfaceResult,
        engine=Deferred("engines.fleets.surface:evaluate_surface"),
        prepare=Deferred("engines.fleets.policies:prepare_surface"),
        answer=report.surface_answer,
        references=(STEVENS,),
        charts=(
            Chart(
                "net-revenue",
                "Net revenue, with a cross at the best",
                partial(charts.surface_chart, column="net_revenue"),
            ),
            Chart("size-limits", "Net revenue against the size limit", charts.size_limit_chart),
            Chart(
                "spr",
                "Spawning potential, with a cross at the best net revenue",
                partial(charts.surface_chart, column="spr"),
            ),
        ),
        warnings=warnings.SURFACE,
        key_figures=tuple(
            f"/max_net_revenue/{name}"
            for name in ("net_revenue", "fishing_mortality", "first_capture_length_mm", "spr")
        ),
        sliders=(FLOOR_SLIDER, PRICE_SLIDER, Slider("/monthly_recruits", 0.5, 1.5, is_relative=True)),
        leads_to=(to_plan(TODAY_FOR_PLANS, SPECIES | same("market", "commercial_share")),),
    ),
    Process(
        id="management-simulation",
        title="What a change of rules earns, year by year",
        description="What would each policy earn, how long until it pays back, and what happens to the stock?",
        inputs=SimulationInputs,
        result=SimulationResult,
        engine=Deferred("engines.fleets.simulation:simulate"),
        prepare=Deferred("engines.fleets.policies:prepare_simulation"),
        answer=report.simulation_answer,
        references=(STEVENS,),
        charts=(
            Chart("values", "Present value of each policy, other species aside", charts.value_chart),
            Chart(
                "net-revenue",
                "Net revenue from the stock",
                partial(charts.policy_chart, column="net_revenue", title="Net revenue", per="a year"),
            ),
            Chart(
                "payback",
                "Running gain on the baseline",
                partial(charts.policy_chart, column="cumulative_gain", title="Discounted gain"),
            ),
            Chart("spr", "Spawning potential, with its floor dashed", charts.policy_spr_chart),
            Chart("fleets", "Each fleet's net revenue under the best policy", charts.fleet_chart),
        ),
        warnings=warnings.SIMULATION,
        key_figures=("/npv_target", "/welfare_change", "/payback_years", "/final_spr"),
        sliders=(Slider("/discount_rate", 0, 0.12), PRICE_SLIDER),
    ),
    Process(
        id="demand-fit",
        title="Price from landings",
        description="How far does the price fall when more is landed? Fits a market to monthly records.",
        inputs=DemandFitInputs,
        result=DemandFitResult,
        engine=Deferred("engines.fleets.demand_fit:fit_demand"),
        answer=report.demand_answer,
        references=(STEVENS,),
        charts=(
            Chart("demand", "Price against landings, with all else held", fit_charts.demand_chart),
            Chart("prices", "Observed and fitted prices", fit_charts.price_chart),
            Chart("lags", "Cross-correlation of monthly changes", fit_charts.lag_chart),
        ),
        warnings=warnings.DEMAND_FIT,
        key_figures=("/elasticity", "/r_squared", "/month_count"),
        leads_to=(NextStep("management-surface", TO_SURFACE, from_summary("market"), preset="yellowtail-snapper"),),
    ),
    Process(
        id="fleet-fit",
        title="Fleet costs from trip records",
        description="What does a trip cost, catch and earn from other species? Fits fleets to trip records.",
        inputs=FleetFitInputs,
        result=FleetFitResult,
        engine=Deferred("engines.fleets.fleet_fit:fit_fleets"),
        answer=report.fleet_answer,
        references=(STEVENS,),
        charts=(
            Chart("costs", "What a trip costs", fit_charts.cost_chart),
            Chart("index", "Spending against the weekly index", fit_charts.index_chart),
        ),
        warnings=warnings.FLEET_FIT,
        key_figures=("/trip_count", "/costed_trip_count"),
        leads_to=(
            NextStep(
                "management-surface",
                TO_SURFACE,
                from_result=from_summary("fleets"),
                from_inputs=same("commercial_share"),
                preset="yellowtail-snapper",
            ),
        ),
    ),
)
