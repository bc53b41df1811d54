"""Say which inputs do nothing for the plans at hand."""

from collections.abc import Iterator, Mapping

from engines.core.phrases import figure
from engines.core.process import Run
from engines.plans.draws import is_random
from engines.plans.projection import Fishery
from engines.space.attributes import diagnose_rules
from schemas.core.pointers import Path, to_pointer
from schemas.plans.fishery import FisheryInputs
from schemas.plans.plan import Plan
from schemas.space.areas import layers_among
from schemas.space.movement import Movement

# Why some inputs do nothing, and their pointers.
Unused = Iterator[tuple[str, list[str]]]
Ranges = Mapping[str, tuple[float, float]]


def warn_of_unused(fishery: Fishery, ranges: Ranges, run: Run) -> None:
    """`ranges` are those of a search's levers."""
    inputs, plans = fishery.inputs, fishery.inputs.given_plans

    def is_pulled(lever: str) -> bool:
        return any(getattr(plan, lever) for plan in plans.values()) or ranges.get(lever, (0, 0))[1] > 0

    found = [
        *_of_doubt(inputs, is_search=bool(ranges)),
        *_of_money(inputs, is_pulled("reef_km2")),
        *_of_space(inputs, is_pulled("closed_share") or is_pulled("areas")),
        *_of_plans(fishery, plans, ranges),
        *_of_gear(fishery, ranges),
    ]
    for message, pointers in found:
        run.warn("input_unused", message, pointers)
    diagnose_rules(layers_among(inputs.networks), inputs.area_rules, run)


def _of_doubt(inputs: FisheryInputs, is_search: bool) -> Unused:
    for name, label in (
        ("steepness", "steepness"),
        ("fishing_mortality", "fishing mortality"),
        ("depletion", "depletion"),
    ):
        if inputs.states and getattr(inputs, name) and all(getattr(state, name) for state in inputs.states):
            yield f"Every state has its own {label}, so the one given for today is not used.", [f"/{name}"]
    if inputs.assessment_cv and not inputs.has_rule:
        yield "No plan has a control rule, so the assessment error plays no part.", ["/assessment_cv"]
    if inputs.recruitment_autocorrelation and not inputs.recruitment_sd:
        yield "Recruitment does not vary, so its autocorrelation plays no part.", ["/recruitment_autocorrelation"]
    if not is_random(inputs):
        pointers = ["/runs", "/seed", *(["/check_runs"] if is_search else [])]
        yield "Nothing varies from run to run, so one run is made and no seed is needed.", pointers


def _of_money(inputs: FisheryInputs, builds_reef: bool) -> Unused:
    if inputs.market and inputs.commercial_share == 0:
        yield "The commercial share is 0, so the market plays no part.", ["/market"]
    elif inputs.market and inputs.market.lag_months:
        yield "Plans move in whole years, so the market's lag plays no part.", ["/market/lag_months"]
    if inputs.angler_value_per_kg and inputs.commercial_share == 1:
        yield "The whole catch is commercial, so the value to anglers plays no part.", ["/angler_value_per_kg"]
    if not inputs.is_priced:
        yield "Nothing has a price, so the commercial share plays no part.", ["/commercial_share"]
    if not builds_reef and inputs.reef:
        yield "No plan builds reef, so what reef adds and costs plays no part.", ["/reef"]
    if not builds_reef and inputs.budget is not None:
        yield "The budget is for reef, and no plan builds any.", ["/budget"]


def _of_space(inputs: FisheryInputs, closes: bool) -> Unused:
    of_two_sites = ["/larval_retention", "/adult_mixing"]
    of_map = [f"/{name}" for name, field in Movement.model_fields.items() if getattr(inputs, name) != field.default]
    if inputs.map:
        yield "On a map, larvae and adults move by its own dispersal and home range.", of_two_sites
    elif of_map:
        yield "These say how fish move on a map, and no map is given.", of_map
    if not closes:
        message = "No plan closes any habitat, so the movement of larvae, adults and effort plays no part."
        yield message, [*(of_map if inputs.map else of_two_sites), "/displaced_effort"]


def _of_plans(fishery: Fishery, plans: Mapping[Path, Plan], ranges: Ranges) -> Unused:
    gear_mm = fishery.ages.gear_mm
    too_small = (
        f"The gear takes no fish under {figure(gear_mm)} mm, so a lower size limit acts as that length does. "
        "If it does take smaller fish, give the smallest fish hooked."
    )
    if "first_capture_length_mm" in ranges and ranges["first_capture_length_mm"][0] < gear_mm:
        yield too_small, ["/levers/first_capture_length_mm/low"]
    if fishery.inputs.first_capture_length_mm < gear_mm:
        yield too_small, ["/first_capture_length_mm"]
    for path, plan in plans.items():
        if plan.first_capture_length_mm is not None and plan.first_capture_length_mm < gear_mm:
            yield too_small, [to_pointer((*path, "first_capture_length_mm"))]
        if plan.phase_in_years and plan.effort == 1 and "effort" not in ranges:
            yield (
                "Only a change of effort is phased in, and this plan has none.",
                [to_pointer((*path, "phase_in_years"))],
            )


def _of_gear(fishery: Fishery, ranges: Ranges) -> Unused:
    inputs, gear_mm = fishery.inputs, fishery.ages.gear_mm
    plans = inputs.given_plans.values()
    limits = [inputs.first_capture_length_mm, *map(fishery.limit_mm, plans), *ranges.get("first_capture_length_mm", ())]
    if inputs.release_mortality and max(limits) <= gear_mm:
        yield "No size limit is above the smallest fish hooked, so no fish is released.", ["/release_mortality"]
    if not inputs.release_mortality and gear_mm < inputs.first_capture_length_mm <= min(limits):
        message = "The release mortality is 0, so it does not matter that the gear hooks fish under the size limit."
        yield message, ["/gear_length_mm"]
