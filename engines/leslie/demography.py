"""The mathematics of a population projection matrix A, which takes numbers a year on: n(t + 1) = A n(t).

Growth rates are multipliers per year. The results are the standard ones of Caswell 2001.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.sparse.csgraph import connected_components, shortest_path

from engines.core.arrays import Floats


def survival_matrix(survival: Floats) -> Floats:
    """Survival below the diagonal, and the plus group's in the last diagonal cell."""
    matrix = np.diag(survival[:-1], k=-1)
    matrix[-1, -1] += survival[-1]
    return matrix


def leslie_matrix(survival: Floats, fertility: Floats) -> Floats:
    matrix = survival_matrix(survival)
    matrix[0] += fertility
    return matrix


def cohort_vector(survival: Floats) -> Floats:
    """Fish at each age for one recruit a year: c = 1, s0, s0 s1, ..., with a plus group's over 1 - s."""
    cohort = np.ones(len(survival))
    np.cumprod(survival[:-1], out=cohort[1:])
    cohort[-1] /= 1 - survival[-1]
    return cohort


def advance(numbers: Floats, survival: Floats, fertility: Floats) -> Floats:
    """Next year's numbers, without building the matrix."""
    survivors = numbers * survival
    following = np.empty_like(numbers)
    following[0] = fertility @ numbers
    following[1:] = survivors[:-1]
    following[-1] += survivors[-1]
    return following


def project(matrix: Floats, numbers: Floats, years: int) -> Floats:
    """Numbers by stage in years 0 to `years`."""
    path = np.empty((years + 1, len(numbers)))
    path[0] = numbers
    for year in range(years):
        path[year + 1] = matrix @ path[year]
    return path


def growth_rate(matrix: Floats) -> float:
    """The Perron root. Complex roots may match its modulus, but never its real part."""
    return max(float(np.linalg.eigvals(matrix).real.max()), 0.0)


def euler_lotka_rate(survival: Floats, fertility: Floats) -> float:
    """The growth rate L that solves 1 = sum_a f_a l_a L^-(a + 1), in time linear in the ages.

    Fertility is f, and l is survival from the first age. A plus group's term is divided by 1 - s / L.
    """
    plus = float(survival[-1])
    births = fertility * np.cumprod(np.concatenate([[1.0], survival[:-1]]))
    ages = np.flatnonzero(births)
    if not len(ages):
        return plus
    log_births, plus_breeds = np.log(births[ages]), births[-1] > 0

    def log_renewal(log_rate: float) -> float:
        terms = log_births - (ages + 1) * log_rate
        if plus_breeds and plus:
            terms[-1] -= np.log(max(-np.expm1(np.log(plus) - log_rate), 1e-300))
        return float(np.logaddexp.reduce(terms))

    # At `least` one age alone renews the stock; at `most` the ages' shares fall faster than by halves.
    least = max(float(np.exp(log_births / (ages + 1)).max()), plus)
    most = 3 * least + plus
    if log_renewal(np.log(least)) <= 0:
        return least
    return float(np.exp(brentq(log_renewal, np.log(least), np.log(most), xtol=1e-15)))


@dataclass(frozen=True)
class Spectrum:
    """What a matrix does in the long run. The vectors are NaN where the Perron root is repeated."""

    growth_rate: float
    second_modulus: float
    stable_shares: Floats
    reproductive_values: Floats
    is_reducible: bool
    period: int


def spectrum(matrix: Floats) -> Spectrum:
    # Taking each closed group of stages alone keeps a root that two of them share accurate.
    count, labels = connected_components(matrix > 0, connection="strong")
    blocks = [matrix[np.ix_(labels == label, labels == label)] for label in range(count)]
    roots = [np.linalg.eigvals(block) for block in blocks]
    rates = np.array([block_roots.real.max() for block_roots in roots])
    rate = float(rates.max())
    moduli = np.sort(np.abs(np.concatenate([*roots, [0.0]])))
    if np.isclose(rates, rate, rtol=1e-12, atol=0).sum() == 1:
        right, left = _perron_vector(matrix), _perron_vector(matrix.T)
    else:
        right = left = np.full(len(matrix), np.nan)
    return Spectrum(rate, float(moduli[-2]), right, left, count > 1, _period(blocks[int(rates.argmax())]))


def sensitivities(long_run: Spectrum) -> Floats:
    """d(growth rate) / dA_ij = v_i w_j / (v . w), for reproductive values v and stable shares w."""
    left, right = long_run.reproductive_values, long_run.stable_shares
    return np.outer(left, right) / (left @ right)


def net_reproductive_rate(reproduction: Floats, transitions: Floats) -> float:
    """R0, the Perron root of F (I - T)^-1, or NaN if the transitions T alone keep the population alive."""
    if growth_rate(transitions) >= 1 - 1e-12:
        return np.nan
    return growth_rate(np.linalg.solve((np.eye(len(transitions)) - transitions).T, reproduction.T))


def generation_time(r0: float, long_run: Spectrum, reproduction: Floats) -> float:
    """ln R0 / ln(growth rate) in years, or its limit where both are 1: 1 / sum(sensitivity F)."""
    if not (r0 > 0 and long_run.growth_rate > 0):
        return np.nan
    if abs(long_run.growth_rate - 1) > 1e-8:
        return float(np.log(r0) / np.log(long_run.growth_rate))
    return float(1 / (sensitivities(long_run) * reproduction).sum())


def _perron_vector(matrix: Floats) -> Floats:
    roots, vectors = np.linalg.eig(matrix)
    vector = np.abs(vectors[:, roots.real.argmax()])
    return vector / vector.sum()


def _period(block: Floats) -> int:
    """Greatest common divisor of the lengths of the cycles among stages that all reach each other."""
    steps = shortest_path(block > 0, unweighted=True, indices=0).astype(int)
    sources, targets = np.nonzero(block)
    return max(int(np.gcd.reduce(steps[sources] + 1 - steps[targets], initial=0)), 1)
