"""The processes of the stock engine."""

from functools import partial

from engines.core.charting import quantity
from engines.core.process import Chart, Deferred, Process, Slider
from engines.stock import charts, length_charts, next_steps, report, warnings
from schemas.biology.species import STEVENS
from schemas.stock.assessment import AssessmentInputs, AssessmentResult
from schemas.stock.length_spr import LengthSprInputs, LengthSprResult
from schemas.stock.life_history_review import ReviewInputs, ReviewResult
from schemas.stock.mortality import MortalityInputs, MortalityResult
from schemas.stock.size_limit import SizeLimitInputs, SizeLimitResult

EHRHARDT_AULT = (
    "Ehrhardt, N. M. and Ault, J. S. 1992. Analysis of two length-based mortality models applied to bounded "
    "length frequencies. Transactions of the American Fisheries Society 121(1): 115-122."
)
HORDYK = (
    "Hordyk, A. R., Ono, K., Prince, J. D. and Walters, C. J. 2016. A simple length-structured model based on life "
    "history ratios and incorporating size-dependent selectivity: application to spawning potential ratios for "
    "data-poor stocks. Canadian Journal of Fisheries and Aquatic Sciences 73: 1787-1799."
)

GROWTH_SLIDERS = (
    Slider("/life_history/linf", 0.85, 1.15, is_relative=True),
    Slider("/life_history/k", 0.7, 1.3, is_relative=True),
)
FLOOR_SLIDER = Slider("/spr_floor", 0.1, 0.6)
CATCH_CHANGE_AXIS = quantity("catch_change", "Change in the long-run catch (%)", number_format="%")

PROCESSES = (
    Process(
        id="mean-length-mortality",
        title="Fishing mortality from lengths",
        description="How hard is the stock fished? Estimates mortality from the mean length of landed fish.",
        inputs=MortalityInputs,
        result=MortalityResult,
        engine=Deferred("engines.stock.mortality:estimate"),
        prepare=Deferred("engines.stock.checks:prepare_mortality"),
        answer=report.mortality_answer,
        references=(EHRHARDT_AULT, STEVENS),
        charts=(
            Chart(
                "fishing",
                "Fishing mortality, with natural mortality dashed",
                partial(length_charts.fishing_chart, table="mortality"),
            ),
            Chart("mean-length", "Mean length and the size limit", length_charts.mean_length_chart),
            Chart("lengths", "The fish measured", length_charts.frequency_chart),
        ),
        warnings=warnings.MORTALITY,
        key_figures=("/fishing_mortality", "/natural_mortality", "/total_mortality"),
        sliders=(*GROWTH_SLIDERS, Slider("/first_capture_length_mm", 1, 1.3, is_relative=True)),
        leads_to=next_steps.FROM_MORTALITY,
    ),
    Process(
        id="length-spr",
        title="Spawning potential from lengths",
        description="How much of its spawning does the stock keep? Fits fishing and the gear's selectivity to lengths.",
        inputs=LengthSprInputs,
        result=LengthSprResult,
        engine=Deferred("engines.stock.length_spr:estimate_spr"),
        answer=report.length_spr_answer,
        references=(HORDYK,),
        charts=(
            Chart("spr", "Spawning potential, with its floor dashed", length_charts.length_spr_chart),
            Chart("fits", "The fish measured, with the fit as a line", length_charts.fit_chart),
            Chart(
                "fishing",
                "Fishing mortality, with natural mortality dashed",
                partial(length_charts.fishing_chart, table="estimates"),
            ),
        ),
        warnings=warnings.LENGTH_SPR,
        key_figures=("/spr", "/spr_with_lower_linf", "/spr_with_higher_linf", "/f_over_m", "/selectivity_50_mm"),
        sliders=(*GROWTH_SLIDERS, Slider("/length_cv", 0.05, 0.2)),
        leads_to=next_steps.FROM_LENGTH_SPR,
    ),
    Process(
        id="cohort-assessment",
        title="Stock status",
        description="Is the stock overfished? Follows monthly cohorts through a history of fishing.",
        inputs=AssessmentInputs,
        result=AssessmentResult,
        engine=Deferred("engines.stock.assessment:assess"),
        prepare=Deferred("engines.stock.checks:prepare_assessment"),
        answer=report.assessment_answer,
        references=(STEVENS, EHRHARDT_AULT),
        charts=(
            Chart("kobe", "Kobe plot", charts.kobe_chart),
            Chart("spr", "Spawning potential, with its floor dashed", charts.spr_chart),
            Chart("biomass", "Biomass, with B_MSY dashed", charts.biomass_chart),
            Chart("catch", "Catch in the model, with any observed catches as diamonds", charts.catch_chart),
        ),
        warnings=warnings.ASSESSMENT,
        key_figures=("/spr", "/b_over_bmsy", "/f_over_fmsy"),
        sliders=(*GROWTH_SLIDERS, FLOOR_SLIDER),
        leads_to=next_steps.FROM_ASSESSMENT,
        warm_up={"preset": "gag-gulf"},
    ),
    Process(
        id="size-limit",
        title="The size limit that keeps enough spawners",
        description="Which size limit, or cut in fishing, lifts spawning potential to its floor? Needs no prices.",
        inputs=SizeLimitInputs,
        result=SizeLimitResult,
        engine=Deferred("engines.stock.size_limit:find_size_limit"),
        prepare=Deferred("engines.stock.checks:prepare_size_limit"),
        answer=report.size_limit_answer,
        references=(STEVENS, HORDYK),
        charts=(
            Chart("spr", "Spawning potential, with its floor dashed", partial(charts.limit_chart, y=charts.SPR_AXIS)),
            Chart("catch", "The catch against today's", partial(charts.limit_chart, y=CATCH_CHANGE_AXIS)),
        ),
        warnings=warnings.SIZE_LIMIT,
        key_figures=("/size_limit_mm", "/current_spr", "/spr", "/catch_change", "/effort_cut"),
        sliders=(FLOOR_SLIDER, Slider("/fishing_mortality", 0.5, 1.5, is_relative=True)),
        leads_to=next_steps.FROM_SIZE_LIMIT,
    ),
    Process(
        id="life-history-review",
        title="Choose among life-history studies",
        description="Which published growth, weight and maturity should we use, and how far can we trust them?",
        inputs=ReviewInputs,
        result=ReviewResult,
        engine=Deferred("engines.stock.review:review_studies"),
        answer=report.review_answer,
        references=(STEVENS,),
        charts=(Chart("growth", "Growth curves, with the largest length landed dashed", charts.growth_chart),),
        warnings=warnings.REVIEW,
        key_figures=("/reliability", "/largest_landed_length_mm"),
        leads_to=next_steps.FROM_REVIEW,
    ),
)
