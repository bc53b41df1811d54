"""Two runs side by side."""

from base64 import b64decode
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from engines.core.charting import category, lines, quantity
from service.exports import comparison
from service.exports.charts import to_data_url
from service.exports.paired_charts import side_by_side
from tests.service.exports.finishing import appraisal, finished


@pytest.fixture
def lay_out(monkeypatch):
    """Drawing takes most of the time, and is tested apart."""
    monkeypatch.setattr(comparison, "to_data_url", lambda drawn: drawn)
    return comparison.lay_out_comparison


def y_axes(drawn):
    chart = ElementTree.fromstring(b64decode(to_data_url(drawn).partition(",")[2]))
    labels = (element.get("aria-label", "") for element in chart.iter())
    return [label.rpartition("from ")[2] for label in labels if label.startswith("Y-axis")]


def growing_to(**tops):
    rows = [{"group": group, "x": x, "y": x * top} for group, top in tops.items() for x in (0, 1)]
    return lines(rows, quantity("x", "X"), quantity("y", "Y"), category("group", None))


def test_two_charts_share_their_scales():
    assert y_axes(side_by_side(growing_to(cod=10), growing_to(cod=100))) == ["0 to 100"] * 2


def test_each_pair_of_panels_shares_scales_of_its_own():
    def panels(chart):
        return {"data": chart.pop("data"), "facet": category("group", None), "spec": chart}

    paired = side_by_side(panels(growing_to(cod=10, crab=1000)), panels(growing_to(crab=100, cod=20)))
    assert y_axes(paired) == ["0 to 20", "0 to 20", "0 to 1,000", "0 to 1,000"]


def test_a_change_is_the_newer_less_the_older(lay_out):
    newer = replace(finished("restoration-appraisal", preset="black-sea-bass", discount_rate=0.07), currency="USD")
    laid_out = lay_out(appraisal(), newer)
    assert [pair[:5] for pair in laid_out["inputs"]] == [("Discount rate", "", "3%", "7%", "+4 points")]
    assert all(pair.change.startswith("-") for pair in laid_out["key_figures"] if pair.unit == "USD" and pair.differs)
    assert {chart["side"] for chart in laid_out["charts"]} == {None}


def test_amounts_in_two_currencies_are_neither_subtracted_nor_put_on_one_scale(lay_out):
    laid_out = lay_out(appraisal(), replace(appraisal(), currency="EUR"))
    amounts = [pair for pair in laid_out["key_figures"] if pair.newer.endswith("EUR")]
    assert {pair.change for pair in amounts} == {"other units"}
    assert {chart["side"] for chart in laid_out["charts"]} == {"Older run", "Newer run"}


def test_a_table_that_changed_is_listed_although_its_size_did_not(lay_out):
    runs = [finished("leslie-projection", matrix=[[0, 2], [s, 0]], initial_numbers=[4, 2]) for s in (0.5, 0.6)]
    assert [pair[2:5] for pair in lay_out(*runs)["inputs"]] == [("a table of 2 rows", "a table of 2 rows", "changed")]
