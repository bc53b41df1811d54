"""Where a coast of one dimension misrepresents the layers that it was made from."""

import pytest

from tests.engines.mpa.coasts import box, layer, line, mapped
from tests.running import pointers, run, warnings

REEF = layer(box(10, 80, 0, 1))


def said(areas=None, **coast):
    return warnings(run("mpa-equilibrium", **mapped(areas, coast=coast)))


@pytest.mark.parametrize(("from_km", "covered"), [(3, "(0%)"), (0.75, "(25%)"), (0.25, None), (-1, None)])
def test_an_area_that_gets_credit_for_habitat_that_it_does_not_cover(from_km, covered):
    message = said(box(20, 50, from_km, 4.5, name="Outer"), habitat=REEF).get("areas_miss_habitat")
    assert f"Outer {covered}" in message if covered else message is None


def test_an_area_off_a_stretch_with_no_habitat_gets_no_credit_to_warn_of():
    assert list(said(box(85, 95, 3, 4.5), habitat=REEF)) == ["areas_without_habitat"]


@pytest.mark.parametrize(("depth_km", "is_jagged"), [(2, True), (0.5, False)])
def test_a_shoreline_whose_small_bends_make_its_length(depth_km, is_jagged):
    zigzag = line(*((km, depth_km * (km % 2)) for km in range(101)))
    assert ("shoreline_jagged" in said(shoreline=zigzag)) is is_jagged


def test_a_polygon_is_an_island_and_says_so_unless_the_user_has():
    island = box(0, 3, 0, 3)
    assert "island, with 12 km of shore" in said(shoreline=island)["shoreline_is_island"]
    assert list(said(shoreline=island, circular=True)) == ["habitat_assumed"]
    assert list(said(shoreline=island, circular=False)) == ["ring_cut", "habitat_assumed"]


def test_cells_too_coarse_for_the_habitat():
    result = run("mpa-equilibrium", **mapped(coast={"habitat": box(0, 6), "cell_km": 10}))
    assert "face 6 km of shore, but whole cells make that 10 km" in warnings(result)["habitat_coarse"]
    assert "/coast/cell_km" in pointers(result, "habitat_coarse")
