"""Gomez (2015), Tables 4 and 5: one-at-a-time indices of the transient fish on day 1281."""

import csv
from pathlib import Path

import pytest
from pytest import approx
from scipy.stats import spearmanr

from tests.running import column, row, run

OWN = ("t_opt", "t_opt_respiration", "t_max", "assimilation", "max_consumption", "respiration", "mortality")


@pytest.fixture(scope="module")
def result():
    return run("sensitivity", preset="transient-fish")


@pytest.mark.parametrize("group", ["transient_non_piscivores", "transient_piscivores"])
def test_each_group_s_own_seven_parameters_have_the_greatest_index(result, group):
    target = f"/summary/final_biomass/{group}"
    indices = zip(
        *(column(result, "indices", name, target=target) for name in ("sensitivity_index", "input")), strict=True
    )
    assert {name for _, name in sorted(indices)[-7:]} == {f"/groups/{group}/{name}" for name in OWN}


@pytest.mark.parametrize(
    ("group", "parameter", "published"),
    [
        ("transient_non_piscivores", "/temperature_shape", 0.95),
        ("transient_non_piscivores", "/groups/oysters/growth_rate", 0.90),
        ("transient_non_piscivores", "/groups/oysters/carrying_capacity", 0.84),
        ("transient_non_piscivores", "/groups/transient_piscivores/max_consumption", 0.74),
        ("transient_non_piscivores", "/groups/blue_crabs/max_consumption", 0.51),
        ("transient_non_piscivores", "/groups/reef_invertebrates/host_ratio", 0.48),
        ("transient_piscivores", "/groups/transient_piscivores/respiration", 0.98),
        ("transient_piscivores", "/temperature_shape", 0.79),
        ("transient_piscivores", "/groups/oysters/growth_rate", 0.60),
        ("transient_piscivores", "/groups/oysters/carrying_capacity", 0.57),
    ],
)
def test_sensitivity_indices_are_near_the_published(result, group, parameter, published):
    # Hers come from random draws, which fall short of the range's ends.
    found = row(result, "indices", target=f"/summary/final_biomass/{group}", input=parameter)
    assert found["sensitivity_index"] == approx(published, abs=0.05)


def test_an_optimum_above_the_lethal_temperature_is_an_invalid_draw(result):
    failure = row(result, "failures", pointer="/groups/transient_piscivores/t_opt")
    assert failure["kind"] == "invalid"
    assert "lethal temperature" in failure["reason"]


@pytest.mark.parametrize("group", ["transient_non_piscivores", "transient_piscivores"])
@pytest.mark.parametrize("index", ["sensitivity_index", "relative_deviation"])
def test_all_55_parameters_rank_much_as_published(result, group, index):
    with (Path(__file__).parent / "gomez_2015_tables_4_and_5.csv").open() as file:
        published = {line["input"]: float(line[f"{group} {index}"]) for line in csv.DictReader(file)}
    ours = [row(result, "indices", target=f"/summary/final_biomass/{group}", input=name)[index] for name in published]
    assert len(ours) == 55
    assert 0.955 <= spearmanr(ours, list(published.values())).statistic < 0.995
