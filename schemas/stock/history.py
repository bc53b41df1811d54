"""A stock's fishing history, year by year."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from schemas.biology.species import LengthType
from schemas.core.fields import Amount, Fraction, Model, RefusalError, about
from schemas.stock.mortality import (
    MAX_YEARS,
    SIZE_LIMIT_HEADERS,
    DegreesOfFreedom,
    Length,
    RowYear,
    StandardError,
    refuse_repeats,
)

MAX_FISHING = 20
# Rates that have been through a file may be rounded to three places.
RATE_ROUNDING = 0.002
ABOUT_SHARE = "Commercial part of F and of the catch, in years of the history that have none of their own."

_OfEstimate = Annotated[
    float | None,
    about(
        "From mean-length-mortality's rows, where it shows that F came from the mean length.", "1/year", advanced=True
    ),
]


AssumedLinf = Annotated[
    float | None, about("The Linf with which length-spr estimated F.", "mm", label="Assumed Linf", advanced=True, gt=0)
]
AssumedK = Annotated[
    float | None, about("The k with which length-spr estimated F.", "1/year", label="Assumed k", advanced=True, gt=0)
]


class HistoryYear(Model):
    """One year of fishing. A row of mean-length-mortality's result, or of length-spr's history, will do."""

    year: RowYear
    fishing_mortality: Annotated[
        float | None,
        about("Instantaneous fishing mortality, F, from all sectors.", "1/year", headers=["f"], ge=-20, le=MAX_FISHING),
    ] = None
    first_capture_length_mm: Annotated[
        Length | None, about("Length from which fish are caught.", "mm", headers=SIZE_LIMIT_HEADERS)
    ] = None
    mean_length_mm: Annotated[
        Length | None,
        about("Mean length from there up. It gives F if the row has none, or has a total_mortality.", "mm"),
    ] = None
    standard_error_mm: StandardError = None
    catch_kg: Annotated[Amount | None, about("The year's catch by all sectors, if known.", "kg")] = None
    commercial_share: Annotated[
        Fraction | None, about("That year's commercial part of F and of the catch, for the fleet models.", "fraction")
    ] = None
    length_type: Annotated[LengthType | None, about("The type of this row's lengths, if not the run's.")] = None
    total_mortality: _OfEstimate = None
    total_mortality_low: _OfEstimate = None
    total_mortality_high: _OfEstimate = None
    fishing_mortality_low: _OfEstimate = None
    fishing_mortality_high: _OfEstimate = None
    assumed_natural_mortality: Annotated[
        float | None, about("The M with which F was estimated from lengths.", "1/year", advanced=True)
    ] = None
    assumed_linf_mm: AssumedLinf = None
    assumed_k: AssumedK = None
    degrees_of_freedom: DegreesOfFreedom = None

    @property
    def is_from_length(self) -> bool:
        """Whether F is the mean length's to give: the row has none, or it is an estimate that nobody has edited."""
        if self.mean_length_mm is None or self.fishing_mortality is None:
            return self.mean_length_mm is not None
        if self.total_mortality is None:
            return False
        natural = self.assumed_natural_mortality
        if natural is None and self.total_mortality_low is not None and self.fishing_mortality_low is not None:
            natural = self.total_mortality_low - self.fishing_mortality_low
        return natural is None or abs(self.total_mortality - natural - self.fishing_mortality) < RATE_ROUNDING

    @model_validator(mode="after")
    def _has_mortality(self) -> Self:
        if self.mean_length_mm is None and self.fishing_mortality is None:
            raise RefusalError(f"Give {self.year} a fishing_mortality or a mean_length_mm.", "fishing_mortality")
        if self.mean_length_mm is None and (self.fishing_mortality or 0) < 0:
            raise RefusalError("Fishing mortality cannot be negative; 0 is no fishing.", "fishing_mortality")
        if self.mean_length_mm is None and self.standard_error_mm is not None:
            raise RefusalError("This is the error of mean_length_mm, which the row lacks.", "standard_error_mm")
        return self


HistoryRows = Annotated[list[HistoryYear], Field(min_length=1, max_length=MAX_YEARS)]
History = Annotated[HistoryRows, about("Fishing in each of a run of consecutive years.", file="table", role="subject")]


def check_history(history: list[HistoryYear]) -> None:
    refuse_repeats((row.year for row in history), "history", "year")
    for (before, _), (year, index) in pairwise(sorted((row.year, index) for index, row in enumerate(history))):
        if year > before + 1:
            missing = f"{before + 1}" if year == before + 2 else f"{before + 1} to {year - 1}"
            detail = f"There is a gap in the years: no row for {missing}. Every year needs one, if only a guess."
            raise RefusalError(detail, "history", index, "year")
    for index, row in enumerate(history):
        if row.first_capture_length_mm is None:
            detail = "This is required: the length from which fish are caught, or 0 if all are."
            raise RefusalError(detail, "history", index, "first_capture_length_mm")


def require_share(commercial_share: float | None, history: list[HistoryYear]) -> None:
    if commercial_share is None and (lacking := [row.year for row in history if row.commercial_share is None]):
        detail = f"This is required, as the history gives no commercial share for {lacking[0]}."
        raise RefusalError(detail, "commercial_share")
