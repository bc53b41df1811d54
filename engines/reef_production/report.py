"""The reef production results in a sentence."""

from engines.core.phrases import figure, money
from engines.core.process import Json


def survey_answer(result: Json) -> str:
    summary = result["summary"]
    answer = f"The reef enhances {summary['enhanced_count']} of the {summary['species_count']} species surveyed"
    if summary["species"]:
        answer += f", and adds {figure(summary['density_per_10m2'])} fish to each 10 m² at their peaks"
    if doubtful := summary.get("could_be_noise_count"):
        answer += f". Noise alone could give that verdict for {doubtful} of them"
    return f"{answer}."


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
    cost = summary["construction_cost"]
    at_cost = "" if cost is None else f", at a cost of {money(cost, result)}"
    return (
        f"A discounted loss of {figure(summary['debit_kg'])} kg calls for "
        f"{figure(summary['required_area_m2'])} m² of reef{at_cost}."
    )
