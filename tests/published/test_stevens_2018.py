"""Figures printed in Stevens 2018 (Tables 2.5, 3.5 to 3.7, 4.2, 5.2 and 5.3). Series run from 1995 to 2016."""

import pytest
from pytest import approx

from engines.catalog import CATALOG
from tests.running import column, row, run

TOTAL_MORTALITY = {
    "yellowtail-snapper": (
        0.404, 0.429, 0.454, 0.439, 0.422, 0.415, 0.411, 0.401, 0.394, 0.369, 0.345,
        0.342, 0.340, 0.355, 0.354, 0.349, 0.351, 0.368, 0.376, 0.392, 0.401, 0.406,
    ),
    "gag-gulf": (
        0.266, 0.298, 0.338, 0.347, 0.326, 0.531, 0.590, 0.669, 0.512, 0.436, 0.423,
        0.387, 0.374, 0.385, 0.384, 0.405, 0.457, 0.295, 0.327, 0.342, 0.335, 0.334,
    ),
    "gag-south-atlantic": (
        0.170, 0.167, 0.159, 0.159, 0.237, 0.261, 0.264, 0.265, 0.253, 0.245, 0.235,
        0.227, 0.225, 0.222, 0.209, 0.211, 0.234, 0.258, 0.243, 0.294, 0.297, 0.300,
    ),
}  # fmt: skip
SPR = {
    "yellowtail-snapper": (
        0.250, 0.248, 0.241, 0.236, 0.234, 0.236, 0.238, 0.241, 0.244, 0.251, 0.260,
        0.271, 0.279, 0.285, 0.288, 0.290, 0.293, 0.292, 0.289, 0.283, 0.276, 0.269,
    ),
    "gag-gulf": (
        0.209, 0.205, 0.195, 0.182, 0.172, 0.150, 0.116, 0.087, 0.072, 0.070, 0.073,
        0.078, 0.084, 0.089, 0.094, 0.096, 0.094, 0.098, 0.107, 0.113, 0.118, 0.122,
    ),
    "gag-south-atlantic": (
        0.447, 0.448, 0.451, 0.456, 0.443, 0.410, 0.375, 0.344, 0.320, 0.303, 0.292,
        0.285, 0.281, 0.279, 0.280, 0.293, 0.305, 0.313, 0.326, 0.331, 0.330, 0.322,
    ),
}  # fmt: skip


def with_limits(process, preset, table, limit_in):
    rows = CATALOG[process].presets[preset].inputs[table]
    changed = [{**r, "first_capture_length_mm": limit_in(r["year"]) or r["first_capture_length_mm"]} for r in rows]
    return run(process, preset=preset, **{table: changed})


@pytest.mark.parametrize("stock", TOTAL_MORTALITY)
def test_total_mortality(stock):
    # Gulf gag's estimates for 2001 to 2011 were made with these lengths, not the 609.6 mm printed beside them.
    used = {2001: 640} | dict.fromkeys(range(2002, 2012), 675) if stock == "gag-gulf" else {}
    result = with_limits("mean-length-mortality", stock, "mean_lengths", used.get)
    assert column(result, "mortality", "total_mortality") == approx(TOTAL_MORTALITY[stock], abs=0.001)


def test_yellowtail_snapper_status():
    result = run("cohort-assessment", preset="yellowtail-snapper")
    assert column(result, "status", "spr") == approx(SPR["yellowtail-snapper"], abs=0.003)
    assert (result["summary"]["f_over_fmsy"], result["summary"]["b_over_bmsy"]) == approx((2.11, 0.66), abs=0.01)


@pytest.mark.parametrize(("stock", "years"), [("gag-gulf", 22), ("gag-south-atlantic", 15)])
def test_gag_spr_matches_if_the_size_limit_never_changes(stock, years):
    result = with_limits("cohort-assessment", stock, "history", lambda year: 508)
    assert column(result, "status", "spr")[:years] == approx(SPR[stock][:years], abs=0.007)


@pytest.mark.parametrize(
    ("stock", "best_rate", "best_age", "best_age_today", "sprs"),
    [
        ("yellowtail-snapper", 0.12, 3, 4.5, [0.220, 0.253, 0.369, 0.475]),
        ("gag-gulf", 0.108, 7, 8.75, [0.132, 0.164, 0.392, 0.482]),
    ],
)
def test_the_best_policies_to_a_month_of_age(stock, best_rate, best_age, best_age_today, sprs):
    """The price intercepts, and gag's commercial share, were solved from the same table's revenues and costs."""
    result = run("management-surface", preset=stock)
    best, today = result["summary"]["max_net_revenue"], result["summary"]["max_revenue"]
    assert best["fishing_mortality"] == approx(best_rate)
    assert (best["first_capture_age"], today["first_capture_age"]) == approx((best_age, best_age_today), abs=0.09)
    assert column(result, "policies", "spr") == approx(sprs, abs=0.007)


def test_yellowtail_snapper_costs():
    result = run("management-surface", preset="yellowtail-snapper")
    assert column(result, "policies", "cost") == approx([4.89e6, 4.14e6, 4.14e6, 1.88e6], rel=0.01)


def test_gag_costs_as_regression_values():
    """They are no match: the preset's commercial share was solved from them."""
    result = run("management-surface", preset="gag-gulf")
    assert column(result, "policies", "cost") == approx([5.59e6, 5.31e6, 5.31e6, 2.51e6], rel=0.01)


@pytest.mark.parametrize("stock", ["yellowtail-snapper", "gag-gulf"])
def test_less_effort_and_a_higher_limit_would_have_earned_most(stock):
    assert run("management-simulation", preset=stock)["summary"]["best_policy"] == "max_net_revenue"


def test_the_choice_among_mutton_snapper_studies():
    printed = [
        ("Mason & Manooch 1985", "tropical", "whole_otoliths", "back_calculated", 1, 14, 142, 764, 878),
        ("Palazon & Gonzalez 1986", "temperate", "other", None, 1, 8, None, None, 274),
        ("Burton 2002", "tropical", "sectioned_otoliths", "back_calculated", 1, 29, 170, 817, 1395),
        ("SEDAR 2008", "tropical", "sectioned_otoliths", "nonlinear", 0, 40, 84, 896, 7172),
        ("O'Hop et al. 2015", "tropical", "sectioned_otoliths", "nonlinear", 0, 40, 84, 906, 13052),
    ]
    names = ["study", "region", "ageing_method", "growth_fit", "min_age", "max_age", "min_length", "max_length"]
    # The table gives no curves, and the ranking does not look at them.
    curve = {"length_unit": "mm", "linf": 800, "k": 0.2, "t0": 0}
    studies = [dict(zip([*names, "sample_size"], values, strict=True)) | curve for values in printed]
    result = run("life-history-review", studies=studies, region="tropical")
    lost_on = [row(result, "rankings", study=values[0])["lost_on"] for values in printed]
    assert lost_on == ["method", "region", "method", "sample_size", None]
