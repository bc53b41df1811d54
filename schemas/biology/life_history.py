"""A species' growth, weight, lifespan and maturity, given as an object or as an id from the library."""

import math
from functools import partial
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from schemas.biology.species import LengthType, Species, all_species, search_species, species_id
from schemas.core.fields import Model, RefusalError, about, suggest

LengthUnit = Literal["mm", "cm", "in"]
WeightUnit = Literal["kg", "g", "lb"]

MM_PER: dict[LengthUnit, float] = {"mm": 1.0, "cm": 10.0, "in": 25.4}
KG_PER: dict[WeightUnit, float] = {"kg": 1.0, "g": 0.001, "lb": 0.45359237}
MAX_AGE = 300


class LifeHistory(Model):
    """Von Bertalanffy growth and a power law for weight. The two units apply inside this object only."""

    linf: Annotated[
        float, about("Asymptotic length, Linf.", "length_unit", label="Asymptotic length, Linf", ge=1e-3, le=1e5)
    ]
    k: Annotated[float, about("Growth coefficient.", "1/year", label="Growth coefficient, k", ge=1e-4, le=100)]
    t0: Annotated[
        float,
        about("Age at which the growth curve gives no length.", "years", label="Age at no length, t0", ge=-100, le=100),
    ]
    weight_a: Annotated[
        float,
        about(
            "Weight is weight_a x length^weight_b.",
            "weight_unit/length_unit^b",
            label="Weight coefficient, a",
            ge=1e-30,
            le=1e6,
        ),
    ]
    weight_b: Annotated[
        float, about("Exponent of length in weight, usually near 3.", "1", label="Weight exponent, b", gt=0, le=10)
    ]
    length_unit: Annotated[LengthUnit, about("Unit of the lengths in this object: mm, cm or in.")]
    weight_unit: Annotated[WeightUnit, about("Unit of the weight that the formula gives: kg, g or lb.")]
    max_age: Annotated[float, about("Greatest age.", "years", label="Greatest age", ge=0.25, le=MAX_AGE)]
    maturity_age: Annotated[
        float | None, about("Age from which fish spawn.", "years", label="Age at maturity", ge=-100, le=MAX_AGE)
    ] = None
    maturity_length: Annotated[
        float | None,
        about(
            "Fork length at which half are mature; it can stand in for maturity_age.",
            "length_unit",
            label="Length at maturity",
            gt=0,
            le=1e5,
        ),
    ] = None
    natural_mortality: Annotated[
        float | None,
        about(
            "Instantaneous natural mortality, M; by default -ln(0.05) / max_age.",
            "1/year",
            label="Natural mortality, M",
            ge=1e-4,
            le=20,
        ),
    ] = None
    linf_type: Annotated[
        LengthType,
        about("The length that the growth curve gives.", label="Length type of the growth curve", advanced=True),
    ] = "fork"
    weight_length_type: Annotated[
        LengthType | None,
        about(
            "The length that the weight formula takes; by default the growth curve's.",
            label="Length type of the weight formula",
            advanced=True,
        ),
    ] = None
    fork_slope: Annotated[
        float | None,
        about(
            "Fork length is fork_intercept + fork_slope x the other type of length that this object names, "
            "or x total length if it names none.",
            "1",
            label="Slope to fork length",
            advanced=True,
            ge=0.2,
            le=5,
        ),
    ] = None
    fork_intercept: Annotated[
        float | None,
        about(
            "Intercept of that conversion; by default 0.",
            "length_unit",
            label="Intercept to fork length",
            advanced=True,
            ge=-1e4,
            le=1e4,
        ),
    ] = None

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if self.t0 >= self.max_age:
            raise RefusalError(f"Fish must start to grow before max_age, {self.max_age:g}.", "t0")
        if self.maturity_age is not None and self.maturity_age > self.max_age:
            raise RefusalError(f"Fish must mature by max_age, {self.max_age:g}.", "maturity_age")
        if self.fork_intercept and self.fork_slope is None:
            raise RefusalError("A conversion with a fork_intercept needs its slope too.", "fork_slope")
        if abs(self.fork_intercept or 0) >= self.linf * min(self.fork_slope or 1, 1) / 2:
            detail = f"This is too large beside a Linf of {self.linf:g}. Give it in {self.length_unit}."
            raise RefusalError(detail, "fork_intercept")
        return self

    @property
    def converted_type(self) -> LengthType:
        """The type of length that fork_slope turns into fork length."""
        for named in (self.linf_type, self.weight_length_type):
            if named and named != "fork":
                return named
        return "total"

    def conversion(self, source: LengthType, target: LengthType) -> tuple[float, float] | None:
        """Intercept in mm and slope from one type of length to another, or None if they are not known."""
        if source == target:
            return 0.0, 1.0
        if self.fork_slope is None or {source, target} != {"fork", self.converted_type}:
            return None
        intercept = (self.fork_intercept or 0) * MM_PER[self.length_unit]
        return (intercept, self.fork_slope) if target == "fork" else (-intercept / self.fork_slope, 1 / self.fork_slope)

    def linf_mm(self, length_type: LengthType = "fork") -> float:
        """Linf as that type of length, or as it stands if there is no conversion."""
        intercept, slope = self.conversion(self.linf_type, length_type) or (0, 1)
        return intercept + slope * self.linf * MM_PER[self.length_unit]

    def age_at_maturity_length(self) -> float | None:
        if self.maturity_length is None:
            return None
        intercept, slope = self.conversion("fork", self.linf_type) or (0, 1)
        grown = (intercept + slope * self.maturity_length * MM_PER[self.length_unit]) / self.linf_mm(self.linf_type)
        return self.t0 - math.log1p(-grown) / self.k if grown < 1 else math.inf

    @property
    def is_maturity_from_length(self) -> bool:
        """Whether maturity_age is the age at maturity_length, as `with_maturity` fills it in."""
        age, from_length = self.maturity_age, self.age_at_maturity_length()
        return age is not None and from_length is not None and math.isclose(age, max(from_length, 0))


