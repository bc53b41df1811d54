"""Choosing and fitting a curve, and comparing fleets' regression lines."""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from engines.core.arrays import Floats
from engines.fleets.demand import EXACT, varies
from engines.fleets.economics import TRANSFORMS, from_response
from engines.fleets.regression import least_squares, nested_p_value
from schemas.fleets.economics import Curve, CurveTerm, Transform

RECORDS_PER_TERM = 5


@dataclass(frozen=True)
class FittedCurve:
    """The arrays hold the intercept, then a value for each of `transforms`."""

    response: Transform
    transforms: dict[str, Transform]
    coefficients: Floats
    errors: Floats
    p_values: Floats
    greatest: dict[str, float]
    r_squared: float
    records: int

    def curve(self) -> Curve:
        terms = {
            name: CurveTerm.model_construct(
                transform=transform, coefficient=coefficient, fitted_max=self.greatest[name]
            )
            for (name, transform), coefficient in zip(
                self.transforms.items(), self.coefficients[1:].tolist(), strict=True
            )
        }
        return Curve.model_construct(response=self.response, intercept=float(self.coefficients[0]), terms=terms)

    def scaled(self, factor: float) -> "FittedCurve":
        """The curve that gives `factor` times the money."""
        if self.response == "log":
            return replace(self, coefficients=np.append(self.coefficients[0] + math.log(factor), self.coefficients[1:]))
        stretch = math.sqrt(factor) if self.response == "sqrt" else factor
        return replace(self, coefficients=self.coefficients * stretch, errors=self.errors * stretch)


def choose_transforms(money: Floats, variables: dict[str, Floats]) -> tuple[Transform, dict[str, Transform]]:
    """The response and terms with the lowest BIC, all measured on the scale of the money itself.

    R2 cannot compare a fit to log cost with a fit to cost. Box and Cox's Jacobian makes their likelihoods
    comparable; where some amounts are 0 it does not exist, and the squared error in money is used instead.
    BIC = n ln(mean squared error) + terms ln n. Source: ours, after Box and Cox 1964.
    """
    count, positive = len(money), money.all()
    responses = [name for name in TRANSFORMS if positive or name != "log"]
    targets = np.column_stack([TRANSFORMS[name](money) for name in responses])
    typical = np.exp(np.log(money).mean()) if positive else money.mean()
    to_money = np.array([1, 2 * np.sqrt(typical), typical])
    columns = {(name, kind): TRANSFORMS[kind](values) for name, values in variables.items() for kind in TRANSFORMS}
    best: tuple[float, Transform, dict[str, Transform]] = (np.inf, "none", {})
    for choice in product([None, *TRANSFORMS], repeat=len(variables)):
        terms = {name: kind for name, kind in zip(variables, choice, strict=True) if kind}
        if count < RECORDS_PER_TERM * len(terms):
            continue
        design = np.column_stack([np.ones(count), *(columns[term] for term in terms.items())])
        design /= np.abs(design).max(axis=0)
        fitted = design @ np.linalg.lstsq(design, targets)[0]
        for at, response in enumerate(responses):
            misses = (
                (targets - fitted)[:, at] * to_money[at] if positive else money - from_response(response, fitted[:, at])
            )
            score = count * np.log(max(np.mean((misses / typical) ** 2), EXACT**2)) + len(terms) * math.log(count)
            if score < best[0] - 1e-6:
                best = (score, response, terms)
    return best[1:]


def fit_curve(money: Floats, variables: dict[str, Floats]) -> FittedCurve:
    count = len(money)
    if not varies(money):
        unknown = np.array([np.nan])
        return FittedCurve("none", {}, np.array([money.mean()]), unknown, unknown, {}, 0.0, count)
    response, transforms = choose_transforms(money, {name: x for name, x in variables.items() if varies(x)})
    columns = [TRANSFORMS[kind](variables[name]) for name, kind in transforms.items()]
    fit = least_squares(TRANSFORMS[response](money), columns)
    greatest = {name: float(variables[name].max()) for name in transforms}
    r_squared = fit.r_squared if transforms else 0.0
    return FittedCurve(response, transforms, fit.coefficients, fit.errors, fit.p_values, greatest, r_squared, count)


def compare_lines(groups: list[tuple[Floats, Floats]]) -> tuple[float, float]:
    """Analysis of covariance of each group's (x, y): p-values for one slope, and for one intercept given one slope.

    Source: Stevens 2018, equation 3.23.
    """
    if len(groups) < 2:
        return np.nan, np.nan
    x, y = np.hstack(groups)
    group = np.repeat(np.arange(len(groups)), [len(xs) for xs, _ in groups])
    dummies = [(group == at).astype(float) for at in range(1, len(groups))]
    one_line, parallel, separate = (
        least_squares(y, columns) for columns in ([x], [x, *dummies], [x, *dummies, *(x * d for d in dummies)])
    )
    return nested_p_value(separate, parallel), nested_p_value(parallel, one_line)
