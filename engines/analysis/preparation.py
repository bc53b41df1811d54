"""Resolve and check a study before it is accepted. This runs in the API, so it imports nothing heavy."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from engines.analysis.processes import PROCESSES
from engines.analysis.targets import Target, find_target
from engines.analysis.varied import Varied, find_varied
from engines.core.inputs import over_preset, resolve, resolved_document
from engines.core.process import Json, Process
from engines.models import MODELS
from schemas.analysis.inputs import CalibrationInputs, SensitivityInputs, StudyInputs, SweepInputs, UncertaintyInputs
from schemas.biology.life_history import LifeHistory
from schemas.core.errors import InputProblem, InvalidInputsError
from schemas.core.fields import RefusalError, suggest
from schemas.core.outline import outline
from schemas.core.pointers import Path, to_pointer, value_at, with_value, without
from schemas.core.validation import MAX_PROBLEMS, validate

Fault = tuple[Path, str]


class Subject(NamedTuple):
    """The process under study, with the study's pointers found in it."""

    process: Process
    varied: list[Varied]
    targets: list[Target]


def prepare(study: StudyInputs) -> StudyInputs:
    process = _process(study)
    try:
        document = resolved_document(resolve(process, study.inputs))
    except InvalidInputsError as error:
        raise error.under("inputs") from None
    study = study.model_copy(update={"inputs": document})
    _, varied, targets = subject_of(study)
    study = study.model_copy(update={"inputs": _without_derived_ages(document, varied), **_defaults(study, targets)})
    _refuse([*_input_faults(study, varied), *_target_faults(study, targets)])
    return study


def subject_of(study: StudyInputs) -> Subject:
    """For a study whose inner inputs are resolved."""
    process = _process(study)
    varied, targets, faults = [], [], list[Fault]()
    for pointer, distribution in study.vary.items():
        try:
            varied.append(find_varied(pointer, distribution, study.inputs, outline(process.inputs)))
        except RefusalError as refusal:
            faults.append((("vary", pointer, *refusal.path), str(refusal)))
    for position, pointer in enumerate(study.targets):
        try:
            targets.append(find_target(pointer, outline(process.result)))
        except RefusalError as refusal:
            faults.append((("targets", position), str(refusal)))
    _refuse(faults)
    return Subject(process, varied, targets)


def _refuse(faults: list[Fault]) -> None:
    if faults:
        raise InvalidInputsError(InputProblem(to_pointer(path), detail) for path, detail in faults[:MAX_PROBLEMS])


def _process(study: StudyInputs) -> Process:
    if study.process in MODELS:
        return MODELS[study.process]
    other_study = next((process for process in PROCESSES if process.id == study.process), None)
    if other_study is None:
        raise InvalidInputsError.at(["process"], f"There is no such process. {suggest(study.process, MODELS)}")
    count = f"{study.evaluations:,} whole studies"
    with suppress(InvalidInputsError):
        inner = validate(other_study.inputs, over_preset(other_study, study.inputs))
        assert isinstance(inner, StudyInputs)
        count += f", {study.evaluations * inner.evaluations:,} evaluations in all"
    detail = f"A study of a study is refused: this one would run {count}. Study the process itself."
    raise InvalidInputsError.at(["process"], detail)


def _without_derived_ages(document: Json, varied: list[Varied]) -> Json:
    """An age at maturity that was worked out from a length must be worked out again as the life history varies."""
    paths = {each.path for each in varied}
    for place in {path[:-1] for path in paths if path[-2:-1] == ("life_history",)}:
        fields = value_at(document, place)
        if (*place, "maturity_age") not in paths and LifeHistory.model_validate(fields).is_maturity_from_length:
            document = with_value(document, place, without(fields, ["maturity_age"]))
    return document


def _defaults(study: StudyInputs, targets: list[Target]) -> dict[str, Any]:
    if isinstance(study, SensitivityInputs):
        return {"draws": study.sample_size}
    if isinstance(study, CalibrationInputs) and study.goal is None:
        return {"goal": "match" if study.target_values or any(t.is_column for t in targets) else "minimise"}
    return {}


def _input_faults(study: StudyInputs, varied: list[Varied]) -> Iterator[Fault]:
    paths = {each.path for each in varied}
    for each in varied:
        place = ("vary", each.pointer)
        if any(each.path[:depth] in paths for depth in range(1, len(each.path))):
            yield place, "This lies inside another input that is varied. Vary only one of the two."
        if isinstance(study, SweepInputs | CalibrationInputs) and math.isinf(each.high - each.low):
            yield place, "Sweeps and calibrations work within a range, so give both low and high."


def _target_faults(study: StudyInputs, targets: list[Target]) -> Iterator[Fault]:
    for position, target in enumerate(targets):
        place = ("targets", position)
        if target.pointer in study.targets[:position]:
            yield place, "This target is listed twice."
        if target.is_column and not (isinstance(study, CalibrationInputs) and study.goal == "match"):
            yield place, "A whole column is a target only for a calibration with the goal match. Pick one row."
        if not target.is_number and isinstance(study, SensitivityInputs | CalibrationInputs):
            yield place, "This target is not a number. An uncertainty study or a sweep can follow it."
        if not target.is_number and isinstance(study, UncertaintyInputs) and target.pointer in study.thresholds:
            yield ("thresholds", target.pointer), "This target is not a number, so it has no threshold."
    if isinstance(study, CalibrationInputs):
        yield from _goal_faults(study, targets)


def _goal_faults(study: CalibrationInputs, targets: list[Target]) -> Iterator[Fault]:
    if study.goal == "match":
        for target in targets:
            if not target.is_column and target.pointer not in study.target_values:
                yield ("target_values", target.pointer), "Give the value to bring this target to."
    elif study.target_values:
        yield ("goal",), "target_values are for the goal match. Use that goal, or remove them."
    elif len(targets) > 1:
        yield ("targets",), f"Give one target to {study.goal}, or give target_values to match several."
