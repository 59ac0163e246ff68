"""The simple controllers, tuned on the same days and to the same merit as the rules."""

from itertools import product
from typing import Any

import numpy as np

from pvlib_irrig.control.controllers import Regime, Thermostat
from pvlib_irrig.learning.teacher import Teacher


def tune_thermostat(teacher: Teacher, above_air: bool = True, sensor: bool = True) -> Thermostat:
    """The best threshold, to 0.1 K: a coarse scan, then finer ones about its best."""
    best = 40.0
    for step, reach in ((4.0, 10), (0.8, 4), (0.1, 7)):
        thresholds: Any = (best + step * np.arange(-reach, reach + 1)).round(1)
        energy = teacher.energy(Thermostat(thresholds[:, None], above_air), sensor)
        best = float(thresholds[teacher.merit(energy).argmax()])
    return Thermostat(best, above_air)


def tune_regime(teacher: Teacher) -> Regime:
    """The timer with the most energy, by turns over its rhythm, its start and its end.

    A timer cannot avoid losing days, so weighting them up would only switch it off.
    """
    minutes = teacher.plan.model.minutes
    clock = range(int(minutes[0]), int(minutes[-1]) + 2, 30)
    best = Regime(first=clock[len(clock) // 4], last=clock[3 * len(clock) // 4])

    def improved(**choices: Any) -> Regime:
        trials = [
            vars(best) | dict(zip(choices, each, strict=True))
            for each in product(*choices.values())
        ]
        batch: Any = {name: np.array([[each[name]] for each in trials]) for name in vars(best)}
        return Regime(**trials[teacher.energy(Regime(**batch)).sum(axis=1).round(4).argmax()])

    for _ in range(2):
        best = improved(on=(1, 2), off=(2, 4, 6, 8, 9, 10, 12, 14, 17, 20, 25, 30, 45, 60))
        best = improved(first=[minute for minute in clock if minute <= best.last])
        best = improved(last=[minute for minute in clock if minute >= best.first])
    return best
