"""A study is the same however its chunks are shared out."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engines.analysis import sensitivity, uncertainty
from engines.catalog import CATALOG
from engines.core.inputs import resolve, resolved_document
from engines.core.lineage import resolve_request
from engines.core.process import Run
from engines.core.results import execute
from schemas.core.validation import validate
from tests.engines.analysis.toys import choice, toy_inputs, uniform
from tests.running import run

VARY = {"x": uniform(-1, 2), "y": uniform(0, 3), "colour": choice("red", "blue")}
STUDIES = [
    ("uncertainty", ["sum", "sign"], {"draws": 99}),
    ("sensitivity", ["sum", "valley"], {"draws": 50}),
    ("sensitivity", ["sum"], {"draws": 99, "method": "hdmr"}),
    ("sensitivity", ["sum"], {"method": "one_at_a_time"}),
    ("sweep", ["sign", "sum"], {"steps": 7}),
    ("calibration", ["/tables/line/*/residual"], {}),
]


@pytest.mark.parametrize(("kind", "targets", "more"), STUDIES)
def test_chunks_run_backwards_from_stored_inputs_give_the_same_result(kind, targets, more):
    process, request = CATALOG[kind], toy_inputs(VARY, *targets, inputs={"ceiling": 1.5}, **more)
    stored = resolved_document(resolve(process, request))
    count = process.engine.count(validate(process.inputs, stored))
    shares = []
    chunks = [
        process.engine.run(validate(process.inputs, stored), i, Run(shares.append)) for i in reversed(range(count))
    ]
    from_store = resolve_request(process, request)._replace(inputs=validate(process.inputs, stored))
    result = execute(process, from_store, reversed(chunks))
    assert count > 1
    assert 0 <= min(shares) < max(shares) <= 1
    assert result == run(kind, **request)
    charts = [chart.draw(result) for chart in process.charts]
    json.dumps([result, charts], allow_nan=False)
    assert any(charts)
    assert process.answer(result).endswith(".")


@given(st.sampled_from(STUDIES[:4]), st.integers(1, 98), st.integers(0, 2**32 - 1))
def test_any_stretch_of_a_sample_is_that_of_the_whole(case, cut, seed):
    kind, targets, more = case
    inputs = resolve(CATALOG[kind], toy_inputs(VARY, *targets, seed=seed, **more))
    design = (uncertainty if kind == "uncertainty" else sensitivity)._design(inputs)
    pieces = np.vstack([design.levels(0, cut), design.levels(cut, design.size)])
    np.testing.assert_array_equal(pieces, design.levels(0, design.size))


def test_another_seed_gives_other_draws():
    first, second = (run("uncertainty", **toy_inputs(VARY, "sum", draws=5, seed=seed)) for seed in (None, 1))
    assert first["tables"]["draws"] != second["tables"]["draws"]
    assert (first["provenance"]["seed"], second["provenance"]["seed"]) == (0, 1)


@pytest.mark.parametrize(("draws", "chunks"), [(2, 1), (100, 15), (2000, 16), (10_000, 20), (1_000_000, 400)])
def test_there_are_enough_chunks_to_share_and_never_too_many(draws, chunks):
    assert uncertainty.count(resolve(CATALOG["uncertainty"], toy_inputs(VARY, "sum", draws=draws))) == chunks
