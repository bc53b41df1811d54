"""Keys, share links, origins and proxies."""

import re
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from uuid import uuid4

import pytest

from benchmarks.harness import Reefcast, query, wait_until
from service.app import create_routes
from service.settings import SetupError
from tests.service.calling import APPRAISAL, BROWSER, Api, command, operate, path_of, slow_fit

PUBLIC_URL = "https://agency.example/tools/reefcast"
PORTAL = "https://portal.example"
TABLE = b"year,0,1\n2000,100,50\n2001,100,50\n"
OPEN_TO_ALL = re.compile(r"/(health|ready|conformance|openapi.json|docs|sign-in|sign-out|species.*)?|/processes.*")


@pytest.fixture(scope="module")
def agency(postgres, tmp_path_factory):
    """A service behind a proxy. Ann has a job, a dataset and a share link from before there were keys."""
    url = postgres.new_database()
    settings = {"database_url": url, "public_url": PUBLIC_URL, "cors_origins": PORTAL, "warm_up": False}
    settings |= {"allow_anonymous": True, "max_dataset_mb_per_key": 0.001}
    with Reefcast("serve", tmp_path_factory.mktemp("agency"), **settings) as service:
        anyone = Api(service)
        job = anyone.finished_job("mpa-equilibrium", preset="example-map")
        dataset = anyone.post("/datasets", content=TABLE).json()["id"]
        share = anyone.post(f"{job}/shares").json()
        ann, bob = (operate(url, "keys", "create", *how).stdout.strip() for how in (["ann", "--adopt"], ["bob"]))
        clients = {"anyone": anyone, "ann": Api(service, ann), "bob": Api(service, bob)}
        yield SimpleNamespace(**clients, url=url, token=ann, job=job, dataset=dataset, share=share)


def routes(agency):
    """Every method and path that the service has, aimed at Ann's things."""
    names = {"job_id": agency.job.rpartition("/")[2], "dataset_id": agency.dataset, "share_id": agency.share["id"]}
    names |= {"layer": "cells", "table": "cells", "feature_id": 1, "form": "json", "chart": "map"}
    names |= {"process_id": "leslie-fit", "preset_id": "black-sea-bass", "species_id": "gag-grouper"}
    found = {(method.upper(), path) for path, item in create_routes().openapi()["paths"].items() for method in item}
    found |= {("OPTIONS", "/jobs/{job_id}/collections/{layer}/items"), ("POST", "/processes/{process_id}")}
    queries = {"/processes/{process_id}/template": "?input=/numbers_at_age"}
    return [(method, path, path.format(**names) + queries.get(path, "")) for method, path in sorted(found)]


def test_on_every_route_one_key_cannot_touch_anothers_things(agency):
    for method, pattern, path in routes(agency):
        if not (OPEN_TO_ALL.fullmatch(path) and method == "GET"):
            assert agency.anyone.request(method, path).status_code == 401, path
        if "{job_id}" in pattern or "{dataset_id}" in pattern:
            assert agency.bob.request(method, path).status_code == 404, path
            assert method != "GET" or agency.ann.get(path).status_code == 200, path
    job_id = agency.job.rpartition("/")[2]
    assert agency.bob.get("/jobs").json()["jobs"] == agency.bob.get("/datasets").json()["datasets"] == []
    assert agency.bob.get("/comparison", params={"job": [job_id, job_id]}).status_code == 404
    assert agency.bob.get("/processes/mpa-equilibrium", params={"job": job_id}, headers=BROWSER).status_code == 404
    borrowed = {"inputs": {"numbers_at_age": {"href": f"{PUBLIC_URL}/datasets/{agency.dataset}"}}}
    for action in ("execution", "validation"):
        assert "no dataset" in agency.bob.post(f"/processes/leslie-fit/{action}", json=borrowed).json()["detail"]
        assert agency.ann.post(f"/processes/leslie-fit/{action}", json=borrowed).status_code == 200
    same_key = {"Idempotency-Key": "1"}
    assert (
        len({user.execute("leslie-fit", APPRAISAL, same_key).headers["Link"] for user in (agency.ann, agency.bob)}) == 2
    )


def test_a_share_link_reads_its_job_and_nothing_else_until_revoked(agency):
    share = agency.ann.post(f"{agency.job}/shares").json()
    prefix = share["href"].removeprefix(PUBLIC_URL).removesuffix(agency.job)
    for method, pattern, path in routes(agency):
        is_readable = method in ("GET", "OPTIONS") and "{job_id}" in pattern and "shares" not in pattern
        is_open = method == "GET" and OPEN_TO_ALL.fullmatch(path)
        assert agency.anyone.request(method, prefix + path).status_code == (200 if is_readable or is_open else 403), (
            path
        )
    assert all(prefix in link["href"] for link in agency.anyone.get(prefix + agency.job).json()["links"])
    assert agency.anyone.get(prefix + agency.ann.finished_job("leslie-fit", **APPRAISAL)).status_code == 404
    assert agency.ann.delete(f"{agency.job}/shares/{share['id']}").status_code == 204
    assert agency.anyone.get(prefix + agency.job).status_code == 404
    assert prefix.rpartition("/")[2] not in agency.ann.service.log


