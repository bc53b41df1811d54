"""Where the fish live, where their larvae go, and how hard a plan's closures let each site be fished."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from engines.core.arrays import Floats
from engines.plans.compiled import Links
from engines.space.sites import displaced
from schemas.plans.fishery import FisheryInputs


class Sites(NamedTuple):
    """`closed` is the share of each site that is closed, and `total_effort` the share of effort still at sea."""

    links: Links
    closed: Floats
    total_effort: float

    @property
    def closed_share(self) -> float:
        return min(float(self.links.habitat @ self.closed), 1)


def closing(
    closed: Floats, habitat: Floats, origins: Floats | csr_array, ranges: Floats | csr_array, displaced_effort: float
) -> Sites:
    """Fish feel F d (W open), where effort in open water is denser by d. Total effort is d (1 - c). Ours.

    A share c of all habitat is closed. P, the `origins` of settlers, and W, the `ranges` of adults, are by rows.
    """
    closed_share = min(float(habitat @ closed), 1)
    denser = float(displaced(closed_share, displaced_effort))
    if isinstance(origins, np.ndarray):
        count = len(origins)
        starts, sources, shares = count * np.arange(count + 1), np.arange(count**2) % count, origins.ravel()
    else:
        starts, sources, shares = origins.indptr, origins.indices, origins.data
    # The same types from every caller, so that the projection is compiled once.
    starts, sources = starts.astype(np.int32, copy=False), sources.astype(np.int32, copy=False)
    links = Links(habitat, denser * (ranges @ (1 - closed)), starts, sources, shares)
    return Sites(links, closed, denser * (1 - closed_share))


# With nothing closed, all sites are alike on any map, and one stands for them.
ONE_SITE = closing(np.zeros(1), np.ones(1), np.eye(1), np.eye(1), 0)


def two_sites(closed_share: float, inputs: FisheryInputs) -> Sites:
    """Closed and open habitat h, with P = retention I + (1 - retention) h and W = (1 - mixing) I + mixing h. Ours."""
    habitat, same_site = np.array([closed_share, 1 - closed_share]), np.eye(2)
    origins = inputs.larval_retention * same_site + (1 - inputs.larval_retention) * habitat
    ranges = (1 - inputs.adult_mixing) * same_site + inputs.adult_mixing * habitat
    return closing(same_site[0], habitat, origins, ranges, inputs.displaced_effort)
