"""From paired catches to whether a reef enhances a species, and by how many fish.

The rules are those of Peterson, Grabowski and Powers 2003, unless a function says that it is ours.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from statistics import fmean
from typing import NamedTuple

import numpy as np

from schemas.reef_production.survey import PairedCatch

LONE_STUDY_RATIO = 2
# Sums of decimals that are equal on paper may differ in their last digit.
ROUNDING = 1e-12
# With more pairs than this, their signed sum is near enough to normal.
MAX_EXACT_PAIRS = 14


class Finding(NamedTuple):
    """One study's catches of one species, and their mean densities if any of its gear has an area."""

    study: str
    on_reef: float
    off_reef: float
    on_reef_per_10m2: float | None
    off_reef_per_10m2: float | None

    @property
    def compared(self) -> tuple[float, float]:
        """What the study's vote rests on: densities if it has them, and otherwise counts."""
        if self.on_reef_per_10m2 is None or self.off_reef_per_10m2 is None:
            return self.on_reef, self.off_reef
        return self.on_reef_per_10m2, self.off_reef_per_10m2

    def exceeds(self, ratio: float) -> bool:
        on_reef, off_reef = self.compared
        return on_reef > ratio * off_reef * (1 + ROUNDING)


class Peak(NamedTuple):
    study: str
    period: str
    on_reef_per_10m2: float
    off_reef_per_10m2: float

    @property
    def density_per_10m2(self) -> float:
        return self.on_reef_per_10m2 - self.off_reef_per_10m2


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


def mean_densities(rows: list[PairedCatch], trap_factors: Mapping[str, float]) -> tuple[float, float]:
    """Fish per 10 m2 on the reef and off it: catch times 10 / area, or times the gear's factor if it has no area."""
    scales = [10 / row.sampled_area_m2 if row.sampled_area_m2 else trap_factors[row.gear] for row in rows]
    on_reef = fmean(row.on_reef * scale for row, scale in zip(rows, scales, strict=True))
    off_reef = fmean((row.off_reef or 0) * scale for row, scale in zip(rows, scales, strict=True))
    return on_reef, off_reef


def findings(rows: list[PairedCatch]) -> list[Finding]:
    found = []
    for study, own in grouped(rows, "study").items():
        counts = sum(row.on_reef for row in own), sum(row.off_reef or 0 for row in own)
        measured = [row for row in own if row.sampled_area_m2]
        densities = mean_densities(measured, {}) if measured else (None, None)
        found.append(Finding(study, *counts, *densities))
    return found


def is_enhanced(found: list[Finding]) -> bool:
    """Whether most studies find more on the reef than off it. A lone study must find over twice as much."""
    ratio = LONE_STUDY_RATIO if len(found) == 1 else 1
    return 2 * sum(finding.exceeds(ratio) for finding in found) > len(found)


def is_reef_only(found: list[Finding]) -> bool:
    return 2 * sum(finding.off_reef == 0 for finding in found) > len(found)


def chance_of_noise(rows: list[PairedCatch]) -> float:
    """The chance of catches that favour the reef this much, if on and off were alike. Source: ours.

    Each pair gives d = sqrt(on) - sqrt(off), whose sign would then be a coin's toss. This is the share of all
    choices of sign whose sum is at least that of the real ones: a one-sided randomisation test.
    """
    differences = np.array([math.sqrt(row.on_reef) - math.sqrt(row.off_reef or 0) for row in rows])
    differences = differences[differences != 0]
    if len(differences) > MAX_EXACT_PAIRS:
        score = differences.sum() / math.hypot(*differences)
        return math.erfc(score / math.sqrt(2)) / 2
    sums = np.zeros(1)
    for difference in differences:
        sums = np.concatenate([sums + difference, sums - difference])
    return float(np.mean(sums >= differences.sum() - ROUNDING * np.abs(differences).sum()))


def seasonal_peaks(rows: list[PairedCatch], trap_factors: Mapping[str, float]) -> list[Peak]:
    """Each study's period of greatest density on the reef; on a tie, the one that credits the reef least."""
    peaks = []
    for study, own in grouped(rows, "study").items():
        periods = [
            Peak(study, period, *mean_densities(samples, trap_factors))
            for period, samples in grouped(own, "period").items()
        ]
        peaks.append(max(periods, key=lambda peak: (peak.on_reef_per_10m2, peak.off_reef_per_10m2)))
    return peaks
