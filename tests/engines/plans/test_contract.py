from dataclasses import replace

from schemas.plans.fishery import FisheryInputs
from tests.contract import Contract, preset_inputs
from tests.nudging import inert_inputs
from tests.running import run

OF_MAP = ("map", "dispersal_km", "home_range_km", "larval_retention", "adult_mixing", "displaced_effort")
QUICK = {"runs": 2, "horizon_years": 16}


class TestPlans(Contract):
    FAMILY = "plans"
    INERT = {
        "/life_history": "A life history is taken whole, with conversions that this run may not need.",
        "/levers/*/low": "An end of a range matters only when the best plan is at it.",
    }

    def test_every_input_changes_the_result_or_is_warned_of(self, process, preset):
        """The inputs that all three presets share are nudged in the quickest of them."""
        inputs, shared = {**preset_inputs(process.id, preset), **QUICK}, []
        if process.id == "plan-search":
            levers = {"effort": {"low": 0.1, "high": 0.3}}
            inputs |= {"levers": levers, "check_runs": 2, "states": []}
            shared = list(FisheryInputs.model_fields)
        elif "map" in inputs:
            shared = [name for name in inputs if name not in OF_MAP]
        assert inert_inputs(process, inputs, skip=[*self.INERT, *(f"/{name}" for name in shared)]) == []

    def test_what_a_next_step_carries_is_accepted(self, process):
        """With so few runs that a search is quick."""
        steps = []
        for step in process.leads_to:
            carried = {to: at for to, at in step.from_inputs.items() if to != "/runs"}
            few = {"/runs": 2, "/check_runs": 2} if step.process_id == "plan-search" else {"/runs": 2}
            steps.append(replace(step, from_inputs=carried, values={**step.values, **few}))
        super().test_what_a_next_step_carries_is_accepted(replace(process, leads_to=steps))

    def test_the_inputs_for_warming_up_run(self, process):
        assert run(process.id, **process.warm_up)["tables"]["plans"]
