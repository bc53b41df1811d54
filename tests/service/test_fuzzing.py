"""Requests that nobody meant: every route gives a reply in its schema, and every engine a result or a reason."""

import json
import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.harness import Reefcast, wait_until
from engines.catalog import CATALOG
from engines.core.inputs import resolve, resolved_document
from engines.core.lineage import resolve_request
from engines.core.process import Chunked
from engines.core.results import execute
from schemas.core.errors import ReefcastError
from schemas.core.pointers import with_value
from tests.service.calling import Api

EXTREMES = [0, -1, 5e-324, 1e-300, 1e-12, 0.999999999, 1e18, 1e308, 10**30]
# Raise it for a longer hunt.
EXAMPLES = os.environ.get("FUZZ_EXAMPLES", "2")
# Every input is still there to be changed, but a run takes far less time.
SHORTER = {"plan-search": {"runs": 2, "horizon_years": 15}, "mpa-search": {"starts": 1}}
CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


def test_schemathesis_finds_no_server_error_and_no_reply_outside_its_schema(postgres, tmp_path):
    # With no worker and no wait, a study that it happens upon is accepted and left in the queue.
    with Reefcast("serve", tmp_path, database_url=postgres.new_database(), workers=0, max_wait_seconds=2) as service:
        api = Api(service)
        # On a busy machine, a run may miss its time beside the API.
        job = wait_until(lambda: api.execute("mpa-equilibrium", {"preset": "example-map"}).links.get("monitor"))["url"]
        dataset = api.post("/datasets", content=b"a,b\n1,2\n").json()["id"]
        known = {
            "job_id": job.rpartition("/")[2],
            "dataset_id": dataset,
            "layer": "cells",
            "table": "cells",
            "chart": "map",
        }
        parameters = "".join(f'"path.{name}" = "{value}"\n' for name, value in known.items())
        (tmp_path / "schemathesis.toml").write_text(
            f'[[operations]]\ninclude-method = "GET"\n[operations.parameters]\n{parameters}'
        )
        options = ["--seed", "1", "--max-examples", EXAMPLES, "--phases", "fuzzing", "--checks", CHECKS, "--no-shrink"]
        options += ["--suppress-health-check", "all", "--generation-database", "none"]
        program = Path(sys.executable).with_name("schemathesis")
        done = subprocess.run(
            [program, "run", f"{service.url}/openapi.json", *options], cwd=tmp_path, capture_output=True, text=True
        )
    assert done.returncode == 0, done.stdout[-6000:]


def numbers_in(value, path=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value[:2]):
            yield from numbers_in(item, (*path, key))
    elif type(value) in (int, float):
        yield path


@pytest.mark.parametrize("process", CATALOG.values(), ids=CATALOG)
def test_extreme_numbers_give_a_result_or_a_clear_error(process):
    preset = min(process.presets, key=lambda name: len(str(process.presets[name].inputs)))
    is_study = isinstance(process.engine, Chunked)
    document = resolved_document(resolve(process, {"preset": preset, **SHORTER.get(process.id, {})}))
    chance = random.Random(1)
    places, refusals = list(numbers_in(document)), []
    for _ in range(10 * int(EXAMPLES)):
        changed = with_value(document, chance.choice(places), chance.choice(EXTREMES))
        try:
            request = resolve_request(process, changed)
            # A study's draws are the other processes' runs, and its own numbers are fuzzed with its engine.
            if not is_study:
                result = execute(process, request)
                json.dumps([result, process.answer(result), [c.draw(result) for c in process.charts]], allow_nan=False)
        except ReefcastError as error:
            refusals.append(str(error))
    assert all(refusals)
