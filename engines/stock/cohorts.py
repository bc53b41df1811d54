"""A stock in monthly cohorts under constant recruitment. Every amount is for one recruit a month."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from engines.biology.life_history import length_mm, natural_mortality, weight_kg
from engines.biology.mortality import mean_survival
from engines.biology.selectivity import AGE_SLACK, first_selected, knife_edge
from engines.core.arrays import Floats, Integers
from schemas.biology.life_history import LifeHistory
from schemas.biology.species import LengthType


class State(NamedTuple):
    """Means over a month, and its catch."""

    biomass: Floats
    spr: Floats
    catch: Floats
    fished_numbers: Floats
    fished_length: Floats


def by_year(monthly: Floats) -> Floats:
    """Yearly totals of an array whose first axis is months."""
    return monthly.reshape(-1, 12, *monthly.shape[1:]).sum(axis=1)


class Cohorts:
    """N(a + 1/12) = N(a) exp(-(M + F S(a)) / 12), with ages in years, rates per year and knife-edge S.

    Source: Stevens 2018, section 4.1.1.
    """

    def __init__(self, life_history: LifeHistory, length_type: LengthType = "fork") -> None:
        self.natural_mortality = natural_mortality(life_history)
        self.ages = np.arange(math.floor(12 * (life_history.max_age + AGE_SLACK)) + 1) / 12
        self.lengths = length_mm(life_history, self.ages, length_type)
        numbers = np.exp(-self.natural_mortality * self.ages)
        biomass = numbers * weight_kg(life_history, self.ages)
        mature = biomass * knife_edge(self.ages, life_history.maturity_age or 0)
        # What each cohort would hold with no fishing: biomass, share of spawners, numbers and summed length.
        self.unfished = np.array([biomass, mature / mature.sum(), numbers, numbers * self.lengths])

    def first_fished(self, first_capture_ages: ArrayLike) -> Integers:
        """The youngest cohort that is fished; one past the oldest if none is."""
        return first_selected(self.ages, first_capture_ages)

    def equilibrium(self, fishing: Floats) -> State:
        """For each yearly F (rows) and each youngest fished cohort (columns, with a last one for none)."""
        decay = np.outer(fishing, self.ages)
        # The sum over ages a >= c of unfished[a] exp(-F (a - c)), for every c at once; in logs, as exp(F c) overflows.
        with np.errstate(divide="ignore"):
            logs = np.log(self.unfished[:, np.newaxis]) - decay
        fished = np.exp(np.logaddexp.accumulate(logs[..., ::-1], axis=-1)[..., ::-1] + decay)
        fished = np.pad(fished, [(0, 0), (0, 0), (0, 1)])
        spared = np.pad(self.unfished[:2].cumsum(axis=1), [(0, 0), (1, 0)])[:, np.newaxis]
        return self._state(fished, spared, fishing[:, np.newaxis])

    def simulate(self, fishing: Floats, first_fished: Integers) -> State:
        """Months by runs, from the first year's equilibrium. `fishing` is years by runs, and `first_fished` by year."""
        cohorts, months = len(self.ages), 12 * len(fishing)
        # Share of each cohort that fishing has left, in order of birth, so that ageing only moves a window.
        escaped = np.ones((cohorts + months, fishing.shape[1]))
        years_fished = np.maximum(np.arange(cohorts)[::-1] - first_fished[0], 0) / 12
        escaped[:cohorts] = np.exp(-np.outer(years_fished, fishing[0]))
        oldest_first = self.unfished[:, ::-1].copy()
        fished, spared = np.empty((months, 4, fishing.shape[1])), np.empty((months, 2, fishing.shape[1]))
        for year, (survival, edge) in enumerate(zip(np.exp(-fishing / 12), cohorts - first_fished, strict=True)):
            older, younger = oldest_first[:, :edge], oldest_first[:2, edge:]
            for month in range(12 * year, 12 * year + 12):
                exposed = escaped[month : month + edge]
                fished[month] = older @ exposed
                spared[month] = younger @ escaped[month + edge : month + cohorts]
                exposed *= survival
        return self._state(fished.swapaxes(0, 1), spared.swapaxes(0, 1), fishing.repeat(12, axis=0))

    def _state(self, fished: Floats, spared: Floats, fishing: Floats) -> State:
        """From the sums at a month's start, over the cohorts that are fished and those that are not.

        Mean biomass is N W (1 - exp(-Z)) / Z with a month's Z, and the catch is the month's F times that.
        """
        unfished_survival = mean_survival(self.natural_mortality / 12)
        biomass, spawners, numbers, length = fished * mean_survival((self.natural_mortality + fishing) / 12)
        spared_biomass, spared_spawners = spared
        return State(
            biomass=biomass + spared_biomass * unfished_survival,
            spr=spawners / unfished_survival + spared_spawners,
            catch=biomass * fishing / 12,
            fished_numbers=numbers,
            fished_length=length,
        )
