"""What the fleet processes can warn of, by code."""

from engines.biology.warnings import WARNINGS as LIFE_HISTORY
from engines.stock.warnings import HISTORY

_MANAGEMENT = {
    "constant_recruitment": "Recruitment is constant and released fish are unharmed; plan-comparison models both.",
    "under_spr_floor": "A policy leaves SPR under the floor.",
    "free_trips": "A fleet's cost curve gives nothing or less.",
    "past_fitted_range": "A curve is used at over 1.5 times the greatest value that it was fitted on.",
    "price_rises_with_landings": "The market's slope is positive.",
    "price_falls_to_zero": "Some landings fetch no price on the market's straight line.",
}
SURFACE = {
    **LIFE_HISTORY,
    **_MANAGEMENT,
    "no_profit": "No policy covers its trip costs from this stock alone.",
    "best_on_edge": "The best F is the least or the greatest that was tried.",
    "floor_out_of_reach": "No policy tried keeps SPR at the floor.",
    "no_current_fishing": "Today's F is not given, so there is no best size limit at today's effort.",
}
SIMULATION = {
    **HISTORY,
    **_MANAGEMENT,
    "no_payback": "A policy is still behind the baseline at the end.",
    "baseline_earns_nothing": "The baseline's present value is 0, so gains on it are null.",
    "joint_revenue_overflows": "A joint-revenue curve gives more than can be computed.",
}
DEMAND_FIT = {
    "not_deflated": "The records have no price index.",
    "months_left_out": "Gaps in the records leave months out of the fit.",
    "variable_too_sparse": "Too many months lack a variable for it to be tried.",
    "variable_never_changes": "A variable or rule is the same in every month fitted.",
    "price_rises_with_landings": "The fitted slope is positive.",
    "slope_not_significant": "Landings may not move the price at all.",
    "slope_includes_collinear": "The slope takes the credit for a variable that moves with landings.",
    "errors_are_correlated": "One month's error resembles the next's, so the standard errors are too small.",
    "exact_fit": "The model fits every price exactly.",
}
FLEET_FIT = {
    "season_or_gap": "The records cannot tell a closed season from missing trips, and catchability depends on it.",
    "months_without_trips": "Some months between the first trip and the last have none.",
    "years_without_mortality": "The history has no positive F for some years of the trips.",
    "shares_not_from_landings": "A fleet records no landings, so effort shares follow revenue or days at sea.",
    "trips_without_fuel": "Trips with no fuel cost count as effort, but not in the costs.",
    "few_records": "A curve rests on few trips or months.",
    "vessel_lengths_missing": "Some costed trips lack a vessel length.",
    "cost_curve_misses_mean": "The curve's cost of an average trip is over 5% from the mean cost.",
    "sales_without_trips": "Joint sales in months with no trip are left out.",
    "no_index": "The fleets' weekly indices cannot be compared.",
}
