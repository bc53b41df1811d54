import pytest

from engines.catalog import CATALOG
from engines.models import MODELS
from tests.engines.analysis.toys import CALLS, TOY


@pytest.fixture(autouse=True)
def _toy(monkeypatch):
    monkeypatch.setitem(CATALOG, TOY.id, TOY)
    monkeypatch.setitem(MODELS, TOY.id, TOY)
    CALLS.clear()
