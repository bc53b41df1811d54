"""Refuse a request that cannot start, or that is too large to run."""

from engines.core.phrases import figure
from engines.plans.draws import is_random
from engines.plans.stock import Ages, stocks_of
from schemas.core.errors import InvalidInputsError
from schemas.plans.fishery import FisheryInputs
from schemas.plans.inputs import ComparisonInputs, SearchInputs

# One plan's outcomes are held at once, and take about 100 bytes each on their way to the result.
MAX_OUTCOMES = 10_000_000
# A step is one age at one site, or one larval link, in one year of one run. This many take several minutes.
MAX_STEPS = 1e12
# About how many plans a search projects, and how many of them it checks on fresh draws.
SEARCHED_PLANS, CHECKED_PLANS = 1500, 40


def prepare_comparison(inputs: ComparisonInputs) -> ComparisonInputs:
    stocks_of(inputs, Ages(inputs))
    require_affordable(inputs)
    return inputs


def prepare_search(inputs: SearchInputs) -> SearchInputs:
    stocks_of(inputs, Ages(inputs))
    require_affordable(inputs)
    return inputs


def require_affordable(inputs: ComparisonInputs | SearchInputs, sites: int = 2, links: int = 4) -> None:
    """A map's size is known only once it is laid out, so its engine checks again."""
    if isinstance(inputs, SearchInputs):
        has_rule = inputs.plan.control_rule is not None
        projected = {"runs": (inputs.runs, SEARCHED_PLANS), "check_runs": (inputs.check_runs, CHECKED_PLANS)}
    else:
        has_rule = any(plan.control_rule for plan in inputs.plans.values())
        projected = {"runs": (inputs.runs, max(len(inputs.plans), 1))}
    for field, (runs, plans) in projected.items():
        _require_within_limits(inputs, field, runs if is_random(inputs, has_rule) else 1, plans, sites, links)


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
            f"({sites:,} sites x {ages} ages + {links:,} larval links) is {figure(steps)} steps, and the limit is "
            f"{figure(MAX_STEPS)}. Use fewer runs, states or years, or a coarser map."
        )
        raise InvalidInputsError.at([field], detail)
