"""The six kinds of group that a food web is made of."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from schemas.core.fields import Fraction, Model, Name, RefusalError, about, suggest

MAX_GROUPS = 200
CARBON = "gC/m2"

Biomass = Annotated[float, Field(ge=0, le=1e12)]
DailyRate = Annotated[float, Field(ge=0, le=1e9)]
Threshold = Annotated[float, Field(ge=-50, le=100)]
GrowthRate = Annotated[DailyRate, about("Intrinsic rate of growth, r.", "1/day")]
Capacity = Annotated[float, about("Biomass at which growth stops, K.", CARBON, ge=1e-12, le=1e12)]


class BaseGroup(Model):
    kind: str
    initial_biomass: Annotated[Biomass, about("Biomass on day 1.", CARBON)]
    carbon_per_wet_weight: Annotated[
        float | None,
        about(
            "For samples in wet weight: 0.10 for fish and crabs, 0.01 for whole oysters.",
            "fraction",
            advanced=True,
            gt=0,
            le=1,
        ),
    ] = None


class Producer(BaseGroup):
    """A group that grows towards a carrying capacity, such as oysters."""

    kind: Annotated[Literal["gompertz", "logistic"], about("Grows to a capacity, along one of two curves.")]
    growth_rate: GrowthRate
    carrying_capacity: Capacity
    detritus_fraction: Annotated[Fraction, about("Dead matter shed for each unit of growth.", "fraction")] = 0.1


class WarmthSensitiveGroup(BaseGroup):
    t_opt: Annotated[
        Threshold, about("Temperature at which it feeds or grows fastest.", "degC", label="Optimum temperature")
    ]
    t_max: Annotated[
        Threshold, about("Lethal temperature, at which activity stops.", "degC", label="Lethal temperature")
    ]

    @model_validator(mode="after")
    def _thrives_below_the_lethal_temperature(self) -> Self:
        for name in ("t_opt", "t_opt_respiration"):
            if getattr(self, name, -100) >= self.t_max:
                raise RefusalError(f"The optimum {name} must be below the lethal temperature, t_max.", name)
        return self


class Associate(WarmthSensitiveGroup):
    """A group whose room is set by a host, such as the invertebrates among oysters."""

    kind: Annotated[Literal["associate"], about("Grows to a share of its host's biomass.")]
    host: Annotated[Name, about("The group that it lives on.")]
    host_ratio: Annotated[float, about("Biomass that a unit of the host supports.", "1", ge=1e-12, le=1e6)]
    growth_rate: GrowthRate = 1


class Consumer(WarmthSensitiveGroup):
    """A group that lives by eating others."""

    kind: Annotated[Literal["consumer"], about("Eats other groups.")]
    max_consumption: Annotated[
        DailyRate, about("Most that a unit of biomass eats, at its optimum temperature.", "1/day")
    ]
    assimilation: Annotated[Fraction, about("Share of the food that is absorbed.", "fraction")]
    metabolic_loss: Annotated[Fraction, about("Share of the absorbed food that is spent on it.", "fraction")]
    respiration: Annotated[DailyRate, about("Respiration at its optimum temperature.", "1/day")]
    mortality: Annotated[DailyRate, about("Deaths other than by being eaten in this web.", "1/day")]
    t_opt_respiration: Annotated[
        Threshold,
        about("Temperature at which it respires fastest.", "degC", label="Optimum temperature for respiration"),
    ]
    diet: Annotated[
        dict[Name, Annotated[float, Field(ge=0, le=1e6)]],
        about("Weight of each prey group, by name; usually they sum to 1.", "1", max_length=MAX_GROUPS),
    ]


class Detritus(BaseGroup):
    """Dead matter, which the web's deaths add to."""

    kind: Annotated[Literal["detritus"], about("Grows to a capacity, and receives dead matter.")]
    carrying_capacity: Capacity
    growth_rate: GrowthRate = 1
    recycled_fraction: Annotated[Fraction, about("Share of the web's dead matter that it gets.", "fraction")] = 0.75
    export_rate: Annotated[DailyRate, about("Rate at which it is carried off the reef.", "1/day")] = 0.01


class Subsidy(BaseGroup):
    """Food from beyond the reef."""

    kind: Annotated[Literal["subsidy"], about("Grows to a capacity, and is not depleted by being eaten.")]
    carrying_capacity: Capacity
    growth_rate: GrowthRate = 1


FIELDS_OF_KIND = {
    "gompertz": frozenset(Producer.model_fields),
    "logistic": frozenset(Producer.model_fields),
    "associate": frozenset(Associate.model_fields),
    "consumer": frozenset(Consumer.model_fields),
    "detritus": frozenset(Detritus.model_fields),
    "subsidy": frozenset(Subsidy.model_fields),
}
_ALL_FIELDS = frozenset().union(*FIELDS_OF_KIND.values())


def _of_one_kind(group: Any) -> Any:
    if not isinstance(group, dict):
        return group
    kind = group.get("kind")
    if not isinstance(kind, str) or kind not in FIELDS_OF_KIND:
        raise RefusalError(f"Say which kind of group this is. {suggest(str(kind), FIELDS_OF_KIND)}", "kind")
    if foreign := [name for name in group if name not in FIELDS_OF_KIND[kind] and name in _ALL_FIELDS]:
        raise RefusalError(
            f"A group of kind '{kind}' has no {', '.join(foreign)}. Leave out what it lacks; null removes a preset's.",
            foreign[0],
        )
    return group


Group = Annotated[
    Producer | Associate | Consumer | Detritus | Subsidy, Field(discriminator="kind"), BeforeValidator(_of_one_kind)
]
