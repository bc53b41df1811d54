"""The stock results in a sentence and in charts."""

from engines.core.charting import category, layered, lines, plot, quantity, reference_line, year_axis
from engines.core.phrases import listing
from engines.core.process import Json

# Okabe and Ito's vermilion, yellow and bluish green, for the Kobe plot's customary red, yellow and green.
KOBE_COLOURS = {
    "Overfished and overfishing": "#D55E00",
    "One of the two": "#F0E442",
    "Neither": "#009E73",
}


def review_answer(result: Json) -> str:
    summary = result["summary"]
    topics: dict[str, list[str]] = {}
    for topic in ("growth", "weight", "maturity"):
        if study := summary[f"{topic}_study"]:
            topics.setdefault(study, []).append(topic)
    if not topics:
        return "No study gives growth, weight or maturity, so reliability is 0 of 3."
    chosen = "; ".join(f"{study} for {listing(its_topics)}" for study, its_topics in topics.items())
    return f"Use {chosen}. Reliability is {summary['reliability']} of 3."


def mortality_answer(result: Json) -> str:
    summary = result["summary"]
    year, fishing, natural = summary["year"], summary["fishing_mortality"], summary["natural_mortality"]
    if year is None:
        return "These lengths give no estimate of mortality; the warnings say why."
    if fishing <= 0:
        return f"In {year} total mortality was {summary['total_mortality']:.3f} a year, which shows no fishing at all."
    return f"In {year} fishing mortality was {fishing:.3f} a year, {fishing / natural:.1f} times natural mortality."


def assessment_answer(result: Json) -> str:
    summary = result["summary"]
    return (
        f"In {summary['year']} the stock was {'' if summary['overfished'] else 'not '}overfished "
        f"(B/B_MSY {summary['b_over_bmsy']:.2f}) and overfishing was {'' if summary['overfishing'] else 'not '}"
        f"going on (F/F_MSY {summary['f_over_fmsy']:.2f}). It kept {summary['spr']:.1%} of its spawning potential, "
        f"against a floor of {summary['spr_floor']:.0%}."
    )


def growth_chart(result: Json) -> Json | None:
    rows, landed = result["tables"]["growth_curves"], result["summary"]["largest_landed_length_mm"]
    if not rows:
        return None
    curves = lines(
        rows, quantity("age", "Age (years)"), quantity("length_mm", "Fork length (mm)"), category("study", None)
    )
    return layered(curves, reference_line("y", landed)) if landed else curves


def _series(rows: list[Json], y: Json, low: str, high: str) -> list[Json]:
    """A line through the years, with its intervals."""
    line = plot(rows, {"type": "line", "point": True}, x=year_axis(), y=y)
    if not any(row[low] is not None and row[high] is not None for row in rows):
        return [line]
    mark = {"type": "area", "opacity": 0.25} if len(rows) > 1 else "rule"
    return [plot(rows, mark, x=year_axis(), y={**y, "field": low}, y2={"field": high}), line]


def fishing_chart(result: Json) -> Json | None:
    if result["summary"]["year"] is None:
        return None
    fishing = quantity("fishing_mortality", "Fishing mortality (per year)")
    series = _series(result["tables"]["mortality"], fishing, "fishing_mortality_low", "fishing_mortality_high")
    return layered(*series, reference_line("y", result["summary"]["natural_mortality"]))


def mean_length_chart(result: Json) -> Json:
    names = {"mean_length_mm": "Mean length", "first_capture_length_mm": "First capture"}
    mortality = result["tables"]["mortality"]
    rows = [
        {"year": row["year"], "kind": kind, "length": row[name]} for name, kind in names.items() for row in mortality
    ]
    length = quantity("length", f"{mortality[0]['length_type'].capitalize()} length (mm)", zero=False)
    return plot(rows, {"type": "line", "point": True}, x=year_axis(), y=length, color=category("kind", None))


def frequency_chart(result: Json) -> Json | None:
    rows = [
        {**row, "kind": kind, "from": below, "to": below + row[name]}
        for row in result["tables"]["length_frequency"]
        for name, kind, below in (("fish_kept", "Kept", 0), ("fish_dropped", "Under the limit", row["fish_kept"]))
    ]
    if not rows:
        return None
    x, y = quantity("length_mm", "Length (mm)", zero=False), quantity("from", "Fish measured, all years")
    return plot(
        rows, "rect", x=x, x2={"field": "upper_length_mm"}, y=y, y2={"field": "to"}, color=category("kind", None)
    )


def kobe_chart(result: Json) -> Json:
    rows = result["tables"]["status"]
    right, top = (max(2, 1.1 * max(row[name] for row in rows)) for name in ("b_over_bmsy", "f_over_fmsy"))
    x = {**quantity("b_over_bmsy", "Biomass over B_MSY"), "scale": {"domain": [0, right], "nice": False}}
    y = {**quantity("f_over_fmsy", "Fishing mortality over F_MSY"), "scale": {"domain": [0, top], "nice": False}}
    both, one, neither = KOBE_COLOURS
    corners = ((0, top, both), (0, 0, one), (right, top, one), (right, 0, neither))
    zones = [{"b_over_bmsy": b, "f_over_fmsy": f, "zone": zone} for b, f, zone in corners]
    colour = {**category("zone", None), "scale": {"domain": list(KOBE_COLOURS), "range": list(KOBE_COLOURS.values())}}
    track = {"type": "line", "color": "#222222", "strokeWidth": 1, "point": {"color": "#222222", "size": 16}}
    ends = sorted(rows[:1] + rows[1:][-1:], key=lambda row: row["b_over_bmsy"], reverse=True)
    labels = [
        plot([row], {"type": "text", "dx": dx, "fontWeight": "bold"}, x=x, y=y, text={"field": "year"})
        for row, dx in zip(ends, (24, -24), strict=False)
    ]
    return layered(
        plot(zones, {"type": "rect", "opacity": 0.35}, x=x, y=y, x2={"datum": 1}, y2={"datum": 1}, color=colour),
        plot(rows, track, x=x, y=y, order={"field": "year"}),
        plot(ends, {"type": "circle", "color": "#222222", "size": 70, "opacity": 1}, x=x, y=y),
        *labels,
    )


SPR_AXIS = quantity("spr", "Spawning potential ratio (%)", number_format="%")


def spr_chart(result: Json) -> Json:
    series = _series(result["tables"]["status"], SPR_AXIS, "spr_low", "spr_high")
    return layered(*series, reference_line("y", result["summary"]["spr_floor"]))


def biomass_chart(result: Json) -> Json:
    biomass = quantity("biomass_kg", "Biomass (kg)", number_format="~s")
    series = _series(result["tables"]["status"], biomass, "biomass_low_kg", "biomass_high_kg")
    return layered(*series, reference_line("y", result["summary"]["bmsy_kg"]))


def catch_chart(result: Json) -> Json:
    rows, catch = result["tables"]["status"], quantity("catch_kg", "Catch (kg a year)", number_format="~s")
    observed = [row for row in rows if row["observed_catch_kg"] is not None]
    diamonds = {"type": "point", "shape": "diamond", "color": "#222222"}
    marks = [plot(observed, diamonds, x=year_axis(), y={**catch, "field": "observed_catch_kg"})] if observed else []
    return layered(*_series(rows, catch, "catch_low_kg", "catch_high_kg"), *marks)
