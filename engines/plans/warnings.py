"""What each warning of the plans means."""

from engines.biology import warnings as biology
from engines.space.warnings import MAP_WARNINGS, RULE_WARNINGS

_WARNINGS = {
    **biology.WARNINGS,
    **MAP_WARNINGS,
    **RULE_WARNINGS,
    "species_not_allowed": "Some areas allow species to be fished, but a plan takes them as closed to its stock.",
    "no_acceptable_plan": "No plan meets the goal, so the best plan and its measures are null.",
    "deadline_out_of_reach": "Even with no fishing, the stock does not reach the target in the years allowed.",
    "reef_dominates": "A plan's reef adds over half of today's recruits, and the model puts no ceiling on that.",
    "catch_far_above_today": "In some state a plan's catch passes twice today's, far from what has been seen.",
    "state_left_short": "A plan meets the goal over all states, but leaves one of them far short of the target.",
    "baseline_drifts": "Today's fishing would not hold the depletion given, so the stock moves under today's rules.",
    "no_prices": "No price or cost is given, so values are discounted kilograms of catch.",
    "price_rises_with_landings": "The market's slope is positive, so landing more raises the price.",
    "price_falls_to_zero": "Some landings are so large that the market's straight line gives them no price.",
}
COMPARISON_WARNINGS = {
    **_WARNINGS,
    "close_call": "A leading plan's chance of rebuilding is so near the goal that other draws could overturn it.",
}
SEARCH_WARNINGS = {
    **_WARNINGS,
    "best_on_edge": "The plan is at an end of a lever's range, so a better one may lie beyond it.",
}
