from tests.contract import Contract, preset_inputs
from tests.nudging import inert_inputs


class TestFoodWeb(Contract):
    FAMILY = "food_web"
    INERT = {
        "/groups/*/carbon_per_wet_weight": "It is there for any samples in wet weight, and the presets have none.",
        "/settling_tolerance": "The shortened run is too brief to settle; test_community.py tests it.",
    }

    def test_every_input_changes_the_result_or_is_warned_of(self, process, preset):
        shortened = {**preset_inputs(process.id, preset), "days": 30}
        assert inert_inputs(process, shortened, skip=self.INERT) == []
