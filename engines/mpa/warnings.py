"""The meaning of each warning that the protected-area processes can raise."""

from engines.biology.warnings import WARNINGS as LIFE_HISTORY_WARNINGS
from engines.space.warnings import COAST_WARNINGS, MAP_WARNINGS, RULE_WARNINGS

_FISHERY = {
    **LIFE_HISTORY_WARNINGS,
    "flep_unreachable": "No fishing mortality up to 10 a year leaves so few eggs, so 10 is used.",
}
_COAST_FISHERY = {
    **_FISHERY,
    "swept_downstream": "A current leaves so few larvae near home that the fitted slope crowds the cells downstream.",
    "gaps_impassable": "On a very long coast with a current, the kernel was cut short of some gaps in the habitat.",
    "effort_unsettled": "Under gravity effort the fleet never stops moving, so its average spread is used.",
}
_NETWORKS = {**_COAST_FISHERY, **COAST_WARNINGS, **MAP_WARNINGS, **RULE_WARNINGS}
_OUTLOOKS = {"probabilities_scaled": "An outlook's probabilities were far from summing to 1, and were scaled."}

EQUILIBRIUM = {
    **_NETWORKS,
    "no_self_persistence": "The areas overlap too much for each one's own persistence to be found.",
    "species_not_allowed": "Some areas allow species to be fished, but none names this one.",
}
COVERAGE = {
    **_COAST_FISHERY,
    "never_persists": "At some FLEP, no coverage tried keeps the stock alive.",
    "no_yield": "At some FLEP, no coverage tried yields anything.",
    "coverage_rounded": "Whole cells changed a coverage by over one point.",
}
DECISION = {
    **_NETWORKS,
    **_OUTLOOKS,
    "unknown_species": "Features allow a species that the run does not have.",
    "persists_in_remnants": "A species counts as not collapsed although nearly all of the map is empty of it.",
}
_OF_AREAS = ("features_outside", "layer_outside", "areas_without_habitat", "areas_cut_units", "status_not_followed")
SEARCH = {
    **_FISHERY,
    **{code: meaning for code, meaning in MAP_WARNINGS.items() if code not in _OF_AREAS},
    **_OUTLOOKS,
    "nothing_to_choose": "Every unit is locked, or would by itself pass a cap.",
    "species_lost": "Under the best network, a species is all but gone from nine tenths of its habitat.",
    "fitted_to_links": "The network is fitted to one set of larval links, and may not suit others.",
}
