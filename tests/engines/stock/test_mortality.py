import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad

from engines.catalog import CATALOG
from tests.engines.stock.simulated import FISH, Fishery
from tests.running import column, pointers, refusal, row, run, warnings

PROCESS = "mean-length-mortality"
GAG = {"life_history": "gag-grouper", "first_capture_length_mm": 500}


def fish(*lengths, year=2020, **more):
    return [{"year": year, "length_mm": length, **more} for length in lengths]


@given(st.floats(0.01, 5), st.floats(100, 1100), st.none() | st.floats(1150, 1277))
def test_mortality_comes_back_from_the_mean_of_a_settled_stock(total, limit, max_length):
    years = 31.67 if max_length is None else -np.log(1 - max_length / 1278) / 0.13
    years += np.log(1 - limit / 1278) / 0.13
    summed = quad(lambda t: (1278 - (1278 - limit) * np.exp(-0.13 * t)) * np.exp(-total * t), 0, years)[0]
    means = [
        {"year": 2020, "mean_length_mm": summed * total / -np.expm1(-total * years), "first_capture_length_mm": limit}
    ]
    result = run(PROCESS, life_history="gag-grouper", mean_lengths=means, max_length_mm=max_length)
    assert result["summary"]["total_mortality"] == approx(total, rel=1e-5)


def test_trips_are_the_units_and_a_name_in_another_year_is_another_trip():
    samples = fish(600, 700, trip=1) + fish(400, trip="empty") + fish(800, trip="1", year=2021)
    samples += fish(900, trip=2, year=2021.0) + fish(500, trip="2", year=2021) + fish(1000, year=2018)
    result = run(PROCESS, **GAG, samples=samples, window_years=2)
    squares = (1300 - 2 * 700) ** 2 + (800 - 700) ** 2 + 0
    pooled = row(result, "mortality", year=2021)
    assert (pooled["mean_length_mm"], pooled["standard_error_mm"]) == approx(
        (700, (squares / (6 * (5 / 3) ** 2)) ** 0.5)
    )
    assert row(result, "sampling", year=2021) == {"year": 2021, "fish_kept": 5, "fish_dropped": 1, "sampling_units": 3}
    assert "2019" in warnings(result)["gap_in_years"]
    assert "2018 and 2020" in warnings(result)["no_intervals"]


def test_bins_equal_their_fish_written_out():
    counts = {550: 30, 650: 20, 850: 9, 950: 0}
    lengths = np.repeat(list(counts), list(counts.values()))
    binned = run(PROCESS, **GAG, samples=[fish(length, count=count)[0] for length, count in counts.items()])
    single = run(PROCESS, **GAG, samples=fish(*lengths.tolist()))
    assert row(binned, "mortality") == approx(row(single, "mortality"))
    assert row(binned, "mortality")["standard_error_mm"] == approx(lengths.std(ddof=1) / 59**0.5)
    assert sum(column(binned, "length_frequency", "fish_kept")) == 59


def test_intervals_hold_the_truth_in_about_95_years_of_100():
    random, samples = np.random.default_rng(1), []
    for year in range(200):
        for trip in range(6):
            years_fished = random.exponential(1 / 0.5, 20)
            samples += fish(*(1278 - 778 * np.exp(-0.13 * years_fished)).tolist(), year=year, trip=trip)
    rows = run(PROCESS, **GAG, samples=samples)["tables"]["mortality"]
    assert np.mean([r["total_mortality_low"] < 0.5 < r["total_mortality_high"] for r in rows]) == approx(0.95, abs=0.03)


def test_a_size_limit_holds_from_its_year_on():
    samples = [*fish(550, 750, year=2019), *fish(550, 750), *fish(550, 750, year=2021)]
    result = run(PROCESS, **GAG, samples=samples, size_limit_changes=[{"year": 2020, "first_capture_length_mm": 600}])
    assert column(result, "mortality", "mean_length_mm") == [650, 750, 750]
    assert "2020" in warnings(result)["size_limit_changed"]
    assert result["summary"]["first_capture_length_mm"] == 600


def test_total_lengths_give_the_same_mortality_and_stay_total_in_a_history():
    def estimate(length_type, convert):
        means = [{"year": 2020, "mean_length_mm": convert(320), "first_capture_length_mm": convert(260)}]
        rows = run(PROCESS, life_history="yellowtail-snapper", mean_lengths=means, length_type=length_type)
        history = rows["tables"]["mortality"]
        return run("cohort-assessment", life_history="yellowtail-snapper", history=history, monthly_recruits=1)

    assert estimate("total", lambda fork: (fork - 25.85) / 0.75)["summary"] == approx(
        estimate("fork", float)["summary"]
    )


