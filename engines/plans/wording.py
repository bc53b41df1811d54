"""A plan, and what it misses, in words that need no training."""

from collections.abc import Iterable

from engines.core.phrases import figure, listing, percent
from schemas.core.labels import spoken
from schemas.plans.plan import ALONE, BASELINE, BEST, NEAREST, Plan

_NAMES = {BASELINE: "today's rules", BEST: "the best mix", NEAREST: "the nearest mix", **{n: n for n in ALONE.values()}}


def named(name: str) -> str:
    """A plan's name as it reads in a sentence."""
    return _NAMES.get(name) or f"\u201c{spoken(name)}\u201d"


def years(count: int) -> str:
    return "1 year" if count == 1 else f"{count} years"


def state_named(name: str) -> str:
    return f"state {name}" if name.isdecimal() else f"the {name} state"


def state_label(name: str) -> str:
    return f"State {name}" if name.isdecimal() else name[0].upper() + name[1:]


def chart_labels(names: Iterable[str]) -> dict[str, str]:
    """Readable names, unless two plans would then share one."""
    words = {name: _NAMES[name].removeprefix("the ") if name in _NAMES else spoken(name) for name in names}
    labels = {name: text[0].upper() + text[1:] for name, text in words.items()}
    return labels if len(set(labels.values())) == len(labels) else {name: name for name in labels}


def _effort_words(plan: Plan) -> str:
    if plan.effort == 0:
        change = "stop fishing"
    else:
        change = f"{'cut' if plan.effort < 1 else 'raise'} fishing effort by {percent(abs(plan.effort - 1))}"
    return f"{change} over {plan.phase_in_years} years" if plan.phase_in_years > 1 else change


def describe(plan: Plan, today_mm: float, closed_share: float) -> str:
    """Such as "Cut fishing effort by 55% and build 4 km2 of reef"."""
    steps = []
    if plan.effort != 1:
        steps.append(_effort_words(plan))
    if (limit := plan.first_capture_length_mm) is not None and limit != today_mm:
        steps.append(f"{'raise' if limit > today_mm else 'lower'} the size limit to {figure(limit)} mm")
    if closed_share:
        steps.append(f"close {percent(closed_share)} of the habitat")
    if plan.reef_km2:
        steps.append(f"build {figure(plan.reef_km2)} km\u00b2 of reef")
    if rule := plan.control_rule:
        steps.append(
            f"fish less whenever the stock is under {percent(rule.trigger)} of its unfished size "
            f"(not at all under {percent(rule.cutoff)})"
        )
    words = listing(steps) or "keep today's rules"
    return words[0].upper() + words[1:]
