"""Importing this runs every engine once, so that children forked afterwards start with nothing to load."""

import gc
import logging
from pkgutil import resolve_name

import orjson

from engines.catalog import CATALOG
from engines.core.process import Chunked, Process
from schemas.core.records import collector_paused
from service.jobs.work import accept_and_run
from service.settings import load_settings


def _warm(process: Process) -> None:
    # The largest preset is the one that reaches the engine's optional libraries.
    preset = max(process.presets.values(), key=lambda preset: len(orjson.dumps(preset.inputs)))
    inputs = process.warm_up or {"preset": preset.id}
    accept_and_run(process.id, orjson.dumps({"inputs": inputs}), {}, _SETTINGS)
    if isinstance(process.engine, Chunked):
        resolve_name(process.engine.combine.name)


_SETTINGS = load_settings()
with collector_paused():
    for _process in CATALOG.values():
        try:
            _warm(_process)
        except Exception:
            # One engine's fault must not keep the others from serving; its own jobs will report it.
            logging.getLogger(__name__).exception("Could not warm up %s", _process.id)
    # Keeps the collector from touching, and so copying, the pages that the children share.
    gc.freeze()
