import os

import pytest
from hypothesis import HealthCheck, settings

# One thread each, as in the workers: the tests already share the cores between them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=HealthCheck,
)
settings.load_profile("seeded")

pytest.register_assert_rewrite("tests.contract", "tests.running")
pytest_plugins = ["tests.servers"]


def pytest_collection_modifyitems(items):
    for item in items:
        if {"postgres", "start"} & set(item.fixturenames):
            item.add_marker("server")
