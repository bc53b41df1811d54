"""The results in a few sentences that a council member can read."""

from engines.core.phrases import figure, listing, money, percent
from engines.core.process import Json
from engines.plans.wording import named, years
from schemas.plans.plan import BASELINE, BEST, NEAREST


def plan_row(result: Json, name: str) -> Json:
    return next(row for row in result["tables"]["plans"] if row["plan"] == name)


def leader(result: Json) -> Json:
    """The row of the best plan, or else of the nearest."""
    summary = result["summary"]
    if "best_plan" in summary:
        return plan_row(result, summary["best_plan"] or summary["nearest_plan"])
    return plan_row(result, BEST if summary["plan"] else NEAREST)


def amount(value: float, result: Json) -> str:
    return money(value, result) if result["summary"]["is_priced"] else f"{figure(value)} kg of discounted catch"


def against_today(gain: float, result: Json) -> str:
    return f"{amount(abs(gain), result)} {'more' if gain >= 0 else 'less'} than today's rules"


def _in_words(row: Json) -> str:
    return row["description"][0].lower() + row["description"][1:]


def _worth(row: Json, result: Json) -> str:
    span = years(result["summary"]["horizon_years"])
    if row["npv_gain"] == 0:
        return f"Over {span} that is worth {amount(row['npv'], result)}."
    return f"Over {span} that is worth {against_today(row['npv_gain'], result)}."


def _rebuilding(row: Json, summary: Json) -> str:
    target, deadline = percent(summary["target_depletion"]), summary["rebuild_years"]
    today = f"The spawning stock is at {percent(summary['depletion'])} of its unfished size"
    if row["rebuild_probability"] == 1 and summary["runs"] == 1:
        chance = f"{today}, and is at or above the target of {target} in year {deadline}"
    else:
        chance = (
            f"{today}, and has a {percent(row['rebuild_probability'])} chance of being at the target of {target} "
            f"in year {deadline}"
        )
    if summary["depletion"] >= summary["target_depletion"] or summary["min_probability"] == 0:
        return f"{chance}."
    fastest = f" (year {summary['fastest_rebuild_years']} with no fishing)" if summary["fastest_rebuild_years"] else ""
    return f"{chance}. It counts as rebuilt in year {row['years_to_rebuild']}{fastest}."


def _worst_year(row: Json) -> str:
    if row["lowest_catch_share"] >= 0.995:
        return "No year's expected catch is under today's."
    return f"The worst year is year {row['worst_year']}, with {percent(row['lowest_catch_share'])} of today's catch."


def _measures(row: Json, result: Json) -> str:
    return f"{_worth(row, result)} {_rebuilding(row, result['summary'])} {_worst_year(row)}"


def _goal(summary: Json) -> str:
    target, deadline = percent(summary["target_depletion"]), summary["rebuild_years"]
    return f"the whole goal for rebuilding the stock to {target} of its unfished size by year {deadline}"


def _with_no_fishing(summary: Json) -> str:
    fastest = summary["fastest_rebuild_years"]
    if fastest is None:
        return f"Even with no fishing, the stock is not rebuilt by year {summary['horizon_years']}."
    return f"With no fishing, the stock would be rebuilt in year {fastest}."


def comparison_answer(result: Json) -> str:
    summary, row = result["summary"], leader(result)
    plan = f"to {_in_words(row)}" if row["plan"] == BASELINE else f"{named(row['plan'])}: {_in_words(row)}"
    if row["acceptable"]:
        return f"The best plan that meets the goal is {plan}. {_measures(row, result)}"
    return f"No plan meets {_goal(summary)}. The nearest is {plan}. {row['misses']} {_with_no_fishing(summary)}"


def search_answer(result: Json) -> str:
    summary, row = result["summary"], leader(result)
    if not row["acceptable"]:
        return (
            f"No mix of these levers meets {_goal(summary)}. The nearest is to {_in_words(row)}. "
            f"{row['misses']} {_with_no_fishing(summary)}"
        )
    answer = f"The best plan that meets the goal is to {_in_words(row)}. {_measures(row, result)}"
    binding = [limit["limit"] for limit in result["tables"]["limits"] if limit["binds"]]
    return f"{answer} Easing {listing(binding)} could make it worth more." if binding else answer
