"""A draft: the inputs as a form holds them, some of which are still as it began, or are files."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from engines.core.process import Json
from schemas.core.pointers import Path


@dataclass(frozen=True)
class Held:
    """A value that the form began with, at `pointer`, and that the user has not touched.

    It is the example's unless it has a `source`, which is in words, or empty for what the user typed. One that is
    too large to show has a `summary`, and if it comes from a job it stays there, at `href`.
    """

    value: Any
    source: str | None = None
    href: str | None = None
    pointer: str = ""
    summary: str | None = None

    @property
    def is_example(self) -> bool:
        return self.source is None

    @property
    def shown(self) -> Any:
        """A figure from a result is rounded for the eye. While its box still reads so, it is used exactly."""
        is_long = self.source and isinstance(self.value, float) and abs(self.value) < 1e6
        return float(f"{self.value:.6g}") if is_long else self.value


@dataclass(frozen=True)
class Upload:
    """A dataset, and the options for reading it."""

    dataset_id: UUID
    options: Json = field(default_factory=dict)

    def as_input(self) -> Json:
        return {"href": f"/datasets/{self.dataset_id}", **self.options}


def plain(draft: Any) -> Any:
    """The draft as a request would give it."""
    match draft:
        case Held():
            return {"href": draft.href} if draft.href else draft.value
        case Upload():
            return draft.as_input()
        case dict():
            return {name: plain(member) for name, member in draft.items()}
        case list():
            return [plain(item) for item in draft]
    return draft


def leaves(draft: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    if isinstance(draft, dict | list):
        for key, member in draft.items() if isinstance(draft, dict) else enumerate(draft):
            yield from leaves(member, (*path, key))
    else:
        yield path, draft


def is_example(draft: Any) -> bool:
    """Whether all of it is still the example's."""
    return all(isinstance(leaf, Held) and leaf.is_example for _, leaf in leaves(draft))


def has_example(draft: Any) -> bool:
    return any(isinstance(leaf, Held) and leaf.is_example for _, leaf in leaves(draft))


def without_example(draft: Any) -> Any:
    """What the user gave, and no more."""
    if isinstance(draft, dict):
        return {name: without_example(member) for name, member in draft.items() if not is_example(member)}
    if isinstance(draft, list):
        return [without_example(item) for item in draft if not is_example(item)]
    return draft
