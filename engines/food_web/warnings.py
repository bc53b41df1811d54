"""What each warning of the food web means."""

WARNINGS = {
    "not_settled": "Something is still moving in the last year, or the run is too short to tell.",
    "lethal_temperature": "The water reaches a group's lethal temperature, where the model understates the harm.",
    "temperature_gaps": "Readings of temperature are over 14 days apart.",
    "temperature_repeated": "The series is repeated to fill days that were not measured.",
    "temperature_fitted": "The run uses a cosine fitted to the series, which smooths it.",
    "diet_not_whole": "A diet's weights do not sum to 1; they are used as given.",
    "recycling_makes_carbon": "The detritus groups together receive more than all the dead matter.",
    "group_absent": "A group starts with no biomass or no host, and so never appears.",
    "group_collapses": "Under a millionth of a group's peak is left at the end.",
    "implausible_biomass": "A group passes a tonne of carbon per square metre.",
    "stiff_web": "The solver for stiff equations took over; check that the named group's rates are per day.",
    "short_run": "The run is under a year, so a scenario's change is not that of a whole year.",
    "different_lengths": "A scenario ends on another day than the baseline, so its change mixes age and effect.",
    "no_baseline_biomass": "The baseline ends with none of a group, so the group has no relative change.",
    "few_samples": "A group has under three samples, so the split of its error means little.",
    "no_error_to_split": "A group's samples match exactly, so its error has no shares.",
}
