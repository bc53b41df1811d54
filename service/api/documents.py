"""The shapes of the API's replies, as OpenAPI publishes them."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict
from pydantic.alias_generators import to_camel

from schemas.biology.species import Species
from schemas.core.fields import about
from schemas.core.presets import Preset
from schemas.core.results import ResultFeature, RunWarning

Status = Literal["accepted", "running", "successful", "failed", "dismissed"]


class OgcDocument(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel)


class Link(BaseModel):
    href: Annotated[str, about("The address.")]
    rel: Annotated[str, about("How it relates to this document.")]
    type: Annotated[str, about("Its media type.")]
    title: Annotated[str, about("A label for people.")]


Links = Annotated[list[Link], about("Related resources; `next` leads to the following page of a list.")]


class InputFault(BaseModel):
    pointer: Annotated[str, about("JSON Pointer into the request's body, or /query/NAME for a parameter.")]
    detail: Annotated[str, about("What is wrong, and what would be right.")]


class Problem(BaseModel):
    """An error, as in RFC 9457."""

    type: Annotated[str, about("Stable name of the kind of error.")]
    title: Annotated[str, about("The kind of error in words.")]
    status: Annotated[int, about("The HTTP status.")]
    detail: Annotated[str, about("What happened this time.")]
    errors: Annotated[list[InputFault], about("One entry for each bad input.")] = []


class Landing(BaseModel):
    title: Annotated[str, about("Name of the service.")]
    description: Annotated[str, about("What it answers.")]
    links: Links


class Conformance(OgcDocument):
    conforms_to: Annotated[list[str], about("The OGC conformance classes that are met.")]


class Health(BaseModel):
    status: Annotated[Literal["ok"], about("Anything else is an error reply.")]
    version: Annotated[str, about("Version of Reefcast.")]


class ProcessSummary(OgcDocument):
    id: Annotated[str, about("Name of the process in URLs.")]
    title: Annotated[str, about("Short name for people.")]
    description: Annotated[str, about("The question that it answers.")]
    version: Annotated[str, about("Version of Reefcast.")]
    job_control_options: Annotated[list[str], about("Ways to run and stop it.")]
    output_transmission: Annotated[list[str], about("Ways to get its result.")]
    links: Links


class ProcessDescription(ProcessSummary):
    inputs: Annotated[dict[str, dict[str, Any]], about("Each input's description and schema.")]
    outputs: Annotated[dict[str, dict[str, Any]], about("The one output, `result`.")]


class ProcessList(BaseModel):
    processes: Annotated[list[ProcessSummary], about("One page of processes.")]
    links: Links


class PresetList(BaseModel):
    presets: Annotated[list[Preset], about("The process's presets.")]
    links: Links


class SpeciesList(BaseModel):
    species: Annotated[list[Species], about("The species that match.")]
    links: Links


class Validation(BaseModel):
    valid: Annotated[Literal[True], about("Bad inputs get 400 instead.")]
    inputs: Annotated[dict[str, Any], about("The inputs as they would run, with defaults filled in.")]
    warnings: Annotated[list[RunWarning], about("What reading the files and merging the preset raised.")]


class StatusInfo(BaseModel):
    job_id: Annotated[str, about("The job's id.", alias="jobID")]
    id: Annotated[str, about("The same, as the standard's next version names it.")]
    type: Annotated[Literal["process"], about("Kind of job.")]
    process_id: Annotated[str, about("The process that it runs.", alias="processID")]
    preset: Annotated[str | None, about("The preset that its inputs started from.")] = None
    title: Annotated[str | None, about("The title of its report.")] = None
    author: Annotated[str | None, about("Who the report is by.")] = None
    currency: Annotated[str | None, about("The currency that its amounts are in.")] = None
    status: Annotated[Status, about("Where it has got to.")]
    message: Annotated[str, about("The status in words, or why it failed.")]
    progress: Annotated[int, about("Share done, from 0 to 100.", "percent")]
    created: Annotated[datetime, about("When it was accepted.")]
    started: Annotated[datetime | None, about("When it first ran.")] = None
    finished: Annotated[datetime | None, about("When it ended.")] = None
    updated: Annotated[datetime, about("When it last changed.")]
    exception: Annotated[Problem | None, about("Why it failed.")] = None
    links: Links


class JobList(BaseModel):
    jobs: Annotated[list[StatusInfo], about("One page of your jobs, newest first.")]
    links: Links


class LinkList(BaseModel):
    links: Links


class Difference(BaseModel):
    pointer: Annotated[str, about("Place of the value.")]
    left: Annotated[Any, about("Its value in the first job.")]
    right: Annotated[Any, about("Its value in the second.")]


class Comparison(BaseModel):
    summary: Annotated[list[Difference], about("Every headline figure of either job.")]
    inputs: Annotated[list[Difference], about("The inputs that differ; a table is given by its size.")]


class ShareLink(BaseModel):
    id: Annotated[str, about("Its id, for revoking it.")]
    created: Annotated[datetime, about("When it was made.")]
    expires: Annotated[datetime | None, about("When it stops working, if ever.")] = None
    href: Annotated[str | None, about("The read-only address of the job, given only when it is made.")] = None


class ShareLinkList(BaseModel):
    shares: Annotated[list[ShareLink], about("The job's links that still work.")]
    links: Links


class Dataset(BaseModel):
    id: Annotated[str, about("Its id.")]
    href: Annotated[str, about('What to send in place of the file: {"href": ...}.')]
    name: Annotated[str, about("The file's name.")]
    size_bytes: Annotated[int, about("Its size.", "bytes")]
    sha256: Annotated[str, about("SHA-256 of its bytes.")]
    created: Annotated[datetime, about("When it was uploaded.")]
    options: Annotated[dict[str, Any], about("How to read it, unless a run says otherwise.")]
    reading: Annotated[dict[str, Any], about("How it was read: format, columns, first rows and warnings.")]
    links: Links


class DatasetList(BaseModel):
    datasets: Annotated[list[Dataset], about("One page of your datasets, newest first.")]
    links: Links


class Collection(OgcDocument):
    id: Annotated[str, about("Name of the layer.")]
    title: Annotated[str, about("Short name for people.")]
    description: Annotated[str, about("What its features are.")]
    item_type: Annotated[Literal["feature"], about("Kind of item.")]
    extent: Annotated[dict[str, Any] | None, about("Its bounding box in longitude and latitude.")] = None
    links: Links


class CollectionList(BaseModel):
    collections: Annotated[list[Collection], about("The job's layers.")]
    links: Links


class FeaturePage(OgcDocument):
    type: Annotated[Literal["FeatureCollection"], about("GeoJSON type.")]
    features: Annotated[list[ResultFeature], about("One page of features.")]
    number_matched: Annotated[int, about("Features on all pages.")]
    number_returned: Annotated[int, about("Features on this page.")]
    links: Links
