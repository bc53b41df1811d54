"""Inputs of uncertainty, sensitivity, sweep and calibration: the studies that run another process many times."""

from collections.abc import Iterable
from math import prod
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from schemas.analysis.distributions import Choice, Distribution, Number
from schemas.core.fields import Inputs, Name, RefusalError, Seed, Whole, about, suggest

TARGET_UNIT = "the target's"

MAX_EVALUATIONS = 1_000_000
MAX_TARGET_VALUES = 10_000_000
MAX_HDMR_VALUES = 4_000_000
MAX_GRID_ROWS = 200_000
MAX_INPUTS = 300
MAX_SWEPT = 6
MAX_CALIBRATED = 50
MAX_TARGETS = 50
DEFAULT_DRAWS = {"sobol": 1024, "hdmr": 2048, "one_at_a_time": 32}

Pointer = Annotated[str, Field(max_length=1000)]
# Wide, so that the limit that a user meets is the one that gives the count of evaluations.
Count = Annotated[Whole, Field(le=10**15)]
Method = Literal["sobol", "hdmr", "one_at_a_time"]
Goal = Literal["minimise", "maximise", "match"]


def _vary(most: int) -> Any:
    description = "How to vary each input, by its JSON Pointer into `inputs`, such as /discount_rate."
    return about(description, label="Inputs to vary", min_length=1, max_length=most)


def _require_at_most(count: int, most: int, what: str, field: str) -> None:
    if count > most:
        raise RefusalError(f"This study needs {count:,} {what}, and the limit is {most:,}. Lower {field}.", field)


class StudyInputs(Inputs):
    """What every study is given."""

    patch_paths = (("inputs",),)

    process: Annotated[Name, about("The process to study, such as restoration-appraisal.", role="dial")]
    inputs: Annotated[
        dict[str, Any], about("That process's inputs, which may name one of its presets.", max_length=1000)
    ] = {}
    vary: Annotated[dict[Pointer, Distribution], _vary(MAX_INPUTS)]
    targets: Annotated[
        list[Pointer],
        about(
            "Figures to follow, as pointers into that process's result: /summary/reef_area_km2, or a cell such as "
            "/tables/years/strategy=inaction,year=30/catch.",
            role="dial",
            min_length=1,
            max_length=MAX_TARGETS,
        ),
    ]

    @property
    def evaluations(self) -> int:
        """The most times that the study runs the process."""
        raise NotImplementedError

    def _require_size(self, field: str) -> None:
        _require_at_most(self.evaluations, MAX_EVALUATIONS, "evaluations", field)
        kept = self.evaluations * len(self.targets)
        _require_at_most(kept, MAX_TARGET_VALUES, "values (evaluations times targets)", field)

    def _require_targets(self, pointers: Iterable[str], field: str) -> None:
        for pointer in pointers:
            if pointer not in self.targets:
                raise RefusalError(f"This is not one of the targets. {suggest(pointer, self.targets)}", field, pointer)


class UncertaintyInputs(StudyInputs):
    draws: Annotated[Count, about("Random sets of inputs to run.", "draws", role="dial", ge=2)] = 1000
    seed: Seed = 0
    thresholds: Annotated[
        dict[Pointer, Number],
        about("For any target, a value whose chance of being passed is wanted.", TARGET_UNIT, max_length=MAX_TARGETS),
    ] = {}

    @property
    def evaluations(self) -> int:
        return self.draws

    @model_validator(mode="after")
    def _is_feasible(self) -> Self:
        self._require_size("draws")
        self._require_targets(self.thresholds, "thresholds")
        return self


