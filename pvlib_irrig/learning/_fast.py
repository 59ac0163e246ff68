"""The closed loop, compiled, for controllers that vote on sun, wind and rise.

The search for rules runs over half a million days, which is slow in `simulate`. This loop takes the
same step, `thermal.linear_step`, and a test holds it to the same results.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pvlib_irrig._compiled import compiled, jitable
from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.control.controllers import Thermostat
from pvlib_irrig.control.rule_control import POA_GLOBAL, TEMP_RISE, WIND_SPEED, RuleController
from pvlib_irrig.control.simulation import Controller, Decide, Reading
from pvlib_irrig.physics.model import Model
from pvlib_irrig.physics.thermal import KELVIN, linear_step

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
                sample = now.sample_minute
                threshold = np.where(applies, low[RISE], np.inf).min(axis=1)
            return now.temp_module - now.temp_air > threshold

        return decide


class Ballots(NamedTuple):
    """Sets of rules. A set pumps when the weights of its matching rules add up to more than 0."""

    boxes: Floats  # (..., rules, 2, attributes): the low and the high bounds
    weights: Floats  # (rules,): negative for a rule that says "off"


class Driven(NamedTuple):
    """Each set's energy, and the history of the last set."""

    energy: Floats  # (..., days) [Wh]
    seen: Floats  # (steps, attributes, days), as the controller saw them
    temp_module: Floats  # (steps + 1, days): the true temperature [°C]


class _Plant(NamedTuple):
    heat: Floats
    electric: Floats
    kelvin_per_watt: float
    pump_power: float
    held_air: Floats  # (steps, days): the latest sample
    steps_a_sample: int


class _Now(NamedTuple):
    """Working space."""

    temp: Floats  # (sets, days): the panel's true temperature [°C]
    estimate: Floats  # (sets, days): what a controller with no sensor takes for it [°C]
    votes: Floats  # (days,)
    mean: Floats  # (days,): the panel's temperature over the step [°C]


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
    if type(controller) is RuleController and not controller.estimate_with:
        rules, each_minute = controller.rules, controller.decision_minutes == 1
        if each_minute and rules.attributes == ATTRIBUTES and rules.classes == (0, 1):
            for_off, for_on = rules.ballots.T
            return Ballots(np.stack([rules.low, rules.high], axis=1), for_on - for_off)
    return None


def drive(model: Model, ballots: Ballots, sensor: bool) -> Driven:
    """Run the ballots under the `physical` protocol. With no sensor, no sample may be filled."""
    weather, steps, days = model.weather, *model.temp_air.shape
    latest = np.arange(steps) // weather.step_minutes
    sun, air, wind = (values.T[latest] for values in weather.held())
    plant = _Plant(
        heat=model.heat,
        electric=model.electric,
        kelvin_per_watt=float(model.kelvin_per_watt),
        pump_power=float(model.panel.pump_power),
        held_air=np.ascontiguousarray(air),
        steps_a_sample=int(weather.step_minutes),
    )
    sets, one_set = ballots.boxes.shape[:-3], ballots.boxes.shape[-3:]
    boxes = np.array(ballots.boxes.reshape(math.prod(sets), *one_set), float, order="C")
    first = np.tile(model.first_temperature, (len(boxes), 1))
    now = _Now(first, first.copy(), votes=np.empty(days), mean=np.empty(days))
    driven = Driven(
        energy=np.zeros((len(boxes), days)),
        seen=np.ascontiguousarray(np.stack([sun, wind, np.zeros_like(sun)], axis=1)),
        temp_module=np.tile(model.first_temperature, (steps + 1, 1)),
    )
    _drive(plant, Ballots(boxes, ballots.weights), bool(sensor), now, driven)
    return driven._replace(energy=driven.energy.reshape(*sets, days))


@compiled(linear_step)
def _drive(plant: _Plant, ballots: Ballots, sensor: bool, now: _Now, result: Driven) -> None:
    """Fill in `result`. All the sets take a step in turn, while its weather is in the cache."""
    for step in range(len(result.seen)):
        seen, electric = result.seen[step], plant.electric[step]
        sample_step = step - step % plant.steps_a_sample
        for each in range(len(ballots.boxes)):
            temp, energy = now.temp[each], result.energy[each]
            # At a new sample, `Sensorless` redoes the last minutes, and finds the true temperature.
            shown = temp if sensor or step == sample_step else now.estimate[each]
            for day in range(len(temp)):
                seen[RISE, day] = shown[day] - plant.held_air[step, day]
            _vote(ballots.boxes[each], ballots.weights, seen, now.votes)
            if not sensor:
                _step(plant, sample_step, now, shown, now.estimate[each])
            _step(plant, step, now, temp, temp)
            for day in range(len(temp)):
                output = electric[0, day] + electric[1, day] * now.mean[day]
                energy[day] += (output - plant.pump_power * (now.votes[day] > 0)) * (1 / 60)
                result.temp_module[step + 1, day] = temp[day]


@jitable
def _vote(boxes: Floats, weights: Floats, seen: Floats, votes: Floats) -> None:
    sun, wind, rise = seen[SUN], seen[WIND], seen[RISE]
    votes[:] = 0.0
    for rule, weight in enumerate(weights):
        least_sun, least_wind, least_rise = boxes[rule, 0]
        most_sun, most_wind, most_rise = boxes[rule, 1]
        for day in range(len(votes)):
            matches = (least_sun < sun[day]) & (sun[day] < most_sun)
            matches &= (least_wind < wind[day]) & (wind[day] < most_wind)
            matches &= (least_rise < rise[day]) & (rise[day] < most_rise)
            votes[day] += weight if matches else 0.0


@jitable
def _step(plant: _Plant, step: int, now: _Now, before: Floats, after: Floats) -> None:
    """Fill in `after` and `now.mean`, from the heat balance of that step and the votes."""
    terms = plant.heat[step]
    for day in range(len(before)):
        dry = terms[0, 0, day], terms[1, 0, day], terms[2, 0, day]
        wet = terms[0, 1, day], terms[1, 1, day], terms[2, 1, day]
        constant, linear, quartic = wet if now.votes[day] > 0 else dry
        temp = before[day]
        cubic = quartic * (temp + KELVIN) ** 3
        heat, slope = constant + linear * temp + cubic * (temp + KELVIN), linear + 4 * cubic
        after[day], now.mean[day] = linear_step(heat, slope, temp, plant.kelvin_per_watt)
