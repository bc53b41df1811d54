"""Where each stock result leads: from lengths to status, and from status to a size limit or a plan."""

from engines.core.process import NextStep


def same(*names: str) -> dict[str, str]:
    """Inputs that the next process takes under the same names."""
    return {f"/{name}": f"/{name}" for name in names}


def from_summary(*names: str) -> dict[str, str]:
    return {f"/{name}": f"/summary/{name}" for name in names}


SPECIES = same("life_history", "length_type")
_TODAY = from_summary("fishing_mortality", "first_capture_length_mm")

# A middling steepness, which the form shows for the user to change.
_PLAN_START = {"/steepness": 0.75, "/levers": {"effort": {"low": 0, "high": 1.5}, "first_capture_length_mm": {}}}


def to_plan(from_result: dict[str, str], from_inputs: dict[str, str] = SPECIES) -> NextStep:
    """It takes no preset, whose figures would be another stock's, so the form asks for what is not carried."""
    return NextStep("plan-search", "Find a rebuilding plan", from_result, from_inputs, _PLAN_START)


FROM_MORTALITY = (
    NextStep(
        "cohort-assessment",
        "Find the stock's status",
        from_result={"/history": "/tables/mortality"},
        from_inputs=SPECIES | same("max_length_mm"),
    ),
    NextStep("size-limit", "Find the size limit", from_result=_TODAY, from_inputs=SPECIES),
    to_plan(_TODAY),
)
FROM_LENGTH_SPR = (
    NextStep(
        "size-limit",
        "Find the size limit",
        from_result={
            "/fishing_mortality": "/summary/fishing_mortality",
            "/gear/selectivity_50_mm": "/summary/selectivity_50_mm",
            "/gear/selectivity_95_mm": "/summary/selectivity_95_mm",
        },
        from_inputs={
            **SPECIES,
            **same("spr_floor"),
            "/gear/length_cv": "/length_cv",
            "/gear/maturity_spread": "/maturity_spread",
        },
    ),
    to_plan(from_summary("fishing_mortality") | {"/first_capture_length_mm": "/summary/selectivity_50_mm"}),
    NextStep(
        "cohort-assessment",
        "Follow the stock through these years",
        from_result={"/history": "/tables/history"},
        from_inputs=SPECIES | same("spr_floor"),
    ),
)
FROM_ASSESSMENT = (
    NextStep("size-limit", "Find the size limit", from_result=_TODAY, from_inputs=SPECIES | same("spr_floor")),
    to_plan(_TODAY | from_summary("catch_kg")),
    NextStep(
        "management-surface",
        "Find the rules that earn most",
        from_result={
            "/monthly_recruits": "/summary/known_monthly_recruits",
            "/current_fishing_mortality": "/summary/fishing_mortality",
            "/current_first_capture_length_mm": "/summary/first_capture_length_mm",
        },
        from_inputs=SPECIES | same("spr_floor"),
        values={"/policies": {}},
        preset="yellowtail-snapper",
    ),
)
FROM_SIZE_LIMIT = (
    to_plan(
        from_summary("fishing_mortality") | {"/first_capture_length_mm": "/summary/current_first_capture_length_mm"}
    ),
)
FROM_REVIEW = (
    NextStep(
        "length-spr", "Use it on your lengths", from_result=from_summary("life_history"), preset="example-gradual-gear"
    ),
)
