"""Call a running Reefcast as a user would."""

import base64
import subprocess

import httpx
import numpy as np
import psutil
from typer.testing import CliRunner

from benchmarks.harness import REEFCAST, environment, wait_until
from service.cli.app import app

APPRAISAL = {"preset": "black-sea-bass"}
BROWSER = {"Accept": "text/html,application/xhtml+xml,*/*;q=0.8"}


class Api(httpx.Client):
    def __init__(self, service, token=None, url=None):
        self.service = service.ready()
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        super().__init__(base_url=url or service.url, headers=headers, timeout=90, trust_env=False)

    def execute(self, process_id, inputs, headers=None, **request):
        return self.post(f"/processes/{process_id}/execution", json={"inputs": inputs, **request}, headers=headers)

    def run(self, process_id, /, **inputs):
        reply = self.execute(process_id, inputs)
        assert reply.status_code == 200, reply.text
        return reply.json()

    def finished_job(self, process_id, /, **inputs):
        """The path of a job that has run."""
        reply = self.execute(process_id, inputs)
        assert reply.status_code == 200, reply.text
        return path_of(reply.links["monitor"]["url"])

    def submit(self, process_id, inputs, **request):
        """The path of a job that is in the queue."""
        reply = self.execute(process_id, inputs, {"Prefer": "respond-async"}, **request)
        assert reply.status_code == 201, reply.text
        return path_of(reply.headers["Location"])

    def until(self, job, status, progress=0):
        def reached():
            info = self.get(job).json()
            assert status == "failed" or info.get("status") != "failed", info
            return info.get("status") == status and info["progress"] >= progress and info

        return wait_until(reached)


def path_of(job_url):
    return "/jobs/" + job_url.rpartition("/")[2]


def slow_fit(years=130):
    """Inputs of leslie-fit, whose thousands of windows take seconds. With 300 years they take minutes."""
    ages = 40 if years < 300 else 200
    numbers = np.random.default_rng(0).uniform(1, 2, (years, ages)).round(3)
    return {"first_year": 1700, "numbers_at_age": numbers.tolist()}


def busy_child(service):
    """The one child process that is computing."""

    def found():
        children = [child for child in service.descendants() if child.nice() > psutil.Process().nice()]
        running = [child for child in children if child.status() == psutil.STATUS_RUNNING]
        return running[0] if len(running) == 1 else None

    return wait_until(found)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def as_file(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return {"value": base64.b64encode(content).decode(), "encoding": "base64", **options}


def command(*arguments, stdin=None, **settings):
    return subprocess.run(
        [REEFCAST, *map(str, arguments)], input=stdin, capture_output=True, text=True, env=environment(**settings)
    )


def operate(database_url, *arguments):
    """An operator's command, run in this process to save its start."""
    settings = {"REEFCAST_DATABASE_URL": database_url}
    done = CliRunner().invoke(app, list(map(str, arguments)), env=settings, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done
