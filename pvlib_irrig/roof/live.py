"""A reading in, the pump on or off out. Whenever in doubt, off."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from pvlib_irrig._checks import is_number, number
from pvlib_irrig._ranges import RANGES
from pvlib_irrig.control.simulation import Reading
from pvlib_irrig.roof.deciders import RoofController, decider_for
from pvlib_irrig.weather.variables import VARIABLES

SENSOR_RANGES = {
    name: (RANGES[name].low, RANGES[name].high) for name in (*VARIABLES, "temp_module", "temp_rise")
}
PLAUSIBLE = SENSOR_RANGES  # its earlier name


@dataclass(frozen=True, kw_only=True)
class Safeguards:
    """Limits that overrule the controller.

    Parameters
    ----------
    rest_minutes : float, default 1
        The least time between the pump's stop and its next start. [min]
    stale_minutes : float, default 15
        The greatest age of a weather sample. [min]
    frost_celsius : float, default 4
        No water flows while the air or the panel is at or below this. [°C]

    Examples
    --------
    >>> Safeguards(rest_minutes=2)
    Safeguards(rest_minutes=2, stale_minutes=15.0, frost_celsius=4.0)
    """

    rest_minutes: float = 1.0
    stale_minutes: float = 15.0
    frost_celsius: float = 4.0

    def __post_init__(self) -> None:
        for limit in fields(self):
            number(getattr(self, limit.name), limit.name, 0)


class StepController:
    """Runs a controller on live readings, behind the safeguards.

    Call `step` once a minute for rules that decide by the minute, and every 5 s for the others.

    Parameters
    ----------
    controller : RuleController, Adaptive or Pulses
    safeguards : Safeguards, optional

    Attributes
    ----------
    pump : bool
        The latest decision.
    reason : str
        "rules" if the controller made it. Otherwise the safeguard that keeps the pump off:
        "missing", "stale", "implausible", "frost" or "resting".

    Examples
    --------
    >>> from pvlib_irrig import Adaptive
    >>> live = StepController(Adaptive())
    >>> live.step(720, poa_global=950, temp_air=28, wind_speed=0.5, temp_module=45)
    True
    >>> live.step(720 + 5 / 60, 950, 28, 0.5, temp_module=None), live.reason
    (False, 'missing')
    """

    def __init__(self, controller: RoofController, safeguards: Safeguards | None = None) -> None:
        self._decider, self._limits = decider_for(controller), safeguards or Safeguards()
        self.pump, self.reason = False, "missing"
        # Inside, every time is in the decider's ticks: minutes, or whole seconds.
        self._ticks = self._decider.ticks_a_minute
        self._pause = min(self._decider.pause_minutes, max(self._limits.stale_minutes, 2))
        self._stopped = self._latest = -math.inf

    def step(
        self,
        minute: float,
        poa_global: float | None,
        temp_air: float | None,
        wind_speed: float | None,
        temp_module: float | None = None,
        sample_minute: float | None = None,
    ) -> bool:
        """Decide whether the pump should run until the next call. None or NaN is a missing value.

        Parameters
        ----------
        minute : float
            The time since some local midnight. It goes on rising from day to day. A controller
            in seconds takes it to the nearest second. [min]
        poa_global, temp_air, wind_speed : float
            The latest weather sample. [W/m²], [°C], [m/s]
        temp_module : float, optional
            The panel's temperature now. Rules that estimate it ignore this. [°C]
        sample_minute : float, optional
            When the weather sample was taken; by default, now. [min]

        Returns
        -------
        bool
        """
        now = Reading(
            step=0,
            minute=self._in_ticks(minute),
            sample_minute=self._in_ticks(minute if sample_minute is None else sample_minute),
            poa_global=_or_nan(poa_global),
            temp_air=_or_nan(temp_air),
            wind_speed=_or_nan(wind_speed),
            temp_module=_or_nan(temp_module),
        )
        if not self._decider.has_sensor:
            now = now._replace(temp_module=now.temp_air)  # until the estimate replaces it
        fault, elapsed = self._fault(now), now.minute - self._latest
        if math.isfinite(now.minute):
            if elapsed < 0:  # the clock was set back: rest from here
                self._stopped = now.minute
            self._latest = now.minute
        if fault or elapsed > self._pause * self._ticks:
            self._decider.forget()
        if not fault:
            now = self._decider.observe(now, elapsed, self.pump)
        self.reason = fault or self._objection(now) or "rules"
        pump = self.reason == "rules" and self._decider.wants_water(now)
        if self.pump and not pump:
            self._stopped = self._latest
        self.pump = pump
        return pump

    def _in_ticks(self, minute: float) -> float:
        ticks = _or_nan(minute) * self._ticks
        return ticks if self._ticks == 1 else float(np.rint(ticks))

    def _fault(self, now: Reading) -> str:
        if not np.isfinite(np.array(now)).all():
            return "missing"
        age = now.minute - now.sample_minute
        if now.minute < self._latest or not 0 <= age <= self._limits.stale_minutes * self._ticks:
            return "stale"
        values = now._asdict() | {"temp_rise": now.temp_module - now.temp_air}
        plausible = all(low <= values[name] <= high for name, (low, high) in SENSOR_RANGES.items())
        return "" if plausible else "implausible"

    def _objection(self, now: Reading) -> str:
        if min(float(now.temp_air), float(now.temp_module)) <= self._limits.frost_celsius:
            return "frost"
        rested = now.minute - self._stopped >= self._limits.rest_minutes * self._ticks
        return "" if self.pump or rested else "resting"


def _or_nan(value: Any) -> Any:
    return float(value) if is_number(value) else math.nan
