"""The closed loop again, compiled, for controllers that vote on sun, wind and rise.

The search for rules runs millions of days. This loop gives what `simulate` gives for them, to
rounding, and a test holds it to that.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.control.controllers import Thermostat
from pvlib_irrig.control.rule_control import POA_GLOBAL, TEMP_RISE, WIND_SPEED, RuleController
from pvlib_irrig.control.simulation import Controller, Decide, Reading
from pvlib_irrig.physics.model import Model

# No clock and no air temperature: they would tie the rules to one site, and the cost of a
# minute's pumping is repaid by sun, wind and rise alone.
ATTRIBUTES = (POA_GLOBAL, WIND_SPEED, TEMP_RISE)
SUN, WIND, RISE = range(len(ATTRIBUTES))


@dataclass(frozen=True, eq=False)
class Candidates:
    """Many sets of boxes, shaped (sets, rules, 2, attributes), run side by side."""

    boxes: Floats

    def start(self, days: Sequence[int]) -> Decide:
        low, high = np.moveaxis(self.boxes, (2, 3), (0, 1))[..., None]
        sample, threshold = None, np.empty(0)

        def decide(now: Reading) -> Bools:
            nonlocal sample, threshold
            if now.sample_minute != sample:  # between samples, each set is just a thermostat
                sunny = (low[SUN] < now.poa_global) & (now.poa_global < high[SUN])
                applies = sunny & (low[WIND] < now.wind_speed) & (now.wind_speed < high[WIND])
                sample, threshold = (
                    now.sample_minute,
                    np.where(applies, low[RISE], np.inf).min(axis=1),
                )
            return now.temp_module - now.temp_air > threshold

        return decide


class Ballots(NamedTuple):
    """Sets of rules. A set pumps when the weights of its matching rules add up to more than 0."""

    boxes: Floats  # (..., rules, 2, attributes): the low and the high bounds
    weights: Floats  # (rules,): negative for a rule that says "off"


def as_ballots(controller: Controller) -> Ballots | None:
    """The controller as ballots, if it can be written so."""
    if type(controller) is Candidates:
        return Ballots(controller.boxes, np.ones(controller.boxes.shape[1]))
    if type(controller) is Thermostat and controller.above_air:
        sets = np.shape(controller.threshold)
        if sets[-1:] in ((), (1,)):  # the last axis is that of the days
            boxes = np.tile([[-np.inf], [np.inf]], (*sets[:-1], 1, 1, len(ATTRIBUTES)))
            boxes[..., 0, RISE] = controller.threshold
            return Ballots(boxes, np.ones(1))
    if type(controller) is RuleController and controller.decision_minutes == 1:
        rules = controller.rules
        if (rules.attributes, rules.classes, controller.estimate_with) == (
            ATTRIBUTES,
            (0, 1),
            None,
        ):
            for_off, for_on = rules.ballots.T
            return Ballots(np.stack([rules.low, rules.high], axis=1), for_on - for_off)
    return None


class FastLoop:
    """Runs ballots on a model under the `physical` protocol."""

    def __init__(self, model: Model) -> None:
        weather = model.weather
        self._model = model
        self._samples = np.ascontiguousarray(np.transpose(weather.held(), (2, 0, 1)))
        # The estimator knows the weather only by the samples that a controller is shown.
        self._believed = model.heat
        if weather.filled.any():
            sun, air, wind = weather.held()
            shown = replace(weather, poa_global=sun, temp_air=air, wind_speed=wind)
            self._believed = Model(shown, model.panel, model.protocol).heat

    def energy(self, ballots: Ballots, sensor: bool) -> Floats:
        """(..., days): each set's net energy [Wh]."""
        return self._run(ballots, sensor, trace=np.empty((0, 0, 0)))

    def history(self, ballots: Ballots, sensor: bool) -> tuple[Floats, Floats, Floats]:
        """For one set: the attributes and the true temperature at each step, and the energy."""
        rise, temp_module = trace = np.empty((2, *self._model.temp_air.shape))
        energy = self._run(ballots, sensor, trace)
        latest = np.arange(len(rise)) // self._model.weather.step_minutes
        sun, _, wind = self._samples[latest].swapaxes(0, 1)
        return np.stack([sun, wind, rise], axis=-1), temp_module, energy

    def _run(self, ballots: Ballots, sensor: bool, trace: Floats) -> Floats:
        from pvlib_irrig.learning._loop import drive  # numba is slow to import

        model, days = self._model, len(self._model.weather)
        *leading, rules, _, _ = ballots.boxes.shape
        sets = math.prod(leading)
        energy = np.zeros((sets, days))
        drive(
            np.array(ballots.boxes, float, order="C").reshape(sets, rules, 2, len(ATTRIBUTES)),
            ballots.weights,
            self._samples,
            int(model.weather.step_minutes),
            model.heat,
            self._believed,
            self._believed is model.heat,
            model.electric,
            model.kelvin_per_watt,
            float(model.panel.pump_power),
            bool(sensor),
            trace,
            energy,
            np.empty(days, dtype=bool),
            np.empty((sets, rules, days)),
            np.empty((sets, 5, days)),
        )
        return energy.reshape(*leading, days)
