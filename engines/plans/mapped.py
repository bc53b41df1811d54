"""Plans on a map: the sites that their areas leave, and their results unit by unit."""

import numpy as np

from engines.core.arrays import Floats
from engines.core.phrases import listing
from engines.core.process import Json, Run
from engines.plans.sites import ONE_SITE, Sites, closing
from engines.space.attributes import allowed_species
from engines.space.closures import close
from engines.space.mapping import title
from engines.space.sites import connect
from engines.space.unit_sources import read_units
from schemas.core.pointers import to_pointer
from schemas.plans.fishery import FisheryInputs
from schemas.plans.plan import Plan
from schemas.space.maps import Map


class MappedWaters:
    def __init__(self, given: Map, inputs: FisheryInputs, run: Run) -> None:
        self._units = read_units(given, run)
        self._connected = linked = connect(self._units, inputs, (), run)
        self._home_range_km = inputs.home_range_km
        self._closures = {
            path: close(self._units, areas, path, run, inputs.area_rules) for path, areas in inputs.networks.items()
        }
        # A search's plans are copies of one, and all hold the very same areas.
        self._sites: dict[int, Sites] = {}
        for path, areas in inputs.networks.items():
            closed = self._closures[path].closed_share()[linked.kept]
            self._sites[id(areas)] = closing(
                closed, linked.habitat, linked.origins, linked.ranges, inputs.displaced_effort
            )

    def sites(self, plan: Plan) -> Sites:
        return self._sites[id(plan.areas)] if plan.areas else ONE_SITE

    def columns(self, name: str, sites: Sites, by_site: Floats) -> Json:
        """One plan's part of the table of units. `by_site` has depletion, and catch per unit of habitat."""
        kept, habitat = self._connected.kept, self._connected.habitat
        depletion, catch_kg = by_site
        return {
            "plan": [name] * len(kept),
            **self._units.columns(kept),
            "closed_share": np.broadcast_to(sites.closed, kept.shape),
            "final_depletion": np.broadcast_to(depletion, kept.shape),
            "final_catch_kg": catch_kg * habitat,
        }

    def draw(self) -> list[Json]:
        return self._units.draw(self._connected.kept)

    def diagnose(self, run: Run) -> None:
        self._connected.diagnose(run)
        if self._home_range_km and self._connected.ranges.nnz == len(self._connected.kept):
            message = "The home range is too narrow to reach from one unit to the next, so adults stay in their own."
            run.warn("input_unused", message, ["/home_range_km"])
        for path, closures in self._closures.items():
            closures.diagnose(path, run)
            if allowed := allowed_species(closures.areas):
                message = (
                    f"Some of {title(path)} allow {listing(allowed)} to be fished, but a plan takes them as closed to "
                    "this stock's fishery. Leave out any in which it may be fished."
                )
                run.warn("species_not_allowed", message, [to_pointer(path)])
