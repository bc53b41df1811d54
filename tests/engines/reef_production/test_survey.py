import numpy as np
import pytest
from pytest import approx

from engines.reef_production.charts import evidence_chart
from engines.reef_production.report import survey_answer
from tests.running import column, pointers, refusal, row, run, warnings


def net(study, on, off, species="fish", period="June", area=10):
    catch = {"study": study, "species": species, "period": period, "on_reef": on, "off_reef": off}
    return {**catch, "gear": "net" if area else "trap", "sampled_area_m2": area}


def trap(*catch, **fields):
    return net(*catch, **fields, area=None)


def survey(*catches, **inputs):
    return run("reef-survey", catches=list(catches), **inputs)


@pytest.mark.parametrize(
    ("studies", "demersal", "enhancement"),
    [
        ([(2, 1)], True, "none"),
        ([(2.1, 1)], True, "growth"),
        ([(1, 0)], True, "recruitment"),
        ([(1, 0)], False, "growth"),
        ([(1.5, 1), (0, 0)], True, "none"),
        ([(1.1, 1), (1.1, 1)], True, "growth"),
        ([(9, 0), (1, 1)], True, "none"),
        ([(9, 0), (2, 1)], True, "growth"),
        ([(9, 0), (1, 0), (0, 5)], True, "recruitment"),
        ([(9, 0), (2, 1), (0, 5)], True, "growth"),
        ([(0, 0)], True, "none"),
    ],
)
def test_the_verdict_follows_most_studies(studies, demersal, enhancement):
    catches = [net(number, on, off) for number, (on, off) in enumerate(studies)]
    assert row(survey(*catches, species={"fish": {"demersal": demersal}}), "species")["enhancement"] == enhancement


@pytest.mark.parametrize(("diet", "exclusivity"), [(0.75, 0.75), (0, 0.1), (None, 0.1)])
def test_exclusivity_comes_from_diet_and_is_at_least_a_tenth(diet, exclusivity):
    result = survey(net("a", 5, 1), species={"fish": {"reef_diet_share": diet}})
    assert row(result, "species")["reef_exclusivity"] == exclusivity
    assert ("diet_unknown" in warnings(result)) == (diet is None)


def test_density_is_on_minus_off_at_each_studys_peak_averaged():
    result = survey(net("a", 8, 0), net("a", 10, 4, period="July"), net("b", 3, 1, area=2), trap("c", 99, 0))
    assert column(result, "peaks", "period") == ["July", "June"]
    assert row(result, "species")["density_per_10m2"] == approx((6 + 10) / 2)


def test_of_two_equal_peaks_the_one_that_credits_the_reef_least_is_taken():
    assert survey(net("a", 9, 1), net("a", 9, 3, period="July"))["summary"]["density_per_10m2"] == approx(6)


def test_a_conversion_leaves_out_studies_and_species_that_one_gear_missed():
    pigfish = net("a", 10, None, "pigfish"), net("c", 0, None, "pigfish"), trap("b", 4, 1, "pigfish")
    spot = net("a", 7, None, "spot"), trap("b", 0, 0, "spot"), trap("b", 3, 0, "spot", period="May")
    conversion = row(survey(*pigfish, *spot), "conversions")
    assert (conversion["density_per_catch"], conversion["through_species"]) == (approx(10 / 4), "pigfish")


def test_traps_convert_through_species_that_both_gears_caught():
    nets = net("a", 6, None, "snapper", area=20), net("a", 9, None, "pigfish")
    catches = *nets, trap("b", 1, 0, "snapper"), trap("b", 2, 1, "pigfish"), trap("b", 5, 1, "gag")
    result = survey(*catches)
    assert row(result, "conversions")["density_per_catch"] == approx((3 + 9) / (1 + 2))
    assert row(result, "species", species="gag")["density_per_10m2"] == approx(16)
    assert row(survey(*catches, conversion_species=["snapper"]), "conversions")["density_per_catch"] == approx(3)


def test_traps_are_matched_to_nets_in_the_periods_that_both_sampled():
    nets = net("a", 10, 2, "pigfish"), net("a", 90, 2, "pigfish", period="May")
    winter = [trap("b", 0, 0, "pigfish", period=month) for month in ("December", "January")]
    result = survey(*nets, trap("b", 4, 1, "pigfish"), *winter, trap("b", 2, 0, "gag"))
    assert row(result, "species", species="gag")["density_per_10m2"] == approx(2 * 10 / 4)
    assert "gag" in warnings(result)["converted_from_traps"]
    assert "periods_unmatched" not in warnings(result)


def test_with_no_period_in_common_the_peaks_are_compared_and_it_is_said():
    trapped = trap("b", 4, 1, "pigfish", period="summer"), trap("b", 0, 0, "pigfish", period="winter")
    result = survey(net("a", 10, 2, "pigfish"), *trapped, trap("b", 2, 0, "gag", period="summer"))
    assert row(result, "conversions")["density_per_catch"] == approx(10 / 4)
    assert "trap" in warnings(result)["periods_unmatched"]


