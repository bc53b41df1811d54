"""One evaluation of the process under study: patch its inputs, check them, and read only the targets."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from engines.analysis.failures import Failure
from engines.analysis.held_mortality import warn_of_held_mortality
from engines.analysis.naming import Names
from engines.analysis.preparation import subject_of
from engines.analysis.targets import AbsentError, Target
from engines.core.inputs import check
from engines.core.process import Json, Outcome, Run
from engines.core.results import evaluate, summary_value, table_rows
from schemas.analysis.inputs import StudyInputs
from schemas.core.errors import InvalidInputsError, NoSolutionError, ReefcastError
from schemas.core.pointers import is_within, with_value

NULL_REASON = "The result has no value here."


class Reading(NamedTuple):
    """For each target, its value or else its failure."""

    values: list[Any]
    failures: list[Failure | None]


class Study:
    def __init__(self, inputs: StudyInputs) -> None:
        self.document = inputs.inputs
        self.process, self.varied, self.targets = subject_of(inputs)
        self.names = Names(self.process.id)

    def read(self, levels: Sequence[float]) -> Reading:
        """The targets with each input at its level. NaN leaves an input as it was given."""
        settings = self.settings(levels)
        try:
            with np.errstate(all="ignore"):
                return self._read(self._patched(settings))
        except Exception as error:
            # Faults of the user's have become failures by now, so this one is ours and stops the study.
            error.add_note(f"In a study of {self.process.id}, with {settings}")
            raise

    def settings(self, levels: Sequence[float]) -> Json:
        pairs = zip(self.varied, levels, strict=True)
        return {each.pointer: each.value(level) for each, level in pairs if level == level}

    @cached_property
    def base(self) -> Reading:
        return self.read([np.nan] * len(self.varied))

    def require_named_targets(self) -> None:
        """Names such as a group's are not in the schema, so a slip in one shows only when the process runs."""
        for position, (target, failure) in enumerate(zip(self.targets, self.base.failures, strict=True)):
            absent = failure and failure.kind == "no_value" and failure.reason != NULL_REASON
            if failure and absent and not target.in_table and not any(map(str.isdecimal, target.inside)):
                raise InvalidInputsError.at(["targets", position], failure.reason)

    def warnings(self, levels: Sequence[float] | None = None) -> list[Json]:
        """What the process itself says of these levels, or of the inputs as given."""
        run = Run()
        document = self.document if levels is None else self._patched(self.settings(levels))
        with suppress(ReefcastError), np.errstate(all="ignore"):
            outcome = evaluate(self.process, check(self.process, document), run)
            self._read_targets(outcome)
            outcome.diagnose()
        return run.warnings

    def diagnose(self, run: Run, where: str, said: list[Json]) -> None:
        """Pass on what the process said with the inputs that `where` describes."""
        for warning in said:
            pointers = [f"/inputs{pointer}" for pointer in warning.get("pointers", ())]
            run.warn(warning["code"], f"{where}: {warning['message']}", pointers)
        warn_of_held_mortality(self.document, self.varied, self.names, run)
        for target in self.targets:
            if target.row_number is not None:
                run.warn(
                    "row_by_number",
                    f"{self.names.target(target.pointer)} picks its row by number. If the table's rows change with "
                    "the inputs, that mixes different things; pick the row by conditions, as in year=30, to be sure.",
                    ["/targets"],
                )

    def warn_of_unused(self, run: Run, runs_warnings: Iterable[list[Json]]) -> None:
        """Varied inputs that the process says it has no use for, in every one of these runs."""
        unused = self.varied
        for warnings in runs_warnings:
            said = [at for each in warnings if each["code"] == "input_unused" for at in each["pointers"]]
            unused = [each for each in unused if any(is_within(each.pointer, at) for at in said)]
            if not unused:
                return
        names, pointers = self.names.varied([each.pointer for each in unused])
        message = f"This run does not use {names}, so the doubt that you gave for it is missing from the result."
        run.warn("input_unused", message, pointers)

    def _patched(self, settings: Json) -> Json:
        document = self.document
        for each in self.varied:
            if each.pointer in settings:
                document = with_value(document, each.path, settings[each.pointer])
        return document

    def _read(self, document: Json) -> Reading:
        try:
            outcome = evaluate(self.process, check(self.process, document), Run())
        except (InvalidInputsError, NoSolutionError) as error:
            return Reading([None] * len(self.targets), [_failure(error)] * len(self.targets))
        return self._read_targets(outcome)

    def _read_targets(self, outcome: Outcome) -> Reading:
        reading = Reading([], [])
        parts: dict[tuple[bool, str], Any] = {}
        for target in self.targets:
            try:
                value = target.read(self._part(target, outcome, parts))
                failure = Failure("no_value", target.pointer, NULL_REASON) if value is None else None
            except AbsentError as error:
                value, failure = None, Failure("no_value", target.pointer, str(error))
            except (InvalidInputsError, NoSolutionError) as error:
                value, failure = None, _failure(error)
            reading.values.append(value)
            reading.failures.append(failure)
        return reading

    def _part(self, target: Target, outcome: Outcome, built: dict[tuple[bool, str], Any]) -> Any:
        key = (target.in_table, target.name)
        if key not in built:
            built[key] = (table_rows if target.in_table else summary_value)(self.process, outcome, target.name)
        return built[key]


def _failure(error: InvalidInputsError | NoSolutionError) -> Failure:
    if isinstance(error, InvalidInputsError):
        pointer, detail = error.problems[0]
        return Failure("invalid", pointer or None, detail)
    return Failure("no_solution", None, str(error))
