"""The training days, with the DP at hand to label any state and to judge any controller."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pvlib_irrig._types import Floats
from pvlib_irrig.analysis.metrics import capture_pct
from pvlib_irrig.control.controllers import Dry
from pvlib_irrig.control.dp import solve
from pvlib_irrig.control.estimator import Sensorless
from pvlib_irrig.control.rule_control import RuleController, observed_rows
from pvlib_irrig.control.simulation import (
    AnyWeather,
    Controller,
    Decide,
    Reading,
    net_energy,
    run_model,
)
from pvlib_irrig.learning._fast import ATTRIBUTES, Driven, as_ballots, drive
from pvlib_irrig.physics.model import UIS_PANEL
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import PHYSICAL

GRID_STEP = 0.5  # K: five times fewer states, for a few parts in ten thousand of the gain
LOSS_WEIGHT = 30  # a watt-hour lost against a dry panel counts this many times more


class Lesson(NamedTuple):
    """One drive. Rows and advantages are rounded, so that a seed gives the same rules anywhere."""

    rows: Floats  # the ATTRIBUTES at each step of each day, as the controller saw them
    advantage: Floats  # of pumping in the true state [Wh]
    energy: Floats  # of each day [Wh]


class Teacher:
    """Training days under the `physical` protocol, with their DP solved.

    Parameters
    ----------
    weather : DataFrame, Record or Weather
        The training days, as for `simulate`.
    panel : Panel, default the UIS panel

    Attributes
    ----------
    plan : Plan
        Their solved DP.
    dry, optimum : ndarray, shape (days,)
        Each day's net energy with no water, and under the best schedule. [Wh]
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
    """

    def __init__(self, weather: AnyWeather, panel: Panel = UIS_PANEL) -> None:
        self.plan = solve(weather, panel, replace(PHYSICAL, grid_step=GRID_STEP))
        self.size = panel.rated_power / UIS_PANEL.rated_power
        self.dry, self.optimum = self.energy(Dry()), self.energy(self.plan)
        self._plans_lessons: dict[bool, Lesson] = {}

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
        if type(controller) is RuleController and controller.estimate_with == self.plan.model.panel:
            controller, sensor = replace(controller, estimate_with=None), False
        driven = self._driven(controller, sensor)
        if driven:
            return driven.energy
        return net_energy(self.plan.model, self._fitted(controller, sensor))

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

    def label(self, controller: Controller, sensor: bool = True) -> Lesson:
        """Let a controller drive, and ask the DP about each state that it meets.

        Parameters
        ----------
        controller : Controller
        sensor : bool, default True
            As for `energy`.

        Returns
        -------
        rows : ndarray, shape (steps × days, 3)
            What the controller saw: irradiance [W/m²], wind [m/s] and the panel's rise [K].
        advantage : ndarray, shape (steps × days,)
            What pumping would have gained there. [Wh]
        energy : ndarray, shape (days,)
            Net energy. [Wh]
        """
        if controller is not self.plan:
            return self._lesson(controller, sensor)
        if sensor not in self._plans_lessons:  # every seed starts from this one
            self._plans_lessons[sensor] = self._lesson(controller, sensor)
        return Lesson(*map(np.copy, self._plans_lessons[sensor]))

    def _lesson(self, controller: Controller, sensor: bool) -> Lesson:
        run = self._driven(controller, sensor) or self._witnessed(controller, sensor)
        states = run.temp_module[:-1]
        advantage = [self.plan.advantage(step, each[:, None]) for step, each in enumerate(states)]
        rows = run.seen.swapaxes(1, 2).reshape(-1, len(ATTRIBUTES)).round(1)
        rows[:, 0] = rows[:, 0].round()
        return Lesson(rows, (np.ravel(advantage) / self.size).round(4) * self.size, run.energy)

    def _driven(self, controller: Controller, sensor: bool) -> Driven | None:
        """The controller's run in the compiled loop, if that loop can run it."""
        ballots, model = as_ballots(controller), self.plan.model
        if ballots is None or (not sensor and model.weather.filled.any()):
            return None
        return drive(model, ballots, sensor)

    def _witnessed(self, controller: Controller, sensor: bool) -> Driven:
        witness = _Witness(controller, [])
        run = run_model(self.plan.model, self._fitted(witness, sensor))
        return Driven(run.energy, np.swapaxes(witness.rows, 1, 2), run.temp_module.T)

    def _fitted(self, controller: Controller, sensor: bool) -> Controller:
        return controller if sensor else Sensorless(controller, self.plan.model.panel)


@dataclass(frozen=True)
class _Witness:
    """Runs a controller, and keeps what it was shown."""

    controller: Controller
    rows: list[Floats]

    def start(self, days: Sequence[int]) -> Decide:
        decide = self.controller.start(days)

        def keep(now: Reading) -> np.typing.ArrayLike:
            self.rows.append(observed_rows(now, ATTRIBUTES))
            return decide(now)

        return keep