@pytest.mark.parametrize(("small", "large", "kind"), [((10, 1), (100, 120), "growth"), ((1, 10), (300, 100), "none")])
def test_a_study_compares_densities_where_its_areas_are_known(small, large, kind):
    result = survey(net("a", *small, area=1), {**net("a", *large, area=100), "gear": "seine"}, trap("a", 1, 50))
    ratio = (small[0] + large[0] / 100) / (small[1] + large[1] / 100)
    assert (row(result, "studies")["ratio"], row(result, "species")["enhancement"]) == (approx(ratio), kind)
    assert (evidence_chart(result)["layer"][0]["data"]["values"][0]["share"] > 0.5) == (kind == "growth")


@pytest.mark.parametrize(("pairs", "chance"), [(1, 1 / 2), (3, 1 / 8), (4, 1 / 16), (16, 3.167e-5)])
def test_it_takes_four_pairs_to_rule_out_noise(pairs, chance):
    # Sixteen like pairs are four standard errors from none.
    result = survey(*(net("a", 9, 1, period=month) for month in range(pairs)))
    assert row(result, "species")["chance_of_noise"] == approx(chance, rel=1e-3)
    assert ("could_be_noise" in warnings(result)) == ("Noise alone" in survey_answer(result)) == (pairs < 4)
    assert "lone_study" in warnings(result)


def made_up_survey(studies, periods, effect):
    """500 species in patchy schools, whose mean catch is `effect` times as large on the reef."""
    random = np.random.default_rng(0)
    means = random.lognormal(1, 1, (500, studies, periods, 1)) * [effect, 1]
    catches = random.poisson(random.gamma(2, means / 2)).astype(float)
    rows = [net(s, *catches[fish, s, p].tolist(), str(fish), p) for fish, s, p in np.ndindex(catches.shape[:3])]
    summary = survey(*rows)["summary"]
    return summary["enhanced_count"] / 500, (summary["enhanced_count"] - summary["could_be_noise_count"]) / 500


@pytest.mark.parametrize(("studies", "periods"), [(1, 4), (3, 2), (5, 4)])
def test_with_no_effect_at_most_one_species_in_ten_is_credited_unwarned(studies, periods):
    credited, unwarned = made_up_survey(studies, periods, effect=1)
    assert unwarned <= 0.1 < credited


def test_a_threefold_effect_is_seldom_put_down_to_noise():
    assert made_up_survey(3, 4, effect=3)[1] >= 0.8


def test_what_the_catches_cannot_tell_is_asked_for():
    result = survey(net("a", 5, 0), net("a", 5, None, "unpaired"), conversion_species=["fish"])
    assert pointers(result, "demersal_unknown") == ["/species/fish/demersal"]
    assert pointers(result, "growth_unknown") == ["/species/fish/life_history"]
    assert pointers(result, "input_unused") == ["/conversion_species"]
    assert "unpaired" in warnings(result)["no_paired_catches"]


def test_own_catches_over_the_preset_are_warned_of_its_species():
    assert pointers(survey(net("a", 5, 1, "pigfish"), preset="example-survey"), "preset_values_remain") == ["/species"]


def test_traps_alone_give_a_verdict_but_no_density():
    result = survey(trap("a", 5, 1))
    assert (result["summary"]["enhanced_count"], result["summary"]["species"]) == (1, {})
    assert "fish" in warnings(result)["no_density"]


def test_a_loss_at_the_peak_is_not_credited():
    result = survey(net("a", 2, 1), net("b", 2, 1), net("c", 1, 9))
    assert row(result, "species")["density_per_10m2"] == approx(-2)
    assert result["summary"]["species"] == {}
    assert "no_gain_at_peak" in warnings(result)


def test_names_spelt_two_ways_are_flagged():
    result = survey(net("a", 5, 1, "Gag grouper"), net("b", 5, 1, "gag_grouper"), species={"gag": {}})
    assert {"similar_names", "species_not_caught"} <= set(warnings(result))


def test_each_step_feeds_the_next_unchanged():
    species = run("reef-survey", preset="example-survey")["summary"]["species"]
    produced = run("reef-production", species=species)
    assert row(produced, "species", species="gobies")["production_kg_per_10m2_year"] == approx((48 + 35) / 2 * 0.005)
    yearly = produced["summary"]["production_kg_per_10m2_year"]
    scaled = run("habitat-equivalency", preset="example-fish-kill", build_year=2025, production_kg_per_10m2_year=yearly)
    assert scaled["summary"]["credit_kg_per_10m2"] == approx(produced["summary"]["lifetime_production_kg_per_10m2"])


def test_densities_alone_can_be_laid_over_a_preset_that_knows_their_growth():
    species = survey(net("a", 2.08, 0, "sheepshead"), species={"sheepshead": {"demersal": True}})["summary"]["species"]
    ours, theirs = (run("reef-production", preset="southeast-us", species=given) for given in (species, {}))
    doubled, usual = (row(r, "species", species="sheepshead")["production_kg_per_10m2_year"] for r in (ours, theirs))
    assert doubled == approx(2 * usual)


def test_refusals():
    mixed = [net("a", 1, 0), {**trap("a", 1, 0), "gear": "net"}]
    assert "all or none" in refusal("reef-survey", catches=mixed)["/catches/1/sampled_area_m2"]
    assert "off the reef" in refusal("reef-survey", catches=[net("a", 1, None)])["/catches/0/off_reef"]
    faults = refusal("reef-survey", preset="example-survey", conversion_species=["pigfsh"])
    assert "mean pigfish" in faults["/conversion_species/0"]
