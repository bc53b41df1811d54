import pytest

from engines.catalog import CATALOG
from tests.engines.analysis.toys import CALLS, TOY


@pytest.fixture(autouse=True)
def _toy(monkeypatch):
    monkeypatch.setitem(CATALOG, TOY.id, TOY)
    CALLS.clear()
