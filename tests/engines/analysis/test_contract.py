from tests.contract import Contract
from tests.engines.analysis.toys import toy_inputs, uniform
from tests.nudging import inert_inputs

VARY = {"x": uniform(1, 3), "y": uniform(1, 2)}
STUDIES = {
    "uncertainty": toy_inputs(VARY, "sum", draws=20, thresholds={"/summary/sum": 3.5}),
    "sensitivity": toy_inputs(VARY, "valley", draws=32),
    "sweep": toy_inputs(VARY, "sum", steps=3),
    "calibration": toy_inputs(VARY, "valley", starts=2, draws=8, max_evaluations_per_start=20),
}


class TestAnalysis(Contract):
    FAMILY = "analysis"

    def test_every_input_changes_the_result_or_is_warned_of(self, process):
        """On a process that costs nothing to run. The studied process's own inputs are tested with its family."""
        assert inert_inputs(process, STUDIES[process.id]) == []
