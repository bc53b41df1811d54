"""The processes of the Leslie engine."""

from functools import partial

from engines.core.process import Chart, Deferred, Process
from engines.leslie import report
from schemas.leslie.appraisal import AppraisalInputs, AppraisalResult
from schemas.leslie.matrices import LeslieFitInputs, LeslieFitResult, LeslieProjectionInputs, LeslieProjectionResult

MILLSTEIN = (
    "Millstein, E. S. 2009. Oyster Reef Restoration as a Fisheries Management Tool. "
    "MSc thesis, North Carolina State University."
)

PROCESSES = (
    Process(
        id="restoration-appraisal",
        title="Restore reef, cut fishing, or do nothing",
        description="How much reef, or how deep a cut in fishing, stops a stock's decline, and which pays best?",
        inputs=AppraisalInputs,
        result=AppraisalResult,
        engine=Deferred("engines.leslie.appraisal:appraise"),
        answer=report.appraisal_answer,
        references=(MILLSTEIN,),
        charts=(
            Chart("values", "Value by strategy", report.value_chart),
            Chart("growth-by-area", "Growth against reef area", report.growth_by_area_chart),
            Chart("growth-by-cut", "Growth against the cut in fishing", report.growth_by_cut_chart),
            Chart(
                "population",
                "Population under each strategy",
                partial(report.strategy_chart, column="population", title="Numbers (fish)"),
            ),
            Chart(
                "catch",
                "Catch under each strategy",
                partial(report.strategy_chart, column="catch", title="Catch (fish a year)"),
            ),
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
            Chart("predictions", "Observed and predicted numbers", report.prediction_chart),
            Chart(
                "survival",
                "Survival by age, with its range over runs of years",
                partial(report.vital_rate_chart, rate="survival", title="Survival (share a year)"),
            ),
            Chart(
                "fertility",
                "Fertility by age, with its range over runs of years",
                partial(report.vital_rate_chart, rate="fertility", title="Fertility (recruits per fish)"),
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
            Chart("projection", "Numbers through time", report.projection_chart),
            Chart("stable-shares", "Long-run share of each stage", report.stable_share_chart),
        ),
    ),
)
