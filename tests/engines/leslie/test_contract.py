from dataclasses import replace

from tests.contract import Contract


class TestLeslie(Contract):
    FAMILY = "leslie"

    def test_what_a_next_step_carries_is_accepted(self, process):
        """No example's natural mortality would suit a user's stock, so the form asks for it."""
        steps = [replace(step, values={"/stock/natural_mortality": 0.3}) for step in process.leads_to]
        super().test_what_a_next_step_carries_is_accepted(replace(process, leads_to=steps))
