"""The sizes of bias that the manual gives, on made-up stocks with a true F of 0.375. They are regression values."""

import numpy as np
import pytest
from pytest import approx

from tests.engines.stock.simulated import FISH, Fishery
from tests.running import run

KNIFE_EDGE = {"half": 300, "most": 300.01}


def with_poor_recruitment(fishery):
    """The last six years brought half the usual recruits."""
    fishery.caught *= np.where(fishery.ages < 6, 0.5, 1)
    return fishery


@pytest.mark.parametrize(
    ("fishery", "linf", "reading"),
    [
        (lambda: Fishery(**KNIFE_EDGE), 600, 0.36),
        (lambda: Fishery(half=310, most=325), 600, 0.28),
        (lambda: Fishery(half=330, most=370), 600, 0.17),
        (lambda: with_poor_recruitment(Fishery(**KNIFE_EDGE)), 600, 0.22),
        (lambda: Fishery(**KNIFE_EDGE), 540, 0.19),
        (lambda: Fishery(**KNIFE_EDGE), 660, 0.52),
    ],
)
def test_f_from_mean_length(fishery, linf, reading):
    inputs = {"life_history": FISH | {"linf": linf}, "samples": fishery().expected(10), "first_capture_length_mm": 300}
    assert run("mean-length-mortality", **inputs)["summary"]["fishing_mortality"] == approx(reading, abs=0.005)


@pytest.mark.parametrize(
    ("fishery", "linf", "truth", "reading"),
    [
        (Fishery, 540, 0.19, 0.37),
        (Fishery, 660, 0.19, 0.11),
        (lambda: with_poor_recruitment(Fishery()), 600, 0.19, 0.29),
        (lambda: Fishery(0.5, escape=(480, 560)), 600, 0.64, 0.17),
    ],
)
def test_spr_from_the_shape_of_the_lengths(fishery, linf, truth, reading):
    stock = fishery()
    summary = run("length-spr", life_history=FISH | {"linf": linf}, samples=stock.expected(10))["summary"]
    assert (stock.spr, summary["spr"]) == approx((truth, reading), abs=0.005)


def test_the_cohorts_give_a_higher_spr_for_the_same_fit():
    history = run("length-spr", life_history=FISH, samples=Fishery().expected(10))["tables"]["history"]
    assert run("cohort-assessment", life_history=FISH, history=history)["summary"]["spr"] == approx(0.21, abs=0.005)
