"""What is doubtful in a survey's verdicts."""

from collections import Counter

from engines.core.phrases import listing, percent, spoken_list
from engines.core.process import Run
from engines.reef_production.cohort import diagnose_growth_of
from engines.reef_production.enhancement import grouped
from engines.reef_production.traps import Conversion
from engines.reef_production.verdict import MAX_CHANCE_OF_NOISE, MIN_EXCLUSIVITY, Verdict
from schemas.core.pointers import to_pointer
from schemas.reef_production.survey import ReefSurveyInputs


def diagnose_survey(
    inputs: ReefSurveyInputs, verdicts: list[Verdict], conversions: dict[str, Conversion], run: Run
) -> None:
    _diagnose_evidence(verdicts, run)
    _diagnose_densities([verdict for verdict in verdicts if verdict.is_enhanced], conversions, run)
    _diagnose_habits([verdict for verdict in verdicts if verdict.is_credited], run)
    _diagnose_names(inputs, run)
    if inputs.conversion_species and all(row.sampled_area_m2 for row in inputs.catches):
        message = "All the gear has an area, so there is nothing to convert through the conversion species."
        run.warn("input_unused", message, ["/conversion_species"])


def _diagnose_evidence(verdicts: list[Verdict], run: Run) -> None:
    if names := [verdict.name for verdict in verdicts if verdict.could_be_noise]:
        run.warn(
            "could_be_noise",
            f"Noise alone could give the verdict on {spoken_list(names)}: with no effect of the reef, catches would "
            f"favour it as much more than {percent(MAX_CHANCE_OF_NOISE)} of the time. They still count as enhanced. "
            "More rows of paired catches would tell; it takes at least four.",
            ["/catches"],
        )
    if names := [verdict.name for verdict in verdicts if verdict.is_enhanced and len(verdict.findings) == 1]:
        run.warn("lone_study", f"The verdict on {spoken_list(names)} rests on one study.")
    if names := [verdict.name for verdict in verdicts if not verdict.findings]:
        message = f"No study of both habitats caught {spoken_list(names)}, so there is no evidence."
        run.warn("no_paired_catches", message)


def _diagnose_densities(enhanced: list[Verdict], conversions: dict[str, Conversion], run: Run) -> None:
    if names := [verdict.name for verdict in enhanced if verdict.density is None]:
        run.warn(
            "no_density",
            f"Only gear with no area caught {spoken_list(names)}, and no species links that gear to one with an "
            "area. With no density, they are not passed on to the reef's production.",
        )
    if names := [verdict.name for verdict in enhanced if verdict.peaks and not verdict.is_credited]:
        run.warn(
            "no_gain_at_peak",
            f"Most studies favour the reef for {spoken_list(names)}, but at the seasonal peak it holds no more than "
            "bare bottom, so they are not passed on to the reef's production.",
        )
    if names := [verdict.name for verdict in enhanced if verdict.converted_gears]:
        run.warn(
            "converted_from_traps",
            f"The density of {spoken_list(names)} comes from trap counts, and assumes that they enter traps as "
            "readily as the species in the table of conversions.",
        )
    used = {gear for verdict in enhanced for gear in verdict.converted_gears}
    if gears := sorted(gear for gear in used if not conversions[gear].is_matched_by_period):
        run.warn(
            "periods_unmatched",
            f"No species was caught by {listing(gears)} and by gear with an area in periods of the same name, so "
            "their peaks are compared instead, which may mix seasons. Name the periods alike in every study.",
            ["/catches"],
        )


def _diagnose_habits(credited: list[Verdict], run: Run) -> None:
    if names := [verdict.name for verdict in credited if verdict.is_reef_only and verdict.habits.demersal is None]:
        run.warn(
            "demersal_unknown",
            f"Most studies found {spoken_list(names)} on the reef only. Say whether each is demersal, living on "
            "the bottom: if so, all its growth is owed to the reef.",
            _pointers(names, "demersal"),
        )
    fed = [verdict for verdict in credited if not verdict.recruits_to_reef]
    if names := [verdict.name for verdict in fed if verdict.habits.reef_diet_share is None]:
        run.warn(
            "diet_unknown",
            f"With no reef diet share for {spoken_list(names)}, the reef is credited with the least share of "
            f"their growth, {percent(MIN_EXCLUSIVITY)}.",
            _pointers(names, "reef_diet_share"),
        )
    if names := [verdict.name for verdict in credited if not verdict.habits.is_known]:
        run.warn(
            "growth_unknown",
            f"The reef's production will need a life history or an annual weight for {spoken_list(names)}.",
            _pointers(names, "life_history"),
        )
    diagnose_growth_of({verdict.name: verdict.habits for verdict in credited}, run)


def _diagnose_names(inputs: ReefSurveyInputs, run: Run) -> None:
    caught = {row.species for row in inputs.catches}
    if unused := [name for name in inputs.species if name not in caught]:
        message = f"Habits are given for {listing(unused)}, which the catches do not name."
        run.warn("species_not_caught", message, _pointers(unused))
    for field in ("study", "species", "period", "gear"):
        spellings = {name: "".join(filter(str.isalnum, name.casefold())) for name in grouped(inputs.catches, field)}
        counts = Counter(spellings.values())
        # Without its marks, period 1.5 would be taken for period 15.
        if alike := [f"'{name}'" for name, plain in spellings.items() if counts[plain] > 1 and not plain.isdecimal()]:
            message = f"In the {field} column, {listing(alike)} are counted apart. Spell each one way."
            run.warn("similar_names", message, ["/catches"])


def _pointers(names: list[str], *field: str) -> list[str]:
    return [to_pointer(("species", name, *field)) for name in names]
