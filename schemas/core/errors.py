"""The two ways in which a run can fail through no fault of ours."""

from collections.abc import Iterable
from typing import NamedTuple

from schemas.core.pointers import to_pointer


class InputProblem(NamedTuple):
    pointer: str
    detail: str


class ReefcastError(Exception):
    """An error whose message is written for the user."""


class InvalidInputsError(ReefcastError):
    """Inputs that break a rule, each with its place and what would be right."""

    def __init__(self, problems: Iterable[InputProblem]) -> None:
        self.problems = list(problems)
        super().__init__(self.problems)

    @classmethod
    def at(cls, path: Iterable[str | int], detail: str) -> "InvalidInputsError":
        return cls([InputProblem(to_pointer(path), detail)])

    def under(self, *path: str | int) -> "InvalidInputsError":
        """The same problems, seen from a document that holds these inputs at `path`."""
        prefix = to_pointer(path)
        return InvalidInputsError(InputProblem(prefix + pointer, detail) for pointer, detail in self.problems)

    def __str__(self) -> str:
        return "\n".join(f"{pointer}: {detail}" if pointer else detail for pointer, detail in self.problems)


class NoSolutionError(ReefcastError):
    """Valid inputs for which the model has no answer."""
