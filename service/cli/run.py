"""`reefcast run`: one process, with no server and no database."""

import multiprocessing
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import date
from pathlib import Path
from typing import Any

import orjson
import typer

from engines.core.inputs import resolved_json
from engines.core.lineage import Resolved
from engines.core.process import Chunked, Json, Process
from schemas.core.errors import InvalidInputsError, ReefcastError
from schemas.core.fields import Inputs
from schemas.core.pointers import part_of, to_path, with_value
from schemas.core.validation import validate
from service.cli.describe import find_process
from service.cli.outputs import check_outputs, write_outputs
from service.exports.runs import FinishedRun
from service.intake.embedded_files import FilesNeededError
from service.intake.job_references import job_reference
from service.intake.request import JobDetails, read_inputs
from service.jobs.child import end_with_parent
from service.jobs.children import ignore_working_folder, use_one_thread_each
from service.readers.json_text import BadJsonError, parse_json
from service.readers.reader import read_json
from service.readers.source import File, Source
from service.settings import Settings, load_settings


def run_locally(
    process_id: str,
    preset: str | None,
    inputs_file: Path | None,
    values: list[str],
    files: list[str],
    workers: int | None,
    outputs: list[Path],
    details: Json,
) -> None:
    use_one_thread_each()
    ignore_working_folder()
    from engines.core.results import execute

    settings = load_settings(workers=workers)
    process = find_process(process_id)
    given, requested = _load(inputs_file, settings) if inputs_file else ({}, {})
    flagged = {name: value for name, value in details.items() if value is not None}
    if flagged and not outputs:
        raise ReefcastError(f"--{next(iter(flagged))} is for a report or a workbook, so it needs --output.")
    details = validate(JobDetails, requested | flagged).model_dump()
    if preset:
        given["preset"] = preset
    # Files first, so that --set can add their options: --set /samples/units/length_mm=cm.
    for pointer, path in (_split("--file", pair) for pair in files):
        given = _set(process, given, pointer, {"href": path})
    for pointer, text in (_split("--set", pair) for pair in values):
        given = _set(process, given, pointer, _json_or_text(text, settings))
    resolved, paths_read = _read(process, given, settings)
    check_outputs(outputs, [*paths_read, *([inputs_file] if inputs_file else [])])
    result = execute(process, resolved, _chunks(process, resolved.inputs, settings))
    if outputs:
        documents = (orjson.dumps(result), resolved_json(resolved.inputs))
        write_outputs(FinishedRun(process.id, *documents, date=date.today().isoformat(), **details), outputs)
        return
    indent = orjson.OPT_INDENT_2 if sys.stdout.isatty() else 0
    sys.stdout.buffer.write(orjson.dumps(result, option=indent | orjson.OPT_APPEND_NEWLINE))


def _load(path: Path, settings: Settings) -> tuple[Json, Json]:
    """The inputs, and any title, author and currency."""
    content = sys.stdin.buffer.read() if str(path) == "-" else path.read_bytes()
    document = read_json(Source(File(content), settings)).value
    if not isinstance(document, dict):
        raise ReefcastError(f"{path} must hold a JSON object of inputs.")
    # The body of an HTTP request does as well. A study has `inputs` of its own, but never alone.
    details = {name: document[name] for name in JobDetails.model_fields if name in document}
    has_other_members = document.keys() - {"inputs", "outputs", "response", *details}
    is_request = isinstance(document.get("inputs"), dict) and not has_other_members
    return (document["inputs"], details) if is_request else (document, {})


def _split(flag: str, pair: str) -> tuple[str, str]:
    pointer, equals, value = pair.partition("=")
    if not equals:
        raise ReefcastError(f"{flag} takes a pointer, '=' and a value, as in /discount_rate=0.07; not '{pair}'.")
    return pointer if pointer.startswith("/") else f"/{pointer}", value


def _json_or_text(text: str, settings: Settings) -> Any:
    try:
        return parse_json(text, settings.max_json_depth)
    except BadJsonError:
        if text.lstrip().startswith(("{", "[", '"')):
            raise
        return text


def _set(process: Process, given: Json, pointer: str, value: Any) -> Json:
    path = to_path(pointer)
    preset = process.presets.get(str(given.get("preset")))
    # A patch replaces a list whole, so to change one item it must first hold the preset's list.
    for depth in range(1, len(path)):
        items = part_of(preset.inputs, path[:depth]) if preset else None
        if isinstance(items, list) and part_of(given, path[:depth]) is None:
            given = with_value(given, path[:depth], items)
    try:
        return with_value(given, path, value)
    except LookupError:
        raise InvalidInputsError.at(path, "There is no such place in the inputs.") from None


def _read(process: Process, given: Json, settings: Settings) -> tuple[Resolved, list[Path]]:
    """On the command line an `href` is a path on this machine. The paths that were read are returned too."""
    try:
        return read_inputs(process, given, {}, settings), []
    except FilesNeededError as needed:
        fetched = {href: _local_file(Path(href), settings) for href in needed.args[0]}
    return read_inputs(process, given, fetched, settings), [Path(href) for href in fetched]


def _local_file(path: Path, settings: Settings) -> File:
    if job_reference(str(path)):
        raise ReefcastError(f"{path} points into a job, which only a running service can read.")
    with path.expanduser().open("rb") as file:
        # One byte past the limit is enough for the reader to refuse it.
        return File(file.read(settings.max_body_bytes + 1), path.name.encode(errors="replace").decode())


def _chunks(process: Process, inputs: Inputs, settings: Settings) -> Iterator[bytes]:
    from service.jobs.work import run_chunk

    if not isinstance(process.engine, Chunked):
        return
    count = process.engine.count(inputs)
    # Forked children inherit the libraries that counting the chunks has loaded.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(max(min(settings.workers, count), 1), context, initializer=end_with_parent)
    try:
        outputs = pool.map(run_chunk, [process.id] * count, [resolved_json(inputs)] * count, range(count))
        with typer.progressbar(
            outputs, count, label=process.id, file=sys.stderr, hidden=not sys.stderr.isatty()
        ) as bar:
            yield from bar
    finally:
        for child in context.active_children():
            child.kill()
        pool.shutdown(cancel_futures=True)
