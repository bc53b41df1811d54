"""How much of the fishing mortality the recorded trips stand for, and how the fleets share it."""

import calendar

import numpy as np

from engines.core.arrays import Flags, Floats, Integers
from engines.core.phrases import figure, listing, percent
from engines.core.process import Run
from engines.fleets.logbook import Logbook
from engines.fleets.policies import diagnose_commercial_share
from schemas.core.errors import NoSolutionError
from schemas.fleets.fleet_fit import FleetFitInputs


def effort_shares(books: dict[str, Logbook], run: Run) -> Floats:
    """Shares of the landings. A trip that records none counts as its fleet's average."""
    for basis in ("landings", "revenue"):
        amounts = [getattr(book, basis) for book in books.values()]
        if all(np.nansum(values) > 0 for values in amounts):
            totals = np.array([np.nanmean(values) * len(values) for values in amounts])
            break
    else:
        basis, totals = "days at sea", np.array([book.days.sum() for book in books.values()])
    if basis != "landings" and len(books) > 1:
        run.warn(
            "shares_not_from_landings",
            f"Some fleet records no landings, so effort shares follow {basis}. That changes how revenue is split "
            "between the fleets, but not their trips or costs.",
        )
    return totals / totals.sum()


class Seasons:
    """The trips of all fleets, as years by months of the calendar. A year with no trip is left out."""

    def __init__(self, trip_months: Integers) -> None:
        self.years, rows = np.unique(trip_months // 12, return_inverse=True)
        self.trips = np.bincount(12 * rows + trip_months % 12, minlength=12 * len(self.years)).reshape(-1, 12)
        self.empty = self.trips == 0
        months = 12 * self.years[:, np.newaxis] + np.arange(12)
        self.on_record = (months >= trip_months.min()) & (months <= trip_months.max())
        self.is_repeated = np.ptp(trip_months) >= 12

    def missing(self, empty_months: str | None) -> Flags:
        """The empty months whose records are missing. The other empty months were closed.

        Past a year of records, a month is open if at least half of the years on record fish in it. Within a year
        nothing tells, and the months before the first trip and after the last are taken as missing.
        """
        if empty_months:
            return self.empty & (empty_months == "missing")
        if not self.is_repeated:
            return ~self.on_record
        years_fished = (~self.empty).sum(axis=0)
        return self.empty & (years_fished > 0) & (2 * years_fished >= self.on_record.sum(axis=0))

    def coverage(self, missing: Flags) -> Floats:
        """The share of each year's fishing that is on record, with each month weighed by its usual trips.

        Source: ours.
        """
        usual = np.ones(12)
        if self.is_repeated:
            years_fished = (~self.empty).sum(axis=0)
            usual = self.trips.sum(axis=0) / np.maximum(years_fished, 1)
            usual[years_fished == 0] = usual[years_fished > 0].mean()
        recorded = ~self.empty @ usual
        return recorded / (recorded + missing @ usual)


def mortality_and_trips(inputs: FleetFitInputs, books: dict[str, Logbook], run: Run) -> tuple[float, Floats]:
    """The commercial fishing mortality that the records cover, and each fleet's trips in the years whose F is known.

    A fleet's catchability, per trip, is its share of the first over the second. Source: Stevens 2018, section 4.1.3.
    """
    seasons = Seasons(np.concatenate([book.months for book in books.values()]))
    rows = {row.year: row for row in inputs.history if row.year in seasons.years and (row.fishing_mortality or 0) > 0}
    diagnose_commercial_share(inputs.commercial_share, list(rows.values()), run)
    rates = np.zeros(len(seasons.years))
    for year, row in rows.items():
        share = inputs.commercial_share if row.commercial_share is None else row.commercial_share
        rates[seasons.years == year] = (share or 0) * (row.fishing_mortality or 0)
    if unknown := [year for year in seasons.years.tolist() if year not in rows]:
        message = f"The history has no positive F for {listing(unknown)}, so catchability leaves it out."
        run.warn("years_without_mortality", message, ["/history"])
    trips = np.array([np.isin(book.months // 12, list(rows)).sum() for book in books.values()])
    if idle := [name for name, count in zip(books, trips, strict=True) if count == 0]:
        raise NoSolutionError(f"{listing(idle)} made no trip in a year whose F is known, so has no catchability.")
    missing = seasons.missing(inputs.empty_months)
    if inputs.empty_months is None:
        _diagnose_guesses(seasons, missing, rates, run)
    elif not seasons.empty[rates > 0].any():
        run.warn("input_unused", "Every month has trips, so none is closed or missing.", ["/empty_months"])
    return float(rates @ seasons.coverage(missing)), trips


def _diagnose_guesses(seasons: Seasons, missing: Flags, rates: Floats, run: Run) -> None:
    counted = (rates > 0)[:, np.newaxis]
    # What is empty year after year is a closed season, and needs no warning.
    doubtful = counted & (missing if seasons.is_repeated else seasons.empty)
    if (inside := doubtful & seasons.on_record).any():
        fate = "missing, as other years have trips then" if seasons.is_repeated else "closed"
        message = f"There is no trip in {_dates(seasons, inside)}. Those months are taken as {fate}."
        run.warn("months_without_trips", message, ["/empty_months"])
    is_seasonal = seasons.empty.all(axis=0).any()
    if doubtful.any() and (is_seasonal or inside.any()):
        taken, if_missing = (float(rates @ seasons.coverage(gaps)) for gaps in (missing, missing | doubtful))
        others = {"were closed": rates.sum() / taken, "are missing": if_missing / taken}
        stakes = [
            f"If those months {cause}, catchability is {figure(ratio)} times this estimate, and costs are "
            f"{figure(1 / ratio)} times."
            for cause, ratio in others.items()
            if not np.isclose(ratio, 1)
        ]
        run.warn(
            "season_or_gap",
            f"The records cannot tell whether {_dates(seasons, doubtful)} had no fishing, or lack their trips. The "
            f"trips are taken to cause {percent(taken / rates.sum())} of their years' fishing mortality. "
            f"{' '.join(stakes)} Say whether the months with no trips were closed or are missing.",
            ["/empty_months"],
        )


def _dates(seasons: Seasons, months: Flags) -> str:
    return listing(f"{calendar.month_abbr[month + 1]} {seasons.years[row]}" for row, month in np.argwhere(months))
