"""The life-history-review process."""

import math
from typing import get_args

import numpy as np

from engines.biology.warnings import diagnose_conversion, diagnose_life_history
from engines.core.phrases import listing
from engines.core.process import Json, Outcome, Run, Table
from engines.stock.ranking import in_region, largest_landed_length, rank, reliability
from engines.stock.samples import FAR_PAST_LINF, lengths_and_counts
from schemas.biology.life_history import KG_PER, MM_PER, LifeHistory, with_maturity
from schemas.core.errors import InvalidInputsError
from schemas.core.fields import RefusalError
from schemas.core.validation import validate
from schemas.stock.life_history_review import PublishedStudy, ReviewInputs, Topic

TOPICS: tuple[Topic, ...] = get_args(Topic)
CURVES, CURVE_POINTS = 10, 31
FEW_LANDED = 300
# The fish that a conversion is tried on, if its study gives no length.
TYPICAL_MM = 500


class Review:
    def __init__(self, inputs: ReviewInputs) -> None:
        self.inputs = inputs
        self.rankings = {topic: rank(inputs.studies, topic, inputs.region) for topic in TOPICS}
        self.chosen = {topic: ranking[0][0] for topic, ranking in self.rankings.items() if ranking}
        self.landed_mm, self.landed_fish = inputs.largest_landed_length_mm, None
        if inputs.landed_lengths:
            lengths, counts = lengths_and_counts(inputs.landed_lengths)
            self.landed_mm, self.landed_fish = largest_landed_length(lengths, counts), counts.sum()
        # The oldest fish need not come from the best growth study, but lifespans differ between regions.
        aged = [study for study in inputs.studies if study.max_age]
        local = [study for study in aged if in_region(study, inputs.region) or study is self.chosen.get("growth")]
        self.max_age = max((study.max_age or 0 for study in local or aged), default=None)

    def to_fork(self, study: PublishedStudy) -> tuple[float, float] | None:
        """Intercept in mm and slope: the study's own, or else the first given for its type of length."""
        if study.length_type == "fork":
            return 0.0, 1.0
        for other in (study, *self.inputs.studies):
            if other.fork_slope and other.length_type == study.length_type:
                return (other.fork_intercept or 0) * MM_PER[other.length_unit], other.fork_slope
        return None

    def fork_mm(self, study: PublishedStudy, length: float | None) -> float | None:
        intercept, slope = self.to_fork(study) or (0, 1)
        return None if length is None else intercept + slope * length * MM_PER[study.length_unit]

    def score(self, chosen: dict[Topic, PublishedStudy], max_age: float | None) -> int:
        growth = chosen.get("growth")
        sampled_mm = self.fork_mm(growth, growth.max_length) if growth else None
        return reliability(chosen, bool(max_age), sampled_mm, self.landed_mm)

    def converted(self, study: PublishedStudy) -> Json:
        mm, kg = MM_PER[study.length_unit], KG_PER[study.weight_unit or "kg"]
        return {
            **study.model_dump(include={"study", "length_type", "k", "t0", "weight_b", "maturity_age"}),
            "reliability": self.score({topic: study for topic in TOPICS if study.covers(topic)}, study.max_age),
            "linf_mm": study.linf and study.linf * mm,
            "weight_a": study.weight_a and study.weight_a * kg / mm ** (study.weight_b or 0),
            "maturity_length_mm": self.fork_mm(study, study.maturity_length),
            "max_length_mm": self.fork_mm(study, study.max_length),
        }

    def life_history(self, run: Run) -> LifeHistory | None:
        lacking: list[str] = [topic for topic in TOPICS if topic not in self.chosen]
        if not self.max_age:
            lacking.append("the greatest age")
        if lacking:
            run.warn("incomplete_life_history", f"No study gives {listing(lacking)}.")
        if set(lacking) - {"maturity"}:
            return None
        try:
            joined = validate(LifeHistory, self._joined())
            return joined if lacking else with_maturity(joined)
        except (InvalidInputsError, RefusalError) as error:
            run.warn("studies_conflict", f"The best studies do not make one life history. {error}")
            return None

    def _joined(self) -> Json:
        growth, weight = self.chosen["growth"], self.chosen["weight"]
        curve, formula = self.converted(growth), self.converted(weight)
        fields = {"linf": curve["linf_mm"], "k": growth.k, "t0": growth.t0, "max_age": self.max_age}
        fields |= {
            "weight_a": formula["weight_a"],
            "weight_b": weight.weight_b,
            "length_unit": "mm",
            "weight_unit": "kg",
        }
        fields |= {"linf_type": growth.length_type, "weight_length_type": weight.length_type}
        if maturity := self.chosen.get("maturity"):
            by_length = {"maturity_length": self.fork_mm(maturity, maturity.maturity_length)}
            fields |= by_length if maturity.maturity_age is None else {"maturity_age": maturity.maturity_age}
        return fields | self._conversion(fields)

    def _conversion(self, fields: Json) -> Json:
        """A life history holds one conversion. Where it would need two, the growth curve is put in fork length."""
        growth, weight = self.chosen["growth"], self.chosen["weight"]
        needing = [study for study in (growth, weight) if study.length_type != "fork"]
        changes: Json = {}
        if len({study.length_type for study in needing}) == 2 and (conversion := self.to_fork(growth)):
            changes = _in_fork_length(fields["linf"], fields["k"], fields["t0"], *conversion)
            needing = [weight]
        of_total = [study for study in self.inputs.studies if study.length_type == "total"]
        if (others := needing or of_total) and (conversion := self.to_fork(others[0])):
            changes["fork_intercept"], changes["fork_slope"] = conversion
        return changes

    def growth_curves(self) -> Table:
        rows = []
        for study, _ in self.rankings["growth"][:CURVES]:
            ages = np.linspace(0, study.max_age or self.max_age or 3 / (study.k or 1), CURVE_POINTS)
            grown = np.maximum(-np.expm1(-(study.k or 0) * (ages - (study.t0 or 0))), 0)
            rows += [
                {"study": study.study, "age": age, "length_mm": max(self.fork_mm(study, length) or 0, 0)}
                for age, length in zip(ages, grown * (study.linf or 0), strict=True)
            ]
        return rows


