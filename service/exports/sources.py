"""Where a run's inputs came from: its files, earlier jobs and presets."""

from typing import NamedTuple

from engines.catalog import CATALOG
from engines.core.phrases import listing
from engines.core.process import Json
from schemas.core.labels import path_label
from schemas.core.pointers import to_path
from service.exports.runs import FinishedRun, Trail
from service.exports.wording import spaced

_ORIGINS = {"preset": "Example", "request": "Given", "file": "File", "job": "Earlier job", "default": "Default"}


class Source(NamedTuple):
    """A file or an earlier job, with the labels of the inputs that it gave."""

    name: str
    inputs: list[str]
    job_id: str | None = None


def sources_of(run: FinishedRun) -> list[Source]:
    sources: dict[tuple[str, str | None], Source] = {}
    for pointer, found in _origins(run).items():
        if found["origin"] == "file":
            name, job_id = _file_words(found, run.trail.file_options.get(pointer, {})), None
        elif found["origin"] == "job":
            name, job_id = _job_words(found["name"], run.trail), found["name"]
        else:
            continue
        source = sources.setdefault((name, job_id), Source(name, [], job_id))
        source.inputs.append(spaced(path_label(to_path(pointer), run.input_schema)))
    return list(sources.values())


def made_up_earlier(run: FinishedRun) -> list[str]:
    """The titles of the examples with made-up figures that earlier jobs used, and that this run does not cite."""
    cited = {preset["title"] for preset in citations_of(run) if preset["made_up"]}
    titles = (preset["title"] for step in run.trail.steps.values() for preset in step.presets if preset["made_up"])
    return [title for title in dict.fromkeys(titles) if title not in cited]


def citations_of(run: FinishedRun) -> list[Json]:
    """A result from before origins were traced does not say what it kept of its preset, so all of it is cited."""
    if _origins(run):
        return run.result["provenance"]["presets"]
    preset = run.process.presets.get(run.preset or "")
    return [preset.model_dump(include={"id", "title", "source", "inferred", "made_up"})] if preset else []


def origin_of(run: FinishedRun, pointer: str) -> str:
    """In a word. It is empty if the result does not say."""
    origins = _origins(run)
    while pointer and pointer not in origins:
        pointer = pointer.rpartition("/")[0]
    return _ORIGINS[origins[pointer]["origin"]] if pointer else ""


def _file_words(origin: Json, options: Json) -> str:
    name = origin["name"] or "A file sent with no name"
    kept = [f"{column} is {' or '.join(values)}" for column, values in options.get("where", {}).items()]
    return f"{name} (only where {' and '.join(kept)})" if kept else name


def _job_words(job_id: str, trail: Trail) -> str:
    if job_id not in trail.steps:
        return f"The earlier job {job_id}"
    job_ids, used = [job_id], []
    # The list grows as each job names those before it.
    for step in (trail.steps[each] for each in job_ids):
        job_ids += [earlier for earlier in step.earlier_jobs if earlier in trail.steps and earlier not in job_ids]
        files = {at: origin for at, origin in step.origins.items() if origin["origin"] == "file"}
        used += [_file_words(origin, step.file_options.get(at, {})) for at, origin in files.items()]
        used += [f"the example \u201c{preset['title']}\u201d" for preset in step.presets]
    step = trail.steps[job_id]
    run = f"The earlier run \u201c{step.title or CATALOG[step.process_id].title}\u201d"
    return f"{run}, which drew on {listing(dict.fromkeys(used))}," if used else run


def _origins(run: FinishedRun) -> dict[str, Json]:
    return run.result["provenance"].get("origins", {})
