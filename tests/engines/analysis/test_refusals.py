import subprocess
import sys

import pytest

from engines.catalog import CATALOG
from engines.core.inputs import resolve
from tests.engines.analysis.toys import choice, uniform
from tests.running import refusal

AREA = "/summary/reef_area_km2"
STUDY = {
    "process": "restoration-appraisal",
    "inputs": {"preset": "black-sea-bass"},
    "vary": {"/discount_rate": uniform(0.01, 0.07)},
    "targets": [AREA],
}


def said(kind="uncertainty", **changes):
    ((pointer, detail),) = refusal(kind, **{**STUDY, **changes}).items()
    return f"{pointer}: {detail}"


@pytest.mark.parametrize(
    ("pointer", "distribution", "expected"),
    [
        (
            "/discount",
            uniform(0, 1),
            "/vary/~1discount: There is no 'discount' in the inputs. Did you mean discount_rate?",
        ),
        ("discount_rate", uniform(0, 1), "starts with '/'"),
        ("/other_species/stone_crabs/price_per_fish", uniform(0, 1), "Did you mean stone_crab?"),
        ("/stock/assessment/max_fertility/12", uniform(0, 1), "is a list of 12"),
        ("/stock/assessment/max_fertility", uniform(0, 1), "as in /stock/assessment/max_fertility/0"),
        ("/stock/survival/0", uniform(0, 1), "/stock/survival is not given"),
        ("/catch_baseline", uniform(0, 1), "needs the distribution choice"),
        (
            "/catch_baseline",
            choice("cohort", "observd"),
            "/values/1: The input cannot be 'observd'. Did you mean observed?",
        ),
        ("/horizon_years", choice(10, 2.5), "of type integer"),
        ("/horizon_years", uniform(10.2, 11.5), "fewer than two whole numbers"),
        ("/discount_rate", uniform(1, 7), "0.03 means 3%"),
        ("/discount_rate", uniform(0.5, 0.1), "/high: This must be above low"),
        ("/discount_rate", {"distribution": "unifrom"}, "/distribution: Name a distribution. Did you mean uniform?"),
        ("/discount_rate", {"distribution": "uniform", "low": 0}, "/high: This is required."),
        ("/discount_rate", [0.1, 0.2], "Give a distribution, such as"),
        ("/discount_rate", choice(0.1, [2]), "/values/1: Give a number"),
        ("/discount_rate", choice(0.1, 0.2, weights=[1]), "each of the 2 values"),
        ("/build_years", {"distribution": "plus_or_minus", "fraction": 0.5}, "is 0 or not given"),
        ("/area_km2", {"distribution": "normal", "sd": 5}, "/mean: This is required"),
    ],
)
def test_a_fault_in_vary_is_named(pointer, distribution, expected):
    assert expected in said(vary={pointer: distribution})


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ("/summary/reef_area", "Did you mean reef_area_km2"),
        ("reef_area_km2", "Did you mean /summary/reef_area_km2"),
        ("/tables/years", "/tables/NAME/ROW/COLUMN"),
        ("/tables/years/0/cacth", "Did you mean catch?"),
        ("/tables/years/strategy=inactoin/catch", "Did you mean inaction?"),
        ("/tables/years/year=last/catch", "of type integer"),
        ("/tables/years/*/catch", "only for a calibration"),
    ],
)
def test_a_fault_in_a_target_is_named(target, expected):
    assert said(targets=[AREA, target]).startswith("/targets/1: ")
    assert expected in said(targets=[AREA, target])


@pytest.mark.parametrize(
    ("kind", "changes", "expected"),
    [
        ("uncertainty", {"process": "restoration"}, "/process: There is no such process. Did you mean restoration-"),
        ("uncertainty", {"inputs": {"preset": "black-sea-bass", "discount_rate": 3}}, "/inputs/discount_rate: "),
        ("uncertainty", {"inputs": {"preset": "bass"}}, "/inputs/preset: "),
        ("uncertainty", {"targets": [AREA, AREA]}, "listed twice"),
        ("uncertainty", {"thresholds": {"/summary/reef_area": 1}}, "not one of the targets"),
        ("uncertainty", {"draws": 2_000_000}, "/draws: This study needs 2,000,000 evaluations"),
        ("sensitivity", {"draws": 400_000}, "/draws: This study needs 1,200,000 evaluations"),
        ("sweep", {"steps": 300_000}, "/steps: This sweep needs 300,000 evaluations"),
        ("calibration", {"max_evaluations_per_start": 10**6}, "4,000,128 evaluations"),
        ("uncertainty", {"process": "sweep", "inputs": STUDY}, "1,000 whole studies, 11,000 evaluations in all"),
        ("sweep", {"process": "sweep", "inputs": {}}, "/process: A study of a study is refused"),
        ("sensitivity", {"targets": ["/summary/best_strategy"]}, "not a number"),
        ("sweep", {"vary": {"/discount_rate": {"distribution": "normal", "sd": 0.01}}}, "give both low and high"),
        ("calibration", {"goal": "match"}, "Give the value to bring this target to"),
        ("calibration", {"targets": [AREA, "/summary/fishing_cut"]}, "Give one target to minimise"),
    ],
)
def test_a_study_that_cannot_run_is_refused_before_it_starts(kind, changes, expected):
    assert expected in said(kind, **changes)


def test_a_stored_study_holds_its_process_s_inputs_in_full():
    inputs = resolve(CATALOG["uncertainty"], STUDY).inputs
    assert "preset" not in inputs
    assert (inputs["cost_per_km2"], inputs["build_years"]) == (10_237_594, 0)


def test_checking_a_study_imports_no_scipy():
    script = "import sys, engines.analysis.preparation; print('scipy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
