"""Made-up tables of numbers at age, whose true growth rate is known."""

import numpy as np

from engines.leslie.demography import advance, cohort_vector

AGES = 10
SETTLING_YEARS = 15


def simulated(seed, growth_rate=1, years=25, *, wanders=False, recruitment_sd=0.5, memory=0, error_sd=0):
    """Recruits come from the spawners if the stock `wanders`, and otherwise scatter about a set path.

    `memory` is the autocorrelation of good and bad years, and `error_sd` the error of each count, on a log scale.
    """
    random = np.random.default_rng(seed)
    survival = np.append(np.full(AGES - 1, 0.6), 0)
    numbers = 1e6 * cohort_vector(survival) / growth_rate ** np.arange(AGES)
    fertility = np.maximum(np.arange(AGES) - 1.0, 0)
    fertility *= growth_rate * numbers[0] / (fertility @ numbers)
    # Luck that averages 1 still shrinks a wandering stock, which this offsets to the second order.
    generation_time = (np.arange(1, AGES + 1) * fertility) @ numbers / (fertility @ numbers)
    drag = (1 + memory) / (1 - memory) / generation_time
    offset = np.exp(recruitment_sd**2 / 2 * (drag - 1))
    luck, table = 0, []
    for year in range(1, SETTLING_YEARS + years + 1):
        luck = memory * luck + np.sqrt(1 - memory**2) * recruitment_sd * random.normal()
        numbers = advance(numbers, survival * random.lognormal(0, 0.05, AGES), fertility)
        expected = numbers[0] * offset if wanders else 1e6 * growth_rate**year
        numbers[0] = expected * np.exp(luck)
        table.append(numbers)
    return table[SETTLING_YEARS:] * random.lognormal(0, error_sd, (years, AGES))
