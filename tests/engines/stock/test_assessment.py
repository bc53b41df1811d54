import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from engines.biology.life_history import weight_kg
from engines.catalog import CATALOG
from engines.stock.cohorts import Cohorts
from schemas.biology.life_history import LifeHistory
from schemas.biology.species import all_species
from schemas.core.errors import NoSolutionError
from tests.running import column, pointers, refusal, row, run, warnings

PROCESS = "cohort-assessment"
SHORT_LIVED = LifeHistory(
    linf=30, k=0.8, t0=0.1, weight_a=0.01, weight_b=3, max_age=3, maturity_age=1, length_unit="cm", weight_unit="g"
)


def history(*rates, years=None, limit=508, name="fishing_mortality", **more):
    years = years or range(2000, 2000 + len(rates))
    return [
        {"year": y, name: rate, "first_capture_length_mm": limit, **more} for y, rate in zip(years, rates, strict=True)
    ]


@given(st.lists(st.tuples(st.floats(0, 20), st.integers(0, 37)), min_size=1, max_size=4))
def test_the_cohorts_match_fish_followed_month_by_month(years):
    cohorts, natural = Cohorts(SHORT_LIVED), np.log(20) / 3
    fishing, first_fished = map(np.array, zip(*years, strict=True))
    ages, numbers, expected = np.arange(37), np.zeros(37), []
    weights = weight_kg(SHORT_LIVED, ages / 12)
    for rate, first in [years[0]] * 4 + years:
        f = rate / 12 * (ages >= first)
        z = f + natural / 12
        for _ in range(12):
            biomass = numbers * weights * (1 - np.exp(-z)) / z
            expected.append((biomass.sum(), f @ biomass))
            numbers = np.append(1, (numbers * np.exp(-z))[:-1])
    state, settled = cohorts.simulate(fishing[:, None], first_fished), cohorts.equilibrium(fishing[:1])
    assert np.hstack([state.biomass, state.catch]) == approx(np.array(expected[48:]), rel=1e-9)
    assert [part[0, first_fished[0]] for part in settled] == approx([part[0, 0] for part in state], rel=1e-9)


def test_the_reference_points_are_what_they_say():
    unfished = run(PROCESS, preset="gag-gulf", history=history(0))["summary"]
    at_msy = run(PROCESS, preset="gag-gulf", history=history(np.log(20) / 31))["summary"]
    assert unfished["spr"] == approx(1)
    assert (at_msy["f_over_fmsy"], at_msy["b_over_bmsy"]) == approx((1, 1))
    assert not any(at_msy[flag] for flag in ("overfishing", "overfished", "under_spr_floor"))
    assert run(PROCESS, preset="gag-gulf")["summary"]["under_spr_floor"]


def test_recruitment_is_the_least_squares_fit_to_the_known_catches():
    rows = history(0.2, 0.4, 0.1)
    catches = np.array(column(run(PROCESS, preset="gag-gulf", history=rows), "status", "catch_kg"))
    rows[0]["catch_kg"], rows[2]["catch_kg"] = float(1.1 * catches[0]), float(0.8 * catches[2])
    fitted = run(PROCESS, preset="gag-gulf", history=rows[::-1], monthly_recruits=None)
    assert fitted["summary"]["monthly_recruits"] == approx(
        43000 * np.average([1.1, 0, 0.8], weights=catches**2 * [1, 0, 1])
    )
    assert "poor_catch_fit" in warnings(run(PROCESS, preset="gag-gulf", history=rows, monthly_recruits=4300))


def test_mortality_rows_are_a_history_and_carry_their_error():
    rows = run("mean-length-mortality", preset="yellowtail-snapper")["tables"]["mortality"][:3]
    means = [{name: value for name, value in r.items() if "mortality" not in name} for r in rows]
    from_rows, from_means, reseeded = (
        run(PROCESS, preset="yellowtail-snapper", history=given, seed=seed)
        for given, seed in ((rows, 1), (means, 1), (rows, 2))
    )
    assert row(from_rows, "status", year=1997) == approx(row(from_means, "status", year=1997))
    assert row(from_rows, "status", year=1997) != row(reseeded, "status", year=1997)
    assert from_rows["provenance"]["seed"] == 1
    for end in ("fishing_mortality_low", "fishing_mortality_high"):
        assert column(from_rows, "status", end) == approx([r[end] for r in rows], abs=0.005)
    heaviest = run(PROCESS, preset="yellowtail-snapper", history=history(rows[0]["fishing_mortality_high"], limit=260))
    assert row(from_rows, "status", year=1995)["spr_low"] == approx(heaviest["summary"]["spr"], abs=0.003)


def test_means_at_the_edges_are_explained():
    def assess(*means):
        return run(
            PROCESS, preset="gag-gulf", history=history(*means, name="mean_length_mm", standard_error_mm=10), draws=100
        )

    result = assess(960, 515)
    assert row(result, "status", year=2000)["fishing_mortality"] == 0
    assert row(result, "status", year=2001)["fishing_mortality_high"] is None
    assert {"negative_fishing_mortality", "open_interval", "constant_recruitment"} < set(warnings(result))
    with pytest.raises(NoSolutionError, match=r"in 2001, 7000.0 mm is past Linf"):
        assess(700, 7000)


