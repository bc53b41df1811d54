"""The Leslie results in a sentence."""

from engines.core.phrases import figure, money, percent
from engines.core.process import Json
from engines.leslie.direction import direction, yearly_change
from schemas.core.labels import spoken
from schemas.leslie.appraisal import MAIN_STOCK
from schemas.leslie.fit import TREND_CONFIDENCE

STRATEGY_NAMES = {
    "restoration": "Restoring reef",
    "fishing_cut": "Cutting fishing",
    "inaction": "Doing nothing",
}
UNSETTLED = "The data do not settle whether the stock is growing or declining, so its growth is uncertain."


def species_name(name: str) -> str:
    words = "main stock" if name == MAIN_STOCK else spoken(name)
    return words[:1].upper() + words[1:]


def growth_phrase(rate: float) -> str:
    if direction(rate) == 0:
        return "is steady (growth rate 1.000)"
    verb = "grows" if rate > 1 else "shrinks"
    return f"{verb} by {abs(rate - 1):.1%} a year (growth rate {rate:.3f})"


def trend_sentence(rate: float, low: float | None, high: float | None) -> str:
    interval = ""
    if low is not None and high is not None:
        interval = f" ({percent(TREND_CONFIDENCE)} interval {yearly_change(low)} to {yearly_change(high)})"
    return f"The observed trend in total numbers is {yearly_change(rate)} a year{interval}."


def growth_answer(result: Json) -> str:
    growth = growth_phrase(result["summary"]["growth_rate"])
    if _is_uncertain(result):
        return " ".join([UNSETTLED, f"On the fitted rates it {growth}.", *_trend(result)])
    return " ".join([f"In the long run the stock {growth}.", *_trend(result)])


def appraisal_answer(result: Json) -> str:
    remedy = _remedy(result)
    if _is_uncertain(result):
        sentences = [UNSETTLED, *_trend(result), f"If the fitted rates are right, {remedy}."]
    else:
        sentences = [f"{remedy[0].upper()}{remedy[1:]}."]
    if result["summary"]["best_strategy"]:
        sentences.append(verdict(result))
    return " ".join(sentences)


def verdict(result: Json) -> str:
    summary = result["summary"]
    best, area = summary["best_strategy"], summary["reef_area_km2"]
    winner = STRATEGY_NAMES[best]
    if best == "restoration" and area != summary["required_area_km2"]:
        winner = f"Restoring {figure(area)} km² of reef"
    return f"{winner} pays best, with a net present value of {money(summary[f'npv_{best}'], result)}."


def _remedy(result: Json) -> str:
    area, cut = result["summary"]["required_area_km2"], result["summary"]["fishing_cut"]
    if cut is None:
        return "neither reef nor a cut in fishing can stop the decline"
    if cut == 0:
        return "the stock is not declining, so it needs no reef and no cut"
    reef = "" if area is None else f"{figure(area)} km² of reef or "
    return f"it takes {reef}a cut of {percent(cut)} in fishing to stop the decline"


def _is_uncertain(result: Json) -> bool:
    return any(warning["code"] == "growth_uncertain" for warning in result["warnings"])


def _trend(result: Json) -> list[str]:
    """A sentence, or none for a result that has no trend."""
    summary = result["summary"]
    if summary.get("observed_growth_rate") is None:
        return []
    return [
        trend_sentence(summary["observed_growth_rate"], summary["observed_growth_low"], summary["observed_growth_high"])
    ]
