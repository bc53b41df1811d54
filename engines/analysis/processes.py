"""The studies, which run any other process many times."""

from collections.abc import Callable
from functools import partial

from engines.analysis import charts, report, warnings
from engines.core.process import Chart, Chunked, Deferred, Json, Process
from engines.food_web.processes import GOMEZ
from engines.leslie.processes import MILLSTEIN
from schemas.analysis.inputs import CalibrationInputs, SensitivityInputs, SweepInputs, UncertaintyInputs
from schemas.analysis.results import CalibrationResult, SensitivityResult, SweepResult, UncertaintyResult

SALTELLI = (
    "Saltelli, A., et al. 2010. Variance based sensitivity analysis of model output. Design and estimator for the "
    "total sensitivity index. Computer Physics Communications 181: 259-270."
)
ZIEHN = (
    "Ziehn, T., and A. S. Tomlin. 2009. GUI-HDMR: a software tool for global sensitivity analysis of complex models. "
    "Environmental Modelling and Software 24: 775-785."
)
BRANCH = (
    "Branch, M. A., T. F. Coleman and Y. Li. 1999. A subspace, interior, and conjugate gradient method for "
    "large-scale bound-constrained minimization problems. SIAM Journal on Scientific Computing 21: 1-23."
)
NELDER = "Nelder, J. A., and R. Mead. 1965. A simplex method for function minimization. Computer Journal 7: 308-313."
PREPARE = Deferred("engines.analysis.preparation:prepare")
FIND_STUDIED = Deferred("engines.models:MODELS.get")


def _chunked(module: str) -> Chunked:
    return Chunked(*(Deferred(f"engines.analysis.{module}:{step}") for step in ("count", "run_chunk", "combine")))


def _for_each_target(id: str, title: str, draw: Callable[..., Json | None]) -> tuple[Chart, ...]:
    """The same chart for each of the first four targets."""
    later = enumerate(("second", "third", "fourth"), 1)
    return (
        Chart(id, title, partial(draw, place=0)),
        *(Chart(f"{id}-{place + 1}", f"{title}: {word} target", partial(draw, place=place)) for place, word in later),
    )


PROCESSES = (
    Process(
        id="uncertainty",
        title="How sure is that?",
        description="Runs any process on random draws of its uncertain inputs, and gives the spread of its answers.",
        inputs=UncertaintyInputs,
        result=UncertaintyResult,
        engine=_chunked("uncertainty"),
        answer=report.uncertainty_answer,
        warnings=warnings.UNCERTAINTY,
        references=(MILLSTEIN,),
        charts=(
            Chart("frequencies", "How often each outcome happens", charts.frequency_chart),
            *_for_each_target("histogram", "Spread of the draws", charts.histogram_chart),
        ),
        prepare=PREPARE,
        find_studied=FIND_STUDIED,
    ),
    Process(
        id="sensitivity",
        title="Which inputs matter most?",
        description="Ranks the inputs of any process by how much they move its answers.",
        inputs=SensitivityInputs,
        result=SensitivityResult,
        engine=_chunked("sensitivity"),
        answer=report.sensitivity_answer,
        warnings=warnings.SENSITIVITY,
        references=(SALTELLI, ZIEHN, MILLSTEIN, GOMEZ),
        charts=_for_each_target("indices", "The inputs that matter most", charts.index_chart),
        prepare=PREPARE,
        find_studied=FIND_STUDIED,
    ),
    Process(
        id="sweep",
        title="What would change the decision?",
        description="Runs any process on a grid of values of a few inputs.",
        inputs=SweepInputs,
        result=SweepResult,
        engine=_chunked("sweep"),
        answer=report.sweep_answer,
        warnings=warnings.SWEEP,
        references=(MILLSTEIN,),
        charts=_for_each_target("grid", "The answer across the grid", charts.sweep_chart),
        prepare=PREPARE,
        find_studied=FIND_STUDIED,
    ),
    Process(
        id="calibration",
        title="Which inputs fit the data, or reach a goal?",
        description="Finds the inputs of any process that fit observations, reach a value, or do best.",
        inputs=CalibrationInputs,
        result=CalibrationResult,
        engine=_chunked("calibration"),
        answer=report.calibration_answer,
        warnings=warnings.CALIBRATION,
        key_figures=("/estimates",),
        references=(BRANCH, NELDER),
        charts=(Chart("targets", "The targets before and after", charts.calibration_chart),),
        prepare=PREPARE,
        find_studied=FIND_STUDIED,
    ),
)
