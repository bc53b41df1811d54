"""What the contracts of the stock and fleets families share."""

from engines.catalog import CATALOG
from engines.core.inputs import resolve
from tests.contract import Contract
from tests.running import run

# What a row of mean-length-mortality or length-spr brings with it, so that such rows serve as a history unchanged.
ESTIMATES = dict.fromkeys(
    [
        *(f"/history/*/{rate}_mortality_{end}" for rate in ("total", "fishing") for end in ("low", "high")),
        "/history/*/total_mortality",
        "/history/*/assumed_natural_mortality",
        "/history/*/assumed_linf_mm",
        "/history/*/assumed_k",
        "/history/*/degrees_of_freedom",
    ],
    "They describe an estimate from lengths, and each matters only for its own kind of row.",
)


class ChainedContract(Contract):
    def test_what_a_next_step_carries_is_accepted(self, process, monkeypatch):
        """A search takes seconds, so its inputs are only checked. Its form asks for the catch if none is carried."""

        def run_or_check(process_id, **inputs):
            if process_id != "plan-search":
                return run(process_id, **inputs)
            return {"summary": resolve(CATALOG[process_id], {"catch_kg": 1000, **inputs})}

        monkeypatch.setattr("tests.contract.run", run_or_check)
        super().test_what_a_next_step_carries_is_accepted(process)
