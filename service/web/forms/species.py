"""The library, as the species picker offers it."""

from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from engines.core.process import Json
from schemas.biology.life_history import LifeHistoryInput, MatureLifeHistoryInput, library_fields
from schemas.biology.species import all_species


@cache
def species_names() -> dict[str, str]:
    """Names by id, in alphabetical order."""
    return {id: f"{species.common_name} ({species.scientific_name})" for id, species in sorted(all_species().items())}


def library_figures(species_id: Any) -> Json:
    """What the library has of a species' life history; nothing if this is not one of its ids."""
    species = all_species().get(species_id) if isinstance(species_id, str) else None
    return library_fields(species) if species else {}


def library_id(life_history: Json) -> str | None:
    """A job keeps a species' figures and not its id, so this finds the id again."""
    return next((id for id, figures in _as_resolved() if figures == life_history), None)


@cache
def _as_resolved() -> list[tuple[str, Json]]:
    found = []
    for kind in (LifeHistoryInput, MatureLifeHistoryInput):
        adapter: TypeAdapter[Any] = TypeAdapter(kind)
        for id in all_species():
            try:
                found.append((id, adapter.validate_python(id).model_dump(exclude_none=True)))
            except ValidationError:
                continue
    return found
