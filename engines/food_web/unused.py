"""The inputs of a food web that do nothing in the baseline or in any scenario."""

from engines.core.process import Json, Run
from schemas.core.pointers import to_pointer
from schemas.food_web.groups import Detritus, Producer, WarmthSensitiveGroup
from schemas.food_web.inputs import Web
from schemas.food_web.water_temperature import COSINE_FIELDS, YEAR_DAYS


def diagnose_unused(webs: list[Web], run: Run) -> None:
    baseline = webs[0]
    groups = [group for web in webs for group in web.groups.values()]
    if not any(isinstance(group, Detritus) for group in groups):
        usual = Producer.model_fields["detritus_fraction"].default
        producers = {name: group for name, group in baseline.groups.items() if isinstance(group, Producer)}
        if names := [name for name, group in producers.items() if group.detritus_fraction not in (0, usual)]:
            pointers = [to_pointer(("groups", name, "detritus_fraction")) for name in names]
            run.warn("input_unused", "With no detritus group, the detritus fraction has no effect.", pointers)
    is_shaped = baseline.temperature_shape != Web.model_fields["temperature_shape"].default
    if is_shaped and not any(isinstance(group, WarmthSensitiveGroup) for group in groups):
        message = "No group responds to temperature, so the temperature shape has no effect."
        run.warn("input_unused", message, ["/temperature_shape"])
    if not any(web.temperature.amplitude for web in webs):
        usual_timing = {"peak_day": None, "period_days": YEAR_DAYS}
        timing = [
            name for name, usual in usual_timing.items() if getattr(baseline.temperature, name) not in (None, usual)
        ]
        if timing:
            message = "With no amplitude the temperature is steady, so its peak day and period have no effect."
            run.warn("input_unused", message, [f"/temperature/{name}" for name in timing])


def diagnose_scenario_cosines(scenarios: dict[str, Json], run: Run) -> None:
    pointers = [
        to_pointer(("scenarios", name, "temperature", field))
        for name, patch in scenarios.items()
        if isinstance(temperature := patch.get("temperature"), dict) and temperature.get("series")
        for field in COSINE_FIELDS
        if temperature.get(field) is not None
    ]
    if pointers:
        run.warn("input_unused", "A scenario's series takes the place of the cosine that is given with it.", pointers)
