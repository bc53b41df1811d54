"""The API's definition, and the client that openapi-python-client makes from it."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import orjson
import pytest
from openapi_schema_validator import OAS30Validator
from openapi_spec_validator import OpenAPIV30SpecValidator
from pytest import approx

from engines.catalog import CATALOG
from engines.core.process import Chunked
from tests.service.calling import path_of

CONFIG = """
post_hooks: []
content_type_overrides:
  application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: application/octet-stream
  application/geopackage+sqlite3: application/octet-stream
"""

every_process = pytest.mark.parametrize("process", CATALOG.values(), ids=CATALOG)


@pytest.fixture(scope="module")
def definition(api):
    return api.get("/openapi.json").json()


@pytest.fixture(scope="module")
def generated(api, tmp_path_factory):
    folder = tmp_path_factory.mktemp("generated")
    (folder / "config.yaml").write_text(CONFIG)
    (folder / "openapi.json").write_bytes(api.get("/openapi.json").content)
    options = [
        "--path",
        "openapi.json",
        "--config",
        "config.yaml",
        "--meta",
        "none",
        "--output-path",
        "reefcast_client",
    ]
    program = Path(sys.executable).with_name("openapi-python-client")
    done = subprocess.run(
        [program, "generate", *options, "--fail-on-warning"], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        yield SimpleNamespace(
            client=import_module("reefcast_client").Client(str(api.base_url)).set_httpx_client(api),
            models=import_module("reefcast_client.models"),
            operation=lambda tag, name: import_module(f"reefcast_client.api.{tag}.{name}"),
        )


def every_object(node):
    if isinstance(node, dict | list):
        yield node
        for inner in node.values() if isinstance(node, dict) else node:
            yield from every_object(inner)


def test_the_definition_is_valid_and_declares_what_clients_need(definition):
    OpenAPIV30SpecValidator(definition).validate()
    operation = definition["paths"]["/processes/leslie-fit/execution"]["post"]
    assert "Location" in operation["responses"]["201"]["headers"]
    assert "Link" in operation["responses"]["200"]["headers"]
    assert list(operation["callbacks"]["succeeded"]) == ["{$request.body#/subscriber/successUri}"]
    items = definition["paths"]["/jobs/{job_id}/collections/{layer}/items"]["get"]["parameters"]
    (bbox,) = [parameter for parameter in items if parameter["name"] == "bbox"]
    assert (bbox["schema"]["type"], bbox["explode"]) == ("array", False)
    for path in ("/jobs", "/processes", "/datasets"):
        (limit,) = [found for found in definition["paths"][path]["get"]["parameters"] if found["name"] == "limit"]
        assert limit["schema"]["maximum"] == 1000
    assert "LifeHistoryPatch" in definition["components"]["schemas"]


def test_no_request_has_a_default_that_a_client_would_send_over_a_preset(api, definition):
    schemas = definition["components"]["schemas"]
    of_requests = [schemas[name] for name in schemas if name.endswith(("Inputs", "Request", "File")) or "Patch" in name]
    described = [api.get(f"/processes/{process_id}").json()["inputs"] for process_id in CATALOG]
    assert not [node for node in every_object([of_requests, described]) if isinstance(node, dict) and "default" in node]
    assert "Default: 0.03." in schemas["RestorationAppraisalInputs"]["properties"]["discount_rate"]["description"]


def test_the_client_gets_the_presets_answer_and_follows_a_job(api, generated):
    models, client = generated.models, generated.client
    run = generated.operation("restoration_appraisal", "run_restoration_appraisal")
    body = models.RestorationAppraisalRequest(inputs=models.RestorationAppraisalInputs(preset="black-sea-bass"))
    assert body.to_dict() == {"inputs": {"preset": "black-sea-bass"}}
    assert run.sync(client=client, body=body).summary.reef_area_km2 == approx(52.155, abs=1e-3)

    job = run.sync(client=client, body=body, prefer="respond-async")
    api.until(path_of(job.job_id), "successful")
    assert generated.operation("jobs", "get_job").sync(job.job_id, client=client).progress == 100
    assert generated.operation("downloads", "get_workbook").sync(job.job_id, client=client).payload.read(2) == b"PK"

    body.response = models.RestorationAppraisalRequestResponse.DOCUMENT
    assert run.sync(client=client, body=body).result.value.summary.reef_area_km2 == approx(52.155, abs=1e-3)
    body.inputs.discount_rate = 3
    assert run.sync(client=client, body=body).errors[0].pointer == "/inputs/discount_rate"
    misspelt = models.RestorationAppraisalRequest.from_dict({"inputs": {"preset": "black-sea-bass", "discount": 0.1}})
    assert run.sync(client=client, body=misspelt).errors[0].pointer == "/inputs/discount"


@every_process
def test_every_preset_fits_its_schema_and_passes_through_the_client_unchanged(definition, generated, process):
    request = definition["paths"][f"/processes/{process.id}/execution"]["post"]["requestBody"]["content"][
        "application/json"
    ]
    kind = getattr(generated.models, request["schema"]["$ref"].rpartition("/")[2])
    for name, preset in process.presets.items():
        for body in (request["examples"][name]["value"], {"inputs": preset.inputs}):
            OAS30Validator({**definition, **request["schema"]}).validate(body)
            assert kind.from_dict(body).to_dict() == body


@every_process
def test_every_result_fits_its_schema_and_reaches_the_client_whole(api, definition, generated, process):
    inputs = process.warm_up or {"preset": next(iter(process.presets))}
    if isinstance(process.engine, Chunked) and "draws" in process.inputs.model_fields:
        inputs = {**inputs, "draws": 32}
    name, title = process.id.replace("-", "_"), process.id.title().replace("-", "")
    body = getattr(generated.models, f"{title}Request").from_dict({"inputs": inputs})
    reply = generated.operation(name, f"run_{name}").sync_detailed(client=generated.client, body=body)
    assert type(reply.parsed).__name__ == f"{title}Result", reply.content[:500]
    result = orjson.loads(reply.content)
    assert reply.parsed.to_dict() == result
    result["tables"] = {name: rows[:20] for name, rows in result["tables"].items()}
    result["layers"] = {name: {**layer, "features": layer["features"][:20]} for name, layer in result["layers"].items()}
    OAS30Validator({**definition, "$ref": f"#/components/schemas/{title}Result"}).validate(result)
