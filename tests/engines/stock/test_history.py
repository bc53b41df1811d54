"""The rows of mean-length-mortality as a history."""

import pytest
from pytest import approx

from tests.engines.stock.simulated import FISH
from tests.running import row, run, warnings

THREE_TRIPS = [{"year": 2020, "trip": trip, "length_mm": length} for trip, length in enumerate((372, 380, 391))]
NEWER_COLUMNS = ("degrees_of_freedom", "assumed_natural_mortality")


def estimated(fish=FISH):
    return row(
        run("mean-length-mortality", life_history=fish, samples=THREE_TRIPS, first_capture_length_mm=300), "mortality"
    )


def assess(year, fish=FISH):
    return run("cohort-assessment", life_history=fish, history=[year], monthly_recruits=1)


def without(year, names):
    return {name: value for name, value in year.items() if name not in names}


@pytest.mark.parametrize("dropped", [(), NEWER_COLUMNS])
@pytest.mark.parametrize("change", [{"linf": 660}, {"natural_mortality": 0.15}])
def test_an_estimated_f_follows_the_life_history(change, dropped):
    result = assess(without(estimated(), dropped), FISH | change)
    assert result["summary"]["fishing_mortality"] == approx(estimated(FISH | change)["fishing_mortality"])
    assert "mortality_estimated_again" in warnings(result)
    assert "mortality_estimated_again" not in warnings(assess(estimated()))


@pytest.mark.parametrize("dropped", [(), NEWER_COLUMNS, ("total_mortality",), ("total_mortality_low",)])
def test_an_f_that_was_edited_or_given_by_hand_is_kept(dropped):
    result = assess(without(estimated(), dropped) | {"fishing_mortality": 0.5})
    assert result["summary"]["fishing_mortality"] == 0.5
    assert "mortality_as_given" in warnings(result)


@pytest.mark.parametrize("dropped", [(), NEWER_COLUMNS, ("total_mortality_low", "total_mortality_high")])
def test_a_t_interval_stays_one(dropped):
    year = estimated()
    status = row(assess(without(year, dropped)), "status")
    for end in ("fishing_mortality_low", "fishing_mortality_high"):
        assert status[end] == approx(year[end], abs=0.002)


def test_a_mean_may_bring_its_own_degrees_of_freedom():
    year = estimated()
    mean = {name: year[name] for name in ("year", "mean_length_mm", "standard_error_mm", "degrees_of_freedom")}
    again = run("mean-length-mortality", life_history=FISH, mean_lengths=[mean], first_capture_length_mm=300)
    assert row(again, "mortality") == approx(year)
    assert year["degrees_of_freedom"] == 2


def test_a_t_interval_that_reaches_the_limit_has_no_upper_end():
    result = assess(estimated() | {"standard_error_mm": 25})
    assert row(result, "status")["fishing_mortality_high"] is None


@pytest.mark.parametrize(
    ("change", "named"),
    [({"weight_b": 3.1}, None), ({"linf": 660}, "Linf"), ({"k": 0.3}, "k"), ({"natural_mortality": 0.15}, "M")],
)
def test_an_f_from_length_spr_is_stale_under_another_life_history(change, named):
    fitted = run("length-spr", preset="example-gradual-gear", life_history=FISH)
    message = warnings(assess(fitted["tables"]["history"][-1], FISH | change)).get("mortality_is_stale")
    assert f"with another {named}." in message if named else message is None
