"""The ways in which a study can vary an input."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from schemas.core.fields import Amount, Model, RefusalError, about, suggest

INPUT_UNIT = "the input's"
LARGEST = 1e18
KINDS = ("uniform", "normal", "lognormal", "triangular", "choice", "plus_or_minus")


def _one_value(value: Any) -> Any:
    is_number = isinstance(value, int | float) and abs(value) <= LARGEST
    if not (is_number or (isinstance(value, str) and len(value) <= 200)):
        raise ValueError(f"Give a number of size up to {LARGEST:g}, true, false, or text of up to 200 characters.")
    return value


Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST)]
Value = Annotated[bool | int | float | str, BeforeValidator(_one_value)]
Low = Annotated[Number, about("Least value.", INPUT_UNIT)]
High = Annotated[Number, about("Greatest value.", INPUT_UNIT)]
OptionalLow = Annotated[Number | None, about("Least value; by default there is none.", INPUT_UNIT)]
OptionalHigh = Annotated[Number | None, about("Greatest value; by default there is none.", INPUT_UNIT)]


def _require_order(low: float | None, high: float | None) -> None:
    if low is not None and high is not None and low >= high:
        raise RefusalError(f"This must be above low, which is {low:g}. To fix an input, set it in `inputs`.", "high")


class Uniform(Model):
    distribution: Annotated[Literal["uniform"], about("Every value from low to high is as likely.")]
    low: Low
    high: High

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        _require_order(self.low, self.high)
        return self


class Normal(Model):
    distribution: Annotated[Literal["normal"], about("A bell curve, cut off at any bounds.")]
    mean: Annotated[Number | None, about("Mean before any cut; by default the input's own value.", INPUT_UNIT)] = None
    sd: Annotated[float, about("Standard deviation before any cut.", INPUT_UNIT, gt=0, le=LARGEST)]
    low: OptionalLow = None
    high: OptionalHigh = None

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        _require_order(self.low, self.high)
        return self


class Lognormal(Model):
    distribution: Annotated[Literal["lognormal"], about("Positive, with a normal logarithm; cut off at any bounds.")]
    median: Annotated[
        float | None, about("Median before any cut; by default the input's own value.", INPUT_UNIT, gt=0, le=LARGEST)
    ] = None
    log_sd: Annotated[float, about("Standard deviation of the natural logarithm.", "1", gt=0, le=20)]
    low: OptionalLow = None
    high: OptionalHigh = None

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        _require_order(self.low, self.high)
        if self.high is not None and self.high <= 0:
            raise RefusalError("A lognormal value is positive, so this must be above 0.", "high")
        return self


class Triangular(Model):
    distribution: Annotated[Literal["triangular"], about("Most likely at the mode, falling to 0 at each end.")]
    low: Low
    mode: Annotated[Number, about("Most likely value.", INPUT_UNIT)]
    high: High

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        _require_order(self.low, self.high)
        if not self.low <= self.mode <= self.high:
            raise RefusalError(f"The mode must be from {self.low:g} to {self.high:g}.", "mode")
        return self


class Choice(Model):
    distribution: Annotated[Literal["choice"], about("One of a list of values.")]
    values: Annotated[
        list[Value], about("Numbers, text, or true and false.", INPUT_UNIT, min_length=1, max_length=10_000)
    ]
    weights: Annotated[
        list[Amount] | None, about("Relative chance of each value; by default equal.", "1", max_length=10_000)
    ] = None

    @model_validator(mode="after")
    def _weighs_each_value(self) -> Self:
        if self.weights is not None and (len(self.weights) != len(self.values) or not all(self.weights)):
            raise RefusalError(f"Give a weight above 0 for each of the {len(self.values)} values.", "weights")
        return self


class PlusOrMinus(Model):
    distribution: Annotated[Literal["plus_or_minus"], about("Uniform, within a fraction of the input's own value.")]
    fraction: Annotated[float, about("How far each way; 0.75 means 75%.", "fraction", gt=0, le=1)]


def _named(value: Any) -> Any:
    if isinstance(value, Model):
        return value
    if not isinstance(value, dict):
        raise ValueError('Give a distribution, such as {"distribution": "uniform", "low": 1, "high": 3}.')
    if (kind := value.get("distribution")) not in KINDS:
        raise RefusalError(f"Name a distribution. {suggest(str(kind or ''), KINDS)}", "distribution")
    return value


Distribution = Annotated[
    Uniform | Normal | Lognormal | Triangular | Choice | PlusOrMinus,
    Field(discriminator="distribution"),
    BeforeValidator(_named),
]
