"""The food web's result in a sentence."""

from engines.core.phrases import figure, percent
from engines.core.process import Json
from schemas.core.labels import spoken
from schemas.food_web.inputs import BASELINE


def answer(result: Json) -> str:
    settled = result["summary"]["settling_day"]
    if settled is None:
        opening = "The run ends before the reef is seen to settle"
    else:
        opening = f"The reef's total biomass settles by day {settled:,}"
    return f"{opening}; on {largest_group(result)}. {greatest_effect(result) or ''}".strip()


def largest_group(result: Json) -> str:
    final = result["summary"]["final_biomass"]
    largest, last_day = max(final, key=final.get), baseline_rows(result, "biomass")[-1]["day"]
    return f"day {last_day:,} the largest group is {spoken(largest)}, at {figure(final[largest])} g C/m²"


def greatest_effect(result: Json) -> str | None:
    changes = [row for row in result["tables"]["scenario_changes"] if row["change"]]
    if not changes:
        return None
    most = max(changes, key=lambda row: abs(row["change"]))
    verb = "raises" if most["change"] > 0 else "lowers"
    return (
        f"The greatest effect is that of the scenario '{spoken(most['scenario'])}', which {verb} "
        f"{spoken(most['group'])} by {percent(abs(most['change']))}."
    )


def baseline_rows(result: Json, table: str) -> list[Json]:
    return [row for row in result["tables"][table] if row["scenario"] == BASELINE]
