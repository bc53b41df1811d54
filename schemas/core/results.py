"""The one shape that every result has."""

from typing import Annotated, Any, Literal

from schemas.core.fields import Model, about


class RunWarning(Model):
    """Something that a reader should know before trusting the result."""

    code: Annotated[str, about("Stable name of the warning, for programs.")]
    message: Annotated[str, about("What it means for this run.")]
    pointers: Annotated[list[str], about("The inputs that it is about, as JSON Pointers; absent if none.")] = []


class Origin(Model):
    """Where an input came from."""

    origin: Annotated[Literal["preset", "request", "file", "job", "default"], about("The kind of place.")]
    name: Annotated[str | None, about("The preset's id, the file's name or the earlier job's id.")] = None


class Citation(Model):
    """What to say of a preset, for the part of it that a run still uses."""

    id: Annotated[str, about("The preset's id.")]
    process: Annotated[str, about("The process that it belongs to.")]
    title: Annotated[str, about("Its name for people.")]
    source: Annotated[str | None, about("Where its figures come from; null if none of the source's is in use.")]
    inferred: Annotated[list[str], about("Figures in use that the source does not print.")]
    made_up: Annotated[list[str], about("Figures in use that were invented for the example.")]


class Provenance(Model):
    """What is needed to repeat the run."""

    version: Annotated[str, about("Version of Reefcast that made the result.")]
    inputs_sha256: Annotated[str, about("SHA-256 of the resolved inputs, as the job serves them.")]
    seed: Annotated[int | None, about("Seed of the random draws, or null if there were none.", "1")]
    references: Annotated[list[str], about("Where the method is published.")]
    origins: Annotated[
        dict[str, Origin],
        about("Where each input came from, by JSON Pointer. An entry covers all that lies inside it."),
    ] = {}
    presets: Annotated[list[Citation], about("The presets whose figures are in use.")] = []


class ResultFeature(Model):
    """One row of a table, with its place."""

    type: Annotated[Literal["Feature"], about("GeoJSON type.")]
    id: Annotated[int, about("Row number, from 1.", "1")]
    geometry: Annotated[dict[str, Any] | None, about("GeoJSON geometry in longitude and latitude.")]
    properties: Annotated[dict[str, Any], about("The row of the table that has the layer's name.")]


class ResultLayer(Model):
    """A table as a GeoJSON feature collection."""

    type: Annotated[Literal["FeatureCollection"], about("GeoJSON type.")]
    features: Annotated[list[ResultFeature], about("One feature for each row.")]


class Result(Model):
    """Each process narrows `summary` and `tables` to models of its own."""

    summary: Annotated[Model, about("The headline figures.")]
    tables: Annotated[Model, about("The working, as lists of rows.")]
    layers: Annotated[dict[str, ResultLayer], about("The tables that have a place on the map, by name.")]
    warnings: Annotated[list[RunWarning], about("What to know before trusting the figures.")]
    provenance: Annotated[Provenance, about("How to repeat the run.")]
