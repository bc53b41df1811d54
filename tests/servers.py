"""Fixtures that start real servers."""

from contextlib import ExitStack

import pytest

from benchmarks.harness import Postgres, Reefcast
from tests.service.calling import Api

# Loading every engine at each start would take most of the suite's time.
QUICK = {"warm_up": False, "workers": 2}


@pytest.fixture(scope="session")
def postgres(tmp_path_factory):
    with Postgres(tmp_path_factory.mktemp("postgres"), "-c", "fsync=off") as server:
        yield server


@pytest.fixture(scope="session")
def api(postgres, tmp_path_factory):
    """One service with its default settings, shared by the tests that do it no harm."""
    with Reefcast("serve", tmp_path_factory.mktemp("api"), database_url=postgres.new_database()) as service:
        yield Api(service)


@pytest.fixture
def start(tmp_path):
    """Start a `reefcast serve` or `reefcast worker` that is stopped when the test ends."""
    with ExitStack() as stack:

        def launch(command="serve", *flags, **settings):
            service = Reefcast(command, tmp_path, *flags, **{**QUICK, "drain_seconds": 0, **settings})
            stack.callback(service.stop)
            return service

        yield launch
