"""The meaning of each warning that a coast, a map or a layer of areas can raise."""

LAYER_WARNINGS = {
    "layer_leftovers": "A layer holds members of another type of GeoJSON, which are ignored.",
    "features_repaired": "Some features were not valid polygons, and were repaired.",
    "features_skipped": "Some features have no polygon, or belong to no unit, and are left out.",
    "features_outside": "Some features lie off the coast or the map, and are left out.",
    "layer_outside": "Every feature of a layer lies off the coast or the map.",
    "habitat_assumed": "No habitat is given, so it is taken to be everywhere.",
    "areas_without_habitat": "Some areas hold no habitat, so their results are null.",
}
RULE_WARNINGS = {
    "all_areas_protected": "A layer has attributes but no rules, so every feature is taken to be no-take.",
    "areas_open": "The rules miss some values of the layer, whose features are open to all fishing.",
    "rule_unused": "The rules list a value that no feature has.",
}
LARVAE_WARNINGS = {
    "habitat_unreached": "Some habitat gets no larvae, even unfished.",
    "kernel_unused": "A matrix or links are used in place of the kernel that is given too.",
    "connectivity_direction_doubtful": "The sums of a matrix or of links suit the other direction.",
}
MAP_WARNINGS = {
    **LAYER_WARNINGS,
    **LARVAE_WARNINGS,
    "units_numbered": "A layer of planning units has no ids, so its features are numbered from 1.",
    "unit_shapes_assumed": "Units that are points needed an extent, and each took the ground nearest to it.",
    "units_overlap": "Planning units overlap, so some habitat counts twice.",
    "habitat_outside_units": "Some habitat lies in no planning unit, and is left out.",
    "shares_exceed_one": "Links that are read as shares send out more than all of a source's larvae.",
    "settlers_negligible": "Some units get almost no larvae even unfished, yet the model stocks them fully.",
    "areas_cut_units": "Most of the closed habitat lies in units that are partly open, so protection is understated.",
    "status_not_followed": "Areas leave open a unit whose status is closed, or close one whose status is open.",
}
COAST_WARNINGS = {
    **LAYER_WARNINGS,
    **LARVAE_WARNINGS,
    "shoreline_bridged": "Gaps of up to a cell between pieces of the shoreline were joined.",
    "shoreline_pieces_dropped": "Only the longest piece of the shoreline is used.",
    "shoreline_is_island": "The shoreline is a polygon, so all of its outline is taken for the shore of an island.",
    "shoreline_jagged": "Small bends make the shoreline so long that its length drives the result.",
    "ring_cut": "A closed shoreline is treated as having two open ends.",
    "habitat_coarse": "Whole cells change the length of the habitat by over a fifth.",
    "areas_outside": "Some areas run off the end of the coast.",
    "areas_narrow": "An area is under a tenth of offshore_km wide, yet closes its whole stretch.",
    "areas_miss_habitat": "An area gets credit for habitat off its stretch of shore that it does not cover.",
}
