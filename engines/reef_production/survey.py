"""The reef-survey process."""

from collections import Counter
from statistics import fmean

from engines.core.phrases import listing
from engines.core.process import Json, Outcome, Run, Table
from engines.reef_production import enhancement
from engines.reef_production.cohort import diagnose_life_histories
from engines.reef_production.enhancement import Conversion
from schemas.reef_production.production import Growth
from schemas.reef_production.survey import PairedCatch, ReefSurveyInputs, SurveyedSpecies

# Even a fish that feeds elsewhere gains some shelter from the reef.
MIN_EXCLUSIVITY = 0.1


class Verdict:
    """What the catches say of one species."""

    def __init__(
        self, name: str, catches: list[PairedCatch], habits: SurveyedSpecies, conversions: dict[str, Conversion]
    ) -> None:
        self.name, self.habits = name, habits
        rows = enhancement.informative(catches)
        self.findings = enhancement.findings(rows)
        self.is_enhanced = enhancement.is_enhanced(self.findings)
        self.is_reef_only = enhancement.is_reef_only(self.findings)
        self.recruits_to_reef = self.is_reef_only and bool(habits.demersal)
        self.exclusivity = 1.0 if self.recruits_to_reef else max(habits.reef_diet_share or 0, MIN_EXCLUSIVITY)
        measured = [row for row in rows if row.sampled_area_m2]
        self.source = "area" if measured else "traps"
        usable = measured or [row for row in rows if row.gear in conversions]
        self.peaks = enhancement.seasonal_peaks(usable, conversions) if self.is_enhanced else []
        self.density = fmean(peak.density_per_10m2 for peak in self.peaks) if self.peaks else None
        self.is_credited = self.density is not None and self.density > 0

    def row(self) -> Json:
        return {
            "species": self.name,
            "enhancement": "recruitment" if self.recruits_to_reef else "growth" if self.is_enhanced else "none",
            "density_per_10m2": self.density,
            "density_source": self.source if self.peaks else None,
            "reef_exclusivity": self.exclusivity if self.is_enhanced else None,
            "study_count": len(self.findings),
            "enhanced_study_count": sum(finding.exceeds(1) for finding in self.findings),
            "reef_only_study_count": sum(finding.off_reef == 0 for finding in self.findings),
        }

    def for_production(self) -> Json:
        """Unknown growth is left out, not null, so that this can also be laid over a preset that knows it."""
        known = set(Growth.model_fields) if self.habits.life_history else {"annual_weight_g"}
        growth = self.habits.model_dump(include=known, exclude_none=True)
        return {"density_per_10m2": self.density, "reef_exclusivity": self.exclusivity, **growth}


def survey(inputs: ReefSurveyInputs, run: Run) -> Outcome:
    conversions = enhancement.trap_conversions(inputs.catches, inputs.conversion_species)
    unknown = SurveyedSpecies()
    verdicts = [
        Verdict(name, catches, inputs.species.get(name, unknown), conversions)
        for name, catches in enhancement.grouped(inputs.catches, "species").items()
    ]
    credited = [verdict for verdict in verdicts if verdict.is_credited]

    def diagnose() -> None:
        _diagnose_verdicts(verdicts, run)
        _diagnose_habits(credited, run)
        _diagnose_names(inputs, run)

    return Outcome(
        summary={
            "species_count": len(verdicts),
            "enhanced_count": sum(verdict.is_enhanced for verdict in verdicts),
            "density_per_10m2": sum(verdict.density or 0.0 for verdict in credited),
            "species": lambda: {verdict.name: verdict.for_production() for verdict in credited},
        },
        tables={
            "species": lambda: [verdict.row() for verdict in verdicts],
            "studies": lambda: _studies(verdicts),
            "peaks": lambda: [
                {"species": verdict.name, **peak._asdict(), "density_per_10m2": peak.density_per_10m2}
                for verdict in verdicts
                for peak in verdict.peaks
            ],
            "conversions": lambda: [
                {"gear": gear, "density_per_catch": factor, "through_species": listing(species, limit=30)}
                for gear, (factor, species) in conversions.items()
            ],
        },
        diagnose=diagnose,
    )


def _studies(verdicts: list[Verdict]) -> Table:
    return [
        {
            "species": verdict.name,
            **found._asdict(),
            "ratio": found.on_reef / found.off_reef if found.off_reef else None,
        }
        for verdict in verdicts
        for found in verdict.findings
    ]


def _diagnose_verdicts(verdicts: list[Verdict], run: Run) -> None:
    enhanced = [verdict for verdict in verdicts if verdict.is_enhanced]
    if names := [verdict.name for verdict in enhanced if verdict.density is None]:
        run.warn(
            "no_density",
            f"Only gear with no area caught {listing(names)}, and no species links that gear to one with an area. "
            "With no density, they are not passed on to reef-production.",
        )
    if names := [verdict.name for verdict in enhanced if verdict.peaks and not verdict.is_credited]:
        run.warn(
            "no_gain_at_peak",
            f"Most studies favour the reef for {listing(names)}, but at the seasonal peak it holds no more than "
            "bare bottom, so they are not passed on to reef-production.",
        )
    if names := [verdict.name for verdict in enhanced if len(verdict.findings) == 1]:
        run.warn("lone_study", f"The verdict on {listing(names)} rests on one study.")
    if names := [verdict.name for verdict in enhanced if verdict.peaks and verdict.source == "traps"]:
        run.warn(
            "converted_from_traps",
            f"The density of {listing(names)} comes from trap counts, and assumes that they enter traps as readily "
            "as the species in the table of conversions.",
        )
    if names := [verdict.name for verdict in verdicts if not verdict.findings]:
        run.warn("no_paired_catches", f"No study of both habitats caught {listing(names)}, so there is no evidence.")


def _diagnose_habits(credited: list[Verdict], run: Run) -> None:
    if names := [verdict.name for verdict in credited if verdict.is_reef_only and verdict.habits.demersal is None]:
        run.warn(
            "demersal_unknown",
            f"Most studies found {listing(names)} on the reef only. Say whether each is `demersal`: if so, all its "
            "growth is owed to the reef.",
        )
    if names := [v.name for v in credited if not v.recruits_to_reef and v.habits.reef_diet_share is None]:
        run.warn(
            "diet_unknown",
            f"With no reef_diet_share for {listing(names)}, reef_exclusivity is the least allowed, {MIN_EXCLUSIVITY}.",
        )
    if names := [verdict.name for verdict in credited if not verdict.habits.is_known]:
        run.warn("growth_unknown", f"reef-production will need a life_history or annual_weight_g for {listing(names)}.")
    diagnose_life_histories({v.name: v.habits.life_history for v in credited if v.habits.life_history}, run)


def _diagnose_names(inputs: ReefSurveyInputs, run: Run) -> None:
    caught = {row.species for row in inputs.catches}
    if unused := [name for name in inputs.species if name not in caught]:
        run.warn("species_not_caught", f"`species` describes {listing(unused)}, which the catches do not name.")
    for field in ("study", "species", "gear"):
        spellings = {
            name: "".join(filter(str.isalnum, name.casefold())) for name in enhancement.grouped(inputs.catches, field)
        }
        counts = Counter(spellings.values())
        if alike := [f"'{name}'" for name, plain in spellings.items() if counts[plain] > 1]:
            run.warn("similar_names", f"In the {field} column, {listing(alike)} are counted apart. Spell each one way.")
