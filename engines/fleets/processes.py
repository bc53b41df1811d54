"""The processes of the fleet engine."""

from functools import partial

from engines.core.process import Chart, Deferred, Process
from engines.fleets import report
from schemas.biology.species import STEVENS
from schemas.fleets.demand_fit import DemandFitInputs, DemandFitResult
from schemas.fleets.fleet_fit import FleetFitInputs, FleetFitResult
from schemas.fleets.management import SimulationInputs, SurfaceInputs
from schemas.fleets.management_results import SimulationResult, SurfaceResult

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
                partial(report.surface_chart, column="net_revenue"),
            ),
            Chart("size-limits", "Net revenue against the size limit", report.size_limit_chart),
            Chart(
                "spr",
                "Spawning potential, with a cross at the best net revenue",
                partial(report.surface_chart, column="spr"),
            ),
        ),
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
            Chart("values", "Present value of each policy, other species aside", report.value_chart),
            Chart(
                "net-revenue",
                "Net revenue from the stock",
                partial(report.policy_chart, column="net_revenue", title="Net revenue a year"),
            ),
            Chart(
                "payback",
                "Running gain on the baseline",
                partial(report.policy_chart, column="cumulative_gain", title="Discounted gain"),
            ),
            Chart("spr", "Spawning potential, with its floor dashed", report.policy_spr_chart),
            Chart("fleets", "Each fleet's net revenue under the best policy", report.fleet_chart),
        ),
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
            Chart("demand", "Price against landings, with all else held", report.demand_chart),
            Chart("prices", "Observed and fitted prices", report.price_chart),
            Chart("lags", "Cross-correlation of monthly changes", report.lag_chart),
        ),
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
            Chart("costs", "What a trip costs", report.cost_chart),
            Chart("index", "Spending against the weekly index", report.index_chart),
        ),
    ),
)
