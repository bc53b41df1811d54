"""The field's abbreviations, which a report explains where it uses them."""

import re
from collections.abc import Iterable

TERMS = {
    "SPR": "Spawning potential ratio: the eggs that a young fish goes on to produce under fishing, as a share of "
    "those it would produce with no fishing.",
    "FLEP": "Fraction of lifetime egg production: the eggs that a young fish goes on to produce under fishing, as a "
    "share of those it would produce with no fishing. The lower it is, the heavier the fishing.",
    "CRT": "Critical replacement threshold: the share of unfished lifetime egg production below which a stock with "
    "no protected areas collapses.",
    "NPV": "Net present value: future benefits less costs, discounted to the start.",
    "MSY": "Maximum sustainable yield: the largest catch that can be taken year after year.",
    "BMSY": "The biomass at which a stock gives its maximum sustainable yield.",
    "FMSY": "The fishing mortality that gives the maximum sustainable yield.",
    "F/M": "Fishing mortality over natural mortality.",
    "M/K": "Natural mortality over the growth coefficient.",
    "Linf": "The length that fish approach, on average, as they grow old.",
    "CPUE": "Catch per unit of effort.",
    "MPA": "Marine protected area.",
    "MSE": "Mean squared error.",
    "HDMR": "High-dimensional model representation: a fitted sum of the effects of single inputs and of pairs.",
}

_TERM = re.compile(rf"(?<!\w)({'|'.join(map(re.escape, TERMS))})s?(?!\w)", re.IGNORECASE)
_BY_CAPITALS = {term.upper(): term for term in TERMS}


def terms_in(texts: Iterable[str]) -> dict[str, str]:
    """The meaning of each term that the texts use, in the order in which they use them."""
    found = (_BY_CAPITALS.get(word.upper()) for text in texts for word in _TERM.findall(text))
    return {term: TERMS[term] for term in found if term}
