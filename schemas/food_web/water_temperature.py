"""Water temperature through a run: a cosine, or a measured series."""

from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from schemas.core.fields import Model, RefusalError, about

YEAR_DAYS = 365
# The longest stretch without readings that may join one year of a repeated series to the next.
MAX_JOIN_DAYS = 62
SHORTEST_FIT_DAYS = 180
COSINE_FIELDS = ("mean", "amplitude", "peak_day", "period_days")

Celsius = Annotated[float, Field(ge=-20, le=60)]


class Reading(Model):
    day: Annotated[float, about("Day of the run; the first is 1.", "day", ge=-1e6, le=1e6)]
    celsius: Annotated[Celsius, about("Water temperature.", "degC")]


class Temperature(Model):
    """A cosine or a series. A series takes the place of any cosine, such as a preset's."""

    mean: Annotated[Celsius | None, about("Mean of the cosine.", "degC")] = None
    amplitude: Annotated[
        float | None, about("From the mean to the peak; by default 0, a steady temperature.", "degC", ge=0, le=40)
    ] = None
    peak_day: Annotated[float | None, about("Day on which the water is warmest.", "day", ge=-1e6, le=1e6)] = None
    period_days: Annotated[float | None, about("From peak to peak; by default 365.", "days", ge=1, le=1e5)] = None
    series: Annotated[
        list[Reading] | None,
        about(
            "Readings to join with straight lines.",
            file="temperatures",
            role="subject",
            min_length=2,
            max_length=100_000,
        ),
    ] = None
    repeat_yearly: Annotated[bool, about("Fill the days beyond the series with its own whole years.", role="dial")] = (
        False
    )
    fit_cosine: Annotated[bool, about("Run on the yearly cosine that best fits the series.", role="dial")] = False
    warming_celsius: Annotated[
        float, about("Added to the cosine or the series.", "degC", label="Warming", role="dial", ge=-30, le=30)
    ] = 0

    @model_validator(mode="before")
    @classmethod
    def _keeps_only_what_is_used(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        given = {name: value for name, value in given.items() if value is not None}
        if "series" in given:
            return {name: value for name, value in given.items() if name not in COSINE_FIELDS}
        return {"amplitude": 0, "period_days": YEAR_DAYS, **given}

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.series is not None:
            self._check_series(self.series)
        elif self.fit_cosine or self.repeat_yearly:
            option = "fit_cosine" if self.fit_cosine else "repeat_yearly"
            raise RefusalError("This needs a series, and none is given.", option)
        elif self.mean is None:
            raise RefusalError("Give the mean of a cosine, or else a series.", "mean")
        elif self.amplitude and self.peak_day is None:
            raise RefusalError("A cosine with an amplitude needs the day of its peak.", "peak_day")
        return self

    def _check_series(self, series: list[Reading]) -> None:
        seen = set()
        for index, reading in enumerate(series):
            if (day := round(reading.day, 6)) in seen:
                raise RefusalError(f"Day {day:g} is in the series twice; give it one value.", "series", index, "day")
            seen.add(day)
        first, last = self.span
        covers = f"This series covers only days {first:g} to {last:g}."
        if self.fit_cosine and self.repeat_yearly:
            raise RefusalError("A fitted cosine repeats already; choose it or repeat_yearly.", "fit_cosine")
        if self.repeat_yearly and not self.cycle_days:
            raise RefusalError(f"{covers} To repeat, it needs about a year; fit_cosine needs less.", "repeat_yearly")
        if self.fit_cosine and last - first < SHORTEST_FIT_DAYS:
            raise RefusalError(f"{covers} A cosine needs at least {SHORTEST_FIT_DAYS} days.", "fit_cosine")
        if self.fit_cosine and len({day % YEAR_DAYS // 30.5 for day in seen}) < 4:
            raise RefusalError("A cosine needs readings from at least 4 different months of the year.", "fit_cosine")

    @cached_property
    def span(self) -> tuple[float, float]:
        """The first and last day of the series."""
        days = [reading.day for reading in self.series or ()]
        return min(days), max(days)

    @property
    def cycle_days(self) -> int:
        """The whole years in the series, in days."""
        first, last = self.span
        return YEAR_DAYS * int((last - first + MAX_JOIN_DAYS) // YEAR_DAYS)

    def readings_over(self, days: int) -> int:
        """About how many readings a run of this length passes."""
        repeats = days // self.cycle_days + 2 if self.repeat_yearly else 1
        return len(self.series or ()) * repeats

    def require_cover(self, days: int) -> None:
        if self.series is None or self.fit_cosine or self.repeat_yearly:
            return
        first, last = self.span
        if first > 1 or last < days:
            raise RefusalError(
                f"The temperature series covers days {first:g} to {last:g}, but the run needs days 1 to {days}. "
                "Give a series that covers the run, change `days`, or set repeat_yearly or fit_cosine.",
                "temperature",
                "series",
            )
