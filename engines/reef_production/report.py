"""The reef's production and its ledgers, in a sentence and in charts."""

from engines.core.charting import category, layered, lines, plot, quantity, reference_line, year_axis
from engines.core.phrases import figure
from engines.core.process import Json

MAX_BARS = 25
MAX_POINTS = 3000
LIFETIME_AXIS = year_axis("lifetime_years", "Lifetime of the reef (years)")


def survey_answer(result: Json) -> str:
    summary = result["summary"]
    verdict = f"The reef enhances {summary['enhanced_count']} of the {summary['species_count']} species surveyed"
    if not summary["species"]:
        return f"{verdict}."
    return f"{verdict}, and adds {figure(summary['density_per_10m2'])} fish to each 10 m² at their peaks."


def production_answer(result: Json) -> str:
    summary = result["summary"]
    answer = (
        f"Each 10 m² of reef adds {figure(summary['production_kg_per_10m2_year'])} kg of fish a year, or "
        f"{figure(summary['lifetime_production_kg_per_10m2'])} kg over its lifetime once discounted."
    )
    whole = summary["production_kg_per_year"]
    return answer if whole is None else f"{answer} The whole reef adds {figure(whole)} kg a year."


def equivalency_answer(result: Json) -> str:
    summary = result["summary"]
    cost = "" if summary["construction_cost"] is None else f", at a cost of {figure(summary['construction_cost'])}"
    return (
        f"A discounted loss of {figure(summary['debit_kg'])} kg calls for "
        f"{figure(summary['required_area_m2'])} m² of reef{cost}."
    )


def _largest(rows: list[Json], column: str) -> list[Json]:
    return sorted((row for row in rows if row[column] is not None), key=lambda row: -row[column])[:MAX_BARS]


def density_chart(result: Json) -> Json | None:
    rows = _largest(result["tables"]["species"], "density_per_10m2")
    if not rows:
        return None
    density = quantity("density_per_10m2", "Fish added at the seasonal peak (per 10 m²)")
    return plot(rows, "bar", x=density, y=category("species", None), color=category("enhancement", "Enhanced in"))


def evidence_chart(result: Json) -> Json | None:
    shown = {row["species"] for row in _largest(result["tables"]["species"], "study_count")}
    found = [row for row in result["tables"]["studies"] if row["species"] in shown][:MAX_POINTS]
    if not found:
        return None
    rows = [{**row, "share": row["on_reef"] / (row["on_reef"] + row["off_reef"])} for row in found]
    share = quantity("share", "Share of the study's catch taken on the reef (%)", number_format="%")
    study = category("study", "Study")
    points = plot(rows, {"type": "point", "size": 70}, x=share, y=category("species", None), color=study, shape=study)
    return layered(points, reference_line("x", 0.5))


def species_chart(result: Json) -> Json:
    production = quantity("production_kg_per_10m2_year", "Production added (kg per 10 m² a year)")
    rows = _largest(result["tables"]["species"], "production_kg_per_10m2_year")
    return plot(rows, "bar", x=production, y=category("species", None))


def credit_chart(result: Json) -> Json:
    credit = quantity("lifetime_production_kg_per_10m2", "Discounted production (kg per 10 m²)")
    return lines(result["tables"]["lifetimes"], LIFETIME_AXIS, credit)


def ledger_chart(result: Json) -> Json:
    debits, credits = result["tables"]["debits"], result["tables"]["credits"]
    first, last = min(debits[0]["year"], credits[0]["year"]) - 1, max(debits[-1]["year"], credits[-1]["year"])
    rows = []
    for name, ledger, column in (("Loss", debits, "cumulative_debit_kg"), ("Reef", credits, "cumulative_credit_kg")):
        totals = {first: 0, **{row["year"]: row[column] for row in ledger}, last: ledger[-1][column]}
        rows += [{"ledger": name, "year": year, "total": total} for year, total in totals.items()]
    total, steps = quantity("total", "Running total, discounted (kg)"), {"type": "line", "interpolate": "step-after"}
    return plot(rows, steps, x=year_axis(), y=total, color=category("ledger", None))


def area_chart(result: Json) -> Json | None:
    if not result["summary"]["required_area_m2"]:
        return None
    area = {**quantity("required_area_m2", "Reef required (m², log scale)"), "scale": {"type": "log"}}
    return lines(result["tables"]["lifetimes"], LIFETIME_AXIS, area)
