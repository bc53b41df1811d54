"""What a process declares about itself, and what its engine is handed and hands back."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import Any

from schemas.core.fields import Inputs
from schemas.core.outline import Schema, outline
from schemas.core.pointers import with_first_names
from schemas.core.presets import Preset, presets_of
from schemas.core.results import Result

Json = dict[str, Any]
# Equal-length arrays or lists by column name, or a list of rows. NaN stands for null.
Table = Mapping[str, Any] | Sequence[Mapping[str, Any]]


@dataclass
class Run:
    """An engine's line to the user while it works."""

    progress: Callable[[float], None] = lambda share_done: None
    warnings: list[Json] = field(default_factory=list)

    def warn(self, code: str, message: str, pointers: Iterable[str] = ()) -> None:
        """A warning about inputs names them by their labels in `message`, and by JSON Pointer in `pointers`."""
        warning: Json = {"code": code, "message": message}
        if listed := list(pointers):
            warning["pointers"] = listed
        if warning not in self.warnings:
            self.warnings.append(warning)


@dataclass(frozen=True)
class Outcome:
    """An engine's answer, of which only the parts that are asked for get computed.

    A summary value may be a function of no arguments; tables and layers always are. A layer gives one
    GeoJSON geometry, in longitude and latitude, for each row of the table of the same name. `diagnose` raises
    the warnings that only a whole result needs.
    """

    summary: Mapping[str, Any]
    tables: Mapping[str, Callable[[], Table]]
    layers: Mapping[str, Callable[[], Sequence[Json | None]]] = field(default_factory=dict)
    diagnose: Callable[[], None] = lambda: None
    seed: int | None = None


@dataclass(frozen=True)
class Deferred:
    """A function named as "module:function", so that listing a process does not import its libraries."""

    name: str

    def __call__(self, *arguments: Any) -> Any:
        return resolve_name(self.name)(*arguments)


@dataclass(frozen=True)
class Chunked:
    """An engine whose work splits into chunks that can run in any order, on any worker.

    count(inputs) -> int; run(inputs, index, run) -> bytes; combine(inputs, chunks in order, run) -> Outcome.
    """

    count: Deferred
    run: Deferred
    combine: Deferred


@dataclass(frozen=True)
class Chart:
    """A figure of a result. `draw` gives a Vega-Lite specification, or None if there is nothing to show."""

    id: str
    title: str
    draw: Callable[[Json], Json | None]


@dataclass(frozen=True)
class Slider:
    """A key input, which a report lets its reader move. If `is_relative`, the ends multiply the run's own value."""

    pointer: str
    low: float
    high: float
    is_relative: bool = False


@dataclass(frozen=True)
class NextStep:
    """A process that a result leads to, and what is carried over to it.

    Both maps go from a pointer into the next process's inputs to one into this run's result or inputs. A step is
    offered if the result has all of its values; an input that the run lacks is left out. `values` are further
    inputs to start from, by pointer, and `preset` supplies whatever else the next process cannot run without.
    In a pointer into this run's inputs, "*" stands for the first of some named entries.
    """

    process_id: str
    title: str
    from_result: Mapping[str, str] = field(default_factory=dict)
    from_inputs: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, Any] = field(default_factory=dict)
    preset: str | None = None

    def places_in(self, inputs: Json) -> dict[str, str]:
        """`from_inputs`, with each "*" named."""
        return {to: with_first_names(at, inputs) for to, at in self.from_inputs.items()}


@dataclass(frozen=True)
class Process:
    """The one declaration from which routes, forms, commands, exports and the reference are made.

    `engine` is engine(inputs, run) -> Outcome. `answer` puts a result in a sentence. `prepare` is
    prepare(inputs) -> inputs, for checks that need the engine but must refuse a request before it is run.
    `warnings` gives the meaning of each code that the engine can raise. `key_figures` are pointers into the
    summary. A study's `find_studied` is find_studied(id) -> the process that it runs, or None.
    `warm_up` holds quick inputs to run at start-up, for a process whose largest preset would delay it. A process
    that `is_slow` takes seconds even on its presets, so its runs go straight to the queue.
    """

    id: str
    title: str
    description: str
    inputs: type[Inputs]
    result: type[Result]
    engine: Deferred | Chunked
    answer: Callable[[Json], str]
    references: tuple[str, ...]
    charts: tuple[Chart, ...] = ()
    prepare: Deferred | None = None
    warnings: Mapping[str, str] = field(default_factory=dict)
    key_figures: tuple[str, ...] = ()
    sliders: tuple[Slider, ...] = ()
    leads_to: tuple[NextStep, ...] = ()
    find_studied: Deferred | None = None
    warm_up: Mapping[str, Any] | None = None
    is_slow: bool = False

    @property
    def presets(self) -> dict[str, Preset]:
        family_package = self.inputs.__module__.rpartition(".")[0]
        return presets_of(family_package, self.id)

    @property
    def summary_schema(self) -> Schema:
        return outline(self.result)["properties"]["summary"]

    @property
    def table_schemas(self) -> dict[str, Schema]:
        return outline(self.result)["properties"]["tables"]["properties"]

    def table_fields(self, name: str) -> dict[str, Schema]:
        return self.table_schemas[name]["items"]["properties"]
