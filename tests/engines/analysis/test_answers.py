"""What a study says of its result."""

import pytest

from engines.analysis.naming import Names, as_text
from engines.catalog import CATALOG
from tests.engines.analysis.toys import choice, study, uniform
from tests.running import pointers, run, warnings

UNIT = uniform(0, 1)


def answer(kind, vary, *targets, **more):
    return CATALOG[kind].answer(study(kind, vary, *targets, **more))


@pytest.mark.parametrize("method", ["sobol", "hdmr", "one_at_a_time"])
def test_an_input_that_hardly_matters_is_not_named(method):
    said = answer("sensitivity", {"z": uniform(0, 0.1), "x": uniform(0, 10), "y": uniform(0, 5)}, "sum", method=method)
    assert said.startswith("Sum depends most on X")
    assert " Y" in said
    assert "Z" not in said


def test_a_share_of_the_variance_is_given_with_its_input():
    # The variances are 100 / 12 and 25 / 12.
    said = answer("sensitivity", {"x": uniform(0, 10), "y": uniform(0, 5)}, "sum", draws=4096)
    assert said == "Sum depends most on X with 80% of the variance and Y with 20% of the variance."


def test_a_fit_that_explains_little_ranks_nothing():
    said = answer("sensitivity", {"x": uniform(0, 1e6), "y": uniform(0, 1e6)}, "ishigami", method="hdmr", draws=256)
    assert said.startswith("No ranking of the inputs holds for Ishigami: the fit explains")


def test_uncertainty_gives_the_commonest_outcome_and_the_interval():
    said = answer("uncertainty", {"x": choice(-1, 2, weights=[1, 3])}, "sign", "x", draws=4000)
    assert said.startswith("Sign is positive in 7")
    assert said.endswith("X has a median of 2 m, and 95% of draws lie between -1 m and 2 m.")


def test_a_sweep_gives_the_range_or_says_that_nothing_changes():
    assert answer("sweep", {"x": uniform(1, 3)}, "sum") == "Over the values of X, Sum runs from 3 to 5."
    assert answer("sweep", {"x": uniform(1, 3)}, "sign").endswith("is always positive.")
    assert answer("sweep", {"x": uniform(-1, 3)}, "sign").endswith("takes the values negative and positive.")


@pytest.mark.parametrize(
    ("goal", "said"), [("minimise", "least Sum, 3, is at X = 1 m"), ("maximise", "greatest Sum, 5,")]
)
def test_a_calibration_says_which_extreme_it_found(goal, said):
    assert said in answer("calibration", {"x": uniform(1, 3)}, "sum", goal=goal, starts=1)


@pytest.mark.parametrize("kind", ["uncertainty", "sweep", "sensitivity", "calibration"])
def test_varying_an_input_that_the_run_does_not_use_is_warned_of(kind):
    more = {"sensitivity": {"draws": 32}, "uncertainty": {"draws": 20}, "calibration": {"starts": 1}}.get(kind, {})
    assert pointers(study(kind, {"x": UNIT, "ignored": UNIT}, "sum", **more), "input_unused") == ["/vary/~1ignored"]
    assert "input_unused" not in warnings(study(kind, {"x": UNIT}, "sum", **more))


@pytest.mark.parametrize("kind", ["uncertainty", "sweep"])
def test_a_target_that_never_moves_is_not_passed_off_as_certain(kind):
    assert "target_is_constant" in warnings(study(kind, {"y": UNIT}, "x"))
    assert "target_is_constant" not in warnings(study(kind, {"x": UNIT}, "x"))


@pytest.mark.parametrize("kind", ["uncertainty", "sweep"])
def test_the_answer_leads_with_a_target_that_moves_and_names_those_that_do_not(kind):
    result = study(kind, {"y": UNIT}, "x", "sum")
    finding, still = CATALOG[kind].answer(result).split(". ")
    assert "Sum" in finding
    assert still == "The varied inputs do not move X."
    assert "target_is_constant" not in warnings(result)


def test_few_draws_give_wide_intervals_or_no_index():
    angles = dict.fromkeys("xyz", uniform(-3, 3))
    assert "wide_intervals" in warnings(study("sensitivity", angles, "ishigami", draws=32))
    assert "too_few_values" in warnings(study("sensitivity", angles, "x", draws=32, inputs={"x": -3, "ceiling": -2}))


def test_a_calibration_says_when_only_one_start_found_the_best_point():
    # With sin(x) < 0, the two ends of z are separate minima, and the wider end is the lower.
    vary = {"x": uniform(-2, -1), "z": uniform(-3, 3.1)}
    assert "starts_disagree" in warnings(
        study("calibration", vary, "ishigami", starts=2, draws=2, inputs={"z": -3}, seed=1)
    )


def test_a_calibration_says_when_its_residuals_are_uneven(monkeypatch):
    monkeypatch.setattr("tests.engines.analysis.toys.OBSERVED", [*range(2, 13), 30])
    fit = study("calibration", {"x": uniform(-20, 20), "y": uniform(0, 9)}, "/tables/line/*/residual", starts=1)
    assert "/vary/~1y" in pointers(fit, "uneven_residuals")


def test_a_study_cites_the_preset_of_the_process_that_it_runs_until_its_values_are_replaced():
    cited = run("sweep", preset="cost-and-crabs", steps=2)["provenance"]["presets"]
    assert {(each["process"], each["id"]) for each in cited} == {
        ("sweep", "cost-and-crabs"),
        ("restoration-appraisal", "black-sea-bass"),
    }
    own = run("sweep", preset="cost-and-crabs", steps=2, vary={"/discount_rate": UNIT}, replace=["/vary"])
    assert [each["made_up"] for each in own["provenance"]["presets"] if each["process"] == "sweep"] in ([], [[]])


def test_pointers_and_values_read_as_labels():
    names = Names("restoration-appraisal")
    assert names.target("/tables/years/strategy=fishing_cut,year=30/catch").endswith("in strategy fishing cut, year 30")
    assert names.target("/tables/years/29/catch").endswith("in row 30")
    assert names.input("/other_species/stone_crab/price_per_fish").endswith(" of stone crab")
    assert as_text(0.07, "fraction") == "7%"
    assert as_text(2e6, "money/km2", {"currency": "$"}) == "$2 million per km²"
