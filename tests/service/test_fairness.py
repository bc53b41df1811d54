"""One key's work does not hold up another's. Each test looks at the order in which things finish."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial

import psutil
import pytest

from benchmarks.harness import Reefcast, query, wait_until
from service.jobs.schedule import MAX_OVERTAKING_A_KEY, OVERTAKING_SECONDS
from tests.service.calling import APPRAISAL, BROWSER, Api, has_ended, operate, slow_fit

# Each chunk of this takes minutes.
ENDLESS_STUDY = {
    "process": "leslie-fit",
    "inputs": slow_fit(),
    "vary": {"/numbers_at_age/1/1": {"distribution": "uniform", "low": 1, "high": 2}},
    "targets": ["/summary/growth_rate"],
    "draws": 1_000_000,
}
SMALL_STUDY = {
    "process": "habitat-equivalency",
    "inputs": {"preset": "example-fish-kill"},
    "vary": {"/mitigation_ratio": {"distribution": "uniform", "low": 1, "high": 2}},
    "targets": ["/summary/required_area_m2"],
    "draws": 16,
}


@pytest.fixture(scope="module")
def service(postgres, tmp_path_factory):
    settings = {"database_url": postgres.new_database(), "workers": 1, "warm_up": False, "drain_seconds": 0}
    with Reefcast("serve", tmp_path_factory.mktemp("fairness"), **settings) as service:
        yield service


@pytest.fixture
def keys(service, request):
    """Two users, whose unfinished jobs are dismissed afterwards."""
    url = service.settings["database_url"]
    tokens = [operate(url, "keys", "create", f"{request.node.name[:60]}-{number}").stdout for number in (1, 2)]
    users = [Api(service, token.strip()) for token in tokens]
    wait_until(lambda: Api(service).get("/jobs").status_code == 401)
    yield users
    for user in users:
        for job in user.get("/jobs?status=accepted,running&limit=100").json()["jobs"]:
            user.delete(f"/jobs/{job['jobID']}")


def test_a_small_study_finishes_while_a_large_one_holds_the_only_worker(service, keys):
    greedy, modest = keys
    large = greedy.submit("uncertainty", ENDLESS_STUDY)
    greedy.until(large, "running")
    for user in (modest, greedy):
        user.until(user.submit("uncertainty", SMALL_STUDY), "successful")
    assert greedy.get(large).json()["progress"] == 0


def test_a_short_job_passes_another_keys_long_one_and_a_long_job_waits_behind_it(service, keys):
    greedy, modest = keys
    long, own_short = greedy.submit("leslie-fit", slow_fit(300)), greedy.submit("leslie-projection", APPRAISAL)
    greedy.until(long, "running")
    modest.until(modest.submit("leslie-projection", APPRAISAL), "successful")
    also_long = modest.submit("leslie-fit", slow_fit(300))
    assert wait_until(lambda: modest.get(also_long).json()["message"].endswith("to start again."))
    assert modest.get(also_long).json()["status"] == greedy.get(long).json()["status"] == "running"
    assert greedy.get(own_short).json()["status"] == "accepted"
    greedy.delete(long)
    wait_until(lambda: modest.get(also_long).json()["message"] == "Running.")


def test_keys_take_turns_at_a_backlog(service, keys):
    greedy, modest = keys
    # These hold the worker, and all the places that the second key has for overtaking.
    holders = [greedy, *[modest] * MAX_OVERTAKING_A_KEY]
    holding = [user.submit("leslie-fit", slow_fit(300)) for user in holders]
    backlog = [greedy.submit("leslie-projection", APPRAISAL) for _ in range(12)]
    later = [modest.submit("leslie-projection", APPRAISAL) for _ in range(3)]
    for user, job in zip(holders, holding, strict=True):
        user.delete(job)
    last_of_backlog = greedy.until(backlog[-1], "successful")["finished"]
    assert max(modest.until(job, "successful")["finished"] for job in later) < last_of_backlog


def test_studies_that_have_had_their_time_for_overtaking_share_the_worker(service, keys):
    url = service.settings["database_url"]
    first, second = (user.submit("uncertainty", {**SMALL_STUDY, "draws": 100_000}).rpartition("/")[2] for user in keys)
    query(
        url,
        "UPDATE jobs SET engine_seconds = engine_seconds + %s WHERE id IN (%s, %s)",
        OVERTAKING_SECONDS,
        first,
        second,
    )

    def chunks_done(job_id):
        return query(url, "SELECT chunks_done FROM jobs WHERE id = %s AND queue = 'studies'", job_id)

    before = {job_id: wait_until(partial(chunks_done, job_id))[0][0] for job_id in (second, first)}
    wait_until(lambda: all(chunks_done(job_id)[0][0] >= done + 2 for job_id, done in before.items()))
    assert chunks_done(first)[0][0] < 100


@contextmanager
def sent_by_hand(user, method, path, **headers):
    """The head of a request, from a caller who leaves when the block ends."""
    lines = {"Host": "127.0.0.1", "Authorization": user.headers["Authorization"], **headers}
    head = "".join(f"{name.replace('_', '-')}: {value}\r\n" for name, value in lines.items())
    with socket.create_connection(("127.0.0.1", user.base_url.port)) as caller:
        caller.sendall(f"{method} {path} HTTP/1.1\r\n{head}\r\n".encode())
        yield caller


def computing_children(service):
    """Those that use the processor for a quarter of a second on end."""
    children = [child for child in service.descendants() if child.nice() > psutil.Process().nice()]
    for _ in range(5):
        children = [child for child in children if not has_ended(child) and child.status() == psutil.STATUS_RUNNING]
        time.sleep(0.05)
    return children


def test_workbooks_hold_up_no_page_and_stop_when_their_callers_leave(service, keys):
    greedy, modest = keys
    wide = greedy.finished_job(
        "leslie-projection", matrix=[[0.003] * 300] * 300, initial_numbers=[1] * 300, horizon_years=1000
    )
    small = modest.finished_job("leslie-projection", **APPRAISAL)
    with ExitStack() as stack:
        for _ in range(40):
            stack.enter_context(sent_by_hand(greedy, "GET", f"{wide}/workbook.xlsx"))
        wait_until(lambda: computing_children(service))
        assert modest.get(f"{small}/tables/projection.csv").status_code == 200
        assert modest.get(small, headers=BROWSER).status_code == 200
    wait_until(lambda: service.log.count("workbook.xlsx") == 40)
    abandoned = [line for line in service.log.splitlines() if "workbook.xlsx" in line and "status=400" in line]
    assert len(abandoned) > 20
    assert not computing_children(service)


def test_long_requests_wait_for_room_and_a_stalled_one_holds_up_only_its_own_key(service, keys):
    greedy, modest = keys
    padded = b'{"inputs": {"preset": "black-sea-bass"}}'.ljust(2_000_000)
    path = "/processes/leslie-projection/validation"
    longest = sent_by_hand(greedy, "POST", path, Content_Length=100_000_000, Expect="100-continue")
    with ThreadPoolExecutor(1) as thread, longest as stalled:
        assert b"100 Continue" in stalled.recv(100)
        waiting = thread.submit(greedy.post, path, content=padded)
        for _ in range(3):
            assert modest.post(path, content=padded).status_code == 200
        assert not waiting.done()
        stalled.close()
        assert waiting.result().status_code == 200


def test_a_large_dataset_gives_its_room_back_whether_it_is_read_or_refused(service, keys):
    user, table = keys[0], b"year,0,1\n2000,100,50\n2001,100,50\n" + b"\n" * 1_100_000
    dataset = user.post("/datasets", content=table).json()
    # As large as all of a key's room, so that each use must wait for the one before.
    query(service.settings["database_url"], "UPDATE datasets SET size_bytes = 1e8 WHERE id = %s", dataset["id"])
    file = {"href": dataset["href"]}
    assert user.execute("leslie-fit", {"numbers_at_age": file, "first_age": -1}).status_code == 400
    assert user.get(f"{dataset['href']}/content").content == table
    assert user.execute("leslie-fit", {"numbers_at_age": file}).status_code == 200
    assert user.get(f"{dataset['href']}/content").content == table
