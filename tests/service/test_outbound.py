"""References and callbacks, against mock hosts that these tests start on loopback."""

import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import psycopg
import pytest
from pytest import approx

from benchmarks.harness import Reefcast, query, wait_until
from tests.service.calling import APPRAISAL, Api

TABLE = b"year,0,1\n2000,100,50\n2001,100,50\n"
PAGES = {"/table.csv": TABLE, "/rate": b"0.07", "/long": b"0.07".ljust(1_500_000), "/huge": b"1" * 3_000_000}
OUTBOUND_SECONDS = 3


class Host(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.seen.append((self.path, None))
        if self.path.startswith(("/to?", "/loop")):
            self.answer(302, Location=self.path.removeprefix("/to?"))
        elif self.path == "/slow":
            self.answer(200)
            with suppress(OSError):
                for _ in range(1000):
                    self.wfile.write(b"1")
                    time.sleep(0.1)
        else:
            self.answer(200 if self.path in PAGES else 404)
            with suppress(OSError):
                self.wfile.write(PAGES.get(self.path, b""))

    def do_POST(self):
        is_first = self.path not in dict(self.server.seen)
        self.server.seen.append((self.path, json.loads(self.rfile.read(int(self.headers["Content-Length"])))))
        self.answer(503 if is_first and self.path == "/flaky" else 202)

    def answer(self, status, **headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()

    def log_message(self, *message):
        pass


@contextmanager
def mock_host():
    with ThreadingHTTPServer(("127.0.0.1", 0), Host) as server:
        server.seen, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def world(postgres, tmp_path_factory):
    with mock_host() as listed, mock_host() as unlisted:
        settings = {"outbound_hosts": listed.url.removeprefix("http://"), "max_body_mb": 2}
        settings["max_outbound_seconds"] = OUTBOUND_SECONDS
        folder = tmp_path_factory.mktemp("outbound")
        with Reefcast("serve", folder, database_url=postgres.new_database(), warm_up=False, **settings) as service:
            yield SimpleNamespace(api=Api(service), listed=listed, unlisted=unlisted)


def test_any_input_may_be_a_reference_to_a_listed_host(world):
    table = {"href": f"{world.listed.url}/to?/table.csv"}
    assert world.api.run("leslie-fit", numbers_at_age=table)["summary"]["growth_rate"] == approx(1)
    job = world.api.finished_job(
        "restoration-appraisal", **APPRAISAL, discount_rate={"href": f"{world.listed.url}/rate"}
    )
    assert world.api.get(f"{job}/inputs").json()["discount_rate"] == 0.07


@pytest.mark.parametrize(
    ("href", "cause"),
    [
        ("{unlisted}/table.csv", "may not reach"),
        ("{listed}/to?{unlisted}/table.csv", "may not reach"),
        ("{listed}/loop", "redirects more than"),
        ("{listed}/huge", "limit of 2 MB"),
        ("{listed}/slow", f"more than {OUTBOUND_SECONDS} s"),
        ("{listed}/gone", "status 404"),
        ("table.csv", "http or https"),
    ],
)
def test_references_that_are_refused(world, href, cause):
    href = href.format(listed=world.listed.url, unlisted=world.unlisted.url)
    (error,) = world.api.execute("leslie-fit", {"numbers_at_age": {"href": href}}).json()["errors"]
    assert error["pointer"] == "/inputs/numbers_at_age/href"
    assert cause in error["detail"]
    assert not world.unlisted.seen


def test_long_files_wait_for_room_and_the_wait_is_not_laid_to_their_host(world):
    def send(action, rate):
        inputs = {**APPRAISAL, "discount_rate": {"href": rate}}
        return world.api.post(f"/processes/restoration-appraisal/{action}", json={"inputs": inputs})

    url, long = world.api.service.settings["database_url"], f"{world.listed.url}/long"
    job = world.api.finished_job("restoration-appraisal", **APPRAISAL)
    query(url, "UPDATE jobs SET inputs = %s WHERE id = %s", json.dumps({"long": "x" * 1_500_000}), job[-36:])
    with ThreadPoolExecutor(3) as threads, psycopg.connect(url) as locking:
        # A request that cannot store its job keeps its room.
        locking.execute("LOCK jobs IN EXCLUSIVE MODE")
        holding = threads.submit(send, "execution", long)
        wait_until(lambda: query(url, "SELECT 1 FROM pg_locks WHERE NOT granted AND relation = 'jobs'::regclass"))
        from_host, from_job = (threads.submit(send, "validation", href) for href in (long, f"{job}/inputs#/long"))
        assert send("validation", f"{world.listed.url}/rate").status_code == 200
        time.sleep(OUTBOUND_SECONDS)
        assert (from_host.done(), from_job.done()) == (False, False)
    assert holding.result().status_code == from_host.result().status_code == 200
    assert from_job.result().json()["errors"][0]["pointer"] == "/inputs/discount_rate"


def test_the_limit_on_a_requests_files_counts_datasets_and_other_hosts_together(world):
    dataset = world.api.post("/datasets", content=TABLE + b"\n" * 600_000).json()["href"]
    inputs = {"numbers_at_age": {"href": dataset}, "first_age": {"href": f"{world.listed.url}/long"}}
    assert "limit of 2 MB" in world.api.execute("leslie-fit", inputs).json()["detail"]


def test_by_default_no_host_is_reached(api, world):
    assert api.execute("leslie-fit", {"numbers_at_age": {"href": f"{world.unlisted.url}/table.csv"}}).status_code == 400
    refused = api.execute("leslie-fit", APPRAISAL, subscriber={"successUri": world.unlisted.url})
    assert refused.json()["errors"][0]["pointer"] == "/subscriber/successUri"
    assert not world.unlisted.seen
    assert "callback" not in api.get("/conformance").text
    assert "callback" in world.api.get("/conformance").text


def test_callbacks_are_sent_and_retried(world):
    subscriber = {
        name: f"{world.listed.url}/{path}"
        for name, path in {"successUri": "flaky", "inProgressUri": "began", "failedUri": "failed"}.items()
    }
    job = world.api.submit("leslie-fit", APPRAISAL, subscriber=subscriber)
    world.api.submit("leslie-projection", {"matrix": [[1e18]], "initial_numbers": [1]}, subscriber=subscriber)

    def bodies(path):
        return [body for seen, body in world.listed.seen if seen == path]

    wait_until(lambda: len(bodies("/flaky")) == len(bodies("/began")) == 2 and bodies("/failed"))
    result = world.api.get(f"{job}/results").json()
    assert bodies("/flaky")[1] == {"result": {**result, "value": result}}
    assert bodies("/failed")[0]["exception"]["type"].endswith("no-solution")
