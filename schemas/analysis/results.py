"""Results of uncertainty, sensitivity, sweep and calibration."""

from typing import Annotated, Literal

from schemas.analysis.distributions import INPUT_UNIT
from schemas.analysis.inputs import TARGET_UNIT, Goal, Method
from schemas.core.fields import Model, about
from schemas.core.results import Result

Target = Annotated[str, about("The figure followed, as a pointer.")]
Input = Annotated[str, about("The input varied, as a pointer.")]
Unit = Annotated[str | None, about("Its unit, if it has one.")]
ValidDraws = Annotated[int, about("Draws that gave a value, on which the row rests.", "draws")]
FailureNumber = Annotated[int | None, about("Row of the failures table that says why there is no value.", "1")]
Setting = Annotated[float | str | bool | None, about("Value of the input in this place in `varied`.", INPUT_UNIT)]


class StudySummary(Model):
    process: Annotated[str, about("The process studied.")]
    evaluation_count: Annotated[int, about("Sets of inputs tried.", "evaluations", label="Evaluations")]
    failure_count: Annotated[
        int, about("Those that left at least one target without a value.", "evaluations", label="Failed evaluations")
    ]


class Failure(Model):
    failure: Annotated[int, about("Number of this reason, from 1.", "1")]
    kind: Annotated[
        Literal["invalid", "no_solution", "no_value", "other"],
        about("Refused inputs, no answer, a target that is null or absent, or all the rarer reasons together."),
    ]
    pointer: Annotated[str | None, about("The input or the target at fault, if one is.")]
    evaluation_count: Annotated[int, about("Evaluations that failed in this way.", "evaluations", label="Evaluations")]
    reason: Annotated[str, about("What was said of the first of them.")]


Failures = Annotated[list[Failure], about("Why evaluations gave no value.")]


class Statistic(Model):
    target: Target
    unit: Unit
    base_value: Annotated[float | None, about("Value with no input varied.", TARGET_UNIT)]
    mean: Annotated[float | None, about("Mean.", TARGET_UNIT)]
    sd: Annotated[float | None, about("Standard deviation.", TARGET_UNIT)]
    monte_carlo_error: Annotated[
        float | None, about("Standard error of the mean.", TARGET_UNIT, label="Monte Carlo error")
    ]
    minimum: Annotated[float | None, about("Least value drawn.", TARGET_UNIT)]
    quantile_025: Annotated[
        float | None, about("Value that 2.5% of draws fall below.", TARGET_UNIT, label="2.5% below")
    ]
    quantile_05: Annotated[float | None, about("Value that 5% fall below.", TARGET_UNIT, label="5% below")]
    quantile_25: Annotated[float | None, about("Value that 25% fall below.", TARGET_UNIT, label="25% below")]
    median: Annotated[float | None, about("Value that half fall below.", TARGET_UNIT)]
    quantile_75: Annotated[float | None, about("Value that 75% fall below.", TARGET_UNIT, label="75% below")]
    quantile_95: Annotated[float | None, about("Value that 95% fall below.", TARGET_UNIT, label="95% below")]
    quantile_975: Annotated[float | None, about("Value that 97.5% fall below.", TARGET_UNIT, label="97.5% below")]
    maximum: Annotated[float | None, about("Greatest value drawn.", TARGET_UNIT)]
    valid_draws: ValidDraws


class Frequency(Model):
    target: Target
    outcome: Annotated[str, about("A value of a text target, or a side of a threshold.")]
    share: Annotated[float, about("Share of the draws that gave the target a value.", "fraction")]
    monte_carlo_error: Annotated[float, about("Standard error of the share.", "fraction", label="Monte Carlo error")]
    draws: Annotated[int, about("Draws with this outcome.", "draws")]


class Bin(Model):
    target: Target
    low: Annotated[float, about("Lower edge.", TARGET_UNIT)]
    high: Annotated[float, about("Upper edge.", TARGET_UNIT)]
    share: Annotated[float, about("Share of the draws that gave the target a value.", "fraction")]


class Drawn(Model):
    draw: Annotated[int, about("Draw, from 1.", "1")]
    role: Annotated[Literal["input", "target"], about("What the pointer names.")]
    pointer: Annotated[str, about("The input or the target.")]
    value: Annotated[float | str | bool | None, about("Its value in this draw.", "the input's or the target's")]
    failure: FailureNumber


class UncertaintyTables(Model):
    statistics: Annotated[list[Statistic], about("The spread of each numeric target.")]
    frequencies: Annotated[list[Frequency], about("How often each outcome happens, commonest first.")]
    failures: Failures
    histogram: Annotated[list[Bin], about("Each numeric target in equal bins, less its farthest outliers.")]
    draws: Annotated[list[Drawn], about("The first draws, with a row for each input and target.")]


class UncertaintyResult(Result):
    summary: StudySummary
    tables: UncertaintyTables


class SensitivitySummary(StudySummary):
    method: Annotated[Method, about("The method used.")]
    r_squared: Annotated[float | None, about("hdmr: the lowest R2 of any target on fresh draws.", "1", label="R²")]


