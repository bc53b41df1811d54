"""What each warning of the Leslie processes means."""

FITTED_STOCK = {
    "growth_uncertain": "The observed trend's interval takes in both growth and decline, or the fitted growth rate "
    "points the other way, so the data do not settle the direction.",
    "growth_unlike_trend": "The fitted growth rate has the observed trend's direction but is outside its interval.",
    "cohort_grows": "A cohort gains fish: a slip in the table, or a plus group that is not declared.",
    "rates_on_bounds": "Some fertilities sit on a bound, so the data do not determine them.",
    "age_has_no_fish": "An age has no fish, so its rates are set to 0.",
    "too_few_years": "There are fewer years than fertilities to find, so other rates fit as well.",
}
FIT = {
    **FITTED_STOCK,
    "no_ranges": "The table is shorter than the shortest run of years, so the rates have no ranges.",
    "short_windows": "The shortest runs of years cannot determine the fertilities, so their ranges are rough.",
}
APPRAISAL = {
    **FITTED_STOCK,
    "stock_not_declining": "The stock needs no remedy, and its projected growth has no ceiling.",
    "declines_unfished": "The stock declines even with no fishing, so neither remedy can save it.",
    "reef_cannot_help": "The reef adds too few recruits for any area to stop the decline.",
    "reef_too_small": "The given area does not stop the decline, so it holds only part of the catch.",
    "catch_baseline_matters": "The observed catch is held, which changes the growth rate even with no reef. The "
    "message gives the area with the self-consistent baseline.",
    "one_species_decides": "Without one of the other species, restoration would not pay best.",
}
PROJECTION = {
    "reducible": "Some stages never give rise to others, so the long run may depend on the start.",
    "imprimitive": "Numbers cycle, and never settle to the stable shares.",
    "no_stable_structure": "Separate groups of stages share the growth rate, so there are no single stable shares.",
    "no_reproductive_values": "The first stage has no reproductive value to scale the others by.",
    "no_damping_ratio": "The matrix has no second eigenvalue above 0.",
    "reproduction_split": "Some reproduction seems to lie outside what was taken as such, so the net reproductive "
    "rate and generation time are wrong or null.",
    "no_generation_time": "No stage replaces itself by breeding, so there is no generation time.",
}
