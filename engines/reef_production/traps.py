"""From the counts of gear that samples no set area, such as traps, to densities."""

from statistics import fmean
from typing import NamedTuple

from engines.reef_production.enhancement import grouped
from schemas.reef_production.survey import PairedCatch

# What one kind of gear found on the reef, by species and then by period.
Seasons = dict[str, dict[str, float]]


class Conversion(NamedTuple):
    density_per_catch: float
    species: list[str]
    is_matched_by_period: bool


def trap_conversions(rows: list[PairedCatch], through: list[str] | None) -> dict[str, Conversion]:
    """For each gear with no area, factor = sum of densities / sum of its catches, in fish per 10 m2 for each fish.

    The sums are over the species that both kinds of gear caught on the reef, each in the periods that both
    sampled. Source: Peterson, Grabowski and Powers 2003; the matching of periods is ours.
    """
    allowed = set(through or ())
    rows = [row for row in rows if not allowed or row.species in allowed]
    densities = _seasons([row for row in rows if row.sampled_area_m2])
    conversions = {}
    for gear, trapped in grouped((row for row in rows if not row.sampled_area_m2), "gear").items():
        catches = _seasons(trapped)
        matched = _in_shared_periods(densities, catches)
        if pairs := matched or _at_peaks(densities, catches):
            factor = sum(density for density, _ in pairs.values()) / sum(catch for _, catch in pairs.values())
            conversions[gear] = Conversion(factor, list(pairs), bool(matched))
    return conversions


def _in_shared_periods(densities: Seasons, catches: Seasons) -> dict[str, tuple[float, float]]:
    pairs = {}
    for species, trapped in catches.items():
        netted = densities.get(species, {})
        if shared := [period for period in trapped if period in netted]:
            pairs[species] = fmean(netted[period] for period in shared), fmean(trapped[period] for period in shared)
    return {species: pair for species, pair in pairs.items() if all(pair)}


def _at_peaks(densities: Seasons, catches: Seasons) -> dict[str, tuple[float, float]]:
    """With no period in common, each gear's best period is the nearest thing to one."""
    return {
        species: (max(densities[species].values()), max(trapped.values()))
        for species, trapped in catches.items()
        if species in densities
    }


def _seasons(rows: list[PairedCatch]) -> Seasons:
    """Each period's mean over the studies that ever caught the species on the reef."""
    seasons = {}
    for species, own in grouped(rows, "species").items():
        catching = {row.study for row in own if row.on_reef}
        periods = grouped((row for row in own if row.study in catching), "period")
        if periods:
            seasons[species] = {period: _mean_of_studies(samples) for period, samples in periods.items()}
    return seasons


def _mean_of_studies(rows: list[PairedCatch]) -> float:
    return fmean(fmean(map(_on_reef, own)) for own in grouped(rows, "study").values())


def _on_reef(row: PairedCatch) -> float:
    """Fish per 10 m2, or per sample where the gear has no area."""
    return 10 * row.on_reef / row.sampled_area_m2 if row.sampled_area_m2 else row.on_reef