@pytest.mark.parametrize(("before", "stock"), [(0.3, "was overfished"), (0.05, "was not overfished")])
@pytest.mark.parametrize(("now", "fishing"), [(0.3, "overfishing was going"), (0.05, "overfishing was not going")])
def test_the_answer_gives_each_verdict(before, stock, now, fishing):
    answer = CATALOG[PROCESS].answer(run(PROCESS, preset="gag-gulf", history=history(before, now)))
    assert stock in answer
    assert fishing in answer


def test_biomass_is_the_standing_stock_and_the_catch_is_f_times_it():
    status = row(run(PROCESS, life_history=SHORT_LIVED, history=history(0.5, limit=0), monthly_recruits=100), "status")
    # Weights are those at a month's start, so half a month behind. Fishing starts in the first month past t0.
    ages = np.arange(0.005, 3 + 1 / 12, 0.01)
    alive = np.exp(-np.log(20) / 3 * ages - 0.5 * np.maximum(ages - 2 / 12, 0))
    standing = 1200 * 0.01 * alive @ weight_kg(SHORT_LIVED, ages - 1 / 24)
    assert (status["biomass_kg"], status["catch_kg"]) == approx((standing, 0.5 * standing), rel=0.02)


def test_status_needs_no_catch_and_says_that_its_weights_are_nominal():
    sized = run(PROCESS, preset="gag-gulf")
    bare = run(PROCESS, preset="gag-gulf", monthly_recruits=None)
    assert "no_stock_size" in set(warnings(bare)) - set(warnings(sized))
    assert bare["summary"]["b_over_bmsy"] == approx(sized["summary"]["b_over_bmsy"])
    assert bare["summary"]["catch_kg"] is bare["summary"]["known_monthly_recruits"] is None
    assert sized["summary"]["catch_kg"] == row(sized, "status", year=2016)["catch_kg"]
    assert [chart.id for chart in CATALOG[PROCESS].charts if chart.draw(bare)] == ["kobe", "spr"]


def test_a_verdict_that_turns_on_the_first_size_limit_is_doubted():
    def assess(rate):
        rows = history(rate, years=[1999], limit=200) + history(*[rate] * 30, limit=330)
        return run(PROCESS, life_history="yellowtail-snapper", history=rows, monthly_recruits=1)

    assert not assess(0.17)["summary"]["overfished"]
    assert "the stock is overfished" in warnings(assess(0.17))["reference_depends_on_limit"]
    assert "reference_depends_on_limit" not in warnings(assess(0.05))


def test_what_only_mean_lengths_use_is_said_to_be_unused_without_them():
    given = {"draws": 50, "max_length_mm": 480}
    assert pointers(run(PROCESS, preset="yellowtail-snapper", **given), "input_unused") == ["/max_length_mm", "/draws"]
    assert "input_unused" not in warnings(run(PROCESS, preset="yellowtail-snapper-lengths", **given))


def test_intervals_that_are_partial_are_explained():
    unsure = history(860, years=[2000], name="mean_length_mm", standard_error_mm=60, catch_kg=1000)
    said = warnings(run(PROCESS, life_history="gag-grouper", history=unsure + history(0.2, years=[2001]), draws=40))
    assert "2001" in said["narrow_intervals"]
    assert "no_weight_intervals" in said


def test_every_complete_species_has_a_status():
    complete = [species for species in all_species().values() if species.reliability != 0]
    assert len(complete) == 46
    for species in complete:
        rows = history(0.1, 0.3, limit=species.linf_mm / 2)
        result = run(PROCESS, life_history=species.id, history=rows, monthly_recruits=1000)
        assert 0 < result["summary"]["spr"] < 1
        assert min(column(result, "status", "catch_kg")) > 0
        assert "absurd_weight" not in warnings(result)


@pytest.mark.parametrize(
    ("inputs", "pointer", "words"),
    [
        ({"history": history(0.1, 0.1, years=[2000, 2003])}, "/history/1/year", "no row for 2001 to 2002"),
        ({"history": history(0.1, 0.1, years=[2000, 2000])}, "/history/1/year", "2000 is repeated"),
        ({"history": history(0.1, limit=5080)}, "/history/0/first_capture_length_mm", "Linf"),
        ({"history": history(0.1, limit=None)}, "/history/0/first_capture_length_mm", "required"),
        ({"history": history(None)}, "/history/0/fishing_mortality", "mean_length_mm"),
        ({"history": history(-0.1)}, "/history/0/fishing_mortality", "negative"),
    ],
)
def test_refusals(inputs, pointer, words):
    assert words in refusal(PROCESS, preset="gag-gulf", **inputs)[pointer]
