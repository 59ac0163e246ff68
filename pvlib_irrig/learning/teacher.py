"""The training days, with the DP at hand to label any state and to judge any controller."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.analysis.metrics import capture_pct
from pvlib_irrig.control.controllers import Dry
from pvlib_irrig.control.dp import Plan, solve
from pvlib_irrig.control.interface import LOOK_SECONDS, Controller, Reading, look_seconds
from pvlib_irrig.control.rule_attributes import Observer, RuleAttribute, as_rows
from pvlib_irrig.control.rule_control import RuleController
from pvlib_irrig.control.simulation import AnyWeather
from pvlib_irrig.control.water_loop import Rig, check_inputs
from pvlib_irrig.errors import InputError
from pvlib_irrig.learning._boxes import FOR_PUBLISHED_WATER, FOR_REAL_WATER
from pvlib_irrig.learning._trials import FILM, PUMPED, TEMP, Trials
from pvlib_irrig.learning._water_plans import WaterPlans
from pvlib_irrig.learning.split import at_most
from pvlib_irrig.physics.model import UIS_PANEL
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import PHYSICAL
from pvlib_irrig.physics.water import PUBLISHED_WATER, Constants, Water
from pvlib_irrig.weather.days import as_weather

ATTRIBUTES = tuple(attribute.column for attribute in FOR_PUBLISHED_WATER)
GRID_STEP = 0.5  # K: five times fewer states, for a few parts in ten thousand of the gain
LOSS_WEIGHT = 30  # a watt-hour lost against a dry panel counts this many times more
_DAYS_IN_SECONDS = 32  # under real water a day has twelve times the steps
# The decimals to which each attribute of a row is rounded, in turn. Any other keeps four.
_DECIMALS = {"poa_global": (1, 0), "wind_speed": (1,), "temp_rise": (1,), "sun_since_pulse": (0,)}


class Lesson(NamedTuple):
    """One drive. Rows and advantages are rounded, so that a seed gives the same rules anywhere."""

    rows: Floats  # the attributes at each decision of each day, as the controller saw them
    advantage: Floats  # of pumping in the true state [Wh]
    energy: Floats  # of each day [Wh]


class Teacher:
    """Training days under the `physical` protocol, with their DP solved.

    Under the publications' water, the DP and the rules that it teaches decide every minute. Under
    any other they decide every 5, 10 or 15 s.

    Parameters
    ----------
    weather : DataFrame, Record or Weather
        The training days, as for `simulate`.
    panel : Panel, default the UIS panel
    water : Water, default the publications' water
    most_days : int, optional
        Keep at most this many of the days, at even spacing. By default all are kept under the
        publications' water, and 32 under any other, where each costs more time and some MB.

    Attributes
    ----------
    weather : Weather
        The days that are kept.
    plan : Controller
        Their solved DP. Under the publications' water it is the `Plan` that `solve` returns.
    dry, optimum : ndarray, shape (days,)
        Each day's net energy with no water, and under the best schedule. [Wh]
    attributes : tuple of RuleAttribute
        What `learn_rules` lets the rules look at, unless it is told otherwise.
    look_seconds, least_pulse_seconds : int
        How often those rules decide, and their shortest pulse, which wets the whole glass. [s]
    size : float
        The panel's rated power over that of the UIS panel. Energies are divided by it before they
        are rounded, so that a larger panel of the same kind learns the same rules.

    Examples
    --------
    >>> from pvlib_irrig import Thermostat
    >>> from pvlib_irrig.weather.synthetic import tropical_days
    >>> teacher = Teacher(tropical_days(5))
    >>> print(teacher.capture(teacher.energy(Thermostat())).round())
    99.0
    >>> Teacher(tropical_days(5), water=Water.preset("patchy")).least_pulse_seconds
    15
    """

    def __init__(
        self,
        weather: AnyWeather,
        panel: Panel = UIS_PANEL,
        water: Water = PUBLISHED_WATER,
        *,
        most_days: int | None = None,
    ) -> None:
        days = as_weather(weather)
        check_inputs(days, panel, water)
        if most_days is None:
            most_days = len(days) if water.is_published else _DAYS_IN_SECONDS
        self.weather = days.take(np.array(at_most(range(len(days)), most_days)))
        self.panel, self.water = panel, water
        self.size = panel.rated_power / UIS_PANEL.rated_power

        rig = Rig(self.weather, panel)
        self.plan: Any
        if water.is_published:
            self.plan = solve(self.weather, panel, replace(PHYSICAL, grid_step=GRID_STEP))
            self.attributes, self.look_seconds = FOR_PUBLISHED_WATER, 60
            self.least_pulse_seconds = 0
        else:
            self.attributes = FOR_REAL_WATER
            self.look_seconds, self.least_pulse_seconds = _timing(panel, water)
            self.plan = WaterPlans(rig, water, self.look_seconds)
        self._trials = Trials(rig, water)
        self.dry, self.optimum = self.energy(Dry()), self.energy(self.plan)
        self._plans_lessons: dict[Any, Lesson] = {}

    @property
    def can_learn(self) -> bool:
        """Whether the optimum gains enough to learn from: over 1 Wh in all, for each 250 W."""
        return bool((self.optimum - self.dry).sum() > self.size)

    def energy(self, controller: Controller, sensor: bool = True) -> Floats:
        """Each day's net energy in closed loop.

        Parameters
        ----------
        controller : Controller
            It may answer with a leading axis, to try many candidates at once.
        sensor : bool, default True
            If False, the controller is shown an estimate of the panel's temperature.

        Returns
        -------
        ndarray, shape (days,) or (candidates, days)
            Net energy. [Wh]
        """
        if type(controller) is RuleController and controller.estimate_with == self.panel:
            controller, sensor = replace(controller, estimate_with=None), False
        return self._trials.energy(controller, sensor)

    def capture(self, energy: Floats) -> Floats:
        """The share of the optimum's gain.

        Parameters
        ----------
        energy : ndarray, shape (..., days)
            Net energies, as from `energy`. [Wh]

        Returns
        -------
        ndarray, shape (...)
            The capture. [%]
        """
        return capture_pct(energy, self.dry, self.optimum)

    def merit(self, energy: Floats) -> Floats:
        """What every tuning maximises: the capture, with losing days weighted up.

        Parameters
        ----------
        energy : ndarray, shape (..., days)
            Net energies, as from `energy`. [Wh]

        Returns
        -------
        ndarray, shape (...)
            The merit, rounded so that the last bits of the arithmetic cannot decide a choice. [%]
        """
        penalised = energy + LOSS_WEIGHT * np.minimum(energy - self.dry, 0)
        gain = (self.optimum - self.dry).sum()
        return np.round(100 * (penalised - self.dry).sum(axis=-1) / max(gain, 1e-9), 5)

    def label(
        self,
        controller: Controller,
        sensor: bool = True,
        attributes: Sequence[RuleAttribute] | None = None,
    ) -> Lesson:
        """Let a controller drive, and ask the DP about each state in which there is a choice.

        Parameters
        ----------
        controller : Controller
            It must look as often as the teacher does.
        sensor : bool, default True
            As for `energy`.
        attributes : sequence of RuleAttribute, optional
            The columns of the rows. By default they are the teacher's `attributes`.

        Returns
        -------
        rows : ndarray, shape (states, attributes)
            What the controller saw. Under the publications' water, that is irradiance [W/m²], wind
            [m/s] and the panel's rise [K], at each step of each day.
        advantage : ndarray, shape (states,)
            What pumping would have gained there. [Wh]
        energy : ndarray, shape (days,)
            Net energy. [Wh]
        """
        attributes = tuple(attributes or self.attributes)
        if controller is not self.plan:
            return self._lesson(controller, sensor, attributes)
        if (sensor, attributes) not in self._plans_lessons:  # every seed starts from this one
            self._plans_lessons[sensor, attributes] = self._lesson(controller, sensor, attributes)
        return Lesson(*map(np.copy, self._plans_lessons[sensor, attributes]))

    def _lesson(
        self, controller: Controller, sensor: bool, attributes: Sequence[RuleAttribute]
    ) -> Lesson:
        if look_seconds(controller, self.weather) != self.look_seconds:
            raise InputError(
                f"this teacher labels controllers with look_seconds={self.look_seconds}"
            )
        observer, seen, states = Observer(attributes), [], []
        ran = np.zeros(len(self.weather), dtype=bool)

        def witness(now: Reading, state: Floats, answer: Any) -> None:
            nonlocal ran
            values = as_rows(observer.observe(now, ran))
            seen.append(np.broadcast_to(values, (len(ran), len(attributes))))
            states.append(state.copy())
            ran = np.broadcast_to(np.greater(answer, 0), ran.shape)

        energy = self._trials.energy(controller, sensor, witness)
        advantage, has_choice = self._advantage(np.stack(states, axis=1))
        rows = np.array(seen)[has_choice]
        for column, attribute in enumerate(attributes):
            for decimals in _DECIMALS.get(attribute.name, (4,)):
                rows[:, column] = rows[:, column].round(decimals)
        return Lesson(rows, advantage[has_choice] * self.size, energy)

    def _advantage(self, states: Floats) -> tuple[Floats, Bools]:
        """By look and day: what pumping gains for each 250 W [Wh], and if there is a choice."""
        temp, film, pumped = states[TEMP], states[FILM], states[PUMPED]
        has_choice = (pumped == 0) | (pumped >= self.least_pulse_seconds)
        if isinstance(self.plan, Plan):
            steps = [self.plan.advantage(step, each[:, None]) for step, each in enumerate(temp)]
            return (np.reshape(steps, temp.shape) / self.size).round(4), has_choice
        return (self.plan.advantage(temp, film, pumped > 0) / self.size).round(5), has_choice


def _timing(panel: Panel, water: Water) -> tuple[int, int]:
    """The time between looks, and the shortest pulse that wets the whole glass [s]."""
    given = Constants.of(panel, water)
    until_wet = given.priming_seconds + given.full_film / given.kg_per_second
    pulse = LOOK_SECONDS * int(until_wet // LOOK_SECONDS + 1)
    # Fewer looks make the learning quicker. They cost next to nothing if one can end that pulse.
    for look in 15, 10:
        if pulse % look == 0:
            return look, pulse
    return LOOK_SECONDS, pulse
