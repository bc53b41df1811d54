"""A survey's verdicts, a reef's production and its ledgers, in charts."""

from engines.core.charting import (
    category,
    layered,
    lines,
    plot,
    quantity,
    reference_line,
    thinned,
    with_finding,
    year_axis,
)
from engines.core.phrases import figure, percent
from engines.core.process import Json
from schemas.core.labels import spoken

MAX_BARS = 25
LIFETIME_AXIS = year_axis("lifetime_years", "Lifetime of the reef (years)")
SPECIES_AXIS = category("species", None)


def density_chart(result: Json) -> Json | None:
    rows = _named(_largest(result["tables"]["species"], "density_per_10m2"))
    if not rows:
        return None
    density = quantity("density_per_10m2", "Fish added at the seasonal peak (per 10 m²)")
    return with_finding(
        plot(rows, "bar", x=density, y=SPECIES_AXIS, color=category("enhancement", "Enhanced in")),
        f"The greatest gain is in {rows[0]['species']}, at {figure(rows[0]['density_per_10m2'])} fish per 10 m².",
    )


def evidence_chart(result: Json) -> Json | None:
    shown = {row["species"] for row in _largest(result["tables"]["species"], "study_count")}
    found = [row for row in result["tables"]["studies"] if row["species"] in shown]
    if not found:
        return None
    # The ratio is what each study votes on, and it is null where nothing was caught off the reef.
    rows = [{**row, "share": 1 if row["ratio"] is None else row["ratio"] / (1 + row["ratio"])} for row in found]
    share = quantity("share", "Share of the fish that were on the reef (%)", number_format="%")
    study, mark = category("study", "Study"), {"type": "point", "size": 70}
    points = plot(_named(thinned(rows)), mark, x=share, y=SPECIES_AXIS, color=study, shape=study)
    return with_finding(
        layered(points, reference_line("x", 0.5)),
        f"Of {len(rows)} comparisons of one species in one study, {sum(row['share'] > 0.5 for row in rows)} found "
        "more on the reef than off it.",
    )


def species_chart(result: Json) -> Json:
    production = quantity("production_kg_per_10m2_year", "Production added (kg per 10 m² a year)")
    rows = _named(_largest(result["tables"]["species"], "production_kg_per_10m2_year"))
    return with_finding(
        plot(rows, "bar", x=production, y=SPECIES_AXIS),
        f"The largest share of the production, {percent(rows[0]['production_share'])}, is {rows[0]['species']}.",
    )


def credit_chart(result: Json) -> Json:
    rows = result["tables"]["lifetimes"]
    credit = quantity("lifetime_production_kg_per_10m2", "Discounted production (kg per 10 m²)")
    return with_finding(
        lines(rows, LIFETIME_AXIS, credit),
        f"Discounted production rises to {figure(rows[-1]['lifetime_production_kg_per_10m2'])} kg per 10 m² for a "
        f"reef that lasts {rows[-1]['lifetime_years']} years.",
    )


def ledger_chart(result: Json) -> Json:
    debits, credits = result["tables"]["debits"], result["tables"]["credits"]
    first, last = min(debits[0]["year"], credits[0]["year"]) - 1, max(debits[-1]["year"], credits[-1]["year"])
    rows = []
    for name, ledger, column in (("Loss", debits, "cumulative_debit_kg"), ("Reef", credits, "cumulative_credit_kg")):
        totals = {first: 0, **{row["year"]: row[column] for row in ledger}, last: ledger[-1][column]}
        rows += [{"ledger": name, "year": year, "total": total} for year, total in totals.items()]
    chart = lines(rows, year_axis(), quantity("total", "Running total, discounted (kg)"), category("ledger", None))
    return with_finding(
        {**chart, "mark": {"type": "line", "interpolate": "step-after"}},
        f"By {last} the reef has produced {figure(credits[-1]['cumulative_credit_kg'])} kg, against a loss of "
        f"{figure(debits[-1]['cumulative_debit_kg'])} kg, both discounted.",
    )


def area_chart(result: Json) -> Json | None:
    if not result["summary"]["required_area_m2"]:
        return None
    rows = result["tables"]["lifetimes"]
    area = {**quantity("required_area_m2", "Reef required (m², log scale)"), "scale": {"type": "log"}}
    return with_finding(
        lines(rows, LIFETIME_AXIS, area),
        f"The reef required falls from {figure(rows[0]['required_area_m2'])} m² if it lasts a year to "
        f"{figure(rows[-1]['required_area_m2'])} m² if it lasts {rows[-1]['lifetime_years']}.",
    )


def _largest(rows: list[Json], column: str) -> list[Json]:
    return sorted((row for row in rows if row[column] is not None), key=lambda row: -row[column])[:MAX_BARS]


def _named(rows: list[Json]) -> list[Json]:
    return [{**row, "species": spoken(row["species"])} for row in rows]
