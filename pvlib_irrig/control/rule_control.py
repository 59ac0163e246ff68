"""Rules as a controller: what they may look at, and how a rule file says when they decide."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.control.estimator import Sensorless
from pvlib_irrig.control.simulation import Decide, Reading
from pvlib_irrig.errors import InputError
from pvlib_irrig.lcs import Attribute, Rules
from pvlib_irrig.physics.panel import Panel

TIME_OF_DAY = Attribute("time_of_day", "", "the time as a fraction of the day")
POA_GLOBAL = Attribute("poa_global", "W/m²", "irradiance")
TEMP_AIR = Attribute("temp_air", "°C", "air temperature")
WIND_SPEED = Attribute("wind_speed", "m/s", "wind")
TEMP_RISE = Attribute("temp_rise", "K", "the panel's rise over the air")
THESIS_ATTRIBUTES = (TIME_OF_DAY, POA_GLOBAL, TEMP_AIR, WIND_SPEED)
OUTCOMES = {0: "leave the pump off", 1: "pump"}

_SENSORS: dict[str, Callable[[Reading], Floats]] = {
    TIME_OF_DAY.name: lambda now: np.round(np.asarray(now.minute) % 1440 / 1440, 4),
    POA_GLOBAL.name: lambda now: now.poa_global,
    TEMP_AIR.name: lambda now: now.temp_air,
    WIND_SPEED.name: lambda now: now.wind_speed,
    TEMP_RISE.name: lambda now: now.temp_module - now.temp_air,
}


def observe(now: Reading, attributes: Sequence[Attribute]) -> list[Floats]:
    """The value of each attribute."""
    return [_SENSORS[attribute.name](now) for attribute in attributes]


def observed_rows(now: Reading, attributes: Sequence[Attribute]) -> Floats:
    """The same as one array, with the attributes on its last axis."""
    return np.stack(np.broadcast_arrays(*observe(now, attributes)), axis=-1)


@dataclass(frozen=True)
class RuleController:
    """Pump when the rules' vote says so. Where no rule matches, the pump stays off.

    Attributes
    ----------
    rules : a population with the classes 0 (off) and 1 (on)
    decision_minutes : time between votes
    pulse_minutes : how much of that time an "on" lasts
    estimate_with : a panel whose model stands in for the temperature sensor; None to measure
    """

    rules: Rules
    decision_minutes: int = 1
    pulse_minutes: int = 1
    estimate_with: Panel | None = None

    def __post_init__(self) -> None:
        for attribute in self.rules.attributes:
            if attribute.name not in _SENSORS:
                raise InputError(
                    f"pump rules cannot use the attribute {attribute.name!r}, "
                    f"only {', '.join(_SENSORS)}"
                )
        if not set(self.rules.classes) <= OUTCOMES.keys():
            raise InputError(f"pump rules have the classes 0 and 1, not {list(self.rules.classes)}")
        pulse, decision = self.pulse_minutes, self.decision_minutes
        if not (type(pulse) is type(decision) is int and 1 <= pulse <= decision):
            raise InputError(
                "pulse_minutes and decision_minutes must be whole, with 1 ≤ pulse ≤ decision, "
                f"not {pulse!r} and {decision!r}"
            )

    def start(self, days: Sequence[int]) -> Decide:
        if self.estimate_with:
            return Sensorless(replace(self, estimate_with=None), self.estimate_with).start(days)
        decided, pump = -np.inf, np.asarray(False)

        def decide(now: Reading) -> Bools:
            nonlocal decided, pump
            if now.minute - decided >= self.decision_minutes:
                decided, pump = now.minute, self.vote(now)
            return pump & (now.minute - decided < self.pulse_minutes)

        return decide

    def vote(self, now: Reading) -> Bools:
        """Whether the rules would pump on this reading."""
        rows = observed_rows(now, self.rules.attributes)
        verdict = self.rules.predict(rows.reshape(-1, rows.shape[-1]), default=0)
        return verdict.reshape(rows.shape[:-1]) == 1

    def describe(self) -> list[str]:
        """A sentence for each rule."""
        return self.rules.describe(OUTCOMES)

    def save(self, path: str | Path) -> None:
        """Write a rule file with these settings in its metadata."""
        settings = {
            "decision_minutes": self.decision_minutes,
            "pulse_minutes": self.pulse_minutes,
            "estimate_with": self.estimate_with and asdict(self.estimate_with),
        }
        replace(self.rules, metadata=self.rules.metadata | {"controller": settings}).save(path)

    @classmethod
    def load(cls, path: str | Path) -> "RuleController":
        """Read a rule file. One without settings decides every minute on measured values."""
        rules = Rules.load(path)
        settings = rules.metadata.get("controller", {})
        try:
            panel = settings.get("estimate_with")
            return cls(
                rules, **settings | {"estimate_with": None if panel is None else Panel(**panel)}
            )
        except (AttributeError, TypeError, InputError) as error:
            raise InputError(f"{path} does not describe a pump controller: {error}") from error
