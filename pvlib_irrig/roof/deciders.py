"""What each kind of controller wants, one reading at a time, before any safeguard."""

import math
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np

from pvlib_irrig.control import adaptive
from pvlib_irrig.control.estimator import Estimator
from pvlib_irrig.control.pulses import LOOK_SECONDS, Pulses
from pvlib_irrig.control.rule_attributes import Observer
from pvlib_irrig.control.rule_control import RuleController
from pvlib_irrig.control.simulation import Reading
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.panel import Panel

RoofController = RuleController | adaptive.Adaptive | Pulses


class RuleDecider:
    """Rules, with their held vote and their estimate of the panel. Its clock counts minutes."""

    ticks_a_minute = 1
    pause_minutes = 15.0  # in a longer time between calls, anything may happen to the panel

    def __init__(self, controller: RuleController) -> None:
        self.controller, self.has_sensor = controller, not controller.estimate_with
        self._voted = -math.inf
        self.forget()

    def forget(self) -> None:
        """The estimate will start again from the air's temperature, which errs toward off."""
        self._estimator: Estimator | None = None
        self._observer = Observer(self.controller._observed)
        self._vote = False

    def observe(self, now: Reading, elapsed: float, ran: bool) -> Reading:
        """Take in a sound reading, and return it with the panel's temperature as it is believed."""
        if self.controller.estimate_with:
            now = self._estimated(now, self.controller.estimate_with, elapsed, ran)
        self._values = self._observer.observe(now, np.asarray(ran))
        return now

    def _estimated(self, now: Reading, panel: Panel, elapsed: float, ran: bool) -> Reading:
        day = now._replace(  # the estimator works on an array of days
            poa_global=np.array([now.poa_global]),
            temp_air=np.array([now.temp_air]),
            wind_speed=np.array([now.wind_speed]),
            temp_module=np.array([now.temp_module]),
        )
        if self._estimator is None:
            self._estimator = Estimator(panel, day)
        elif elapsed:
            self._estimator.advance(np.array([ran]), day)
        return now._replace(temp_module=self._estimator.temp_module[0])

    def wants_water(self, now: Reading) -> bool:
        """The decision on the reading just observed."""
        rules = self.controller
        if (
            rules.decision_minutes == 1
            or not 0 <= now.minute - self._voted < rules.decision_minutes
        ):
            self._voted, self._vote = now.minute, bool(rules._vote_on(self._values))
        return self._vote and now.minute - self._voted < rules.pulse_minutes


class QuickRuleDecider:
    """Rules that look more often than once a minute. Its clock counts whole seconds."""

    ticks_a_minute, pause_minutes, has_sensor = 60, 1.0, True

    def __init__(self, controller: RuleController) -> None:
        if controller.estimate_with:
            raise InputError("on a roof, rules that decide in seconds must read a panel sensor")
        self.controller = controller
        self.forget()

    def forget(self) -> None:
        """Start again as at dawn: no sun has fallen since the last pulse, which errs toward off."""
        self._observer = Observer(self.controller._observed)
        self._looked, self._wants = -math.inf, False

    def observe(self, now: Reading, elapsed: float, ran: bool) -> Reading:
        """Take in a sound reading, and return it. The rules vote at the call nearest to a look."""
        rules, was_running = self.controller, np.asarray(ran)
        if now.minute - self._looked > rules.look_seconds - LOOK_SECONDS / 2:
            self._looked = now.minute
            in_minutes = now._replace(minute=now.minute / 60, sample_minute=now.sample_minute / 60)
            vote = rules._vote_on(self._observer.observe(in_minutes, was_running))
            goes_on = self._observer.must_go_on(was_running, rules.least_pulse_seconds)
            self._wants = bool(vote or goes_on)
        elif not ran:  # a pulse that a safeguard held back waits for the next look
            self._wants = False
        return now

    def wants_water(self, now: Reading) -> bool:
        """The decision at the latest look."""
        return self._wants


class SecondsDecider:
    """A scalar step function with its memory and constants. Its clock counts whole seconds."""

    ticks_a_minute, pause_minutes, has_sensor = 60, 1.0, True

    def __init__(self, controller: adaptive.Adaptive | Pulses) -> None:
        self.function: Any
        self.new_memory: Any
        if isinstance(controller, Pulses):
            self.function, self.new_memory = decide_pulses, PulseMemory
            self.constants = vars(controller)
        else:
            self.function, self.new_memory = adaptive.decide, adaptive.Memory
            self.constants = controller.tuning()._asdict()
        self._tuning = SimpleNamespace(**self.constants)
        self.forget()

    def forget(self) -> None:
        """Start again as a new controller, whose pump is off."""
        self._memory: Any = None
        self._wants = False

    def observe(self, now: Reading, elapsed: float, ran: bool) -> Reading:
        """Take in a sound reading, and return it."""
        if self._memory is None:
            self._memory, elapsed, ran = self.new_memory(), LOOK_SECONDS, False
        self._wants = self.function(
            self._memory, self._tuning, elapsed, ran, now.poa_global, now.temp_air, now.temp_module
        )
        return now

    def wants_water(self, now: Reading) -> bool:
        """The decision on the reading just observed."""
        return bool(self._wants)


def decider_for(controller: RoofController) -> RuleDecider | QuickRuleDecider | SecondsDecider:
    """A new decider for this controller."""
    if isinstance(controller, RuleController) and controller.look_seconds < 60:
        return QuickRuleDecider(controller)
    if isinstance(controller, RuleController):
        return RuleDecider(controller)
    if isinstance(controller, adaptive.Adaptive | Pulses):
        return SecondsDecider(controller)
    raise InputError(f"a roof runs a RuleController, Adaptive or Pulses, not {controller!r:.60}")


@dataclass
class PulseMemory:
    """Seconds until the pulse ends, and until the next may start."""

    pulse_left: float = 0.0
    wait_left: float = 0.0


def decide_pulses(
    m: PulseMemory,
    t: Pulses,
    seconds: float,
    ran: bool,
    poa_global: float,
    temp_air: float,
    temp_module: float,
) -> bool:
    """`Pulses` in the form of `adaptive.decide`. A pulse that a safeguard stops is given up."""
    if m.pulse_left > 0 and not ran:
        m.pulse_left, m.wait_left = 0.0, 0.0
    m.pulse_left = max(m.pulse_left - seconds, 0.0)
    m.wait_left = max(m.wait_left - seconds, 0.0)
    if m.wait_left <= 0 and temp_module - temp_air > t.rise:
        m.pulse_left, m.wait_left = t.pulse, t.pulse + t.rest
    return m.pulse_left > 0
