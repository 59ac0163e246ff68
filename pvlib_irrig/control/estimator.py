"""The panel's temperature with no sensor on it: run the model beside the real panel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.control.interface import Controller, Decide, Reading, started
from pvlib_irrig.physics import thermal
from pvlib_irrig.physics.model import UIS_PANEL
from pvlib_irrig.physics.panel import Panel


class Estimator:
    """Follows the panel from the weather samples and the pump's own history.

    Between samples it holds the latest one. When a new one arrives it knows better what the
    weather did meanwhile, and redoes those minutes with the two samples interpolated.
    """

    def __init__(self, panel: Panel, first: Reading, redo: bool = True) -> None:
        self._panel, self._redo = panel, redo
        self.temp_module = first.temp_air
        self._anchor(first)

    def advance(self, pump: Bools, now: Reading) -> Floats:
        """The estimate at `now`, given what the pump has done since the previous call."""
        self._pumps.append(pump)
        self._minutes.append(now.minute)
        is_new = now.sample_minute > self._sample.sample_minute
        if is_new and self._redo:
            self._redo_until(now)
        else:
            self._step(self._held, len(self._pumps) - 1)
        if is_new:
            self._anchor(now)
        return self.temp_module

    def _redo_until(self, now: Reading) -> None:
        """Take the steps since the last sample again, with the weather between it and this one."""
        previous = self._sample
        elapsed = np.array(self._minutes[:-1]) - previous.sample_minute
        share = np.minimum(elapsed / (now.sample_minute - previous.sample_minute), 1)
        old, new = _weather(previous), _weather(now)
        change = np.multiply.outer(share, new - old).swapaxes(0, 1)  # (variables, steps, days)
        terms = self._balance(old[:, None] + change)
        self.temp_module = self._start
        for step in range(len(self._pumps)):
            self._step(terms[:, :, step], step)

    def _anchor(self, now: Reading) -> None:
        """Remember the state at a new sample, from which the next minutes may be redone."""
        self._sample, self._start = now, self.temp_module
        self._held = self._balance(_weather(now))
        self._pumps: list[Bools] = []
        self._minutes = [now.minute]

    def _balance(self, weather: Floats) -> Floats:
        sun, air, wind = weather
        sky = thermal.sky_temperature(sun, air, self._panel)
        return thermal.heat_flows(sun, air, wind, sky, self._panel).balance().terms

    def _step(self, terms: Floats, step: int) -> None:
        seconds = 60 * (self._minutes[step + 1] - self._minutes[step])
        self.temp_module, _ = thermal.exact_step(
            thermal.chosen(terms, self._pumps[step]),
            self.temp_module,
            self._sample.temp_air,
            seconds / (self._panel.area * self._panel.heat_capacity),
        )


def _weather(reading: Reading) -> Floats:
    return np.array([reading.poa_global, reading.temp_air, reading.wind_speed])


@dataclass(frozen=True)
class Sensorless:
    """Run a controller with no sensor on the panel, on the temperature that a model gives.

    Parameters
    ----------
    controller : Controller
        It is shown the model's temperature, never the real one. The model's water is the
        published one, so under a film the real panel is cooler than it is shown.
    panel : Panel, default the UIS panel
        The panel that the model assumes. The real one may differ.
    redo : bool, default True
        When a weather sample arrives, compute the minutes since the one before it again.

    Examples
    --------
    >>> from pvlib_irrig import Thermostat, simulate
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> simulate(clear_day(), Sensorless(Thermostat())).pump_minutes
    array([102])
    """

    controller: Controller
    panel: Panel = UIS_PANEL
    redo: bool = True

    def start(self, days: Sequence[int]) -> Decide:
        """The pump's state as a function of each `Reading`. See `Controller`."""
        inner = started(self.controller, days)
        estimator: Estimator | None = None
        pump = np.asarray(False)

        def decide(now: Reading) -> ArrayLike:
            nonlocal estimator, pump
            if estimator is None:
                estimator = Estimator(self.panel, now, self.redo)
            else:
                estimator.advance(pump, now)
            answer = inner(now._replace(temp_module=estimator.temp_module))
            pump = np.array(answer, dtype=bool)  # a copy, because the controller may reuse its own
            return answer

        return decide
