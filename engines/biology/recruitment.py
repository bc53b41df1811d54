"""Beverton and Holt's stock-recruit curve, scaled so that the unfished stock is 1 on both axes."""

import numpy as np
from numpy.typing import ArrayLike

from engines.core.arrays import Floats


def beverton_holt(settlers: ArrayLike, crt: ArrayLike) -> Floats:
    """Recruits r = s / (CRT + (1 - CRT) s), with settlers s and recruits as shares of their unfished numbers.

    CRT, the critical replacement threshold, is one over the slope at the origin. Source: Beverton and Holt 1957,
    as scaled by White et al. 2010.
    """
    settlers, crt = np.asarray(settlers), np.asarray(crt)
    return settlers / (crt + (1 - crt) * settlers)


def crt_of_steepness(steepness: ArrayLike) -> Floats:
    """CRT = (1 / h - 1) / 4, where the steepness h is the share of recruits left at a fifth of unfished eggs.

    It follows from setting s = 0.2 and r = h in `beverton_holt`.
    """
    return (1 / np.asarray(steepness) - 1) / 4


def equilibrium_eggs(spr: ArrayLike, crt: ArrayLike) -> Floats:
    """Eggs over unfished eggs under even fishing: max((SPR - CRT) / (1 - CRT), 0).

    It solves e = SPR r(e) for the curve of `beverton_holt`.
    """
    return np.maximum(np.subtract(spr, crt) / np.subtract(1, crt), 0)
