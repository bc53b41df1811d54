"""What a child process does for a job. Everything crosses to it as JSON or bytes."""

from collections.abc import Iterable, Mapping

import numpy as np
import orjson

from engines.catalog import CATALOG
from engines.core.lineage import Resolved
from engines.core.process import Chunked, Json, Process, Run
from engines.core.results import execute
from schemas.core.errors import ReefcastError
from schemas.core.fields import Inputs
from schemas.core.records import collector_paused
from schemas.core.validation import validate
from service.intake.request import Accepted, read_request
from service.jobs.child import report_progress
from service.jobs.failures import Failure, failure_from
from service.jobs.pieces import Packed, pack
from service.readers.source import File
from service.settings import Settings


def accept_and_run(
    process_id: str, body: bytes, fetched: Mapping[str, File], settings: Settings
) -> tuple[Accepted, Packed | Failure | None]:
    """The express path. No output means that the job is one for the queue."""
    accepted, resolved = read_request(process_id, body, fetched, settings)
    if accepted.chunk_count or accepted.subscriber:
        return accepted, None
    try:
        return accepted, pack(execute(CATALOG[process_id], resolved))
    except ReefcastError as error:
        return accepted, failure_from(error, settings)
    except Exception:
        # A worker will meet the same fault, and log it with the job's id.
        return accepted, None


def run_chunk(process_id: str, inputs_json: bytes, index: int) -> bytes:
    process, inputs = _load(process_id, inputs_json)
    assert isinstance(process.engine, Chunked)
    with np.errstate(all="ignore"):
        return process.engine.run(inputs, index, Run(report_progress))


def make_result(
    process_id: str, inputs_json: bytes, warnings: list[Json], lineage: Json | None, chunks: Iterable[bytes]
) -> Packed:
    process, inputs = _load(process_id, inputs_json)
    # A job that an earlier release queued has no lineage.
    resolved = Resolved(inputs, warnings, lineage or {"origins": {}, "presets": []})
    return pack(execute(process, resolved, chunks, report_progress))


@collector_paused()
def repack(result_json: bytes) -> Packed:
    """For a result that an earlier release stored whole."""
    return pack(orjson.loads(result_json))


def _load(process_id: str, inputs_json: bytes) -> tuple[Process, Inputs]:
    process = CATALOG[process_id]
    return process, validate(process.inputs, orjson.loads(inputs_json))
