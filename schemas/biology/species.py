"""The built-in library: life histories of 84 reef fishes of Florida and the U.S. Caribbean."""

import csv
import re
from difflib import get_close_matches
from functools import cache
from importlib.resources import files
from typing import Annotated, Literal

from schemas.core.fields import Model, about

LengthType = Literal["fork", "total", "standard"]

STEVENS = (
    "Stevens, M. H. 2018. Bioeconomic Consequences of Fisheries Management: Florida's Commercial Reef Fisheries. "
    "PhD dissertation, University of Miami."
)
RELIABILITY = (
    "0: incomplete; 1: complete; 2: also from the best methods; 3: also sampled to over 90% of the largest "
    "lengths landed."
)


class Species(Model):
    """One species as its source prints it. Null means not known."""

    id: Annotated[str, about("The value to give as `life_history`.")]
    common_name: Annotated[str, about("Common name.")]
    scientific_name: Annotated[str, about("Scientific name.")]
    family: Annotated[str, about("Family.")]
    reliability: Annotated[int | None, about(RELIABILITY, "1")]
    max_age: Annotated[float | None, about("Greatest age observed.", "years")]
    length_at_max_age_mm: Annotated[float | None, about("Length at that age; fork, if it can be converted.", "mm")]
    linf_mm: Annotated[float | None, about("Asymptotic length, of the type `linf_type`.", "mm")]
    linf_type: Annotated[LengthType | None, about("The length that the growth curve gives.")]
    k: Annotated[float | None, about("Growth coefficient, printed to two places.", "1/year")]
    t0: Annotated[float | None, about("Age at which the growth curve gives no length.", "years")]
    weight_a: Annotated[float | None, about("Weight is weight_a x length^weight_b, in kg and mm.", "kg/mm^b")]
    weight_b: Annotated[float | None, about("Exponent of length in weight.", "1")]
    weight_length_type: Annotated[LengthType | None, about("The length that the weight formula takes.")]
    maturity_length_mm: Annotated[float | None, about("Length at which half are mature.", "mm")]
    maturity_age: Annotated[float | None, about("Age at which half are mature.", "years")]
    fork_intercept_mm: Annotated[float | None, about("Fork length is this + fork_slope x the other type.", "mm")]
    fork_slope: Annotated[float | None, about("Fork length for each unit of the other type of length.", "1")]
    sources: Annotated[list[str], about("The compilation, then the studies that it cites, where they are legible.")]
    note: Annotated[str | None, about("Anything odd about the entry.")]


def species_id(name: str) -> str:
    """A name as ids are written: "Sailor's choice" is sailors-choice."""
    return "-".join(re.findall(r"[^\W_]+", re.sub("['\u2019]", "", name.lower())))


@cache
def all_species() -> dict[str, Species]:
    """Every species by id, in the source's order of families. Shared: do not change it."""
    lines = (files("schemas.biology") / "species.csv").read_text(encoding="utf-8").splitlines()
    return {species.id: species for species in map(_from_row, csv.DictReader(lines))}


def search_species(text: str) -> list[Species]:
    """Species with every word of `text` in their names or family, an exact name first; else the nearest."""
    wanted = species_id(text[:200])
    found = [
        species
        for species in all_species().values()
        if all(word in "-".join((*_names(species), species.family.lower())) for word in wanted.split("-"))
    ]
    if found:
        return sorted(found, key=lambda species: wanted not in _names(species))
    by_name = {name: species for species in all_species().values() for name in _names(species)}
    return list({by_name[name].id: by_name[name] for name in get_close_matches(wanted, by_name, 5, 0.75)}.values())


def _names(species: Species) -> tuple[str, str]:
    return species.id, species_id(species.scientific_name)


def _from_row(row: dict[str, str]) -> Species:
    studies = {topic: row.pop(f"{topic}_source") for topic in ("growth", "weight", "maturity")}
    sources = [f"{STEVENS} Tables 2.4 and 2.7 to 2.9."]
    sources += [f"{topic.capitalize()}: {study}" for topic, study in studies.items() if study]
    values = {name: text or None for name, text in row.items()}
    return Species.model_validate({"id": species_id(row["common_name"]), "sources": sources, **values}, strict=False)
