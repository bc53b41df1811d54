"""What each warning of the reef production processes means."""

from engines.biology.warnings import GROWTH_WARNINGS

PRODUCTION = {
    **GROWTH_WARNINGS,
    "mortality_assumed": "A life history has no natural mortality, so it is derived from the maximum age.",
}
SURVEY = {
    "could_be_noise": "With no effect of the reef, catches would favour it as much more than one time in ten.",
    "lone_study": "A species' verdict rests on one study.",
    "no_paired_catches": "No study of both habitats caught a species, so there is no evidence on it.",
    "no_density": "Only gear that cannot be converted to a density caught a species, so it is not passed on.",
    "no_gain_at_peak": "A species is enhanced, but not at its seasonal peak, so it is not passed on.",
    "converted_from_traps": "A density comes from trap counts, converted through other species.",
    "periods_unmatched": "Traps and gear with an area share no period, so the conversion compares their peaks.",
    "demersal_unknown": "A species found on the reef only is not said to be demersal, so the reef gets less credit.",
    "diet_unknown": "A species has no reef diet share, so the reef gets the least credit for its growth.",
    "growth_unknown": "A species has no life history or annual weight, which its production will need.",
    "species_not_caught": "Habits are given for a species that the catches do not name.",
    "similar_names": "Two names differ only in case or punctuation, and are counted apart.",
    **PRODUCTION,
}
EQUIVALENCY = {
    "built_before_injury": "The reef is built before the first injury, and is credited with all that it produces.",
    "never_full_production": "The reef's lifetime ends before it reaches full production.",
    "under_compensates": "The mitigation ratio is under 1, so the area makes up only part of the loss.",
    **PRODUCTION,
}
