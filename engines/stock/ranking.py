"""Stevens's order of preference among studies of one species, and her reliability score."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from engines.core.arrays import Floats
from schemas.biology.life_history import MM_PER
from schemas.stock.life_history_review import Criterion, PublishedStudy, Topic

# A range this near the widest counts as equal to it, or sample size would hardly ever decide.
NEARLY_AS_WIDE = 0.9
SHARE_OF_LARGEST_LANDED = 0.9
BEST_METHODS: dict[Topic, dict[str, tuple[str, ...]]] = {
    "growth": {"ageing_method": ("sectioned_otoliths", "sectioned_spines"), "growth_fit": ("nonlinear",)},
    "weight": {"weight_fit": ("even_variance",)},
    "maturity": {"maturity_method": ("histology",), "maturity_fit": ("logistic",)},
}


def largest_landed_length(lengths: Floats, counts: Floats) -> float:
    """A percentile that rises with the sample, interpolated as if each bin were written out fish by fish.

    It is the 99.95th of 10,000 fish or more, the 99.9th of 2,000, and else the 99.5th.
    Source: Stevens 2018, equation 2.5.
    """
    fish = counts.sum()
    share = 0.9995 if fish >= 10_000 else 0.999 if fish >= 2000 else 0.995
    lengths, counts = lengths[counts > 0], counts[counts > 0]
    order = np.argsort(lengths)
    position, part = divmod(share * max(fish - 1, 0), 1)
    ranks = np.searchsorted(counts[order].cumsum(), [position, position + 1], side="right")
    below, above = lengths[order[np.minimum(ranks, len(order) - 1)]]
    return below + part * (above - below)


def in_region(study: PublishedStudy, region: str | None) -> bool:
    return region is None or (study.region or "").strip().casefold() == region.strip().casefold()


def best_method_share(study: PublishedStudy, topic: Topic) -> float:
    methods = BEST_METHODS[topic]
    return sum(getattr(study, name) in best for name, best in methods.items()) / len(methods)


def _age_range(study: PublishedStudy) -> float:
    return study.max_age - (study.min_age or 0) if study.max_age else 0


def _length_range(study: PublishedStudy) -> float:
    span = study.max_length - (study.min_length or 0) if study.max_length else 0
    return span * MM_PER[study.length_unit] * (study.fork_slope or 1)


def rank(
    studies: Sequence[PublishedStudy], topic: Topic, region: str | None
) -> list[tuple[PublishedStudy, Criterion | None]]:
    """The studies of a topic, best first, each with the criterion on which it lost to the best."""
    criteria: list[tuple[Criterion, Callable[[PublishedStudy], float], float]] = [
        ("region", partial(in_region, region=region), 1),
        ("method", partial(best_method_share, topic=topic), 1),
        # Weight is a function of length alone.
        ("range", _length_range if topic == "weight" else _age_range, NEARLY_AS_WIDE),
        ("range", _length_range, NEARLY_AS_WIDE if topic != "weight" else 0),
        ("sample_size", lambda study: study.sample_size or 0, 1),
    ]
    candidates = [study for study in studies if study.covers(topic)]
    merits = np.array([[merit(study) for study in candidates] for _, merit, _ in criteria], dtype=float)
    lost_on: dict[int, Criterion] = {}
    order: list[int] = []
    while len(order) < len(candidates):
        left = np.setdiff1d(np.arange(len(candidates)), order)
        for (name, _, slack), merit in zip(criteria, merits, strict=True):
            stays = merit[left] >= slack * merit[left].max()
            if not order:
                lost_on |= dict.fromkeys(left[~stays].tolist(), name)
            left = left[stays]
        order.append(int(left[0]))
    return [(candidates[index], lost_on.get(index, "order") if place else None) for place, index in enumerate(order)]


def reliability(
    chosen: dict[Topic, PublishedStudy], has_max_age: bool, sampled_mm: float | None, landed_mm: float | None
) -> int:
    """From 0 to 3, as `RELIABILITY` explains. Source: Stevens 2018, chapter 2."""
    if len(chosen) < len(BEST_METHODS) or not has_max_age:
        return 0
    if best_method_share(chosen["growth"], "growth") < 1 or best_method_share(chosen["maturity"], "maturity") < 1:
        return 1
    return 3 if sampled_mm and landed_mm and sampled_mm > SHARE_OF_LARGEST_LANDED * landed_mm else 2