def _in_fork_length(linf: float, k: float, t0: float, intercept: float, slope: float) -> Json:
    """a + b L is again a von Bertalanffy curve, with Linf' = a + b Linf and t0' = t0 + ln(b Linf / Linf') / k.

    Lengths are in mm. Source: ours.
    """
    fork_linf = intercept + slope * linf
    shift = math.log(slope * linf / fork_linf) / k if fork_linf > 0 else 0
    return {"linf": fork_linf, "t0": t0 + shift, "linf_type": "fork"}


def review_studies(inputs: ReviewInputs, run: Run) -> Outcome:
    review = Review(inputs)
    joined = review.life_history(run)

    def rankings() -> Table:
        return [
            {"topic": topic, "rank": place, "study": study.study, "lost_on": lost_on}
            for topic, ranking in review.rankings.items()
            for place, (study, lost_on) in enumerate(ranking, 1)
        ]

    return Outcome(
        summary={
            "reliability": review.score(review.chosen, review.max_age),
            **{f"{topic}_study": review.chosen[topic].study if topic in review.chosen else None for topic in TOPICS},
            "largest_landed_length_mm": review.landed_mm,
            "life_history": joined and joined.model_dump(exclude_none=True),
        },
        tables={
            "rankings": rankings,
            "studies": lambda: [review.converted(study) for study in inputs.studies],
            "growth_curves": review.growth_curves,
        },
        diagnose=lambda: _diagnose(review, joined, run),
    )


def _diagnose(review: Review, joined: LifeHistory | None, run: Run) -> None:
    studies, region = review.inputs.studies, review.inputs.region
    if joined:
        diagnose_life_history(joined, run, "the best studies", pointer=None)
    for index, study in enumerate(studies):
        if study.fork_slope:
            length = study.linf or study.max_length or study.maturity_length or TYPICAL_MM / MM_PER[study.length_unit]
            fork_mm, own_mm = review.fork_mm(study, length) or 0, length * MM_PER[study.length_unit]
            diagnose_conversion(fork_mm, own_mm, study.length_type, run, study.study, [f"/studies/{index}/fork_slope"])
    if unconverted := [study.study for study in studies if review.to_fork(study) is None]:
        run.warn(
            "no_length_conversion",
            f"No conversion to fork length is given for {listing(unconverted)}, so those lengths stand as given.",
            ["/studies"],
        )
    if region is None and len({study.region for study in studies}) > 1:
        run.warn(
            "no_region", "The studies are from several regions, but none is named as the one to prefer.", ["/region"]
        )
    elif foreign := [topic for topic, study in review.chosen.items() if not in_region(study, region)]:
        run.warn("no_study_in_region", f"No study of {listing(foreign)} is from {region}.", ["/region"])
    if review.landed_mm is None:
        run.warn("no_landed_lengths", "With no landed lengths to compare the studies with, the best score is 2.")
    elif joined and review.landed_mm > FAR_PAST_LINF * joined.linf_mm():
        run.warn(
            "lengths_past_linf",
            f"Fish of {review.landed_mm:.0f} mm are landed, far past the chosen Linf of {joined.linf_mm():.0f} mm.",
        )
    if review.landed_fish is not None and review.landed_fish < FEW_LANDED:
        run.warn("few_fish", f"Fewer than {FEW_LANDED} landed fish give only a rough largest length.")
