"""The process of the food web engine."""

from engines.core.process import Chart, Deferred, Process, Slider
from engines.food_web import charts, report
from engines.food_web.warnings import WARNINGS
from schemas.food_web.inputs import FoodWebInputs
from schemas.food_web.results import FoodWebResult

GOMEZ = (
    "Gomez, E. M. 2015. A dynamic oyster reef bioenergetics model: predictions of secondary production based on "
    "different restoration scenarios. MSc thesis, Stony Brook University."
)

PROCESSES = (
    Process(
        id="reef-food-web",
        title="A reef's food web through time",
        description="How does a reef's community develop, and what would change it? Follows each group's biomass.",
        inputs=FoodWebInputs,
        result=FoodWebResult,
        engine=Deferred("engines.food_web.community:simulate"),
        answer=report.answer,
        references=(GOMEZ,),
        charts=(
            Chart("biomass", "Biomass through time", charts.biomass_chart),
            Chart("changes", "Each scenario against the baseline", charts.change_chart),
            Chart("scenarios", "Monthly mean biomass in each scenario", charts.scenario_chart),
            Chart("samples", "Predicted biomass (line) and field samples (points)", charts.sample_chart),
            Chart("temperature", "Water temperature", charts.temperature_chart),
        ),
        warnings=WARNINGS,
        key_figures=("/settling_day", "/relative_mse"),
        sliders=(
            Slider("/temperature/warming_celsius", -4, 4),
            Slider("/groups/*/carrying_capacity", 0.25, 2, is_relative=True),
        ),
    ),
)
