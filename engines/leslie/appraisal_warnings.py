"""What is doubtful in an appraisal, and which of its inputs did nothing."""

from typing import Any

from engines.core.phrases import figure, listing, percent
from engines.core.process import Run
from engines.leslie.report import STRATEGY_NAMES, species_name
from engines.leslie.strategies import Strategies
from engines.leslie.valuation import TIE, Valuation
from schemas.core.labels import path_label
from schemas.core.outline import outline
from schemas.core.pointers import Path, to_pointer
from schemas.leslie.appraisal import MAIN_STOCK, AppraisalInputs, OtherSpecies, Stock


def diagnose_appraisal(valuation: Valuation, run: Run) -> None:
    _diagnose_remedies(valuation.strategies, run)
    _diagnose_given_area(valuation.strategies, run)
    _diagnose_catch_baseline(valuation.strategies, run)
    _diagnose_other_species(valuation, run)
    _diagnose_unused(valuation.strategies, run)


def _diagnose_remedies(strategies: Strategies, run: Run) -> None:
    if not strategies.declines:
        run.warn(
            "stock_not_declining",
            f"At a growth rate of {strategies.growth_rate:.3f} the stock needs no reef and no cut. "
            "Its projected growth has no ceiling, which overstates every figure over a long horizon.",
        )
    elif strategies.cut is None:
        run.warn(
            "declines_unfished",
            f"Even with no fishing the growth rate is {strategies.fishery.growth_with_cut(1):.3f}, so on these "
            "rates neither reef nor a cut can save the stock. Check the natural mortality.",
            ["/stock/natural_mortality"],
        )
    elif strategies.considers_reef and strategies.required_area is None:
        message = "The reef adds too few recruits for any area to stop the decline."
        run.warn("reef_cannot_help", message, ["/stock/recruits_per_km2"])


def _diagnose_given_area(strategies: Strategies, run: Run) -> None:
    given, required = strategies.inputs.area_km2, strategies.required_area
    if given is None or not strategies.declines:
        return
    if required is None or given < required * (1 - TIE):
        needed = "no area can" if required is None else f"{figure(required)} km² would"
        run.warn(
            "reef_too_small",
            f"{figure(given)} km² does not stop the decline ({needed}). It closes {percent(strategies.gap_closed)} "
            "of the gap in growth rate, so its catch is put that far from inaction's towards the baseline.",
            ["/area_km2"],
        )


def _diagnose_catch_baseline(strategies: Strategies, run: Run) -> None:
    if strategies.inputs.catch_baseline != "observed" or not strategies.considers_reef:
        return
    other = strategies.area_to_hold(strategies.fishery.baseline_catch("cohort"))
    instead = "no area is enough" if other is None else f"the area is {figure(other)} km²"
    run.warn(
        "catch_baseline_matters",
        "Today's observed catch is taken from cohort numbers, so with no reef at all the growth rate goes from "
        f"{strategies.growth_rate:.3f} to {strategies.growth_with_reef(0):.3f}. "
        f"With the self-consistent catch baseline, 'cohort', {instead}.",
        ["/catch_baseline"],
    )


def _diagnose_other_species(valuation: Valuation, run: Run) -> None:
    if valuation.best() != "restoration":
        return
    totals = {name: benefit.total for name, benefit in valuation.benefits("restoration").items()}
    for name, total in totals.items():
        winner = valuation.best(restoration_loses=total)
        if name != MAIN_STOCK and winner and winner != "restoration":
            run.warn(
                "one_species_decides",
                f"{species_name(name)} is {percent(total / sum(totals.values()))} of restoration's benefits. Without "
                f"it {STRATEGY_NAMES[winner].lower()} pays best, so check its recruits per km² and its price.",
                [to_pointer(("other_species", name, field)) for field in ("recruits_per_km2", "price_per_fish")],
            )


def _diagnose_unused(strategies: Strategies, run: Run) -> None:
    inputs = strategies.inputs
    named: set[Path] = set()

    def warn(reason: str, *paths: Path) -> None:
        if chosen := [path for path in paths if _is_chosen(inputs, path) and path not in named]:
            named.update(chosen)
            labels = listing(path_label(path, outline(AppraisalInputs)) for path in chosen)
            run.warn("input_unused", f"{reason}, so this has no effect: {labels}.", map(to_pointer, chosen))

    warn("An appraisal gives no ranges of the rates", ("stock", "assessment", "min_window_years"))
    if not strategies.cut:
        warn("There is no cut to make", ("phase_in_years",))
    if not strategies.considers_reef:
        names = ("cost_per_km2", "build_years", "catch_baseline", "other_species", "wait_for_recruitment")
        warn("With no recruits per km² for the stock, no reef is appraised", *((name,) for name in names))
    elif not inputs.other_species:
        warn("There are no other species", ("wait_for_recruitment",))
    if inputs.stock.price_per_fish is None:
        unvalued: list[Path] = [("stock", "commercial_share"), ("stock", "released_per_kept")]
        unvalued += [("angler_value_per_fish",), ("other_species",), ("wait_for_recruitment",)]
        if not (strategies.considers_reef and inputs.cost_per_km2 and inputs.build_years):
            unvalued.append(("discount_rate",))
        warn("With no price for the stock, no catch is valued", *unvalued)
        return
    valued: dict[Path, Stock | OtherSpecies] = {("stock",): inputs.stock}
    valued |= {("other_species", name): species for name, species in inputs.other_species.items()}
    commercial = [path for path, species in valued.items() if species.commercial_share == 1]
    warn("The catch is all commercial", *((*path, "released_per_kept") for path in commercial))
    if len(commercial) == len(valued):
        warn("Anglers catch none of the species", ("angler_value_per_fish",))


def _is_chosen(inputs: AppraisalInputs, path: Path) -> bool:
    """Whether the input is there, and is neither its default nor a zero that stands for none."""
    holder: Any = inputs
    for key in path[:-1]:
        holder = holder[key] if isinstance(holder, dict) else getattr(holder, str(key))
        if holder is None:
            return False
    value, default = getattr(holder, str(path[-1])), type(holder).model_fields[path[-1]].default
    return bool(value != default and not (default is None and value == 0))
