"""What a survey's catches say of one species."""

from collections.abc import Mapping
from statistics import fmean

from engines.core.process import Json
from engines.reef_production import enhancement
from schemas.reef_production.production import Growth
from schemas.reef_production.survey import PairedCatch, SurveyedSpecies

# Even a fish that feeds elsewhere gains some shelter from the reef.
MIN_EXCLUSIVITY = 0.1
MAX_CHANCE_OF_NOISE = 0.1


class Verdict:
    def __init__(
        self, name: str, catches: list[PairedCatch], habits: SurveyedSpecies, trap_factors: Mapping[str, float]
    ) -> None:
        self.name, self.habits = name, habits
        rows = enhancement.informative(catches)
        self.findings = enhancement.findings(rows)
        self.is_enhanced = enhancement.is_enhanced(self.findings)
        self.chance_of_noise = enhancement.chance_of_noise(rows)
        self.could_be_noise = self.is_enhanced and self.chance_of_noise > MAX_CHANCE_OF_NOISE
        self.is_reef_only = enhancement.is_reef_only(self.findings)
        self.recruits_to_reef = self.is_enhanced and self.is_reef_only and bool(habits.demersal)
        self.exclusivity = 1.0 if self.recruits_to_reef else max(habits.reef_diet_share or 0, MIN_EXCLUSIVITY)
        measured = [row for row in rows if row.sampled_area_m2]
        usable = measured or [row for row in rows if row.gear in trap_factors]
        self.peaks = enhancement.seasonal_peaks(usable, trap_factors) if self.is_enhanced else []
        self.converted_gears = {row.gear for row in usable} if self.peaks and not measured else set()
        self.density = fmean(peak.density_per_10m2 for peak in self.peaks) if self.peaks else None
        self.is_credited = self.density is not None and self.density > 0

    @property
    def kind(self) -> str:
        if not self.is_enhanced:
            return "none"
        return "recruitment" if self.recruits_to_reef else "growth"

    def row(self) -> Json:
        source = "traps" if self.converted_gears else "area"
        return {
            "species": self.name,
            "enhancement": self.kind,
            "density_per_10m2": self.density,
            "density_source": source if self.peaks else None,
            "reef_exclusivity": self.exclusivity if self.is_enhanced else None,
            "study_count": len(self.findings),
            "enhanced_study_count": sum(finding.exceeds(1) for finding in self.findings),
            "reef_only_study_count": sum(finding.off_reef == 0 for finding in self.findings),
            "chance_of_noise": self.chance_of_noise,
        }

    def for_production(self) -> Json:
        """Unknown growth is left out, not null, so that this can also be laid over a preset that knows it."""
        known = set(Growth.model_fields) if self.habits.life_history else {"annual_weight_g"}
        growth = self.habits.model_dump(include=known, exclude_none=True)
        return {"density_per_10m2": self.density, "reef_exclusivity": self.exclusivity, **growth}
