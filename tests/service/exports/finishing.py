"""Finished runs to export, with no server."""

import re
from dataclasses import replace
from functools import cache
from html import unescape

import orjson

from engines.catalog import CATALOG
from engines.core.inputs import resolved_json
from engines.core.results import execute
from service.exports.report import render_report
from service.exports.runs import FinishedRun
from service.intake.request import read_inputs
from service.settings import Settings
from tests.running import without_lineage

MARKUP = "<img src=x onerror=alert(1)></script>"


def finished(process_id, /, **inputs):
    process = CATALOG[process_id]
    resolved = read_inputs(process, inputs, {}, Settings())
    result = orjson.dumps(execute(process, resolved))
    return FinishedRun(process_id, result, resolved_json(resolved.inputs), inputs.get("preset"))


@cache
def appraisal():
    return replace(finished("restoration-appraisal", preset="black-sea-bass"), currency="USD")


@cache
def decision():
    return finished("mpa-decision", preset="example-map")


def changed(run, **parts):
    """The run with some parts of its result replaced."""
    return replace(run, result_json=orjson.dumps(orjson.loads(run.result_json) | parts))


def as_released(run):
    return replace(run, result_json=orjson.dumps(without_lineage(orjson.loads(run.result_json))))


def html_of(run):
    report = render_report(run, "http://reefcast.test/jobs/1")
    return f"<p>{report.answer}</p>{report.caveats}{report.body}"


def text_of(html):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())
