from pytest import approx

from tests.engines.analysis.toys import choice, study, uniform
from tests.running import column, row, warnings


def test_the_grid_holds_every_combination_with_round_values():
    result = study("sweep", {"x": uniform(0, 1), "y": choice(10, 20), "colour": choice("red", "blue")}, "sum")
    grid = result["tables"]["grid"]
    assert len({(point["input_1"], point["input_2"], point["input_3"]) for point in grid}) == len(grid) == 44
    assert all(point["value"] == approx(point["input_1"] + point["input_2"]) for point in grid)
    assert row(result, "grid", input_1=0.3, input_2=20, input_3="blue")["value"] == approx(20.3)
    assert row(result, "ranges", role="target")["maximum"] == 21


def test_whole_numbers_are_not_repeated():
    assert column(study("sweep", {"count": uniform(2, 5)}, "by_name/count"), "grid", "value") == [2, 3, 4, 5]


def test_failed_points_stay_in_the_grid():
    result = study("sweep", {"x": uniform(-1, 2)}, "sign", inputs={"ceiling": 1.5}, steps=4)
    assert column(result, "grid", "value") == ["negative", "negative", "positive", None]
    assert column(result, "grid", "failure") == [None, None, None, 1]
    assert "1 of 4" in warnings(result)["evaluations_failed"]