@pytest.mark.parametrize(
    ("mean", "cause"), [(7000, "past Linf"), (1100, "no mortality at all"), (500, "not above the first-capture")]
)
def test_a_mean_that_no_mortality_gives_is_null(mean, cause):
    result = run(PROCESS, **GAG, mean_lengths=[{"year": 2020, "mean_length_mm": mean, "standard_error_mm": 200}])
    assert {value for name, value in row(result, "mortality").items() if "mortality" in name} == {None}
    assert result["summary"]["year"] is None
    assert cause in warnings(result)["mean_length_out_of_range"]


def test_odd_samples_are_named():
    said = warnings(run(PROCESS, **GAG, samples=fish(600, 7000) + fish(60, year=2021) + fish(900, 1000, year=2022)))
    assert "7000 mm" in said["lengths_past_linf"]
    assert "2021" in said["no_fish_kept"]
    assert "2022" in said["negative_fishing_mortality"]
    assert "2022" in said["open_interval"]
    assert {"few_fish", "no_trips"} < set(said)


@pytest.mark.parametrize("width", [1, 10, 20])
@pytest.mark.parametrize(("half", "most", "is_late"), [(300, 300.01, False), (330, 370, True), (420, 421, True)])
def test_lengths_that_peak_well_above_the_limit_are_doubted(width, half, most, is_late):
    samples = Fishery(half=half, most=most).expected(width, fish=1000)
    result = run(PROCESS, life_history=FISH, samples=samples, first_capture_length_mm=300)
    assert ("lengths_peak_above_limit" in warnings(result)) == is_late
    assert (result["summary"]["fishing_mortality"] < 0.7 * 1.5 * 0.25) == is_late


def test_neither_chance_nor_a_pile_of_old_fish_is_a_late_peak():
    random, fishery = np.random.default_rng(0), Fishery(half=300, most=300.01)
    for _ in range(20):
        samples = fish(*fishery.drawn(random, 60).tolist())
        result = run(PROCESS, life_history=FISH, samples=samples, first_capture_length_mm=300)
        assert "lengths_peak_above_limit" not in warnings(result)
    quick = FISH | {"k": 1}
    samples = Fishery(0.2, 300, 300.01, quick).expected(10)
    result = run(PROCESS, life_history=quick, samples=samples, first_capture_length_mm=300)
    assert "lengths_peak_above_limit" not in warnings(result)


def test_limits_that_no_year_takes_are_said_to_be_unused():
    def unused(own_limit, *changes):
        means = [{"year": 2020, "mean_length_mm": 700, "first_capture_length_mm": own_limit}]
        changed = [{"year": year, "first_capture_length_mm": 550} for year in changes]
        return pointers(run(PROCESS, **GAG, mean_lengths=means, size_limit_changes=changed), "input_unused")

    assert unused(None) == []
    assert unused(600) == unused(None, 2020) == ["/first_capture_length_mm"]
    assert unused(None, 2021) == ["/size_limit_changes/0"]


@pytest.mark.parametrize(("mean", "words"), [(700, "fishing mortality was 0.279"), (960, "no fishing at all")])
def test_the_answer_gives_the_finding_and_what_it_assumes(mean, words):
    answer = CATALOG[PROCESS].answer(run(PROCESS, **GAG, mean_lengths=[{"year": 2020, "mean_length_mm": mean}]))
    assert words in answer
    assert "steady recruitment" in answer


def test_another_species_over_a_preset_is_warned_and_a_dial_is_not():
    preset = "example-dockside-samples"
    other = run(PROCESS, preset=preset, life_history="gag-grouper")
    assert set(pointers(other, "preset_values_remain")) == {"/samples", "/first_capture_length_mm"}
    assert warnings(run(PROCESS, preset=preset, window_years=3, life_history={"k": 0.15})) == {}


@pytest.mark.parametrize(
    ("inputs", "pointer", "words"),
    [
        ({"first_capture_length_mm": 1300}, "/first_capture_length_mm", "Linf, 1278.0"),
        ({"first_capture_length_mm": 1270}, "/first_capture_length_mm", "oldest fish"),
        ({"first_capture_length_mm": None}, "/first_capture_length_mm", "Samples need"),
        ({"max_length_mm": 1278}, "/max_length_mm", "below"),
        ({"samples": fish(600, year=2020.5)}, "/samples/0/year", "whole year"),
        ({"samples": fish("600", "700")}, "/samples/0/length_mm", "number"),
        ({"samples": fish(float("nan"))}, "/samples/0/length_mm", "finite"),
        ({"samples": fish(600, trip=True)}, "/samples/0/trip", "text"),
        ({"samples": fish(600, tripp=1)}, "/samples/0/tripp", "Did you mean trip"),
        ({"preset": "gag-gulf"}, "/samples", "not both"),
        (
            {"samples": None, "mean_lengths": [{"year": 1, "mean_length_mm": 600}] * 2},
            "/mean_lengths/1/year",
            "repeated",
        ),
    ],
)
def test_refusals(inputs, pointer, words):
    said = refusal(PROCESS, **{**GAG, "samples": fish(600), **inputs})
    assert list(said) == [pointer]
    assert words in said[pointer]
