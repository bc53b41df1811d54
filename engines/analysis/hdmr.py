"""Random-sampling high-dimensional model representation: a sum of polynomials in single inputs and in pairs."""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.linalg import lstsq

from engines.core.arrays import Floats, Integers

DEGREE = 10
PAIR_DEGREE = 5
MAX_TERMS = 500
MAX_ROUNDS = 12
REFERENCE_DRAWS = 4096
BLOCK = 4096


class Basis:
    """For each input, polynomials in its rank that are orthonormal over the draws that gave a value.

    Working in ranks suits any distribution, and an input with few values gets only the terms that it can have.
    Column 0 is the constant, and input i has the DEGREE columns from 1 + i DEGREE.
    """

    def __init__(self, levels: Floats) -> None:
        self.references = np.sort(levels[:REFERENCE_DRAWS].T)
        self.transforms = np.zeros((levels.shape[1], DEGREE + 1, DEGREE))
        for reference, transform in zip(self.references, self.transforms, strict=True):
            degree = min(DEGREE, len(np.unique(reference)) - 1)
            raw = self._legendre(reference, reference)[:, : degree + 1]
            upper = np.linalg.qr(raw / np.sqrt(len(raw)), mode="r")
            transform[: degree + 1, :degree] = np.linalg.pinv(upper)[:, 1:]

    def at(self, levels: Floats) -> Floats:
        # Single precision halves the largest array of the fit, and is far finer than its sampling error.
        columns = np.ones((len(levels), 1 + len(self.references) * DEGREE), dtype=np.float32)
        for place, (reference, transform) in enumerate(zip(self.references, self.transforms, strict=True)):
            start = 1 + place * DEGREE
            columns[:, start : start + DEGREE] = self._legendre(reference, levels[:, place]) @ transform
        return columns

    @staticmethod
    def _legendre(reference: Floats, levels: Floats) -> Floats:
        twice_rank = np.searchsorted(reference, levels, "left") + np.searchsorted(reference, levels, "right")
        return legvander(twice_rank / len(reference) - 1, DEGREE)


class Surrogate:
    """Terms that stand out from the sampling noise are added in rounds, and all refitted by least squares.

    A term is the product of two columns of the basis; for a single input, the first is the constant.
    """

    def __init__(self, levels: Floats, values: Floats) -> None:
        self.basis = Basis(levels)
        self.width = levels.shape[1]
        columns = self.basis.at(levels)
        self.terms: Integers = np.zeros((1, 2), dtype=int)
        self.coefficients = np.array([values.mean()])
        residuals = values - values.mean()
        most = min(MAX_TERMS, len(values) // 4)
        for _ in range(MAX_ROUNDS):
            found = self._significant_terms(columns, residuals)[: most - len(self.terms)]
            if not len(found):
                break
            self.terms = np.vstack([self.terms, found])
            self.coefficients = _least_squares(columns, self.terms, values)
            residuals = values - _predict(columns, self.terms, self.coefficients)
            if residuals.var() < 1e-6 * values.var():
                break
        self.variance = (self.coefficients[1:] ** 2).sum() + residuals @ residuals / (len(values) - len(self.terms))

    def shares(self) -> tuple[Floats, Floats]:
        """Shares of the variance: by input, and by pair in the upper triangle of a matrix.

        The terms are orthonormal, so a share is the sum of its squared coefficients over V (Ziehn and Tomlin 2009).
        """
        owners = (self.terms[1:] - 1) // DEGREE + 1
        table = np.zeros((self.width + 1, self.width + 1))
        np.add.at(table, (owners[:, 0], owners[:, 1]), self.coefficients[1:] ** 2 / self.variance)
        return table[0, 1:], table[1:, 1:]

    def r_squared(self, levels: Floats, values: Floats) -> tuple[float, float]:
        """On draws that the fit has not seen: with every term, and without the pairs."""
        single = self.terms[:, 0] == 0
        errors = np.zeros(2)
        for rows in _blocks(len(values)):
            columns = self.basis.at(levels[rows])
            for place, coefficients in enumerate([self.coefficients, self.coefficients * single]):
                errors[place] += ((values[rows] - _predict(columns, self.terms, coefficients)) ** 2).sum()
        whole, first_order = 1 - errors / (len(values) * values.var())
        return whole, first_order

    def _significant_terms(self, columns: Floats, residuals: Floats) -> Integers:
        """New terms that pure noise would be unlikely to match in so many tries, strongest first."""
        singles = np.arange(1, columns.shape[1])
        paired = singles[(singles - 1) % DEGREE < PAIR_DEGREE]
        owners = (paired - 1) // DEGREE
        left, right = np.nonzero(owners[:, None] < owners)
        alone = _t_values(columns, np.array([0]), singles, residuals)[0]
        together = _t_values(columns, paired, paired, residuals)[left, right]
        terms = np.column_stack([np.r_[0 * singles, paired[left]], np.r_[singles, paired[right]]])
        strength = np.concatenate([t / np.sqrt(2 * np.log(max(len(t), 2))) for t in (alone, together)])
        size = columns.shape[1]
        new = np.flatnonzero((strength > 1) & ~np.isin(terms @ [size, 1], self.terms @ [size, 1]))
        return terms[new[np.argsort(-strength[new], kind="stable")]]


def _t_values(columns: Floats, left: Integers, right: Integers, residuals: Floats) -> Floats:
    """Each product's projection over its own standard error, so that one extreme draw cannot make a term."""
    sums, squares = np.zeros((2, len(left), len(right)))
    weights = (residuals / np.abs(residuals).max()).astype(np.float32)
    for rows in _blocks(len(residuals)):
        weighted, other = columns[rows, left] * weights[rows, None], columns[rows, right]
        sums += weighted.T @ other
        squares += (weighted**2).T @ other**2
    return np.abs(sums) / np.sqrt(np.maximum(squares, 1e-300))


def _blocks(size: int) -> Iterator[slice]:
    return (slice(start, start + BLOCK) for start in range(0, size, BLOCK))


def _products(columns: Floats, terms: Integers) -> Floats:
    return columns[:, terms[:, 0]].astype(float) * columns[:, terms[:, 1]]


def _predict(columns: Floats, terms: Integers, coefficients: Floats) -> Floats:
    return np.concatenate([_products(columns[rows], terms) @ coefficients for rows in _blocks(len(columns))])


def _least_squares(columns: Floats, terms: Integers, values: Floats) -> Floats:
    gram, moments = np.zeros((len(terms), len(terms))), np.zeros(len(terms))
    for rows in _blocks(len(values)):
        design = _products(columns[rows], terms)
        gram += design.T @ design
        moments += design.T @ values[rows]
    return lstsq(gram, moments, cond=1e-10, lapack_driver="gelsy")[0]