def test_keys_are_stored_hashed_and_stop_when_revoked(agency):
    token = operate(agency.url, "keys", "create", "cy").stdout.strip()
    cy = Api(agency.ann.service, token)
    link = cy.post(cy.finished_job("leslie-fit", **APPRAISAL) + "/shares").json()["href"].removeprefix(PUBLIC_URL)
    assert token not in str(query(agency.url, "SELECT * FROM api_keys"))
    operate(agency.url, "keys", "revoke", "cy")
    assert (cy.get("/jobs").status_code, agency.anyone.get(link).status_code) == (401, 404)
    assert re.search(r"cy\t.*revoked", operate(agency.url, "keys", "list").stdout)


def new_key(agency, name, *flags):
    return Api(agency.ann.service, operate(agency.url, "keys", "create", name, *flags).stdout.strip())


def shared_link(user, **query):
    job = user.finished_job("leslie-fit", **APPRAISAL)
    return user.post(f"{job}/shares", params=query).json()["href"].removeprefix(PUBLIC_URL)


def test_adopting_a_revoked_key_lists_its_share_links_and_can_drop_them(agency):
    link = shared_link(new_key(agency, "di"))
    operate(agency.url, "keys", "revoke", "di")
    said = operate(agency.url, "keys", "create", "di", "--adopt").stderr
    assert link.rpartition("/")[2] in said
    assert "drop-shares" in said
    assert agency.anyone.get(link).status_code == 200
    operate(agency.url, "keys", "drop-shares", "di")
    assert agency.anyone.get(link).status_code == 404

    link = shared_link(new_key(agency, "ed"))
    operate(agency.url, "keys", "revoke", "ed")
    assert len(new_key(agency, "ed", "--adopt", "--drop-shares").get("/jobs").json()["jobs"]) == 1
    assert agency.anyone.get(link).status_code == 404


def test_keys_and_share_links_expire(agency):
    flo = new_key(agency, "flo", "--expires-in-days", 2)
    brief, lasting = shared_link(flo, expires_in_days=1), shared_link(flo)
    assert (agency.anyone.get(brief).status_code, agency.anyone.get(lasting).status_code) == (200, 200)
    assert flo.post(path_of(brief) + "/shares", json={"expires_in_days": 1}).status_code == 400

    query(agency.url, "UPDATE share_links SET expires = expires - interval '25 hours'")
    assert (agency.anyone.get(brief).status_code, agency.anyone.get(lasting).status_code) == (404, 200)
    assert flo.get(path_of(brief) + "/shares").json()["shares"] == []

    query(agency.url, "UPDATE api_keys SET expires = expires - interval '49 hours'")
    wait_until(lambda: flo.get("/jobs").status_code == 401)
    assert agency.anyone.get(lasting).status_code == 404
    assert re.search(r"flo\t.*expired", operate(agency.url, "keys", "list").stdout)
    assert len(new_key(agency, "flo", "--adopt").get("/jobs").json()["jobs"]) == 2


def test_a_metrics_key_reads_the_metrics_and_nothing_else(agency):
    prometheus = new_key(agency, "prometheus", "--metrics-only")
    for method, _, path in routes(agency):
        is_open = method == "GET" and (OPEN_TO_ALL.fullmatch(path) or path == "/metrics")
        assert prometheus.request(method, path).status_code == (200 if is_open else 403), path
    token = prometheus.headers["Authorization"].split()[1]
    assert agency.anyone.post("/sign-in", data={"key": token}).status_code == 401


def test_parallel_uploads_cannot_pass_the_quota(agency):
    gus, table = new_key(agency, "gus"), TABLE + b"\n" * 400
    with ThreadPoolExecutor(8) as pool:
        statuses = list(pool.map(lambda _: gus.post("/datasets", content=table).status_code, range(8)))
    assert sorted(statuses) == [201] * 2 + [413] * 6


def test_a_requests_log_line_names_its_key_and_client(agency):
    new_key(agency, "Hal of the coast").get("/jobs", headers={"X-Forwarded-For": "203.0.113.9"})
    assert wait_until(lambda: 'key="Hal of the coast" client=203.0.113.9' in agency.ann.service.log)


def test_an_operator_lists_cancels_and_erases_any_keys_jobs(agency):
    ida = new_key(agency, "ida")
    finished = ida.finished_job("mpa-equilibrium", preset="example-map")
    running = ida.submit("leslie-fit", slow_fit(300))
    ids = [job.rpartition("/")[2] for job in (running, finished)]
    ida.until(running, "running")
    listed = operate(agency.url, "jobs", "list", "--key", "ida").stdout.splitlines()
    assert [line.split("\t")[0] for line in listed] == ids
    assert ids[0] not in operate(agency.url, "jobs", "list", "--status", "successful").stdout

    with pytest.raises(SetupError, match="No key has the name"):
        operate(agency.url, "jobs", "list", "--key", "idda")

    operate(agency.url, "jobs", "cancel", *ids)
    assert [ida.get(job).json()["status"] for job in (running, finished)] == ["dismissed", "successful"]
    with pytest.raises(SetupError, match="nothing was changed"):
        operate(agency.url, "jobs", "erase", ids[0], uuid4())
    operate(agency.url, "jobs", "erase", *ids)
    assert ida.get("/jobs").json()["jobs"] == []
    assert query(agency.url, "SELECT 1 FROM result_pieces WHERE job_id = %s", ids[1]) == []


