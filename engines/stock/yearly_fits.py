"""Each year's lengths, fitted with the given Linf and with one lower and one higher."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import stdtrit

from engines.biology.life_history import natural_mortality
from engines.core.process import Json
from engines.stock.growth_groups import GrowthGroups
from engines.stock.length_classes import LengthClasses
from engines.stock.length_fit import LengthFit
from engines.stock.mean_length import sample_mean
from engines.stock.samples import Samples
from schemas.stock.length_spr import LengthSprInputs

LINF_FACTORS = {"lower": 0.9, "higher": 1.1}
MAX_PLOTTED_CLASSES = 50


class LengthSpr:
    """The samples in classes, and the stocks that they are fitted to."""

    def __init__(self, inputs: LengthSprInputs) -> None:
        self.inputs, self.samples = inputs, Samples(inputs.samples)
        self.natural_mortality = natural_mortality(inputs.life_history)
        self.groups = self._groups(1)
        self.other_groups = {name: self._groups(factor) for name, factor in LINF_FACTORS.items()}
        measured = self.samples.lengths[self.samples.counts > 0]
        self.classes = LengthClasses.of(measured, inputs.bin_mm, self.other_groups["higher"].longest)
        self.years = [FittedYear(self, year) for year in self.samples.years.tolist()]

    def _groups(self, linf_factor: float) -> GrowthGroups:
        inputs = self.inputs
        species = inputs.life_history.model_copy(update={"linf": linf_factor * inputs.life_history.linf})
        return GrowthGroups(species, inputs.length_type, inputs.length_cv, inputs.maturity_spread)


class FittedYear:
    """Each part is worked out when it is first asked for."""

    def __init__(self, stock: LengthSpr, year: int) -> None:
        self.stock, self.year = stock, year
        self.lengths, self.counts, self.trips = stock.samples.pooled(year, stock.inputs.window_years)

    def _fitted_to(self, groups: GrowthGroups) -> LengthFit:
        classes = self.stock.classes
        return LengthFit(groups, classes.edges, classes.counts(self.lengths, self.counts))

    @cached_property
    def fit(self) -> LengthFit:
        return self._fitted_to(self.stock.groups)

    @cached_property
    def other_fits(self) -> dict[str, LengthFit]:
        return {name: self._fitted_to(groups) for name, groups in self.stock.other_groups.items()}

    @cached_property
    def estimates(self) -> Json:
        units = sample_mean(self.lengths, self.counts, self.trips).units
        errors = self.fit.standard_errors(self.stock.classes.of_each(self.lengths), self.counts, self.trips, units)
        margins = stdtrit(units - 1, 0.975) * errors
        # Near a knife edge the fit hardly moves with the lengths of selection, whose errors then mean nothing.
        margins[2:] = np.where(margins[2:] < self.stock.groups.linf / 2, margins[2:], np.nan)
        if self.fit.figures[3] - self.fit.figures[2] < self.stock.classes.width / 2:
            margins[3] = np.nan
        row = {"year": self.year, "fish_count": self.counts.sum(), "sampling_units": units}
        for end, side in (("", np.zeros(4)), ("_low", -margins), ("_high", margins)):
            log_spr, log_z_over_m, length_50, length_95 = self.fit.figures + side
            f_over_m = np.maximum(np.expm1(log_z_over_m), 0)
            row |= {
                f"spr{end}": np.exp(np.minimum(log_spr, 0)),
                f"f_over_m{end}": f_over_m,
                f"fishing_mortality{end}": f_over_m * self.stock.natural_mortality,
                f"selectivity_50{end}_mm": np.maximum(length_50, 0),
                f"selectivity_95{end}_mm": np.maximum(length_95, 0),
            }
        return {name: np.nan if np.isinf(value) else value for name, value in row.items()}

    def figure(self, name: str) -> Any:
        for side in LINF_FACTORS:
            if name == f"spr_with_{side}_linf":
                return np.exp(self.other_fits[side].figures[0])
        return self.estimates[name]

    def histogram(self) -> list[Json]:
        edges = self.stock.classes.edges
        starts = np.arange(0, len(edges) - 1, -(-(len(edges) - 1) // MAX_PLOTTED_CLASSES))
        shown = edges[np.append(starts, -1)]
        seen, fitted = (np.add.reduceat(counts[1:-1], starts) for counts in (self.fit.counts, self.fit.fitted_counts()))
        return [
            {"year": self.year, "length_mm": low, "upper_length_mm": high, "fish_count": n, "fitted_fish_count": fit}
            for low, high, n, fit in zip(np.maximum(shown[:-1], 0), shown[1:], seen, fitted, strict=True)
        ]
