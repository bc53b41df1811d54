import numpy as np
import pytest
from pytest import approx
from scipy import stats

from schemas.core.errors import NoSolutionError
from tests.engines.analysis.toys import CALLS, OBSERVED, TIMES, choice, study, uniform
from tests.running import column, row, run, warnings

RESIDUALS = "/tables/line/*/residual"


def estimates(result):
    return column(result, "estimates", "estimate")


@pytest.mark.parametrize("reach", [10, 1e6])
def test_a_straight_line_gets_the_textbook_estimates_and_errors(reach):
    result = study("calibration", {"x": uniform(-reach, reach), "y": uniform(0, reach)}, RESIDUALS, starts=2)
    line = stats.linregress(TIMES, OBSERVED)
    assert estimates(result) == approx([line.intercept, line.slope], rel=1e-6)
    assert column(result, "estimates", "standard_error") == approx([line.intercept_stderr, line.stderr], rel=1e-6)
    assert row(result, "correlations")["correlation"] == approx(-np.mean(TIMES) / np.sqrt(np.mean(np.square(TIMES))))
    # HC3 is the spread of the estimates with each point left out in turn.
    shifts = [stats.linregress(np.delete(TIMES, i), np.delete(OBSERVED, i)).slope - line.slope for i in range(12)]
    assert row(result, "estimates", input="/y")["robust_standard_error"] == approx(np.linalg.norm(shifts), rel=1e-5)
    reach = 2.228139 * max(line.stderr, np.linalg.norm(shifts))
    assert row(result, "estimates", input="/y")["estimate_high"] == approx(line.slope + reach)
    assert not result["warnings"]


def test_part_of_a_column_can_be_fitted():
    result = study("calibration", {"x": uniform(-9, 9), "y": uniform(0, 9)}, "/tables/line/*,half=early/residual")
    assert estimates(result)[1] == approx(stats.linregress(TIMES[:6], OBSERVED[:6]).slope)


def test_inputs_that_the_data_cannot_tell_apart_get_no_standard_error():
    vary = {name: uniform(-5, 5) for name in ("x", "y", "z", "optional")}
    result = study("calibration", vary, RESIDUALS)
    assert column(result, "estimates", "standard_error") == [
        None,
        approx(stats.linregress(TIMES, OBSERVED).stderr),
        None,
        None,
    ]
    assert "X, Z and Optional" in warnings(result)["not_determined"]
    assert "several_solutions" in warnings(result)


@pytest.mark.parametrize(
    ("target", "goal", "end"), [(RESIDUALS, "match", 1.5), ("sum", "maximise", 1.5), ("sum", None, 1)]
)
def test_an_estimate_on_a_bound_is_flagged(target, goal, end):
    result = study("calibration", {"y": uniform(1, 1.5)}, target, goal=goal, starts=1)
    found = row(result, "estimates")
    assert (found["estimate"], found["on_bound"], found["standard_error"]) == (approx(end), True, None)
    assert "estimate_on_bound" in warnings(result)


def test_a_curved_valley_is_minimised_past_draws_that_fail():
    result = study(
        "calibration", {"x": uniform(-2, 3), "y": uniform(-1, 3)}, "valley", inputs={"ceiling": 1.2}, starts=2
    )
    assert estimates(result) == approx([1, 1], abs=1e-4)
    assert result["summary"]["converged"]
    assert {"evaluations_failed", "no_standard_errors"} == set(warnings(result))


def test_whole_numbers_and_choices_are_searched_with_the_rest():
    vary = {"x": uniform(0, 5), "count": uniform(0, 40), "colour": choice("red", "green", "blue")}
    assert estimates(study("calibration", vary, "mixed", starts=1, draws=1)) == [approx(1.7, abs=1e-4), 17, "blue"]


def test_a_value_out_of_reach_has_no_solution_rather_than_a_bound():
    with pytest.raises(NoSolutionError, match=r"nearest is Sum = 3 \(for 7\), at X = 1"):
        study("calibration", {"x": uniform(0, 1)}, "sum", target_values={"/summary/sum": 7})


def test_a_value_between_whole_numbers_gives_the_nearest():
    result = study(
        "calibration", {"count": uniform(0, 900)}, "by_name/count", target_values={"/summary/by_name/count": 7.2}
    )
    assert estimates(result) == [7]
    assert "target_not_reached" in warnings(result)


def test_a_search_keeps_to_its_evaluations_and_says_so():
    vary = {"x": uniform(-2, 3), "y": uniform(-1, 3)}
    result = study("calibration", vary, "valley", starts=1, draws=4, max_evaluations_per_start=10)
    assert result["summary"]["evaluation_count"] == 14 >= len(CALLS) - 4
    assert "not_converged" in warnings(result)


def test_the_break_even_cost_has_a_closed_form():
    base = run("restoration-appraisal", preset="black-sea-bass")["summary"]
    cost = (base["npv_restoration"] + base["restoration_cost"]) / base["reef_area_km2"]
    assert estimates(run("calibration", preset="break-even-cost", starts=1, draws=4)) == approx([cost], rel=1e-8)


def test_known_food_web_parameters_are_recovered_from_exact_samples():
    truth = {
        "oysters": {"growth_rate": 0.005, "carrying_capacity": 400},
        "transient_non_piscivores": {"max_consumption": 0.15},
        "transient_piscivores": {"mortality": 0.007},
    }
    web = run("reef-food-web", preset="sister-lake", days=600, groups=truth, output_step_days=100)
    samples = [
        {name: sample[name] for name in ("day", "group", "biomass")}
        for sample in web["tables"]["biomass"]
        if sample["group"] in truth
    ]
    result = run("calibration", preset="food-web", inputs={"days": 600, "observations": samples}, starts=1, draws=8)
    assert estimates(result) == approx([0.005, 400, 0.15, 0.007], rel=1e-5)


def test_the_food_web_preset_finds_the_values_behind_its_noisy_samples():
    result = run("calibration", preset="food-web", starts=1, draws=8)
    for found, truth in zip(result["tables"]["estimates"], [0.004, 500, 0.12, 0.012], strict=True):
        assert found["estimate"] == approx(truth, abs=3 * found["robust_standard_error"])
        assert found["robust_standard_error"] < 0.03 * truth


def test_a_start_that_all_but_fits_does_not_overflow_the_solver():
    result = study("calibration", {"x": uniform(-1, 1e-300)}, "x", target_values={"/summary/x": 0}, starts=1)
    assert estimates(result) == approx([0])
