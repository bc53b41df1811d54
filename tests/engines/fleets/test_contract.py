from tests.contract import preset_inputs
from tests.engines.stock.chained import ESTIMATES, ChainedContract
from tests.nudging import inert_inputs


def of_history(*names):
    return ESTIMATES | {f"/history/*/{name}": "One history serves every process." for name in names}


class TestFleets(ChainedContract):
    FAMILY = "fleets"
    INERT = {
        "management-surface": {
            "/market/lag_months": "A fitted market is taken whole, and at equilibrium every month is alike.",
            "/fleets/*/joint_revenue": "Fitted fleets are taken whole, and the answer says that this is left out.",
        },
        "management-simulation": of_history("catch_kg"),
        "fleet-fit": of_history("first_capture_length_mm", "mean_length_mm", "catch_kg", "length_type"),
        "demand-fit": {"/significance": "It is a threshold, and a nudge need not cross any p-value."},
    }

    def test_every_input_changes_the_result_or_is_warned_of(self, process, preset):
        """On fewer rows and a coarser grid, which are quick."""
        inputs = preset_inputs(process.id, preset)
        quicker = {
            "management-surface": {"fishing_mortality_step": 0.12},
            "management-simulation": {"history": inputs.get("history", [])[:5]},
            "fleet-fit": {"trips": inputs.get("trips", [])[::3]},
        }
        assert inert_inputs(process, inputs | quicker.get(process.id, {}), skip=self.INERT[process.id]) == []
