import numpy as np
import pytest
from pytest import approx

from engines.biology import life_history
from engines.biology.warnings import diagnose_life_history
from engines.core.process import Run
from schemas.biology.life_history import LifeHistoryInput, MatureLifeHistoryInput
from schemas.biology.species import all_species, search_species
from schemas.core.errors import InvalidInputsError
from schemas.core.fields import Inputs
from schemas.core.validation import validate

FISH = {"linf": 50, "k": 0.2, "t0": -0.5, "weight_a": 0.01, "weight_b": 3, "max_age": 20}
FISH |= {"length_unit": "cm", "weight_unit": "g"}


class Growing(Inputs):
    life_history: LifeHistoryInput


class Spawning(Inputs):
    life_history: MatureLifeHistoryInput


def resolved(given, model=Growing):
    return validate(model, {"life_history": given}).life_history


def warned(given, model=Growing, **options):
    run = Run()
    diagnose_life_history(resolved(given, model), run, **options)
    return {warning["code"] for warning in run.warnings}


def test_the_library_is_searched_by_any_name():
    assert len(all_species()) == 84
    assert [species.id for species in search_species("mycteroperca MICROLEPIS")] == ["gag-grouper"]
    assert search_species("Sailor's choice")[0].id == "sailors-choice"
    assert search_species("margate")[0].id == "margate"
    assert search_species("hogfsh")[0].id == "hogfish"
    assert len(search_species("")) == 84
    assert search_species("tuna") == []


def test_units_do_not_change_the_fish():
    imperial = {"linf": 50 / 2.54, "weight_a": 0.01 * 2.54**3 / 453.59237, "length_unit": "in", "weight_unit": "lb"}
    length = 500 * (1 - np.exp(-0.2 * 4.5))
    for fish in (resolved(FISH), resolved(FISH | imperial)):
        assert life_history.length_mm(fish, [-1, 4]) == approx([0, length])
        assert life_history.weight_kg(fish, 4) == approx(1e-5 * (length / 10) ** 3)
        assert life_history.age_at_length(fish, [length, 501]) == approx([4, np.inf])
        assert life_history.natural_mortality(fish) == approx(np.log(20) / 20)


def test_each_formula_gets_its_own_type_of_length():
    snapper, total = resolved("yellowtail-snapper"), 618 * (1 - np.exp(-0.13 * 8.13))
    assert life_history.length_mm(snapper, 5, "total") == approx(total)
    assert life_history.length_mm(snapper, 5) == approx(25.85 + 0.75 * total)
    assert life_history.weight_kg(snapper, 5) == approx(6.14e-8 * (25.85 + 0.75 * total) ** 2.78)
    hind, total = resolved("speckled-hind"), 888 * (1 - np.exp(-0.12 * 6.8))
    assert life_history.weight_kg(hind, 5) == approx(1.1e-8 * total**3.1)
    assert life_history.age_at_length(hind, -1.88 + 0.982 * total) == approx(5)


def test_doubts_are_said():
    assert warned("gag-grouper") == set()
    assert warned("tiger-grouper") == warned("gag-grouper", length_type="total") == {"no_length_conversion"}
    assert warned("tiger-grouper", length_type="total") == set()
    assert (
        warned(FISH | {"weight_unit": "kg"}) == warned(FISH | {"length_unit": "in", "weight_b": 2}) == {"absurd_weight"}
    )
    assert warned("stoplight-parrotfish", Spawning) == {"maturity_from_length"}
    assert resolved(FISH | {"maturity_length": 25}, Spawning).maturity_age == approx(np.log(2) / 0.2 - 0.5)
    assert warned(FISH | {"maturity_length": 25, "maturity_age": 1}) == {"maturity_length_unused"}


def test_a_conversion_given_the_wrong_way_round_is_said():
    standard = FISH | {"linf_type": "standard"}
    assert warned(FISH | {"fork_slope": 1.25}) == warned(standard | {"fork_slope": 0.8}) == {"conversion_reversed"}
    assert warned(FISH | {"fork_slope": 0.8}) == warned(standard | {"fork_slope": 1.25}) == set()
    converted = [species.id for species in all_species().values() if species.fork_slope and species.max_age]
    assert not any("conversion_reversed" in warned(name) for name in converted)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("gag-groper", "Did you mean gag-grouper"),
        ("rock-hind", "no maturity_age for rock-hind"),
        ("silk-snapper", "no max_age"),
        (7, "species id"),
        (FISH, "/life_history/maturity_age"),
        (FISH | {"maturity_length": 250}, "Check its unit"),
        (FISH | {"fork_intercept": 1}, "/life_history/fork_slope"),
    ],
)
def test_refusals_name_the_cause(given, words):
    with pytest.raises(InvalidInputsError, match=words) as caught:
        resolved(given, Spawning)
    assert len(caught.value.problems) == 1
