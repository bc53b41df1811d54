"""The fleet results in a sentence."""

from engines.core.phrases import figure, listing, money, percent
from engines.core.process import Json
from engines.stock.report import SPR_MEANING
from schemas.core.labels import spoken


def rule_in_words(point: Json) -> str:
    return (
        f"an F of {figure(point['fishing_mortality'])} with a size limit of {point['first_capture_length_mm']:,.0f} mm "
        f"(age {point['first_capture_age']:.1f})"
    )


def surface_answer(result: Json) -> str:
    summary = result["summary"]
    best, safe = summary["max_net_revenue"], summary["max_net_revenue_above_floor"]
    if best["net_revenue"] <= 0:
        return "No policy covers its trip costs from this stock alone."
    answer = (
        f"In the long run {rule_in_words(best)} earns most from this stock, other species aside: "
        f"{money(best['net_revenue'], result)} a year after costs"
    )
    if today := summary.get("current"):
        answer += f", against {money(today['net_revenue'], result)} under today's rules"
    answer += f". Its SPR, {SPR_MEANING}, is {percent(best['spr'])}."
    if safe is None or safe == best:
        return answer
    earnings = money(safe["net_revenue"], result)
    return f"{answer} To keep SPR at {percent(summary['spr_floor'])}, {rule_in_words(safe)} earns {earnings}."


def simulation_answer(result: Json) -> str:
    summary = result["summary"]
    merit = "loses least on" if summary["npv_target"] < 0 else "earns most from"
    sentences = [
        f"The policy '{spoken(summary['best_policy'])}' {merit} this stock, with a present value of "
        f"{money(summary['npv_target'], result)}."
    ]
    if summary["welfare_change"]:
        wait = summary["payback_years"]
        payback = f"pays back in {figure(wait)} years" if wait else "is never behind"
        gain = percent(summary["welfare_change"])
        comparison = "better" if summary["npv_target"] < 0 else "more"
        sentences.append(f"That is {gain} {comparison} than '{spoken(summary['baseline'])}', and it {payback}.")
    sentences.append(f"Its final SPR, {SPR_MEANING}, is {percent(summary['final_spr'])}.")
    return " ".join([*sentences, _other_species(result)])


def _other_species(result: Json) -> str:
    left_out = "Income from other species is left out"
    totals = {row["policy"]: row["npv_total"] for row in result["tables"]["policies"]}
    if None in totals.values():
        return f"{left_out}."
    richest = max(totals, key=lambda policy: totals[policy])
    if totals[richest] > totals[result["summary"]["best_policy"]]:
        return f"{left_out}; with it, '{spoken(richest)}' earns most."
    return f"{left_out}, and does not change which policy earns most."


def demand_answer(result: Json) -> str:
    summary = result["summary"]
    elasticity, lag = summary["elasticity"], summary["market"]["lag_months"]
    when = {0: "in the same month", 1: "a month later"}.get(lag, f"{lag} months later")
    return (
        f"Landing 10% more {'lowers' if elasticity < 0 else 'raises'} the price by {percent(abs(elasticity) / 10)} "
        f"{when}. The model explains {percent(summary['r_squared'])} of the variation in price."
    )


def fleet_answer(result: Json) -> str:
    costs = (
        f"{money(row['fitted_trip_cost'], result)} for {spoken(row['fleet'])}" for row in result["tables"]["costs"]
    )
    return f"An average trip costs {listing(costs)}."
