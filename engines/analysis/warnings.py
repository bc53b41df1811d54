"""The meaning of each study's own warnings. A study also passes on those of the process that it runs."""

_EVERY_STUDY = {
    "evaluations_failed": "Some sets of inputs were invalid, had no solution, or gave a target no value.",
    "mortality_held_fixed": "Growth or natural mortality is varied, but not an F that may have been found with them.",
    "row_by_number": "A target picks a table's row by its number, which may be a different thing in each run.",
}
SWEEP = {
    **_EVERY_STUDY,
    "target_has_no_value": "No evaluation gave a target a value.",
    "target_is_constant": "None of the varied inputs moves any target or, in a sensitivity study, one of them.",
}
_EVERY_SAMPLE = {
    **SWEEP,
    "few_draws_dominate": "A handful of draws hold most of a target's variance, so another seed may differ.",
}
UNCERTAINTY = {
    **_EVERY_SAMPLE,
    "draws_not_listed": "The table of draws is cut short. The figures use every draw.",
}
SENSITIVITY = {
    **_EVERY_SAMPLE,
    "wide_intervals": "The Sobol' intervals are so wide that inputs may be in the wrong order.",
    "poor_fit": "The HDMR fit predicts under 80% of the variance of fresh draws.",
    "too_few_values": "Too few draws gave a target a value for an index.",
    "target_is_negative": "A target goes below 0, where the one-at-a-time ratios mislead.",
}
CALIBRATION = {
    **_EVERY_STUDY,
    "target_not_reached": "The values sought are not met exactly.",
    "not_converged": "The best search was still improving at its limit on evaluations.",
    "several_solutions": "Different starts did equally well with different inputs.",
    "starts_disagree": "Only one start found the best point, so there may be a better one.",
    "estimate_on_bound": "An estimate is at an end of its range, so the range decides it.",
    "not_determined": "The targets cannot tell some of the inputs apart.",
    "no_standard_errors": "A fit, a minimum or a maximum has estimates with no standard error.",
    "uneven_residuals": "Some residuals scatter far more than others, so the plain standard error is too small.",
}
