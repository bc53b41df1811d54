"""Record what this version offers and stores, for every later one to be tested against.

Run `python -m tests.compatibility.record NAME` when releasing, and never change a release once it is recorded.
"""

import gzip
import json
import sys
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from typer.main import get_command

from benchmarks.harness import Postgres, Reefcast, query
from engines.catalog import CATALOG
from service.api.openapi import definition
from service.app import create_routes
from service.cli.app import app
from service.database.clients import find_clients
from service.database.tables import metadata
from service.settings import Settings
from tests.service.calling import APPRAISAL, Api, command

RELEASES = Path(__file__).parent / "releases"
TABLES = (*metadata.tables, "procrastinate_jobs")
# The presets that are recorded for the studies and the largest results, cut down to keep a record small.
SMALLER = {
    ("uncertainty", "restoration-or-cut"): {"draws": 32},
    ("sensitivity", "reef-area"): {"draws": 128, "on_ranks": True},
    ("sweep", "cost-and-crabs"): {"steps": 3},
    ("calibration", "break-even-cost"): {"starts": 1},
    ("reef-food-web", "sister-lake"): {"days": 200},
    ("mpa-equilibrium", "example-map"): {"coast": {"cell_km": 15}},
}


def commands_and_settings():
    def flags(name, group):
        yield name
        yield from (f"{name} {flag}" for parameter in group.params for flag in parameter.opts if flag.startswith("-"))
        for inner_name, inner in getattr(group, "commands", {}).items():
            yield from flags(f"{name} {inner_name}", inner)

    return [*flags("reefcast", get_command(app)), *(f"REEFCAST_{name.upper()}" for name in Settings.model_fields)]


def store_one_of_everything(api):
    """The ids and addresses that a user would have kept."""
    dataset = api.post("/datasets?name=made-up.csv", content=b"year,0,1\n2000,100,50\n2001,100,50\n").json()["id"]
    uploaded = api.finished_job("leslie-fit", numbers_at_age={"href": f"/datasets/{dataset}"})
    for process in CATALOG.values():
        preset = next((name for name in process.presets if (process.id, name) in SMALLER), next(iter(process.presets)))
        api.finished_job(process.id, preset=preset, **SMALLER.get((process.id, preset), {}))
    api.delete(api.finished_job("leslie-projection", **APPRAISAL))
    api.execute("leslie-projection", {"matrix": [[1e18]], "initial_numbers": [1]})
    share = api.post(f"{uploaded}/shares").json()["href"].removeprefix(str(api.base_url))
    finished = [job["id"] for job in api.get("/jobs?status=successful&limit=100").json()["jobs"]]
    results = {job_id: fingerprint(api.get(f"/jobs/{job_id}/results").json()) for job_id in finished}
    return {"share": share, "dataset": dataset, "results": results}


def fingerprint(result):
    return sha256(json.dumps(result).encode()).hexdigest()


def leave_work_undone(folder, url, token):
    """A study that is stopped part of the way through, and then jobs that no worker has seen."""
    with Reefcast("serve", folder, database_url=url, workers=1, drain_seconds=0) as service:
        api = Api(service, token)
        api.until(api.submit("uncertainty", {"preset": "restoration-or-cut", "draws": 1600}), "running", progress=50)
    with Reefcast("serve", folder, database_url=url, workers=0) as service:
        Api(service, token).submit("leslie-projection", APPRAISAL)
        Api(service, token).submit("sensitivity", {"preset": "reef-area", "draws": 32})


def record(folder):
    folder.mkdir()
    with TemporaryDirectory() as scratch, Postgres(Path(scratch)) as postgres:
        url = postgres.new_database()
        token = command("keys", "create", "example", database_url=url).stdout.strip()
        with Reefcast("serve", Path(scratch), database_url=url) as service:
            kept = store_one_of_everything(Api(service, token))
        leave_work_undone(Path(scratch), url, token)
        tables = [f"--table={name}" for name in (*TABLES, "procrastinate_jobs_id_seq")]
        dump = find_clients("pg_dump")[-1].run(url, "--data-only", "--column-inserts", *tables).stdout.splitlines()
        ((revision,),) = query(url, "SELECT version_num FROM alembic_version")
    statements = "".join(f"{line}\n" for line in dump if line.startswith("INSERT") or "setval" in line)
    (folder / "data.sql.gz").write_bytes(gzip.compress(statements.encode(), mtime=0))
    (folder / "openapi.json.gz").write_bytes(gzip.compress(json.dumps(definition(create_routes())).encode(), mtime=0))
    facts = {"revision": revision, "example_token": token, **kept, "offered": commands_and_settings()}
    (folder / "release.json").write_text(json.dumps(facts, indent=2) + "\n")


if __name__ == "__main__":
    record(RELEASES / sys.argv[1])
