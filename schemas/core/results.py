"""The one shape that every result has."""

from typing import Annotated, Any, Literal

from schemas.core.fields import Model, about


class RunWarning(Model):
    """Something that a reader should know before trusting the result."""

    code: Annotated[str, about("Stable name of the warning, for programs.")]
    message: Annotated[str, about("What it means for this run.")]


class Provenance(Model):
    """What is needed to repeat the run."""

    version: Annotated[str, about("Version of Reefcast that made the result.")]
    inputs_sha256: Annotated[str, about("SHA-256 of the resolved inputs, as the job serves them.")]
    seed: Annotated[int | None, about("Seed of the random draws, or null if there were none.", "1")]
    references: Annotated[list[str], about("Where the method is published.")]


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
