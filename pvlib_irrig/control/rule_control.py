"""Rules as a controller: what they may look at, and how a rule file says when they decide."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path

import numpy as np

from pvlib_irrig._checks import whole
from pvlib_irrig._types import Bools, Floats, Ints
from pvlib_irrig.control._rule_checks import TIME_DIGITS, checked_rules, refuse_stray_settings
from pvlib_irrig.control.estimator import Sensorless
from pvlib_irrig.control.interface import Decide, Reading
from pvlib_irrig.errors import InputError
from pvlib_irrig.lcs import Attribute, Rules
from pvlib_irrig.lcs._documents import with_fields
from pvlib_irrig.physics.panel import Panel

TIME_OF_DAY = Attribute("time_of_day", "", "the time as a fraction of the day")
POA_GLOBAL = Attribute("poa_global", "W/m²", "irradiance")
TEMP_AIR = Attribute("temp_air", "°C", "air temperature")
WIND_SPEED = Attribute("wind_speed", "m/s", "wind")
TEMP_RISE = Attribute("temp_rise", "K", "the panel's rise over the air")
THESIS_ATTRIBUTES = (TIME_OF_DAY, POA_GLOBAL, TEMP_AIR, WIND_SPEED)
OUTCOMES = {0: "leave the pump off", 1: "pump"}

_KNOWN = {attribute.name: attribute for attribute in (*THESIS_ATTRIBUTES, TEMP_RISE)}
_SETTINGS = ("decision_minutes", "pulse_minutes", "estimate_with")
_SENSORS: dict[str, Callable[[Reading], Floats]] = {
    TIME_OF_DAY.name: lambda now: np.round(np.asarray(now.minute) % 1440 / 1440, TIME_DIGITS),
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

    Parameters
    ----------
    rules : Rules
        Rules with the classes 0 (off) and 1 (on), on any of `time_of_day` [fraction of a day],
        `poa_global` [W/m²], `temp_air` [°C], `wind_speed` [m/s] and `temp_rise` [K]. Bounds in
        another unit are converted, and a condition that makes no sense is refused.
    decision_minutes : int, default 1
        Time between votes. With 1, the rules vote at every step, whatever its length. [min]
    pulse_minutes : int, default 1
        How much of that time an "on" lasts. [min]
    estimate_with : Panel, optional
        A panel whose model stands in for the temperature sensor.

    Examples
    --------
    >>> sun = Attribute("poa_global", "kW/m²")
    >>> rules = Rules(attributes=[sun], classes=[0, 1], low=[[0.8]], high=[[np.inf]], action=[1])
    >>> controller = RuleController(rules, decision_minutes=10)
    >>> controller.describe()
    ['If poa_global is above 800 W/m², then pump.']
    >>> noon = Reading(0, 720, 720, poa_global=900, temp_air=28, wind_speed=1, temp_module=45)
    >>> bool(controller.vote(noon))
    True
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     controller.save(f"{folder}/rules.json")
    ...     RuleController.load(f"{folder}/rules.json").decision_minutes
    10
    """

    rules: Rules
    decision_minutes: int = 1
    pulse_minutes: int = 1
    estimate_with: Panel | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "rules", checked_rules(self.rules, _KNOWN))
        if not set(self.rules.classes) <= OUTCOMES.keys():
            raise InputError(f"pump rules have the classes 0 and 1, not {list(self.rules.classes)}")
        decision = whole(self.decision_minutes, "decision_minutes", 1)
        pulse = whole(self.pulse_minutes, "pulse_minutes", 1, decision)
        object.__setattr__(self, "decision_minutes", decision)
        object.__setattr__(self, "pulse_minutes", pulse)
        if self.estimate_with and not isinstance(self.estimate_with, Panel):
            raise InputError(f"estimate_with must be a Panel or None, not {self.estimate_with!r}")

    def check_steps(self, minutes: Ints, step_minutes: int) -> None:
        """Refuse a protocol whose steps cannot hold the pulse or the time between votes.

        Parameters
        ----------
        minutes : ndarray of int, shape (steps,)
            When each step starts. [min]
        step_minutes : int
            The length of a step. [min]
        """
        pulse, decision = self.pulse_minutes, self.decision_minutes
        if decision > 1 and (pulse % step_minutes or decision % step_minutes):
            raise InputError(
                f"steps of {step_minutes} minutes cannot hold a pulse of {pulse} in every "
                f"{decision} minutes; use a protocol with shorter steps, such as physical"
            )

    def start(self, days: Sequence[int]) -> Decide:
        """Begin a run. `simulate` calls this.

        Parameters
        ----------
        days : sequence of int
            The numbers of the days that run side by side.

        Returns
        -------
        callable
            From each `Reading`, in turn, to the pump's state on each day.
        """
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
        """Tell whether the rules would pump on one reading.

        Parameters
        ----------
        now : Reading

        Returns
        -------
        ndarray of bool
            Shaped like the reading's arrays.
        """
        rows = observed_rows(now, self.rules.attributes)
        verdict = self.rules.predict(rows.reshape(-1, rows.shape[-1]), default=0)
        return verdict.reshape(rows.shape[:-1]) == 1

    def describe(self) -> list[str]:
        """Put each rule into a sentence.

        Returns
        -------
        list of str
        """
        return self.rules.describe(OUTCOMES)

    def save(self, path: str | Path) -> None:
        """Write a rule file, with the controller's settings in its metadata.

        Parameters
        ----------
        path : str or Path
            The JSON file. docs/rules.md describes its format.
        """
        settings = {name: getattr(self, name) for name in _SETTINGS}
        if self.estimate_with:  # JSON does not take NumPy's numbers
            constants = asdict(self.estimate_with).items()
            settings["estimate_with"] = {name: float(value) for name, value in constants}
        replace(self.rules, metadata=self.rules.metadata | {"controller": settings}).save(path)

    @classmethod
    def load(cls, path: str | Path) -> RuleController:
        """Read a rule file. One without settings decides every minute on measured values.

        Parameters
        ----------
        path : str or Path

        Returns
        -------
        RuleController
        """
        rules = Rules.load(path)
        try:
            given = rules.metadata.get("controller", {})
            settings = dict(with_fields(given, "metadata.controller", (), _SETTINGS))
            refuse_stray_settings(rules.metadata, set(_SETTINGS) - settings.keys())
            panel = settings.get("estimate_with")
            if panel is not None:
                names = [constant.name for constant in fields(Panel)]
                settings["estimate_with"] = Panel(**with_fields(panel, "estimate_with", (), names))
            return cls(rules, **settings)
        except InputError as error:
            raise InputError(f"{path} does not describe a pump controller: {error}") from error
