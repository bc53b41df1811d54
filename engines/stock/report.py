"""The stock results in a sentence."""

from engines.core.phrases import figure, listing, percent
from engines.core.process import Json

SPR_MEANING = "the share of its unfished spawning that the stock keeps"
STEADY_RECRUITMENT = "This assumes steady recruitment: if fewer young fish arrive, it looks like less fishing."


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
        finding = f"total mortality was {figure(summary['total_mortality'])} a year, which shows no fishing at all"
    else:
        finding = f"fishing mortality was {figure(fishing)} a year, {figure(fishing / natural)} times natural mortality"
    return f"In {year} {finding}. {STEADY_RECRUITMENT}"


def length_spr_answer(result: Json) -> str:
    summary = result["summary"]
    if summary["spr"] is None:
        return f"The lengths of {summary['year']} give no estimate of spawning potential; the warnings say why."
    interval, doubt = "", ""
    if summary["spr_low"] is not None and summary["spr_high"] is not None:
        interval = f" (95% interval {percent(summary['spr_low'])} to {percent(summary['spr_high'])})"
        if summary["spr_low"] < summary["spr_floor"] < summary["spr_high"]:
            doubt = ", though the lengths do not settle that"
    lower, higher = (summary[f"spr_with_{side}_linf"] for side in ("lower", "higher"))
    return (
        f"In {summary['year']} the spawning potential ratio (SPR), {SPR_MEANING}, was {percent(summary['spr'])}"
        f"{interval}, {'under' if summary['under_spr_floor'] else 'at or above'} the floor of "
        f"{percent(summary['spr_floor'])}{doubt}. "
        f"Fishing mortality was {figure(summary['f_over_m'])} times natural mortality. "
        f"With Linf 10% lower {_other_spr(lower)}, and with Linf 10% higher {_other_spr(higher)}. "
        "This assumes steady recruitment, and gear that takes the largest fish."
    )


def _other_spr(spr: float | None) -> str:
    return "there is no fit" if spr is None else f"SPR is {percent(spr)}"


def assessment_answer(result: Json) -> str:
    summary = result["summary"]
    return (
        f"In {summary['year']} the stock was {'' if summary['overfished'] else 'not '}overfished "
        f"(B/B_MSY {figure(summary['b_over_bmsy'])}) and overfishing was {'' if summary['overfishing'] else 'not '}"
        f"going on (F/F_MSY {figure(summary['f_over_fmsy'])}). It kept {percent(summary['spr'])} of the spawning that "
        f"it would have with no fishing (its SPR), against a floor of {percent(summary['spr_floor'])}."
    )


def size_limit_answer(result: Json) -> str:
    summary = result["summary"]
    floor, limit = percent(summary["spr_floor"]), summary["size_limit_mm"]
    today = f"the spawning potential ratio (SPR), {SPR_MEANING}, settles at {percent(summary['current_spr'])}"
    if summary["current_spr"] >= summary["spr_floor"]:
        return f"No higher size limit is needed. Under today's rules {today}, which meets the floor of {floor}."
    cut = f"cut fishing by {percent(summary['effort_cut'])}{_catch(summary['effort_cut_catch_change'])}"
    if limit is None:
        return f"No size limit alone meets the floor of {floor}. Under today's rules {today}. To meet it, {cut}."
    return (
        f"A size limit of {limit:,.0f} mm meets the floor of {floor} with today's fishing"
        f"{_catch(summary['catch_change'])}. Under today's rules {today}. Or keep today's limit and {cut}. "
        "This assumes steady recruitment, and that released fish live."
    )


def _catch(change: float | None) -> str:
    if change is None:
        return ""
    return f", for {percent(abs(change))} {'less' if change < 0 else 'more'} catch in the long run"
