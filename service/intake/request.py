"""The execute request, and the job that it becomes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import ConfigDict
from pydantic.alias_generators import to_camel

from engines.catalog import CATALOG
from engines.core.inputs import resolved_json
from engines.core.lineage import Resolved, resolve_request
from engines.core.process import Chunked, Json, Process
from schemas.core.errors import InvalidInputsError
from schemas.core.fields import Model, Name, about
from schemas.core.records import collector_paused
from schemas.core.validation import validate
from service.intake.embedded_files import FileOpener
from service.readers.json_text import BadJsonError, parse_json
from service.readers.source import File
from service.settings import Settings

Address = Annotated[str | None, about("Address to POST to, on a host that the operator allows.", max_length=2000)]


class Subscriber(Model):
    model_config = ConfigDict(alias_generator=to_camel)

    success_uri: Address = None
    in_progress_uri: Address = None
    failed_uri: Address = None


class OutputChoice(Model):
    format: Annotated[dict[str, Any] | None, about("The result is always JSON.")] = None
    transmission_mode: Annotated[
        Literal["value", "reference"], about("The result itself, or a link to it.", alias="transmissionMode")
    ] = "value"


class Outputs(Model):
    result: Annotated[OutputChoice, about("The one output.")] = OutputChoice()


class JobDetails(Model):
    title: Annotated[Name | None, about("A title for the job and its report.")] = None
    author: Annotated[Name | None, about("Who the report is by.")] = None
    currency: Annotated[
        Name | None,
        about("The currency of the amounts, such as USD or $. It labels them, and converts nothing.", max_length=12),
    ] = None


class ExecuteRequest(JobDetails):
    inputs: Annotated[dict[str, Any], about("The inputs, laid over any preset as a JSON Merge Patch.")] = {}
    outputs: Annotated[Outputs, about("How to send the output.")] = Outputs()
    response: Annotated[Literal["raw", "document"], about('The result alone, or as {"result": {"value": ...}}.')] = (
        "raw"
    )
    subscriber: Annotated[Subscriber | None, about("Where to report the job's start, success and failure.")] = None


@dataclass(frozen=True)
class Accepted:
    """The columns of a job that its request decides."""

    process_id: str
    preset: str | None
    inputs: bytes
    file_warnings: list[Json]
    lineage: Json
    chunk_count: int
    response: str
    transmission_mode: str
    subscriber: dict[str, str] | None
    title: str | None
    author: str | None
    currency: str | None


def accept_request(process_id: str, body: bytes, fetched: Mapping[str, File], settings: Settings) -> Accepted:
    return read_request(process_id, body, fetched, settings)[0]


def read_request(
    process_id: str, body: bytes, fetched: Mapping[str, File], settings: Settings
) -> tuple[Accepted, Resolved]:
    process, request = CATALOG[process_id], _parsed(body, settings)
    try:
        resolved = read_inputs(process, request.inputs, fetched, settings)
    except InvalidInputsError as error:
        raise error.under("inputs") from None
    accepted = Accepted(
        process_id=process_id,
        preset=_preset_name(request.inputs.get("preset")),
        inputs=resolved_json(resolved.inputs),
        file_warnings=resolved.warnings,
        lineage=resolved.lineage,
        chunk_count=process.engine.count(resolved.inputs) if isinstance(process.engine, Chunked) else 0,
        response=request.response,
        transmission_mode=request.outputs.result.transmission_mode,
        subscriber=request.subscriber.model_dump(by_alias=True, exclude_none=True) if request.subscriber else None,
        title=request.title,
        author=request.author,
        currency=request.currency,
    )
    return accepted, resolved


@collector_paused()
def read_inputs(process: Process, given: Json, fetched: Mapping[str, File], settings: Settings) -> Resolved:
    """Unwrap values and read files, merge over the preset, then validate."""
    opener = FileOpener(fetched, settings)
    opened = opener.open_all(process, given)
    try:
        resolved = resolve_request(process, opened, opener.origins)
    except InvalidInputsError as error:
        raise InvalidInputsError(map(opener.located, error.problems)) from None
    return resolved._replace(warnings=opener.warnings + resolved.warnings)


def parse_body(body: bytes, settings: Settings) -> Any:
    try:
        return parse_json(body.decode("utf-8-sig") or "{}", settings.max_json_depth)
    except UnicodeDecodeError:
        raise InvalidInputsError.at((), "The request must be JSON in UTF-8.") from None
    except BadJsonError as error:
        raise InvalidInputsError.at((), str(error)) from None


def _parsed(body: bytes, settings: Settings) -> ExecuteRequest:
    document = parse_body(body, settings)
    if isinstance(document, dict):
        # Clients that serialise a whole class send null for what they leave out.
        document = {name: value for name, value in document.items() if value is not None}
    return validate(ExecuteRequest, document)


def _preset_name(given: Any) -> str | None:
    name = given.get("value") if isinstance(given, dict) else given
    return name if isinstance(name, str) else None
