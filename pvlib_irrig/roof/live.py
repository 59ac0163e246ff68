"""A reading in, the pump on or off out. Whenever in doubt, off."""

import math
from dataclasses import dataclass, fields
from numbers import Real

import numpy as np

from pvlib_irrig.control.estimator import Estimator
from pvlib_irrig.control.rule_control import RuleController
from pvlib_irrig.control.simulation import Reading
from pvlib_irrig.errors import InputError

# What a working sensor can read. A pyranometer is slightly negative at night.
SENSOR_RANGES = {
    "poa_global": (-20.0, 1800.0),
    "temp_air": (-60.0, 60.0),
    "wind_speed": (0.0, 75.0),
    "temp_module": (-60.0, 100.0),
    "temp_rise": (-20.0, 70.0),
}
PLAUSIBLE = SENSOR_RANGES  # its earlier name
# A longer time between two calls is a pause, in which anything may have happened to the panel.
PAUSE_MINUTES = 15.0


@dataclass(frozen=True, kw_only=True)
class Safeguards:
    """Limits that overrule the rules.

    Attributes
    ----------
    rest_minutes : the least time between the pump stopping and starting again
    stale_minutes : the greatest age of a weather sample
    frost_celsius : no water with the air or the panel at or below this
    """

    rest_minutes: float = 1.0
    stale_minutes: float = 15.0
    frost_celsius: float = 4.0

    def __post_init__(self) -> None:
        for limit in fields(self):
            value = getattr(self, limit.name)
            if not 0 <= _number(value) < math.inf:
                raise InputError(f"{limit.name} must be a finite number from 0, not {value!r}")


class StepController:
    """Runs rules on live readings. Call `step` once a minute.

    Attributes
    ----------
    pump : the latest decision
    reason : why: "rules", "missing", "stale", "implausible", "frost" or "resting"
    """

    def __init__(self, controller: RuleController, safeguards: Safeguards | None = None) -> None:
        self._controller, self._limits = controller, safeguards or Safeguards()
        self.pump, self.reason = False, "missing"
        self._stopped = self._voted = self._latest = -math.inf
        self._vote = False
        self._estimator: Estimator | None = None

    def step(
        self,
        minute: float,
        poa_global: float | None,
        temp_air: float | None,
        wind_speed: float | None,
        temp_module: float | None = None,
        sample_minute: float | None = None,
    ) -> bool:
        """Whether the pump should run until the next call.

        `minute` counts from some local midnight and goes on rising from day to day. The weather
        [W/m², °C, m/s] is the latest sample, taken at `sample_minute` (by default now). Rules that
        estimate the panel's temperature ignore `temp_module`. None or NaN is a missing value.
        """
        taken = minute if sample_minute is None else sample_minute
        values = map(_number, (minute, taken, poa_global, temp_air, wind_speed, temp_module))
        now = Reading(0, *values)  # type: ignore[arg-type]
        if self._controller.estimate_with:
            now = now._replace(temp_module=now.temp_air)  # until the estimate replaces it
        fault = self._fault(now)
        elapsed = now.minute - self._latest
        if math.isfinite(now.minute):
            if elapsed < 0:  # the clock was set back: rest from here
                self._stopped, self._voted = now.minute, -math.inf
            self._latest = now.minute
        if fault or elapsed > min(PAUSE_MINUTES, max(self._limits.stale_minutes, 2)):
            self._estimator, self._vote = None, False
        if not fault:
            now = self._estimated(now, elapsed)
        self.reason = fault or self._objection(now) or "rules"
        pump = self.reason == "rules" and self._wants_water(now)
        if self.pump and not pump:
            self._stopped = self._latest
        self.pump = pump
        return pump

    def _fault(self, now: Reading) -> str:
        if not np.isfinite(np.array(now)).all():
            return "missing"
        age = now.minute - now.sample_minute
        if now.minute < self._latest or not 0 <= age <= self._limits.stale_minutes:
            return "stale"
        values = now._asdict() | {"temp_rise": now.temp_module - now.temp_air}
        plausible = all(low <= values[name] <= high for name, (low, high) in SENSOR_RANGES.items())
        return "" if plausible else "implausible"

    def _objection(self, now: Reading) -> str:
        if min(float(now.temp_air), float(now.temp_module)) <= self._limits.frost_celsius:
            return "frost"
        resting = not self.pump and now.minute - self._stopped < self._limits.rest_minutes
        return "resting" if resting else ""

    def _estimated(self, now: Reading, elapsed: float) -> Reading:
        """After a fault the estimate starts again from the air's temperature, which errs to off."""
        if not (panel := self._controller.estimate_with):
            return now
        day = Reading(*now[:3], *np.array(now[3:])[:, None])
        if self._estimator is None:
            self._estimator = Estimator(panel, day)
        elif elapsed:
            self._estimator.advance(np.array([self.pump]), day)
        return now._replace(temp_module=self._estimator.temp_module[0])

    def _wants_water(self, now: Reading) -> bool:
        rules = self._controller
        if rules.decision_minutes == 1 or now.minute - self._voted >= rules.decision_minutes:
            self._voted, self._vote = now.minute, bool(rules.vote(now))
        return self._vote and now.minute - self._voted < rules.pulse_minutes


def _number(value: object) -> float:
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
