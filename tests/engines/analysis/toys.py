"""Processes whose studies have known answers."""

import math
from typing import Annotated, Literal

from pydantic import model_validator

from engines.core.process import Deferred, Outcome, Process
from schemas.core.errors import NoSolutionError
from schemas.core.fields import Inputs, Model, RefusalError, Whole, about
from schemas.core.results import Result
from tests.running import run

CALLS = []
TIMES = [0.5 * step for step in range(1, 13)]
# Made up: about 1 + 2 t, with a scatter that grows.
OBSERVED = [2.1, 2.9, 4.2, 4.8, 6.3, 6.6, 8.5, 8.7, 10.6, 10.2, 12.9, 12.4]


class ToyInputs(Inputs):
    x: Annotated[float, about("First.", "m")] = 1.0
    y: float = 2.0
    z: float = 0.0
    many: list[float] = [0.5] * 20
    count: Annotated[Whole, about("Whole.", "1", ge=0, le=1000)] = 3
    colour: Literal["red", "green", "blue"] = "red"
    optional: float | None = None
    ignored: float | None = None
    ceiling: float = 1e300
    trouble: Literal["invalid", "no_solution", "null", "bug"] = "invalid"

    @model_validator(mode="after")
    def _is_under_the_ceiling(self):
        if self.x > self.ceiling and self.trouble == "invalid":
            raise RefusalError(f"{self.x:g} is over the ceiling.", "x")
        return self


class ToySummary(Model):
    x: Annotated[float | None, about("First.", "m")]
    sum: float
    ishigami: float
    sparse: float
    valley: float
    mixed: float
    huge: float
    sign: str
    is_positive: bool
    by_name: dict[str, float]


class ToyRow(Model):
    time: float
    half: Literal["early", "late"]
    residual: float


class ToyTables(Model):
    line: list[ToyRow]
    never: list[ToyRow]


class ToyResult(Result):
    summary: ToySummary
    tables: ToyTables


def engine(inputs, run):
    CALLS.append(inputs)
    x, y, z, many = inputs.x, inputs.y, inputs.z, inputs.many
    over = x > inputs.ceiling
    if over and inputs.trouble == "no_solution":
        raise NoSolutionError(f"Nothing works at {x:g}.")
    if over and inputs.trouble == "bug":
        raise KeyError("ours")

    def line():
        return [
            {"time": t, "half": "early" if t <= 3 else "late", "residual": x + z + y * t - seen}
            for t, seen in zip(TIMES, OBSERVED, strict=True)
        ]

    def diagnose():
        if over:
            run.warn("over", "It is over the ceiling.")
        if inputs.ignored is not None:
            run.warn("input_unused", "Ignored is ignored.", ["/ignored"])

    return Outcome(
        summary={
            "x": None if over else x,
            "sum": x + y + z + (inputs.optional or 0),
            "ishigami": lambda: math.sin(x) * (1 + 0.1 * z**4) + 7 * math.sin(y) ** 2,
            "sparse": lambda: many[0] + 2 * many[7] + 3 * many[12] * many[19],
            "valley": lambda: 100 * (y - x * x) ** 2 + (1 - x) ** 2,
            "mixed": lambda: (x - inputs.count / 10) ** 2 + (inputs.count - 17) ** 2 / 50 + (inputs.colour != "blue"),
            "huge": lambda: 1e250 * (x + 2 * y),
            "sign": "positive" if x > 0 else "negative",
            "is_positive": x > 0,
            "by_name": {"count": inputs.count},
        },
        tables={"line": line, "never": lambda: 1 / 0},
        diagnose=diagnose,
    )


TOY = Process(
    "toy", "Toy", "Toy.", ToyInputs, ToyResult, Deferred(f"{__name__}:engine"), str, (), warnings={"over": "Too high."}
)


def uniform(low, high):
    return {"distribution": "uniform", "low": low, "high": high}


def choice(*values, **more):
    return {"distribution": "choice", "values": list(values), **more}


def toy_inputs(vary, *targets, **more):
    """Inputs and summary values may go by their bare names."""
    return {
        "process": "toy",
        "vary": {f"/{name}": way for name, way in vary.items()},
        "targets": [name if name.startswith("/") else f"/summary/{name}" for name in targets],
        **more,
    }


def study(kind, vary, *targets, **more):
    return run(kind, **toy_inputs(vary, *targets, **more))
