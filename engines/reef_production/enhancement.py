"""From paired catches to whether a reef enhances a species, and by how many fish."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from statistics import fmean
from typing import NamedTuple

from schemas.reef_production.survey import PairedCatch

LONE_STUDY_RATIO = 2
# Sums of decimals that are equal on paper may differ in their last digit.
ROUNDING = 1e-12


class Finding(NamedTuple):
    """One study's catches of one species."""

    study: str
    on_reef: float
    off_reef: float

    def exceeds(self, ratio: float) -> bool:
        return self.on_reef > ratio * self.off_reef * (1 + ROUNDING)


class Peak(NamedTuple):
    study: str
    period: str
    on_reef_per_10m2: float
    off_reef_per_10m2: float

    @property
    def density_per_10m2(self) -> float:
        return self.on_reef_per_10m2 - self.off_reef_per_10m2


class Conversion(NamedTuple):
    density_per_catch: float
    species: list[str]


def grouped(rows: Iterable[PairedCatch], field: str) -> dict[str, list[PairedCatch]]:
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, field)].append(row)
    return groups


def informative(rows: list[PairedCatch]) -> list[PairedCatch]:
    """One species' rows that sample both habitats, less any study's gear that never caught it."""
    paired = [row for row in rows if row.off_reef is not None]
    catching = {(row.study, row.gear) for row in paired if row.on_reef or row.off_reef}
    return [row for row in paired if (row.study, row.gear) in catching]


def findings(rows: list[PairedCatch]) -> list[Finding]:
    return [
        Finding(study, sum(row.on_reef for row in own), sum(row.off_reef or 0 for row in own))
        for study, own in grouped(rows, "study").items()
    ]


def is_enhanced(found: list[Finding]) -> bool:
    ratio = LONE_STUDY_RATIO if len(found) == 1 else 1
    return 2 * sum(finding.exceeds(ratio) for finding in found) > len(found)


def is_reef_only(found: list[Finding]) -> bool:
    return 2 * sum(finding.off_reef == 0 for finding in found) > len(found)


def trap_conversions(rows: list[PairedCatch], through: list[str] | None) -> dict[str, Conversion]:
    """For each gear with no area: density over catch on the reef, pooled over species that both kinds caught."""
    allowed = set(through or ())
    rows = [row for row in rows if not allowed or row.species in allowed]
    densities = _species_means([row for row in rows if row.sampled_area_m2], lambda row: row.on_reef * _scale(row, {}))
    conversions = {}
    for gear, trapped in grouped((row for row in rows if not row.sampled_area_m2), "gear").items():
        catches = _species_means(trapped, lambda row: row.on_reef)
        if common := [species for species in catches if species in densities]:
            factor = sum(densities[species] for species in common) / sum(catches[species] for species in common)
            conversions[gear] = Conversion(factor, common)
    return conversions


def _species_means(rows: list[PairedCatch], measure: Callable[[PairedCatch], float]) -> dict[str, float]:
    """The mean over the studies that caught each species, of each study's own mean."""
    means = {}
    for species, own in grouped(rows, "species").items():
        by_study = [fmean(map(measure, study)) for study in grouped(own, "study").values()]
        if any(by_study):
            means[species] = fmean(filter(None, by_study))
    return means


def _scale(row: PairedCatch, conversions: dict[str, Conversion]) -> float:
    """Fish in 10 m2 for each fish in the sample."""
    return 10 / row.sampled_area_m2 if row.sampled_area_m2 else conversions[row.gear].density_per_catch


def seasonal_peaks(rows: list[PairedCatch], conversions: dict[str, Conversion]) -> list[Peak]:
    """Each study's period of greatest density on the reef; on a tie, the one that credits the reef least."""
    peaks = []
    for study, own in grouped(rows, "study").items():
        periods = [
            Peak(
                study,
                period,
                fmean(row.on_reef * _scale(row, conversions) for row in samples),
                fmean((row.off_reef or 0) * _scale(row, conversions) for row in samples),
            )
            for period, samples in grouped(own, "period").items()
        ]
        peaks.append(max(periods, key=lambda peak: (peak.on_reef_per_10m2, peak.off_reef_per_10m2)))
    return peaks