class Index(Model):
    target: Target
    input: Input
    rank: Annotated[
        int | None, about("1 matters most: by total, first_order or relative_deviation, as the method gives.", "1")
    ]
    first_order: Annotated[float | None, about("sobol, hdmr: share of variance due to the input alone.", "fraction")]
    first_order_low: Annotated[float | None, about("sobol: lower end of its 95% interval.", "fraction")]
    first_order_high: Annotated[float | None, about("sobol: upper end of its 95% interval.", "fraction")]
    total: Annotated[float | None, about("sobol: share due to the input and all its interactions.", "fraction")]
    total_low: Annotated[float | None, about("sobol: lower end of its 95% interval.", "fraction")]
    total_high: Annotated[float | None, about("sobol: upper end of its 95% interval.", "fraction")]
    sensitivity_index: Annotated[float | None, about("one_at_a_time: (maximum - minimum) / maximum.", "1")]
    relative_deviation: Annotated[float | None, about("one_at_a_time: sd over the size of the mean.", "1")]
    minimum: Annotated[float | None, about("one_at_a_time: least value of the target.", TARGET_UNIT)]
    maximum: Annotated[float | None, about("one_at_a_time: greatest value of the target.", TARGET_UNIT)]
    valid_draws: ValidDraws


class Pair(Model):
    target: Target
    input: Input
    other_input: Input
    second_order: Annotated[float, about("Share of variance due to the two together, beyond each alone.", "fraction")]


class SurrogateFit(Model):
    target: Target
    r_squared: Annotated[float | None, about("Variance of fresh draws that the whole fit predicts.", "1", label="R²")]
    first_order_r_squared: Annotated[float | None, about("The same without the pairs.", "1", label="R² without pairs")]
    term_count: Annotated[int, about("Polynomial terms that the draws support.", "1", label="Terms")]


class SensitivityTables(Model):
    indices: Annotated[list[Index], about("How much each input matters to each target, greatest first.")]
    fits: Annotated[list[SurrogateFit], about("hdmr: how far its indices can be trusted.")]
    pairs: Annotated[list[Pair], about("hdmr: the pairs of inputs that interact, greatest first.")]
    failures: Failures


class SensitivityResult(Result):
    summary: SensitivitySummary
    tables: SensitivityTables


class SweepSummary(StudySummary):
    varied: Annotated[list[str], about("The inputs behind the grid's columns input_1, input_2 and so on.")]


class GridPoint(Model):
    target: Target
    input_1: Setting
    input_2: Setting
    input_3: Setting
    input_4: Setting
    input_5: Setting
    input_6: Setting
    value: Annotated[float | str | bool | None, about("The target's value.", TARGET_UNIT)]
    failure: FailureNumber


class SweptRange(Model):
    role: Annotated[Literal["input", "target"], about("What the pointer names.")]
    pointer: Annotated[str, about("The input or the target.")]
    unit: Unit
    minimum: Annotated[float | None, about("Least value, if it is a number.", "the input's or the target's")]
    maximum: Annotated[float | None, about("Greatest value, if it is a number.", "the input's or the target's")]


class SweepTables(Model):
    ranges: Annotated[list[SweptRange], about("How far each input and target goes.")]
    grid: Annotated[list[GridPoint], about("Each target at every combination of the inputs.")]
    failures: Failures


class SweepResult(Result):
    summary: SweepSummary
    tables: SweepTables


Objective = Annotated[float | None, about("The target, or with the goal match the sum of squares.", TARGET_UNIT)]
Converged = Annotated[bool, about("Whether the search settled before its limit on evaluations.")]


class CalibrationSummary(StudySummary):
    goal: Annotated[Goal, about("What was sought.")]
    estimates: Annotated[dict[str, float | str | bool], about("Best value of each input, by pointer.", INPUT_UNIT)]
    objective: Objective
    base_objective: Annotated[float | None, about("The same with the inputs as given.", TARGET_UNIT)]
    converged: Converged


class Estimate(Model):
    input: Input
    unit: Unit
    base_value: Annotated[float | str | bool | None, about("Value as given.", INPUT_UNIT)]
    estimate: Annotated[float | str | bool, about("Best value found.", INPUT_UNIT)]
    standard_error: Annotated[float | None, about("If all residuals have one variance.", INPUT_UNIT)]
    robust_standard_error: Annotated[float | None, about("If their variances differ (HC3).", INPUT_UNIT)]
    estimate_low: Annotated[float | None, about("Lower end of the 95% interval, from the larger error.", INPUT_UNIT)]
    estimate_high: Annotated[float | None, about("Upper end of that interval.", INPUT_UNIT)]
    on_bound: Annotated[bool, about("Whether the estimate is at an end of its range.")]


class Achieved(Model):
    target: Target
    unit: Unit
    position: Annotated[int, about("Place within a column, from 1.", "1")]
    wanted: Annotated[float | None, about("Value sought.", TARGET_UNIT)]
    base_value: Annotated[float | None, about("Value with the inputs as given.", TARGET_UNIT)]
    value: Annotated[float, about("Value at the estimates.", TARGET_UNIT)]


class Correlation(Model):
    input: Input
    other_input: Input
    correlation: Annotated[float, about("Correlation of the two estimates' errors.", "1")]


class Start(Model):
    start: Annotated[int, about("Search, from 1.", "1")]
    objective: Objective
    converged: Converged
    evaluation_count: Annotated[int, about("Sets of inputs tried.", "evaluations", label="Evaluations")]


class CalibrationTables(Model):
    estimates: Annotated[list[Estimate], about("The calibrated inputs.")]
    targets: Annotated[list[Achieved], about("The targets before and after.")]
    correlations: Annotated[list[Correlation], about("Near 1 or -1, the data hardly tell two inputs apart.")]
    starts: Annotated[list[Start], about("Where each search ended.")]
    failures: Failures


class CalibrationResult(Result):
    summary: CalibrationSummary
    tables: CalibrationTables
