"""The protected-area results, each in a sentence or two."""

from engines.core.phrases import figure, listing, percent
from engines.core.process import Json
from schemas.core.labels import spoken


def equilibrium_answer(result: Json) -> str:
    summary = result["summary"]
    protected = f"With {percent(summary['habitat_protected'])} of its habitat protected"
    if summary["relative_recruitment"] == 0:
        return (
            f"{protected}, the stock collapses: its persistence is {figure(summary['persistence'])} and must exceed 1."
        )
    recruitment = f"{percent(summary['relative_recruitment'])} of its unfished recruitment"
    catch = f"yields {percent(summary['relative_yield'])} of the best possible without areas"
    if not result["tables"].get("units"):
        return f"{protected}, the stock persists at {recruitment} and {catch}."
    # On a map, one small reserve can persist while all else is empty.
    return (
        f"{protected}, the stock keeps at least a tenth of its recruits on {percent(summary['habitat_stocked'])} of "
        f"its habitat. In all it has {recruitment} and {catch}."
    )


def coverage_answer(result: Json) -> str:
    safe, worst = result["summary"]["safe_coverage"], min(result["tables"]["thresholds"], key=lambda row: row["flep"])
    hardest = f"the heaviest fishing tried, which leaves {percent(worst['flep'])} of lifetime egg production (FLEP)"
    if safe is None:
        return f"No coverage tried keeps the stock alive under {hardest}."
    best = "" if worst["best_coverage"] is None else f", and {percent(worst['best_coverage'])} yields most"
    return f"Under {hardest}, {percent(safe)} is the least coverage tried that keeps the stock alive{best}."


def decision_answer(result: Json) -> str:
    best, acceptable = result["summary"]["best_proposal"], result["summary"]["acceptable_proposals"]
    rows = [row for row in result["tables"]["decision"] if row["proposal"] == best]
    recruitment, catch = (min(row[name] for row in rows) for name in ("relative_recruitment", "relative_yield"))
    floor = f"at least {percent(recruitment)} of unfished recruitment and {percent(catch)} of the best yield"
    if not acceptable:
        return f"No proposal is acceptable in every outlook and weighting. The nearest is {spoken(best)}, with {floor}."
    others = [spoken(name) for name in acceptable if name != best]
    company = f", as {'is' if len(others) == 1 else 'are'} {listing(others)}" if others else ", and no other is"
    safest = f"The safest proposal is {spoken(best)}, with {floor}."
    return f"{safest} It is acceptable in every outlook and weighting{company}."


def search_answer(result: Json) -> str:
    summary = result["summary"]
    gives = (
        f"{percent(summary['relative_recruitment'])} of unfished recruitment and "
        f"{percent(summary['relative_yield'])} of the best yield without areas"
    )
    if not summary["closed_units"]:
        return f"The search found no network within the limits that beats closing nothing, which gives {gives}."
    return (
        f"The best network found closes {summary['closed_units']:,} of {len(result['tables']['units']):,} units, with "
        f"{percent(summary['closed_share'])} of the habitat, and gives {gives}. It scores {figure(summary['score'])}, "
        f"where random networks of its size score {figure(summary['random_score'])}."
    )
