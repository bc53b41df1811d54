"""What a form starts from: a preset, nothing, a job's inputs, or what a job carries over to its next step."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from engines.catalog import CATALOG
from engines.core.inputs import over_preset
from engines.core.process import Json, NextStep, Process
from schemas.core.outline import Schema
from schemas.core.pointers import is_within, part_of, to_path, to_pointer
from service.web.forms.controls import form_schema
from service.web.forms.drafts import Held, leaves
from service.web.forms.earlier_runs import EarlierRun, Recaller
from service.web.forms.holding import put, spread
from service.web.forms.places import result_figures

T = TypeVar("T")

UNCERTAINTY = "uncertainty"
MAX_FIRST_TARGETS = 4


@dataclass
class Start:
    """A study has the process that it runs, and perhaps that process's preset, if its own preset does not say.

    `carried` gives the address, in an earlier job, of each part of the draft that came whole from there.
    """

    process_id: str
    preset: str | None = None
    studied_id: str | None = None
    studied_preset: str | None = None
    draft: Json = field(default_factory=dict)
    carried: dict[str, str] = field(default_factory=dict)

    @property
    def schema(self) -> Schema:
        return form_schema(self.process_id, self.studied_id)

    @property
    def model(self) -> Process:
        return CATALOG[self.studied_id or self.process_id]

    @cached_property
    def example(self) -> Json:
        """The values that a request's own will be laid over."""
        values = dict(CATALOG[self.process_id].presets[self.preset].inputs) if self.preset else {}
        if self.studied_id:
            values.pop("process", None)
            inner = values.get("inputs", {"preset": self.studied_preset})
            values["inputs"] = over_preset(CATALOG[self.studied_id], inner)
        return values

    @cached_property
    def held(self) -> dict[str, Held]:
        return {leaf.pointer: leaf for _, leaf in leaves(self.draft) if isinstance(leaf, Held)}

    def filled(self, values: Any) -> "Start":
        self.draft = spread(values, self.schema)
        return self


def from_preset(process: Process, preset: str | None) -> Start:
    studied_id = process.presets[preset].inputs["process"] if preset and process.find_studied else None
    start = Start(process.id, preset, studied_id)
    return start.filled(Held(start.example))


def new_study(study: Process, studied: Process, preset: str | None) -> Start:
    start = Start(study.id, None, studied.id, preset)
    return start.filled({"targets": _first_targets(study.id, studied), "inputs": Held(start.example["inputs"])})


def from_job(run: EarlierRun, changes: Mapping[str, Any]) -> Start:
    """The job's own form, with new values at these pointers."""
    process, inputs = CATALOG[run.job.process_id], run.inputs
    # A file cannot give a table that is to be changed, so its rows are taken from the job.
    run.job = run.job._replace(uploads=_unchanged(run.job.uploads, changes))
    start = Start(process.id, run.job.preset if run.job.preset in process.presets else None)
    if process.find_studied:
        start.studied_id = inputs.pop("process")
        if start.preset and process.presets[start.preset].inputs["process"] != start.studied_id:
            start.preset = None
        start.studied_preset = None if start.preset else run.first_preset_of(CATALOG[start.studied_id])
    recaller = Recaller(run, start.example, start.preset, start.studied_id, start.studied_preset)
    values = recaller.recall(inputs, start.schema)
    for pointer, value in changes.items():
        values = put(values, to_path(pointer), value)
    start.carried = _unchanged(recaller.carried, changes)
    return start.filled(values)


def study_of_job(study_id: str, run: EarlierRun) -> Start:
    own = from_job(run, {})
    start = Start(study_id, None, own.process_id, own.preset)
    start.carried = {f"/inputs{pointer}": href for pointer, href in own.carried.items()}
    values = Recaller(run, own.example, own.preset).recall(run.inputs, own.schema)
    return start.filled({"targets": _first_targets(study_id, own.model, run.result), "inputs": values})


def from_step(run: EarlierRun, step: NextStep) -> Start:
    start = Start(step.process_id, step.preset)
    values: Any = Held(start.example)
    for pointer, value in step.values.items():
        values = put(values, to_path(pointer), None if value is None else Held(value, ""))
    for name, document, pointers in (
        ("inputs", run.inputs, step.places_in(run.inputs)),
        ("results", run.result, step.from_result),
    ):
        for to, at in pointers.items():
            if has_value(document, at):
                start.carried[to] = run.address(name, at)
                held = Held(part_of(document, to_path(at)), "the earlier run", start.carried[to])
                values = put(values, to_path(to), held)
    # What has had something else put inside it cannot be sent as one reference.
    start.carried = _unchanged(start.carried, [to.rpartition("/")[0] for to in start.carried])
    return start.filled(values)


def carried_parts(steps: Iterable[NextStep]) -> tuple[str, ...]:
    """The tables and layers of a result that these steps take from, so that no others need be loaded."""
    paths = (to_path(pointer) for step in steps for pointer in step.from_result.values())
    return tuple(to_pointer(path[:2]) for path in paths if path[0] != "summary")


def has_value(document: Any, pointer: str) -> bool:
    return part_of(document, to_path(pointer)) not in (None, [], {})


def _unchanged(by_pointer: dict[str, T], changes: Iterable[str]) -> dict[str, T]:
    return {at: each for at, each in by_pointer.items() if not any(is_within(to, at) for to in changes)}


def _first_targets(study_id: str, model: Process, result: Json | None = None) -> list[str]:
    """The model's key figures. An uncertainty study follows all of them, and the model's verdict too."""
    figures = [pointer for pointer in result_figures(model) if not result or has_value(result, pointer)]
    keys = [f"/summary{pointer}" for pointer in model.key_figures]
    chosen = [pointer for pointer in keys if pointer in figures] or figures[:MAX_FIRST_TARGETS]
    verdicts = [pointer for pointer in figures if pointer.startswith("/summary/best_")]
    if study_id == UNCERTAINTY:
        return list(dict.fromkeys(verdicts + chosen))
    return [pointer for pointer in chosen if pointer not in verdicts][:MAX_FIRST_TARGETS]
