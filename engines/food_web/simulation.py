"""Biomass on chosen days: by the compiled integrator, then by a stiff one if its steps collapse."""

import warnings
from collections.abc import Callable
from functools import cached_property

import numpy as np

from engines.core.arrays import Floats
from engines.food_web import compiled, statistics
from engines.food_web.equations import Equations
from schemas.core.errors import NoSolutionError
from schemas.food_web.inputs import BASELINE, Web
from schemas.food_web.water_temperature import YEAR_DAYS

STIFF_TOLERANCE = 1e-9
# The stiff solver gives up after this many evaluations of a small web, or as much work on a large one.
MAX_EVALUATIONS = 3_000_000


class Simulation:
    """One scenario's run."""

    def __init__(self, web: Web, scenario: str = BASELINE, progress: Callable[[float], None] = lambda _: None) -> None:
        self.web, self.scenario, self.progress = web, scenario, progress
        self.equations = Equations(web)
        self.names = self.equations.names
        # The day on which the stiff solver took over, and the group that made it.
        self.stiffness: tuple[int, str] | None = None

    @cached_property
    def daily(self) -> Floats:
        """Biomass with a row for each day and a column for each group."""
        return self.biomass_on(np.arange(1.0, self.web.days + 1))

    @cached_property
    def last_year(self) -> dict[str, float]:
        return dict(zip(self.names, statistics.last_year_mean(self.daily).tolist(), strict=True))

    @cached_property
    def year_days(self) -> int:
        """The whole cycles of temperature that come nearest to a year."""
        cosine = self.equations.forcing.cosine
        period = cosine.period_days if cosine.amplitude else YEAR_DAYS
        return round(period * max(round(YEAR_DAYS / period), 1))

    @cached_property
    def settling_days(self) -> Floats:
        return statistics.settling_days(self.daily, self.year_days, self.web.settling_tolerance)

    @cached_property
    def reef_settling_day(self) -> float:
        """When the total biomass settles, leaving out food from beyond the reef."""
        total = self.daily[:, self.equations.groups["kind"] != compiled.SUBSIDY].sum(axis=1, keepdims=True)
        return statistics.settling_days(total, self.year_days, self.web.settling_tolerance)[0]

    def has_other_weather(self, baseline: "Simulation") -> bool:
        return self.web.temperature is not baseline.web.temperature or self.web.days != baseline.web.days

    def biomass_on(self, days: Floats) -> Floats:
        """Biomass on rising days, the last of which is the run's last."""
        equations = self.equations
        states = np.zeros((len(days), len(self.names)))
        if self.web.days > 1:
            self._solve(days - 1, states)
        biomass = equations.biomass(states)
        if days[0] == 1:
            biomass[0] = equations.initial_biomass
        self.progress(1)
        return biomass

    def _solve(self, times: Floats, states: Floats) -> None:
        equations = self.equations
        state, stages = equations.initial_state(), np.empty((8, len(self.names)))
        ending, time, step, filled = compiled.integrate(state, times, states, stages, *equations.arguments)  # type: ignore[arg-type]
        if ending == compiled.BLEW_UP:
            raise self._failure(time, state)
        if ending == compiled.STEPS_COLLAPSED:
            self.stiffness = int(time + 1), equations.fastest_group(time, state)
            states[filled:] = self._solve_stiff(time, state, step, times[filled:])

    def _solve_stiff(self, start: float, state: Floats, first_step: float, times: Floats) -> Floats:
        """Carry on with LSODA, on a clock that starts at 0 so that the shortest steps still move it."""
        from scipy.integrate import ODEintWarning, odeint

        equations = self.equations
        budget = MAX_EVALUATIONS / (1 + (len(equations.groups) * 10 + len(equations.links)) / 1000)
        evaluations = 0

        def rates(elapsed: float, state: Floats) -> Floats:
            nonlocal evaluations
            evaluations += 1
            if evaluations % 4096 == 0:
                self.progress(min((start + elapsed) / times[-1], 1))
                if evaluations > budget:
                    raise self._failure(start + elapsed, state)
            return equations.rates(start + elapsed, state)

        knots = equations.knots["time"][equations.knots["time"] > start + 1e-9] - start
        # Every day is a stop, so that a failure can be dated.
        stops = np.unique(np.concatenate([[0], times - start, knots, np.arange(start // 1 + 1, times[-1]) - start]))
        with warnings.catch_warnings(action="ignore", category=ODEintWarning):
            states, report = odeint(
                rates,
                state,
                stops,
                tfirst=True,
                full_output=True,
                tcrit=knots if len(knots) else None,
                rtol=np.where(equations.is_detritus, STIFF_TOLERANCE, 1e-13),
                atol=np.where(equations.is_detritus, 1e-15, STIFF_TOLERANCE),
                h0=min(max(first_step, 1e-30), stops[1]),
                hmax=self._longest_stiff_step(),
                mxstep=50_000,
            )
        reached = np.concatenate([[True], report["tcur"] >= stops[1:] * (1 - 1e-12)]) & np.isfinite(states).all(axis=1)
        sound = len(stops) if reached.all() else int(reached.argmin())
        blown = equations.biomass(states[:sound]).max(axis=1) > compiled.BLOW_UP_BIOMASS
        if blown.any() or sound < len(stops):
            last = int(blown.argmax()) if blown.any() else sound - 1
            raise self._failure(start + stops[last], states[last])
        return states[np.searchsorted(stops, times - start)]

    def _longest_stiff_step(self) -> float:
        """As in the compiled integrator, no step may stride over a season or a narrow peak of activity."""
        equations = self.equations
        amplitude, frequency, *_ = equations.season
        steepest = np.abs(equations.knots["slope"]).max() + amplitude * frequency + 1e-9
        return min(max(equations.groups["peak_width"].min() / steepest / 2, 0.02), 0.25 / frequency, 5)

    def _failure(self, time: float, state: Floats) -> NoSolutionError:
        biomass = self.equations.biomass(state)
        place = f"day {int(time + 1)}" + ("" if self.scenario == BASELINE else f" of scenario '{self.scenario}'")
        if biomass.max() > compiled.BLOW_UP_BIOMASS:
            return NoSolutionError(
                f"The web blows up: by {place}, {self.names[biomass.argmax()]} has passed "
                f"{compiled.BLOW_UP_BIOMASS:g} g C/m2. Look for groups that host or feed each other without limit."
            )
        return NoSolutionError(
            f"The web cannot be followed past {place}: {self.equations.fastest_group(time, state)} changes too "
            "fast even for the stiff solver. Check its rates, which are per day, and the starting biomasses."
        )
