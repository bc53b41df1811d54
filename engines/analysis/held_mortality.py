"""A fishing mortality that stays as given while a study varies the life history that it may have been found with."""

from engines.analysis.naming import Names
from engines.analysis.varied import Varied
from engines.core.phrases import listing
from engines.core.process import Json, Run
from schemas.stock.history import HistoryYear

# What an F from lengths depends on. Weight and maturity do not enter it.
GROWTH_AND_SURVIVAL = {f"/life_history/{name}" for name in ("linf", "k", "t0", "max_age", "natural_mortality")}
SINGLE_RATES = ("fishing_mortality", "current_fishing_mortality")


def warn_of_held_mortality(document: Json, varied: list[Varied], names: Names, run: Run) -> None:
    """`document` holds the resolved inputs of the process under study."""
    causes = [each.pointer for each in varied if each.pointer in GROWTH_AND_SURVIVAL]
    is_varied_too = any(each.path[-1] in SINGLE_RATES and each.path[0] in (*SINGLE_RATES, "history") for each in varied)
    if not causes or is_varied_too:
        return
    held = [name for name in SINGLE_RATES if document.get(name)]
    rows = map(HistoryYear.model_validate, document.get("history", ()))
    if years := sorted(row.year for row in rows if row.fishing_mortality and not row.is_from_length):
        held.append("history")
    if held:
        labels, pointers = names.varied(causes)
        rate = f"The F of {listing(years, limit=4)}" if years else "Today's F"
        run.warn(
            "mortality_held_fixed",
            f"{rate} stays as given while the study varies {labels}. If it was estimated from lengths, it would move "
            "with them, often by more than all else, and the result leaves that out. Then put the study on the "
            "process that fitted the lengths, or vary F too.",
            [*(f"/inputs/{name}" for name in held), *pointers],
        )
