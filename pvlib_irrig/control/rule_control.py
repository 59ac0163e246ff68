"""Rules as a controller, and how a rule file says when they decide."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from pvlib_irrig._checks import number, whole
from pvlib_irrig._types import Bools, Floats, Ints
from pvlib_irrig.control._rule_checks import checked_rules, refuse_stray_settings
from pvlib_irrig.control.estimator import Sensorless
from pvlib_irrig.control.interface import Decide, Reading, checked_look
from pvlib_irrig.control.rule_attributes import (
    BUILT_IN,
    Observer,
    RuleAttribute,
    as_rows,
    named,
    own_attributes,
)
from pvlib_irrig.errors import InputError
from pvlib_irrig.lcs import Attribute, Rules
from pvlib_irrig.lcs._documents import with_fields
from pvlib_irrig.physics.panel import Panel

TIME_OF_DAY = BUILT_IN["time_of_day"].column
POA_GLOBAL = BUILT_IN["poa_global"].column
TEMP_AIR = BUILT_IN["temp_air"].column
WIND_SPEED = BUILT_IN["wind_speed"].column
TEMP_RISE = BUILT_IN["temp_rise"].column
THESIS_ATTRIBUTES = (TIME_OF_DAY, POA_GLOBAL, TEMP_AIR, WIND_SPEED)
OUTCOMES = {0: "leave the pump off", 1: "pump"}

_SETTINGS = ("decision_minutes", "pulse_minutes", "estimate_with")
_SETTINGS_IN_SECONDS = ("look_seconds", "least_pulse_seconds")


def observe(now: Reading, attributes: Sequence[Attribute]) -> list[Floats]:
    """The value of each built-in attribute, for a reading that has no past."""
    observer = Observer(named(attribute.name for attribute in attributes))
    return observer.observe(now, ran=np.asarray(False))


def observed_rows(now: Reading, attributes: Sequence[Attribute]) -> Floats:
    """The same as one array, with the attributes on its last axis."""
    return as_rows(observe(now, attributes))


@dataclass(frozen=True)
class RuleController:
    """Pump when the rules' vote says so. Where no rule matches, the pump stays off.

    Parameters
    ----------
    rules : Rules
        Rules with the classes 0 (off) and 1 (on), on any of `time_of_day` [fraction of a day],
        `poa_global` [W/m²], `temp_air` [°C], `wind_speed` [m/s], `temp_rise` [K],
        `sun_since_pulse` [Wh/m²] and `pump_running` [1 or 0]. Bounds in another unit are
        converted, and a condition that makes no sense is refused.
    decision_minutes : int, default 1
        Time between votes. With 1, the rules vote at every step, whatever its length. [min]
    pulse_minutes : int, default 1
        How much of that time an "on" lasts. [min]
    estimate_with : Panel, optional
        A panel whose model stands in for the temperature sensor.
    look_seconds : {5, 10, 15, 20, 30, 60}, default 60
        Below 60, the rules vote this often, and run in `simulate_water` and `compare`. [s]
    least_pulse_seconds : float, default 0
        Such rules cannot stop a pulse before it has lasted this long. [s]
    attributes : sequence of RuleAttribute, optional
        The code of any attribute of your own that the rules name.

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
    _: KW_ONLY
    look_seconds: int = 60
    least_pulse_seconds: float = 0.0
    attributes: Sequence[RuleAttribute] = ()

    def __post_init__(self) -> None:
        vars(self).update(attributes=own_attributes(self.attributes))
        vars(self).update(rules=checked_rules(self.rules, self._observed))
        if not set(self.rules.classes) <= OUTCOMES.keys():
            raise InputError(f"pump rules have the classes 0 and 1, not {list(self.rules.classes)}")
        decision = whole(self.decision_minutes, "decision_minutes", 1)
        pulse = whole(self.pulse_minutes, "pulse_minutes", 1, decision)
        look = checked_look(self.look_seconds)
        least = float(number(self.least_pulse_seconds, "least_pulse_seconds", 0, unit="s"))
        vars(self).update(decision_minutes=decision, pulse_minutes=pulse)
        vars(self).update(look_seconds=look, least_pulse_seconds=least)
        if look < 60 and decision > 1:
            raise InputError(f"rules that look every {look} s cannot have a decision_minutes")
        if look == 60 and least > 0:
            raise InputError("least_pulse_seconds is for rules with a look_seconds below 60")
        if self.estimate_with and not isinstance(self.estimate_with, Panel):
            raise InputError(f"estimate_with must be a Panel or None, not {self.estimate_with!r}")

    def __eq__(self, other: object) -> bool:
        """Equal controllers write the same file, and have the same attributes of their own."""
        if not isinstance(other, RuleController):
            return NotImplemented
        return self._as_saved() == other._as_saved() and self.attributes == other.attributes

    @property
    def _observed(self) -> tuple[RuleAttribute, ...]:
        """The rules' attributes, each with its code."""
        return named((attribute.name for attribute in self.rules.attributes), self.attributes)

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
        observer = Observer(self._observed)
        decided = -np.inf
        vote = pump = np.asarray(False)

        def by_the_minute(now: Reading) -> Bools:
            nonlocal decided, vote, pump
            values = observer.observe(now, pump)
            if now.minute - decided >= self.decision_minutes:
                decided, vote = now.minute, self._vote_on(values)
            pump = vote & (now.minute - decided < self.pulse_minutes)
            return pump

        def in_seconds(now: Reading) -> Bools:
            nonlocal pump
            vote = self._vote_on(observer.observe(now, pump))
            pump = vote | observer.must_go_on(pump, self.least_pulse_seconds)
            return pump

        return by_the_minute if self.look_seconds == 60 else in_seconds

    def vote(self, now: Reading) -> Bools:
        """Tell whether the rules would pump on one reading, taken as the first of its day.

        Parameters
        ----------
        now : Reading

        Returns
        -------
        ndarray of bool
            Shaped like the reading's arrays.
        """
        return self._vote_on(Observer(self._observed).observe(now, ran=np.asarray(False)))

    def _vote_on(self, values: Sequence[Floats]) -> Bools:
        rows = as_rows(values)
        verdict = self.rules.predict(rows.reshape(-1, rows.shape[-1]), default=0)
        return verdict.reshape(rows.shape[:-1]) == 1

    def describe(self) -> list[str]:
        """Put each rule into a sentence.

        Returns
        -------
        list of str
        """
        running = BUILT_IN["pump_running"].column
        sentences = []
        for sentence in self.rules.describe(OUTCOMES):
            sentence = sentence.replace(running.describe(1, 1), "the pump is running")
            sentences.append(sentence.replace(running.describe(0, 0), "the pump is at rest"))
        return sentences

    def save(self, path: str | Path) -> None:
        """Write a rule file, with the controller's settings in its metadata.

        Parameters
        ----------
        path : str or Path
            The JSON file. docs/rules.md describes its format.
        """
        self._as_saved().save(path)

    def _as_saved(self) -> Rules:
        settings: dict[str, Any] = {name: getattr(self, name) for name in _SETTINGS}
        if self.look_seconds < 60:
            settings |= {name: getattr(self, name) for name in _SETTINGS_IN_SECONDS}
        if self.estimate_with:  # JSON does not take NumPy's numbers
            constants = asdict(self.estimate_with).items()
            settings["estimate_with"] = {name: float(value) for name, value in constants}
        return replace(self.rules, metadata=self.rules.metadata | {"controller": settings})

    @classmethod
    def load(cls, path: str | Path, attributes: Sequence[RuleAttribute] = ()) -> RuleController:
        """Read a rule file. One without settings decides every minute on measured values.

        Parameters
        ----------
        path : str or Path
        attributes : sequence of RuleAttribute, optional
            A file holds no code. If it names attributes of your own, give them here.

        Returns
        -------
        RuleController
        """
        rules = Rules.load(path)
        try:
            given = rules.metadata.get("controller", {})
            keys: Sequence[str] = (*_SETTINGS, *_SETTINGS_IN_SECONDS)
            settings = dict(with_fields(given, "metadata.controller", (), keys))
            # A file on the readings alone may be older than the settings in seconds.
            reads = {attribute.name for attribute in rules.attributes}
            if reads <= {attribute.name for attribute in (*THESIS_ATTRIBUTES, TEMP_RISE)}:
                keys = _SETTINGS
            refuse_stray_settings(rules.metadata, set(keys) - settings.keys())
            panel = settings.get("estimate_with")
            if panel is not None:
                names = [constant.name for constant in fields(Panel)]
                settings["estimate_with"] = Panel(**with_fields(panel, "estimate_with", (), names))
            return cls(rules, **settings, attributes=attributes)
        except InputError as error:
            raise InputError(f"{path} does not describe a pump controller: {error}") from error
