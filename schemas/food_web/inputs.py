"""Inputs of reef-food-web."""

from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from schemas.core.errors import InvalidInputsError
from schemas.core.fields import Inputs, Model, Name, RefusalError, Whole, about, refuse_reserved, suggest
from schemas.core.pointers import merge_patch, to_path
from schemas.core.validation import validate
from schemas.food_web.groups import CARBON, FIELDS_OF_KIND, MAX_GROUPS, Associate, Biomass, Consumer, Group
from schemas.food_web.water_temperature import COSINE_FIELDS, Temperature

BASELINE = "baseline"
MAX_DAYS = 73_200
MAX_ROWS = 500_000
MAX_READINGS = 2_000_000
MAX_WORK = 100_000_000


class Web(Model):
    """What one simulation needs, and so what a scenario may change."""

    groups: Annotated[
        dict[Name, Group], about("The web's groups, by name.", role="subject", min_length=1, max_length=MAX_GROUPS)
    ]
    days: Annotated[Whole, about("Last day of the run; the first is day 1.", "days", role="dial", ge=1, le=MAX_DAYS)]
    temperature: Annotated[Temperature, about("Water temperature: a cosine, or a series in its place.")]
    temperature_shape: Annotated[
        float,
        about(
            "How sharply activity falls away from the optimum temperature.",
            "1",
            role="dial",
            advanced=True,
            gt=0,
            le=100,
        ),
    ] = 3
    output_step_days: Annotated[
        Whole,
        about(
            "Days between rows of output; the last day is always given.",
            "days",
            label="Days between rows",
            role="dial",
            advanced=True,
            ge=1,
            le=1_000_000,
        ),
    ] = 7
    settling_tolerance: Annotated[
        float,
        about(
            "A group has settled once its yearly mean stays this near the last.",
            "fraction",
            role="dial",
            advanced=True,
            gt=0,
            lt=1,
        ),
    ] = 0.05

    @model_validator(mode="after")
    def _is_connected(self) -> Self:
        for name, group in self.groups.items():
            if isinstance(group, Associate):
                self._require_group(group.host, "groups", name, "host")
                if group.host == name:
                    raise RefusalError("A group cannot be its own host.", "groups", name, "host")
            elif isinstance(group, Consumer):
                for prey in group.diet:
                    self._require_group(prey, "groups", name, "diet", prey)
        self.temperature.require_cover(self.days)
        return self

    def _require_group(self, name: str, *path: str | int) -> None:
        if name not in self.groups:
            raise RefusalError(f"There is no group named '{name}'. {suggest(name, self.groups)}".strip(), *path)


class Observation(Model):
    """One field sample, as carbon or as wet weight."""

    day: Annotated[float, about("Day of the run.", "day", ge=1, le=MAX_DAYS)]
    group: Annotated[Name, about("The group sampled.")]
    biomass: Annotated[Biomass | None, about("Biomass as carbon.", CARBON)] = None
    wet_weight_g_per_m2: Annotated[
        Biomass | None, about("Biomass as wet weight, in place of carbon.", "g/m2", headers=["wet_weight"])
    ] = None