def test_links_are_right_whether_or_not_the_proxy_strips_the_prefix(agency):
    for path in (agency.job, f"/tools/reefcast{agency.job}"):
        assert agency.ann.get(path).json()["links"][0]["href"] == f"{PUBLIC_URL}{agency.job}?f=json"
    assert agency.anyone.get("/openapi.json").json()["servers"] == [{"url": PUBLIC_URL}]
    assert f'href="{PUBLIC_URL}/static/pages.css"' in agency.anyone.get("/tools/reefcast", headers=BROWSER).text
    assert agency.anyone.get("/tools/reefcast/static/pages.css").status_code == 200


def test_cors_is_an_allow_list_that_exposes_location(agency):
    allowed = agency.ann.execute("leslie-fit", APPRAISAL, {"Origin": PORTAL, "Prefer": "respond-async"})
    assert allowed.headers["Access-Control-Allow-Origin"] == PORTAL
    assert "Location" in allowed.headers["Access-Control-Expose-Headers"]
    assert (
        "Access-Control-Allow-Origin"
        not in agency.ann.get("/jobs", headers={"Origin": "https://other.example"}).headers
    )


def test_signing_in_sets_a_cookie_that_other_sites_cannot_use(agency):
    assert 'name="key"' in agency.anyone.get("/jobs", headers=BROWSER).text
    assert agency.anyone.post("/sign-in", data={"key": "wrong"}).status_code == 401
    signed_in = agency.anyone.post("/sign-in", data={"key": agency.token, "back": "//other.example"})
    assert signed_in.headers["Location"] == f"{PUBLIC_URL}/other.example"
    assert {"HttpOnly", "SameSite=lax", "Secure"} <= set(signed_in.headers["Set-Cookie"].split("; "))
    cookie = {"Cookie": signed_in.headers["Set-Cookie"].partition(";")[0]}
    assert agency.anyone.get(agency.job, headers=cookie).status_code == 200
    assert agency.anyone.delete(agency.job, headers={**cookie, "Origin": "https://other.example"}).status_code == 403
    assert agency.token not in cookie["Cookie"]
    agency.anyone.post("/sign-out", headers=cookie)
    assert agency.anyone.get(agency.job, headers=cookie).status_code == 401


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.example"},
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"X-Forwarded-For": "203.0.113.9"},
    ],
)
def test_with_no_keys_only_this_machines_own_pages_and_programs_are_answered(api, headers):
    assert api.get("/jobs", headers=headers).status_code == 403
    assert api.get("/jobs", headers={"Host": "localhost:1", "Origin": "http://localhost:1"}).status_code == 200


@pytest.mark.parametrize("wider", [{"host": "0.0.0.0"}, {"public_url": PUBLIC_URL}])
def test_serving_strangers_without_keys_is_refused(postgres, wider):
    refused = command("serve", "--port", 0, database_url=postgres.new_database(), warm_up=False, **wider)
    assert refused.returncode == 1
    assert "--allow-anonymous" in refused.stderr


def test_opting_in_admits_other_hosts_up_to_the_rate_limit(postgres, start):
    api = Api(start(database_url=postgres.new_database(), workers=0, allow_anonymous=True, max_requests_per_minute=3))
    forwarded = {"Host": "agency.example", "X-Forwarded-Proto": "https", "X-Forwarded-For": "203.0.113.9"}
    *allowed, refused = [api.get("/jobs", headers=forwarded) for _ in range(4)]
    assert [reply.json()["links"][0]["href"] for reply in allowed] == ["https://agency.example/jobs?f=json"] * 3
    assert refused.status_code == 429
    assert 0 < int(refused.headers["Retry-After"]) <= 20
    assert api.get("/jobs").status_code == 200


def test_another_key_reads_a_job_through_a_reference_only_with_a_live_share_link(agency):
    def send(client, job, action="preview"):
        inputs = {"preset": "example-coast", "flep": {"href": f"{job}/inputs#/flep"}}
        return client.post(f"/processes/mpa-equilibrium/{action}", json={"inputs": inputs})

    assert send(agency.ann, agency.job).status_code == 200
    for action in ("execution", "validation", "preview"):
        assert send(agency.bob, agency.job, action).json()["detail"].endswith("You have no job with this id.")
    assert agency.bob.post(f"{agency.job}/what-if").status_code == 404
    assert agency.bob.post("/processes/uncertainty", params={"job": agency.job.rpartition("/")[2]}).status_code == 404
    link = agency.ann.post(f"{agency.job}/shares").json()
    assert send(agency.bob, link["href"]).status_code == 200
    agency.ann.delete(f"{agency.job}/shares/{link['id']}")
    assert send(agency.bob, link["href"]).json()["detail"].endswith("You have no job with this id.")
