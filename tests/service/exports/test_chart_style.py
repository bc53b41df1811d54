"""The charts' colours and dashes."""

import pytest
from pytest import approx

from engines.core.charting import band, category, layered, lines, quantity
from engines.core.process import Chart
from service.exports.charts import PALETTE, specification, to_svg
from tests.service.contrast import contrast


def test_contrast_is_as_wcag_defines_it():
    assert contrast("#000000", "#ffffff") == approx(21)
    assert contrast("#767676", "rgb(255, 255, 255)") == approx(4.54, abs=0.005)


@pytest.mark.parametrize("colour", PALETTE)
def test_every_colour_stands_out_from_white_by_three_to_one(colour):
    assert contrast(colour, "#ffffff") >= 3


def test_lines_over_their_bands_are_named_in_one_legend():
    rows = [{"x": x, "y": x, "top": 2 * x, "name": name} for name in ("cod", "crab") for x in (0, 1)]
    x, y, by = quantity("x", "X"), quantity("y", "Y"), category("name", None)
    chart = Chart("c", "C", lambda _: layered(band(rows, x, y, "top", "Range", by), lines(rows, x, y, by)))
    assert to_svg(specification(chart, {})).count(">crab</text>") == 1


def test_ten_lines_have_ten_patterns():
    rows = [{"x": 0, "y": 0, "name": str(number)} for number in range(10)]
    chart = Chart("c", "C", lambda _: lines(rows, quantity("x", "X"), quantity("y", "Y"), category("name", None)))
    encoding = specification(chart, {})["encoding"]
    assert len({tuple(dashes) for dashes in encoding["strokeDash"]["scale"]["range"]}) == 10
    assert "scale" not in encoding["color"]
