from dataclasses import replace

from tests.contract import Contract

KILL = {"/injuries": [{"year": 2020, "loss_kg": 1000}], "/build_year": 2021}


class TestReefProduction(Contract):
    FAMILY = "reef_production"
    INERT = {
        "/species/*/life_history/linf_type": "A life history is taken whole, and no length is compared with another.",
        "/injuries/*/life_history/linf_type": "The same.",
    }

    def test_what_a_next_step_carries_is_accepted(self, process):
        """No example's kill would suit a user, so the form asks for it."""
        steps = [replace(step, values=KILL if process.id == "reef-production" else {}) for step in process.leads_to]
        super().test_what_a_next_step_carries_is_accepted(replace(process, leads_to=steps))
