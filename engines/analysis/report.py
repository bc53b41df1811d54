"""A study's result in a sentence."""

import math
from collections.abc import Iterable

import numpy as np

from engines.analysis.naming import as_text, names_in
from engines.analysis.spread import is_constant
from engines.core.phrases import figure, listing, percent
from engines.core.process import Json

MEASURES = {
    "sobol": ("total", "Share of the variance"),
    "hdmr": ("first_order", "Share of the variance, each input alone"),
    "one_at_a_time": ("relative_deviation", "Relative deviation (sd / mean)"),
}
# An input is named in an answer only if it has this share of the variance, or of the greatest relative deviation.
MIN_SHARE = 0.05
# A fit that predicts less of fresh draws than this leaves most of the variance to inputs that it cannot name.
MIN_R_SQUARED = 0.5


def rows_of(result: Json, table: str, place: int) -> list[Json]:
    """The rows of the table's first target, its second, and so on. Those that never move come last."""
    rows = result["tables"][table]
    chosen = _moving_first((row["target"] for row in rows), result)[place : place + 1]
    return [row for row in rows if row["target"] in chosen]


def _moving_first(targets: Iterable[str], result: Json) -> list[str]:
    still = _still_targets(result)
    return sorted(dict.fromkeys(targets), key=lambda target: target in still)


def _still_targets(result: Json) -> list[str]:
    """The figures that none of the varied inputs moves."""
    tables = result["tables"]
    if "indices" in tables:
        ranked = {row["target"] for row in tables["indices"] if row["rank"]}
        return [row["target"] for row in tables["indices"] if row["target"] not in ranked]
    spans = {row["target"]: row for row in tables.get("statistics", ())}
    spans |= {row["pointer"]: row for row in tables.get("ranges", ()) if row["role"] == "target"}
    known = {target: span for target, span in spans.items() if span["minimum"] is not None}
    return [target for target, span in known.items() if is_constant(np.array([span["minimum"], span["maximum"]]))]


def _others_still(result: Json, leading: str | None) -> str:
    names = [names_in(result).target(target) for target in _still_targets(result) if target != leading]
    return f" The varied inputs do not move {listing(names)}." if names else ""


def range_of(result: Json, role: str, pointer: str) -> Json:
    return next(row for row in result["tables"]["ranges"] if (row["role"], row["pointer"]) == (role, pointer))


def _failures(result: Json) -> str:
    failed, size = result["summary"]["failure_count"], result["summary"]["evaluation_count"]
    return f" {failed:,} of the {size:,} evaluations left a target without a value." if failed else ""


def uncertainty_answer(result: Json) -> str:
    sentences, leading = [], None
    if outcomes := rows_of(result, "frequencies", 0):
        sentences.append(frequency_finding(outcomes, result))
    if spreads := {row["target"]: row for row in result["tables"]["statistics"] if row["valid_draws"]}:
        leading = _moving_first(spreads, result)[0]
        sentences.append(spread_finding(spreads[leading], result))
    return " ".join(sentences) + _others_still(result, leading) + _failures(result)


def frequency_finding(rows: list[Json], result: Json) -> str:
    shares = listing((f"{as_text(row['outcome'])} in {percent(row['share'])}" for row in rows), limit=3)
    return f"{names_in(result).target(rows[0]['target'])} is {shares} of the draws."


def spread_finding(row: Json, result: Json) -> str:
    name = names_in(result).target(row["target"])
    median, low, high = (as_text(row[key], row["unit"], result) for key in ("median", "quantile_025", "quantile_975"))
    if row["minimum"] == row["maximum"]:
        return f"{name} is {median} in every draw."
    return f"{name} has a median of {median}, and 95% of draws lie between {low} and {high}."


def sensitivity_answer(result: Json) -> str:
    targets = filter(None, (rows_of(result, "indices", place) for place in range(2)))
    return " ".join(ranking_finding(rows, result) for rows in targets) + _failures(result)


def ranking_finding(rows: list[Json], result: Json) -> str:
    """What one target's indices support."""
    names, method = names_in(result), result["summary"]["method"]
    target = names.target(rows[0]["target"])
    for fit in result["tables"]["fits"]:
        if fit["target"] == rows[0]["target"] and (fit["r_squared"] or 0) < MIN_R_SQUARED:
            explained = f"only {percent(fit['r_squared'])}" if (fit["r_squared"] or 0) > 0 else "none"
            return f"No ranking of the inputs holds for {target}: the fit explains {explained} of its variance."
    if method == "one_at_a_time":
        leaders = [names.input(row["input"]) for row in _widest_swings(rows)]
    else:
        shares = [(row, row[MEASURES[method][0]]) for row in rows[:3] if row["rank"]]
        leaders = [
            f"{names.input(row['input'])} with {percent(min(share, 1))} of the variance"
            for row, share in shares
            if share >= MIN_SHARE and (row["total_low"] is None or row["total_low"] > 0)
        ]
    if not leaders:
        return f"No one input has a clear effect on {target}."
    return f"{target} depends most on {listing(leaders)}."


def _widest_swings(rows: list[Json]) -> list[Json]:
    swings = [(row, row["maximum"] - row["minimum"]) for row in rows[:3] if row["rank"]]
    return [row for row, swing in swings if swing > MIN_SHARE * swings[0][1]]


def sweep_answer(result: Json) -> str:
    valued = (row["target"] for row in result["tables"]["grid"] if row["value"] is not None)
    target = _moving_first(valued, result)[0]
    return sweep_finding(target, result) + _others_still(result, target) + _failures(result)


def sweep_finding(target: str, result: Json) -> str:
    names, span = names_in(result), range_of(result, "target", target)
    seen = dict.fromkeys(row["value"] for row in result["tables"]["grid"] if row["target"] == target)
    values = [value for value in seen if value is not None]
    if len(values) < 2:
        found = f"is always {as_text(values[0], span['unit'], result)}" if values else "has no value"
    elif span["minimum"] is None:
        found = f"takes the values {listing(map(as_text, values))}"
    else:
        least, most = (as_text(span[end], span["unit"], result) for end in ("minimum", "maximum"))
        found = f"runs from {least} to {most}"
    varied = listing(map(names.input, result["summary"]["varied"]))
    return f"Over the values of {varied}, {names.target(target)} {found}."


def _estimate(row: Json, result: Json) -> str:
    reach = 0 if row["estimate_high"] is None else row["estimate_high"] - row["estimate"]
    if not reach:
        return as_text(row["estimate"], row["unit"], result) + (" (an end of its range)" if row["on_bound"] else "")
    # Two digits of the interval's reach, and the estimate to the same place.
    places = 1 - math.floor(math.log10(reach))
    return f"{round(row['estimate'], places):,.8g} ± {round(reach, places):,.8g}"


def calibration_answer(result: Json) -> str:
    names, summary, estimates = names_in(result), result["summary"], result["tables"]["estimates"]
    if summary["goal"] == "match":
        what = "best match"
    else:
        extreme = "least" if summary["goal"] == "minimise" else "greatest"
        what = f"{extreme} {names.target(result['tables']['targets'][0]['target'])}, {figure(summary['objective'])},"
    settings = listing((f"{names.input(row['input'])} = {_estimate(row, result)}" for row in estimates), limit=4)
    level = " (95% intervals)" if any(row["standard_error"] is not None for row in estimates) else ""
    caution = "" if summary["converged"] else " The search had not settled."
    return f"The {what} is at {settings}{level}.{caution}"