class FoodWebInputs(Web, Inputs):
    patch_paths = (("scenarios", "*"),)

    scenarios: Annotated[
        dict[Name, Annotated[dict[str, Any], Field(max_length=20)]],
        about(
            "Runs to compare with the baseline, by name: each a merge patch over the inputs above.",
            role="dial",
            max_length=100,
        ),
    ] = {}
    observations: Annotated[
        list[Observation],
        about(
            "Field samples to test the baseline against.",
            file="table",
            label="Field samples",
            role="subject",
            max_length=50_000,
        ),
    ] = []

    @cached_property
    def webs(self) -> dict[str, Web]:
        """The baseline, then each scenario."""
        return {BASELINE: self} | {name: self._scenario(name, patch) for name, patch in self.scenarios.items()}

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        refuse_reserved(self.scenarios, BASELINE, "scenarios")
        for index, sample in enumerate(self.observations):
            self._check_sample(sample, "observations", index)
        # Before the scenarios are built, since each one reads the series again.
        _require_few_readings(len(self.temperature.series or ()) * (1 + len(self.scenarios)))
        _require_modest_size(list(self.webs.values()))
        return self

    def _check_sample(self, sample: Observation, *path: str | int) -> None:
        self._require_group(sample.group, *path, "group")
        if sample.day > self.days:
            raise RefusalError(f"Day {sample.day:g} is after the run's last day, {self.days}.", *path, "day")
        if (sample.biomass is None) == (sample.wet_weight_g_per_m2 is None):
            raise RefusalError("Give either biomass, as carbon, or wet_weight_g_per_m2.", *path, "biomass")
        if sample.biomass is None and self.groups[sample.group].carbon_per_wet_weight is None:
            detail = "Samples in wet weight need this: 0.10 is usual for fish and crabs, and 0.01 for whole oysters."
            raise RefusalError(detail, "groups", sample.group, "carbon_per_wet_weight")

    def _scenario(self, name: str, patch: dict[str, Any]) -> Web:
        groups = patch.get("groups")
        for group, change in groups.items() if isinstance(groups, dict) else ():
            if not (isinstance(change, dict) and "kind" in change):
                self._require_group(group, "scenarios", name, "groups", group)
        changes = patch.get("temperature")
        if self.temperature.series and isinstance(changes, dict) and "series" not in changes:
            for field in COSINE_FIELDS:
                if changes.get(field) is not None:
                    detail = "The baseline runs on a series. Shift it with warming_celsius, or set series to null."
                    raise RefusalError(detail, "scenarios", name, "temperature", field)
        try:
            return validate(Web, merge_patch(self._open_to(patch), patch))
        except InvalidInputsError as error:
            pointer, detail = error.problems[0]
            raise RefusalError(detail, "scenarios", name, *(to_path(pointer) if pointer else ())) from None

    def _open_to(self, patch: dict[str, Any]) -> dict[str, Any]:
        """The baseline as a document to patch. What the patch leaves alone stays validated."""
        document = {field: getattr(self, field) for field in Web.model_fields}
        if "temperature" in patch:
            document["temperature"] = {field: getattr(self.temperature, field) for field in Temperature.model_fields}
        changes = patch.get("groups")
        if isinstance(changes, dict):
            opened = {name: _open_group(self.groups[name], changes[name]) for name in changes if name in self.groups}
            document["groups"] = self.groups | opened
        return document


def _open_group(group: Group, patch: Any) -> dict[str, Any]:
    """The group's fields, less those that a new kind in the patch does not have."""
    kind = str(patch.get("kind")) if isinstance(patch, dict) else group.kind
    kept = FIELDS_OF_KIND.get(kind, FIELDS_OF_KIND[group.kind])
    return {field: value for field, value in group if field in kept}


def _require_few_readings(count: int) -> None:
    if count > MAX_READINGS:
        raise RefusalError(
            f"With its repeats and scenarios the series comes to {count:,} readings; the limit is {MAX_READINGS:,}. "
            "Give daily means, or fewer days or scenarios.",
            "temperature",
            "series",
        )


def _require_modest_size(webs: list[Web]) -> None:
    readings = [web.temperature.readings_over(web.days) for web in webs]
    _require_few_readings(sum(readings))
    rows = sum(len(web.groups) * (web.days // web.output_step_days + web.days // 30 + 3) for web in webs)
    if rows > MAX_ROWS:
        raise RefusalError(
            f"The result would have about {rows:,} rows of biomass and monthly means; the limit is {MAX_ROWS:,}. "
            "Raise output_step_days, or give fewer days or scenarios.",
            "output_step_days",
        )
    work = sum(_terms(web) * (web.days + count) for web, count in zip(webs, readings, strict=True))
    if work > MAX_WORK:
        raise RefusalError(
            f"Groups and diet links, times days and readings, come to {work:,} over all scenarios; the limit is "
            f"{MAX_WORK:,}. Give fewer days or scenarios.",
            "days",
        )


def _terms(web: Web) -> int:
    return len(web.groups) + sum(len(group.diet) for group in web.groups.values() if isinstance(group, Consumer))
