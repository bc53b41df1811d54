"""The sizes of the known biases, as docs/models/mpa.md and maps.md give them. These are regression values."""

import pytest
from pytest import approx

from tests.engines.mpa.coasts import ROCKFISH, box, line, mapped, measures
from tests.engines.mpa.maps import settled
from tests.running import run


@pytest.mark.parametrize(
    ("preset", "patch", "expected"),
    [
        ("example-coast", {}, [0.608, 0.891]),
        ("example-coast", {"displaced_effort": 1}, [0.402, 0.661]),
        ("example-coast", {"effort": "gravity"}, [0.613, 0.878]),
        ("example-map", {}, [0.533, 0.877]),
        ("example-map", {"coast": {"cell_km": 0.5}}, [0.531, 0.873]),
    ],
)
def test_effort_and_cell_size(preset, patch, expected):
    assert measures(run("mpa-equilibrium", preset=preset, **patch))[:2] == approx(expected, abs=5e-4)


@pytest.mark.parametrize(("depth_km", "expected"), [(0, [0.265, 0.552]), (3**0.5, [0.350, 0.538])])
def test_a_shoreline_that_bends_make_twice_as_long(depth_km, expected):
    coast = {"shoreline": line(*((km, depth_km * (km % 2)) for km in range(101)))}
    inputs = mapped(box(40, 60, -1, 3), coast=coast, flep=0.2, species={**ROCKFISH, "dispersal_km": 20})
    assert measures(run("mpa-equilibrium", **inputs))[:2] == approx(expected, abs=5e-4)


@pytest.mark.parametrize(
    ("unit_km", "expected"), [(1.5, [0.347, 0.389]), (3, [0.331, 0.391]), (6, [0.294, 0.371]), (12, [0.188, 0.166])]
)
def test_units_that_are_wide_beside_the_dispersal(unit_km, expected):
    bank = {"habitat": box(0, 40, 0, 40), "unit_km": unit_km}
    result = settled(bank, areas=box(10, 30, 10, 30), species={"dispersal_km": 3})
    assert measures(result)[:2] == approx(expected, abs=5e-4)
