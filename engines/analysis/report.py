"""A study's result in a sentence."""

import math
from typing import Any

from engines.core.phrases import figure, listing
from engines.core.process import Json

MEASURES = {
    "sobol": ("total", "Share of the variance"),
    "hdmr": ("first_order", "Share of the variance, each input alone"),
    "one_at_a_time": ("relative_deviation", "Relative deviation (sd / mean)"),
}


def short_name(pointer: str) -> str:
    return pointer.removeprefix("/summary").removeprefix("/tables").removeprefix("/")


def titled(pointer: str, unit: str | None) -> str:
    return f"{short_name(pointer)} ({unit})" if unit not in (None, "1") else short_name(pointer)


def as_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return figure(value) if isinstance(value, float) else str(value)


def rows_of(result: Json, table: str, place: int) -> list[Json]:
    """The rows of the table's first target, its second, and so on."""
    rows = result["tables"][table]
    chosen = list(dict.fromkeys(row["target"] for row in rows))[place : place + 1]
    return [row for row in rows if row["target"] in chosen]


def range_of(result: Json, role: str, pointer: str) -> Json:
    return next(row for row in result["tables"]["ranges"] if (row["role"], row["pointer"]) == (role, pointer))


def _failures(result: Json) -> str:
    failed, size = result["summary"]["failure_count"], result["summary"]["evaluation_count"]
    return f" {failed:,} of the {size:,} evaluations left a target without a value." if failed else ""


def uncertainty_answer(result: Json) -> str:
    sentences = []
    if rows := rows_of(result, "frequencies", 0):
        shares = listing((f"{row['outcome']} in {row['share']:.1%}" for row in rows), limit=3)
        sentences.append(f"Across the draws, {short_name(rows[0]['target'])} is {shares}.")
    if row := next((row for row in result["tables"]["statistics"] if row["valid_draws"]), None):
        sentences.append(
            f"The median of {titled(row['target'], row['unit'])} is {figure(row['median'])}, and 95% of draws "
            f"lie between {figure(row['quantile_025'])} and {figure(row['quantile_975'])}."
        )
    return " ".join(sentences) + _failures(result)


def sensitivity_answer(result: Json) -> str:
    sentences = []
    for rows in filter(None, (rows_of(result, "indices", place) for place in range(2))):
        target, (measure, _) = rows[0]["target"], MEASURES[result["summary"]["method"]]
        leaders = [short_name(row["input"]) for row in rows[:3] if row["rank"] and row[measure] != 0]
        found = f"depends most on {listing(leaders)}" if leaders else "shows no clear effect of any input"
        fits = [fit["r_squared"] for fit in result["tables"]["fits"] if fit["target"] == target]
        quality = f" (R² {fits[0]:.2f} on fresh draws)" if fits and fits[0] is not None else ""
        sentences.append(f"The target {short_name(target)} {found}{quality}.")
    return " ".join(sentences) + _failures(result)


def sweep_answer(result: Json) -> str:
    row = next(row for row in result["tables"]["grid"] if row["value"] is not None)
    span = range_of(result, "target", row["target"])
    if span["minimum"] is None:
        seen = (r["value"] for r in result["tables"]["grid"] if r["target"] == row["target"] and r["value"] is not None)
        outcomes = list(map(as_text, dict.fromkeys(seen)))
        found = f"is always {outcomes[0]}" if len(outcomes) == 1 else f"takes the values {listing(outcomes)}"
    else:
        found = f"runs from {figure(span['minimum'])} to {figure(span['maximum'])}"
    over = listing(map(short_name, result["summary"]["varied"]))
    return f"Over the values of {over}, {titled(row['target'], span['unit'])} {found}.{_failures(result)}"


def _estimate(row: Json) -> str:
    if row["estimate_high"] is None or not (reach := row["estimate_high"] - row["estimate"]):
        return as_text(row["estimate"]) + (" (an end of its range)" if row["on_bound"] else "")
    places = 1 - math.floor(math.log10(reach))
    return f"{round(row['estimate'], places):,.8g} ± {round(reach, places):,.8g}"


def calibration_answer(result: Json) -> str:
    parts = [f"{short_name(row['input'])} = {_estimate(row)}" for row in result["tables"]["estimates"]]
    summary, target = result["summary"], short_name(result["tables"]["targets"][0]["target"])
    extreme = "least" if summary["goal"] == "minimise" else "greatest"
    what = "best match" if summary["goal"] == "match" else f"{extreme} {target}, {figure(summary['objective'])},"
    caution = "" if summary["converged"] else " The search had not settled."
    level = (
        " (95% intervals)" if any(row["standard_error"] is not None for row in result["tables"]["estimates"]) else ""
    )
    return f"The {what} is at {listing(parts, limit=4)}{level}.{caution}"
