"""The library of life histories."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response

from schemas.biology.species import Species, all_species, search_species
from schemas.core.fields import suggest
from service.api.documents import SpeciesList
from service.api.replies import own_links, reply
from service.problems import ProblemError

router = APIRouter(prefix="/species", tags=["Species"])


@router.get("", response_model=SpeciesList)
async def list_species(
    request: Request, q: Annotated[str, Query(max_length=200, description="Part of a common or scientific name.")] = ""
) -> Response:
    """Any process's `life_history` takes one of these ids."""
    found = search_species(q) if q.strip() else all_species().values()
    document = {"species": [species.model_dump() for species in found], "links": own_links(request)}
    return reply(request, document, "Species", kind="species")


@router.get("/{species_id}", response_model=Species)
async def get_species(request: Request, species_id: Annotated[str, Path(description="The species' id.")]) -> Response:
    if not (species := all_species().get(species_id)):
        raise ProblemError("not-found", f"There is no such species. {suggest(species_id, all_species())}".strip())
    return reply(request, species.model_dump(), species.common_name)
