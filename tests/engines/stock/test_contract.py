from tests.contract import preset_inputs
from tests.engines.stock.chained import ESTIMATES, ChainedContract
from tests.nudging import inert_inputs


def of_life_history(*names):
    return {
        f"/life_history/{name}": "A life history is taken whole, and this method needs only part." for name in names
    }


class TestStock(ChainedContract):
    FAMILY = "stock"
    INERT = {
        "mean-length-mortality": of_life_history("weight_a", "maturity_age", "maturity_length"),
        "length-spr": {
            **of_life_history("t0", "weight_a", "max_age"),
            "/window_years": "One year is nudged, which leaves nothing to pool.",
        },
        "cohort-assessment": {**ESTIMATES, "/history/*/commercial_share": "One history serves the fleet models too."},
        "life-history-review": {
            f"/studies/*/{name}": "It only ranks the studies, and a nudge need not change their order."
            for name in ("sample_size", "min_age", "min_length")
        },
    }

    def test_every_input_changes_the_result_or_is_warned_of(self, process, preset):
        """On the last few rows and with few draws, which are quick."""
        inputs = preset_inputs(process.id, preset)
        quicker = {name: inputs[name][-3:] for name in ("history", "mean_lengths") if name in inputs}
        if "draws" in inputs:
            quicker["draws"] = 40
        if process.id == "length-spr":
            quicker["samples"] = [row for row in inputs["samples"] if row["year"] == 2024]
        assert inert_inputs(process, inputs | quicker, skip=self.INERT.get(process.id, ())) == []
