"""What a child process does for a job. Everything crosses to it as JSON or bytes."""

from collections.abc import Iterable

import numpy as np
import orjson

from engines.catalog import CATALOG
from engines.process import Chunked, Json, Process, Run
from engines.results import assemble
from schemas.base import Inputs
from schemas.validation import validate
from service.jobs.child import report_progress


def run_chunk(process_id: str, inputs_json: bytes, index: int) -> bytes:
    process, inputs = _load(process_id, inputs_json)
    assert isinstance(process.engine, Chunked)
    with np.errstate(all="ignore"):
        return process.engine.run(inputs, index, Run(report_progress))


def make_result(
    process_id: str, inputs_json: bytes, file_warnings: list[dict[str, str]], chunks: Iterable[bytes] = ()
) -> bytes:
    return orjson.dumps(result_of(*_load(process_id, inputs_json), file_warnings, chunks))


def result_of(process: Process, inputs: Inputs, file_warnings: list[dict[str, str]], chunks: Iterable[bytes]) -> Json:
    run, engine = Run(report_progress, list(file_warnings)), process.engine
    with np.errstate(all="ignore"):
        outcome = engine.combine(inputs, chunks, run) if isinstance(engine, Chunked) else engine(inputs, run)
        return assemble(process, inputs, outcome, run)


def _load(process_id: str, inputs_json: bytes) -> tuple[Process, Inputs]:
    process = CATALOG[process_id]
    return process, validate(process.inputs, orjson.loads(inputs_json))
