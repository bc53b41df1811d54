"""Results of management-surface and management-simulation."""

from typing import Annotated

from schemas.core.fields import Model, about
from schemas.core.results import Result
from schemas.stock.assessment import Fishing, Spr, SprFloor

PolicyName = Annotated[str, about("Policy.")]
FirstCaptureAge = Annotated[float, about("Age from which fish are caught.", "years")]
SizeLimit = Annotated[float, about("The size limit: the length at that age.", "mm")]
Revenue = Annotated[float, about("A year's commercial revenue from the stock.", "money")]
Cost = Annotated[float, about("A year's cost of all trips.", "money")]
NetRevenue = Annotated[float, about("Revenue less cost; other species are left out.", "money")]
OtherRevenue = Annotated[float | None, about("A year's joint revenue from other species.", "money")]
Biomass = Annotated[float, about("Mean biomass.", "kg")]
Catch = Annotated[float, about("A year's catch by all sectors.", "kg")]
Landings = Annotated[float, about("A year's commercial landings.", "kg")]
Trips = Annotated[float, about("A year's commercial trips.", "trips")]


class Equilibrium(Model):
    """Where one rule leads in the long run."""

    fishing_mortality: Fishing
    first_capture_age: FirstCaptureAge
    first_capture_length_mm: SizeLimit
    spr: Spr
    revenue: Revenue
    cost: Cost
    net_revenue: NetRevenue
    biomass_kg: Biomass
    catch_kg: Catch
    trips_per_year: Trips


class SurfaceSummary(Model):
    max_net_revenue: Annotated[
        Equilibrium, about("The F and first-capture age that earn most after costs.", label="Best policy")
    ]
    max_net_revenue_above_floor: Annotated[
        Equilibrium | None, about("The same, with SPR at or above spr_floor.", label="Best policy above the floor")
    ]
    max_revenue: Annotated[
        Equilibrium | None,
        about("The best first-capture age at current_fishing_mortality.", label="Best size limit at today's F"),
    ]
    spr_floor: SprFloor
    current: Annotated[Equilibrium | None, about("Where today's F and size limit lead, if both are given.")]
    policy_count: Annotated[int, about("Pairs of F and age that were tried.", "policies")]


class _Named(Model):
    policy: PolicyName


class PolicyEquilibrium(Equilibrium, _Named):
    """Where a named policy leads in the long run."""


class SizeLimitRow(Model):
    first_capture_age: FirstCaptureAge
    first_capture_length_mm: SizeLimit
    fishing_mortality: Annotated[float, about("The F that earns most with this limit.", "1/year")]
    net_revenue: NetRevenue
    spr: Spr
    current_net_revenue: Annotated[float | None, about("Net revenue at current_fishing_mortality.", "money")]


class SurfacePoint(Model):
    fishing_mortality: Fishing
    first_capture_age: FirstCaptureAge
    spr: Spr
    revenue: Revenue
    net_revenue: NetRevenue


class SurfaceTables(Model):
    policies: Annotated[list[PolicyEquilibrium], about("The named policies in the long run.")]
    size_limits: Annotated[list[SizeLimitRow], about("The size limit for each month of age, and the best it can earn.")]
    surface: Annotated[list[SurfacePoint], about("The policies tried, thinned evenly for plotting.")]


class SurfaceResult(Result):
    summary: SurfaceSummary
    tables: SurfaceTables


NpvTarget = Annotated[
    float, about("Present value of the stock's revenue less all trip costs.", "money", label="Present value")
]
WelfareChange = Annotated[
    float | None,
    about("Gain in npv_target on the baseline's, over its size.", "fraction", label="Gain on the baseline"),
]
FinalSpr = Annotated[float, about("The last year's mean spawning potential ratio.", "fraction")]
PaybackYears = Annotated[
    float | None, about("Time until its discounted earnings catch up with the baseline's for good.", "years")
]


class SimulationSummary(Model):
    best_policy: Annotated[str, about("The policy with the greatest npv_target, which the figures here are for.")]
    baseline: Annotated[str, about("The policy that it is compared with.")]
    npv_target: NpvTarget
    welfare_change: WelfareChange
    final_spr: FinalSpr
    payback_years: PaybackYears
    spr_floor: SprFloor


class PolicyValue(Model):
    policy: PolicyName
    npv_target: NpvTarget
    npv_total: Annotated[
        float | None,
        about("The same, with joint revenue from other species.", "money", label="Present value with other species"),
    ]
    welfare_change: WelfareChange
    final_spr: FinalSpr
    payback_years: PaybackYears


class PolicyYear(Model):
    policy: PolicyName
    year: Annotated[int, about("Year.", "year")]
    fishing_mortality: Fishing
    first_capture_age: FirstCaptureAge
    first_capture_length_mm: SizeLimit
    spr: Spr
    biomass_kg: Biomass
    catch_kg: Catch
    landings_kg: Landings
    revenue: Revenue
    cost: Cost
    net_revenue: NetRevenue
    other_revenue: OtherRevenue
    cumulative_gain: Annotated[float, about("Discounted net revenue so far, less the baseline's.", "money")]


class FleetYear(Model):
    policy: PolicyName
    fleet: Annotated[str, about("Fleet.")]
    year: Annotated[int, about("Year.", "year")]
    trips_per_year: Trips
    revenue: Revenue
    cost: Cost
    net_revenue: NetRevenue
    other_revenue: OtherRevenue


class SimulationTables(Model):
    policies: Annotated[list[PolicyValue], about("What each policy is worth.")]
    years: Annotated[list[PolicyYear], about("The stock and the money year by year, undiscounted.")]
    fleet_years: Annotated[list[FleetYear], about("The same money fleet by fleet.")]


class SimulationResult(Result):
    summary: SimulationSummary
    tables: SimulationTables
