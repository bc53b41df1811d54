"""What the stock processes can warn of, by code."""

from engines.biology.warnings import GROWTH_WARNINGS
from engines.biology.warnings import WARNINGS as LIFE_HISTORY

_SAMPLES = {
    "lengths_past_linf": "Fish are much longer than the growth curve allows.",
    "few_fish": "Too few fish were measured for a sound estimate.",
    "no_trips": "Samples name no trip, so the intervals are probably too narrow.",
    "no_intervals": "A year has no interval, for want of a standard error or of a second trip.",
}
MORTALITY = {
    **GROWTH_WARNINGS,
    **_SAMPLES,
    "mean_length_out_of_range": "No positive mortality gives a year's mean length, so the year is null.",
    "negative_fishing_mortality": "Total mortality is under natural mortality.",
    "lengths_peak_above_limit": "The lengths peak well above the first-capture length, so F reads too low.",
    "no_fish_kept": "No fish of a year reaches the first-capture length.",
    "gap_in_years": "Some years between the first and the last have no lengths.",
    "open_interval": "The mean length is so unsure that one end of mortality's interval is null.",
    "size_limit_changed": "The first-capture length changes, and the stock takes years to settle.",
}
LENGTH_SPR = {
    **GROWTH_WARNINGS,
    **_SAMPLES,
    "no_fit": "A year's fit ran to a bound, or had too few length classes, so it is null.",
    "no_fit_with_other_linf": "There is no fit with Linf 10% lower or higher.",
    "high_fishing_mortality": "F is over 5 times M, which suggests a wrong Linf or gear that misses large fish.",
    "late_selection": "Half of the fish are caught only past 85% of Linf, where lengths say little.",
    "open_interval": "The lengths do not bound a length of selection, so its interval is null.",
    "class_width_changed": "The class width was rounded to a whole number of the steps that lengths were recorded in.",
}
HISTORY = {
    **LIFE_HISTORY,
    "negative_fishing_mortality": "A mean length gives a negative F, which is taken as 0.",
    "mortality_estimated_again": "A row's F was estimated from its mean length under another life history.",
    "mortality_is_stale": "A row's F was estimated under another life history, from lengths that the row lacks.",
    "mortality_as_given": "A row has both an F and a mean length, and the F is used as it stands.",
}
ASSESSMENT = {
    **HISTORY,
    "constant_recruitment": "Recruitment is constant, so the model cannot show a collapse.",
    "reference_depends_on_limit": "Whether the stock is overfished turns on which year's size limit defines B_MSY.",
    "no_stock_size": "There are no catches or recruits, so the weights are nominal.",
    "poor_catch_fit": "The model misses the catches by over 30% of their mean.",
    "no_intervals": "No row has a mean length with its standard error.",
    "narrow_intervals": "Some years' F is taken as exact, so the intervals are too narrow.",
    "open_interval": "A mean length is so unsure that F has no upper end.",
    "no_weight_intervals": "Some draws have no fishing to fit the catches to.",
}
SIZE_LIMIT = {
    **LIFE_HISTORY,
    "floor_out_of_reach": "No size limit alone keeps SPR at the floor.",
    "limit_closes_fishery": "The limit that meets the floor gives up over a quarter of the catch.",
}
REVIEW = {
    **LIFE_HISTORY,
    "incomplete_life_history": "No study gives growth, weight, maturity or the greatest age.",
    "studies_conflict": "The best studies do not make one life history.",
    "no_region": "The studies are from several regions, and none is preferred.",
    "no_study_in_region": "A chosen study is from another region.",
    "no_landed_lengths": "There are no landed lengths to compare the studies with.",
    "lengths_past_linf": "Landed fish are far longer than the chosen Linf.",
    "few_fish": "Too few landed fish were measured to find the largest length.",
}