def _from_library(value: Any, needs_maturity: bool) -> Any:
    if isinstance(value, dict | LifeHistory):
        return value
    if not isinstance(value, str):
        raise ValueError("Give a species id, such as gag-grouper, or an object with linf, k and the rest.")
    species = all_species().get(species_id(value[:200]))
    if species is None:
        near = [match.id for match in search_species(value)[:5]] if species_id(value[:200]) else []
        hint = f"Did you mean {' or '.join(near)}?" if near else suggest(value.lower(), all_species())
        raise ValueError(f"The library has no species '{value[:100]}'. {hint or 'They are listed at /species.'}")
    fields = library_fields(species)
    needed = ["linf", "k", "t0", "weight_a", "weight_b", "max_age"]
    if needs_maturity and species.maturity_length_mm is None:
        needed.append("maturity_age")
    if lacking := [name for name in needed if name not in fields]:
        raise ValueError(
            f"The library has no {', '.join(lacking)} for {species.id}. Give life_history as an object, with "
            f"your own figures beside those at /species/{species.id}."
        )
    return fields


def library_fields(species: Species) -> dict[str, Any]:
    fields = species.model_dump(include=set(LifeHistory.model_fields))
    fields |= {"linf": species.linf_mm, "fork_intercept": species.fork_intercept_mm}
    fields |= {"length_unit": "mm", "weight_unit": "kg"}
    if species.maturity_age is None:
        fields["maturity_length"] = species.maturity_length_mm
    return {name: value for name, value in fields.items() if value is not None}


def with_maturity(life_history: LifeHistory) -> LifeHistory:
    """The life history with its maturity_age, which may come from its maturity_length; else a refusal."""
    if life_history.maturity_age is not None:
        return life_history
    age = life_history.age_at_maturity_length()
    if age is None:
        raise RefusalError("This process needs maturity_age, the age from which fish spawn.", "maturity_age")
    if age > life_history.max_age:
        raise RefusalError("Fish do not reach this length by max_age. Check its unit.", "maturity_length")
    return life_history.model_copy(update={"maturity_age": max(age, 0.0)})


def _checked_for_maturity(life_history: LifeHistory) -> LifeHistory:
    if life_history.maturity_age is None and life_history.maturity_length is None:
        raise RefusalError("This process needs the length at which half are mature, or the age.", "maturity_length")
    if life_history.age_at_maturity_length() == math.inf:
        raise RefusalError("This is not below Linf. Check its unit.", "maturity_length")
    return life_history


_IdOrObject = Annotated[str, Field(max_length=200)] | LifeHistory
_ABOUT = "A species id from /species, or the species' growth, weight and lifespan"

# Both always validate to a LifeHistory, so a job's resolved inputs do not depend on the library.
LifeHistoryInput = Annotated[
    LifeHistory,
    BeforeValidator(partial(_from_library, needs_maturity=False), json_schema_input_type=_IdOrObject),
    about(f"{_ABOUT}.", label="Species", role="subject"),
]
# For processes that count spawners: here maturity_age is never None.
MatureLifeHistoryInput = Annotated[
    LifeHistory,
    BeforeValidator(partial(_from_library, needs_maturity=True), json_schema_input_type=_IdOrObject),
    AfterValidator(with_maturity),
    about(f"{_ABOUT}, with its maturity_age.", label="Species", role="subject"),
]
# For processes that work in lengths alone: here there is a maturity_length or a maturity_age, as given.
MaturityAtLengthInput = Annotated[
    LifeHistory,
    BeforeValidator(partial(_from_library, needs_maturity=True), json_schema_input_type=_IdOrObject),
    AfterValidator(_checked_for_maturity),
    about(f"{_ABOUT}, with its maturity_length or maturity_age.", label="Species", role="subject"),
]
