"""What the results say, on both sides of each verdict."""

import pytest

from engines.catalog import CATALOG
from engines.mpa.decision_charts import risk_chart
from tests.running import run


def answer(process_id, preset, **patch):
    return CATALOG[process_id].answer(run(process_id, preset=preset, **patch))


@pytest.mark.parametrize(
    ("process_id", "preset", "patch", "words"),
    [
        ("mpa-equilibrium", "example-coast", {"areas": []}, "the stock collapses: its persistence is 0.571"),
        ("mpa-equilibrium", "example-coast", {"areas": [], "flep": 1}, "persists at 100% of its unfished"),
        ("mpa-equilibrium", "example-islands", {"areas": []}, "the stock collapses"),
        ("mpa-equilibrium", "example-islands", {"areas": [], "flep": 0.37}, "a tenth of its recruits on 0% of its"),
        ("mpa-coverage", "idealised-coast", {"fleps": [0.1], "coverages": [0.1]}, "No coverage tried keeps"),
        ("mpa-coverage", "idealised-coast", {"fleps": [0.1], "coverages": [1]}, "100% is the least coverage tried"),
        ("mpa-decision", "example-islands", {"min_yield": 0.99}, "No proposal is acceptable"),
        ("mpa-decision", "example-islands", {"min_recruitment": 0, "min_yield": 0}, "as are no action and two large."),
        ("mpa-search", "example-islands", {"max_closed_share": 0}, "no network within the limits that beats closing"),
    ],
)
def test_the_verdict(process_id, preset, patch, words):
    assert words in answer(process_id, preset, **patch)


@pytest.mark.parametrize(
    ("preset", "proposals", "finding"),
    [
        ("example-islands", {"no_action": []}, "cabezon is most at risk, with 75% of its habitat all but empty."),
        ("example-coast", {"no_action": []}, "cabezon is most at risk, with 75% probability of collapse."),
        ("example-coast", {"all": [{"start_km": 0, "end_km": 240}]}, "Under all, no species is at risk."),
    ],
)
def test_the_chart_of_risk_names_the_species_most_at_risk(preset, proposals, finding):
    result = run("mpa-decision", preset=preset, proposals=proposals, replace=["/proposals"])
    assert risk_chart(result)["description"].endswith(finding)


def test_a_result_stored_before_maps_still_has_its_answer_and_charts():
    for process in (CATALOG["mpa-equilibrium"], CATALOG["mpa-decision"]):
        result = run(process.id, preset="example-map")
        said = [process.answer(result), *(chart.draw(result) for chart in process.charts)]
        for table in ("units", "proposals"):
            result["tables"].pop(table, None)
        for row in (result["summary"], *result["tables"].get("species", ())):
            row.pop("habitat_stocked", None)
        assert [process.answer(result), *(chart.draw(result) for chart in process.charts)] == said
