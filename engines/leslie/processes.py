"""The processes of the Leslie engine."""

from functools import partial

from engines.core.process import Chart, Deferred, NextStep, Process, Slider
from engines.leslie import charts, report, warnings
from schemas.leslie.appraisal import AppraisalInputs
from schemas.leslie.appraisal_result import AppraisalResult
from schemas.leslie.fit import LeslieFitInputs, LeslieFitResult
from schemas.leslie.projection import LeslieProjectionInputs, LeslieProjectionResult

MILLSTEIN = (
    "Millstein, E. S. 2009. Oyster Reef Restoration as a Fisheries Management Tool. "
    "MSc thesis, North Carolina State University."
)

ASSESSMENT_FIELDS = ("numbers_at_age", "first_year", "first_age", "plus_group", "max_fertility")

PROCESSES = (
    Process(
        id="restoration-appraisal",
        title="Restore reef, cut fishing, or do nothing",
        description="How deep a cut in fishing, or how much reef, stops a decline? Given prices, which pays best?",
        inputs=AppraisalInputs,
        result=AppraisalResult,
        engine=Deferred("engines.leslie.appraisal:appraise"),
        answer=report.appraisal_answer,
        references=(MILLSTEIN,),
        charts=(
            Chart("values", "Value by strategy", charts.value_chart),
            Chart("benefits", "What the value of restoring reef is made of", charts.benefit_chart),
            Chart("growth-by-cut", "Growth against the cut in fishing", charts.growth_by_cut_chart),
            Chart("growth-by-area", "Growth against reef area", charts.growth_by_area_chart),
            Chart(
                "population",
                "Population under each strategy",
                partial(charts.strategy_chart, column="population", title="Numbers (fish)"),
            ),
            Chart(
                "catch",
                "Catch under each strategy",
                partial(charts.strategy_chart, column="catch", title="Catch (fish a year)"),
            ),
        ),
        warnings=warnings.APPRAISAL,
        key_figures=(
            "/growth_rate",
            "/fishing_cut",
            "/required_area_km2",
            "/npv_restoration",
            "/npv_fishing_cut",
            "/npv_inaction",
        ),
        sliders=(
            Slider("/discount_rate", 0, 0.15),
            Slider("/cost_per_km2", 0.25, 4, is_relative=True),
            Slider("/stock/recruits_per_km2", 0.25, 2, is_relative=True),
            Slider("/stock/natural_mortality", 0.5, 1.5, is_relative=True),
        ),
    ),
    Process(
        id="leslie-fit",
        title="Survival and fertility from numbers at age",
        description="Is the stock growing or shrinking? Fits a Leslie matrix to an assessment's numbers at age.",
        inputs=LeslieFitInputs,
        result=LeslieFitResult,
        engine=Deferred("engines.leslie.fit:fit"),
        answer=report.growth_answer,
        references=(MILLSTEIN,),
        charts=(
            Chart("predictions", "Observed and predicted numbers", charts.prediction_chart),
            Chart(
                "survival",
                "Survival by age, with its range over runs of years",
                partial(charts.vital_rate_chart, rate="survival", title="Survival (share a year)"),
            ),
            Chart(
                "fertility",
                "Fertility by age, with its range over runs of years",
                partial(charts.vital_rate_chart, rate="fertility", title="Fertility (recruits per fish)"),
            ),
        ),
        warnings=warnings.FIT,
        key_figures=("/growth_rate", "/observed_growth_rate", "/observed_growth_low", "/observed_growth_high"),
        leads_to=(
            NextStep(
                "restoration-appraisal",
                "Find the cut or the reef that stops a decline",
                from_inputs={f"/stock/assessment/{name}": f"/{name}" for name in ASSESSMENT_FIELDS},
            ),
        ),
    ),
    Process(
        id="leslie-projection",
        title="Project a population",
        description="Where is a population heading, and which rates matter most? Projects any stage matrix.",
        inputs=LeslieProjectionInputs,
        result=LeslieProjectionResult,
        engine=Deferred("engines.leslie.projection:project"),
        answer=report.growth_answer,
        references=(MILLSTEIN,),
        charts=(
            Chart("projection", "Numbers through time", charts.projection_chart),
            Chart("stable-shares", "Long-run share of each stage", charts.stable_share_chart),
        ),
        warnings=warnings.PROJECTION,
        key_figures=("/growth_rate", "/net_reproductive_rate", "/generation_time"),
        sliders=(Slider("/horizon_years", 5, 100),),
    ),
)