class SensitivityInputs(StudyInputs):
    method: Annotated[
        Method,
        about("sobol and hdmr share out the variance; one_at_a_time moves each input with the rest held.", role="dial"),
    ] = "sobol"
    draws: Annotated[
        Count | None,
        about(
            "Size of the sample: by default 1,024 for sobol, which runs it (inputs + 2) times; 2,048 for hdmr, which "
            "is tested on as many again; and 32 for each input with one_at_a_time. A power of 2 is best.",
            "draws",
            role="dial",
            ge=2,
        ),
    ] = None
    seed: Seed = 0
    on_ranks: Annotated[
        bool, about("Explain each target's rank among the draws, which a few extreme draws cannot rule.", role="dial")
    ] = False

    @property
    def sample_size(self) -> int:
        return self.draws or DEFAULT_DRAWS[self.method]

    @property
    def evaluations(self) -> int:
        draws, varied = self.sample_size, len(self.vary)
        return {"sobol": draws * (varied + 2), "hdmr": 2 * draws, "one_at_a_time": (draws + 2) * varied}[self.method]

    @model_validator(mode="after")
    def _is_feasible(self) -> Self:
        self._require_size("draws")
        if self.method == "one_at_a_time":
            if self.on_ranks:
                raise RefusalError("Ranks are for the methods sobol and hdmr; set this to false.", "on_ranks")
        elif self.sample_size < 32:
            raise RefusalError(f"The method {self.method} needs at least 32 draws, and usually a thousand.", "draws")
        if self.method == "hdmr":
            size = self.sample_size * len(self.vary)
            _require_at_most(size, MAX_HDMR_VALUES, "values in its fit (draws times inputs)", "draws")
        return self


class SweepInputs(StudyInputs):
    vary: Annotated[dict[Pointer, Distribution], _vary(MAX_SWEPT)]
    steps: Annotated[
        Count,
        about(
            "Evenly spaced values across each range, ends included. A choice uses its own list.", "1", role="dial", ge=2
        ),
    ] = 11

    @property
    def evaluations(self) -> int:
        return prod(len(way.values) if isinstance(way, Choice) else self.steps for way in self.vary.values())

    @model_validator(mode="after")
    def _is_feasible(self) -> Self:
        field = "vary" if all(isinstance(way, Choice) for way in self.vary.values()) else "steps"
        rows = self.evaluations * len(self.targets)
        if rows > MAX_GRID_ROWS:
            raise RefusalError(
                f"This sweep needs {self.evaluations:,} evaluations and a row for each target in each, "
                f"and the limit is {MAX_GRID_ROWS:,} rows. Sweep fewer values.",
                field,
            )
        return self


class CalibrationInputs(StudyInputs):
    vary: Annotated[dict[Pointer, Distribution], _vary(MAX_CALIBRATED)]
    goal: Annotated[
        Goal | None,
        about(
            "minimise or maximise one target, or match the targets to values by least squares. By default match if "
            "there are target_values or a target is a column, such as /tables/residuals/*/residual; else minimise.",
            role="dial",
        ),
    ] = None
    target_values: Annotated[
        dict[Pointer, Number],
        about("The value to bring each target to; a column's is 0 by default.", TARGET_UNIT, max_length=MAX_TARGETS),
    ] = {}
    starts: Annotated[
        Whole, about("Separate searches, of which the best is kept.", "1", role="dial", advanced=True, ge=1, le=200)
    ] = 4
    draws: Annotated[
        Count,
        about(
            "Points tried first, shared between the starts; each begins from its best.",
            "draws",
            role="dial",
            advanced=True,
            ge=1,
        ),
    ] = 128
    seed: Seed = 0
    max_evaluations_per_start: Annotated[
        Count, about("When a search gives up.", "evaluations", role="dial", advanced=True, ge=10)
    ] = 2000

    @property
    def draws_per_start(self) -> int:
        return -(-self.draws // self.starts)

    @property
    def evaluations(self) -> int:
        return self.starts * (self.draws_per_start + self.max_evaluations_per_start)

    @model_validator(mode="after")
    def _is_feasible(self) -> Self:
        field = "draws" if self.draws_per_start > self.max_evaluations_per_start else "max_evaluations_per_start"
        _require_at_most(self.evaluations, MAX_EVALUATIONS, "evaluations at worst", field)
        self._require_targets(self.target_values, "target_values")
        return self
