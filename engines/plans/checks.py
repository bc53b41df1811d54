"""Refuse a request that cannot start, or that is too large to run."""

from typing import TypeVar

from engines.core.phrases import figure
from engines.core.process import Run
from engines.plans.draws import is_random
from engines.plans.stock import Ages, stocks_of
from engines.space.attributes import check_rules
from engines.space.closures import check_areas
from engines.space.sites import check_movement
from engines.space.unit_sources import read_units
from schemas.core.errors import InvalidInputsError
from schemas.plans.fishery import FisheryInputs
from schemas.plans.inputs import ComparisonInputs, SearchInputs
from schemas.space.areas import layers_among

# One plan's outcomes are held at once, and take about 100 bytes each on their way to the result.
MAX_OUTCOMES = 10_000_000
# A step is one age at one site, or one larval link, in one year of one run. This many take several minutes.
MAX_STEPS = 1e12
MAX_UNIT_ROWS = 500_000
# About how many plans a search projects for each lever, and how many in all it checks on fresh draws.
PLANS_PER_LEVER, CHECKED_PLANS = 200, 20
# The best mix, and each lever that a map allows alone.
MAPPED_SEARCH_PLANS = 4

AnyInputs = TypeVar("AnyInputs", ComparisonInputs, SearchInputs)


def prepare(inputs: AnyInputs) -> AnyInputs:
    stocks_of(inputs, Ages(inputs))
    if isinstance(inputs, SearchInputs):
        projected = {"runs": PLANS_PER_LEVER * len(inputs.ranges), "check_runs": CHECKED_PLANS}
        reported = MAPPED_SEARCH_PLANS
    else:
        reported = max(len(inputs.plans), 1)
        projected = {"runs": reported}
    sites, links = _size_of_waters(inputs, reported + 1)
    for field, plans in projected.items():
        runs = getattr(inputs, field) if is_random(inputs) else 1
        _require_within_limits(inputs, field, runs, plans, sites, links)
    return inputs


def _size_of_waters(inputs: FisheryInputs, plans: int) -> tuple[int, int]:
    """The most sites and links that any plan is projected on."""
    if inputs.map is None:
        return 2, 4
    units = read_units(inputs.map, Run())
    links = check_movement(units, inputs, ())
    for path, areas in inputs.networks.items():
        check_areas(units, areas, path)
    check_rules(layers_among(inputs.networks), inputs.area_rules)
    if plans * len(units) > MAX_UNIT_ROWS:
        detail = (
            f"This run is too large: {plans} plans on {len(units):,} units would make more than the limit of "
            f"{MAX_UNIT_ROWS:,} rows. Compare fewer plans at a time, or use larger units."
        )
        raise InvalidInputsError.at(["map"], detail)
    return (len(units), links) if inputs.networks else (1, 1)


def _require_within_limits(inputs: FisheryInputs, field: str, runs: int, plans: int, sites: int, links: int) -> None:
    states, years, ages = len(inputs.state_names), inputs.horizon_years, int(inputs.life_history.max_age) + 1
    if (outcomes := runs * states * years) > MAX_OUTCOMES:
        detail = (
            f"This run is too large: runs x states x years is {runs:,} x {states} x {years:,}, or {outcomes:,}, and "
            f"the limit is {MAX_OUTCOMES:,}. Use fewer of any of them."
        )
        raise InvalidInputsError.at([field], detail)
    if (steps := plans * outcomes * (sites * ages + links)) > MAX_STEPS:
        detail = (
            f"This run is too large: {plans:,} plans x {runs:,} runs x {states} states x {years:,} years x "
            f"({sites:,} sites x {ages} ages + {links:,} links) is {figure(steps)} steps, and the limit is "
            f"{figure(MAX_STEPS)}. Use fewer runs, states or years, or a coarser map."
        )
        raise InvalidInputsError.at([field], detail)
