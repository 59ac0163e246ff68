"""The simple controllers, tuned on the same days and to the same merit as the rules."""

from __future__ import annotations

from itertools import product
from typing import Any

import numpy as np

from pvlib_irrig.analysis import water_cases
from pvlib_irrig.control.controllers import Regime, Thermostat
from pvlib_irrig.control.pulses import Pulses
from pvlib_irrig.control.simulation import run_model
from pvlib_irrig.control.water_loop import Rig
from pvlib_irrig.learning.teacher import Teacher
from pvlib_irrig.physics.model import UIS_PANEL, Model
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.thermal import STC_IRRADIANCE

_PULSES = (1, 2)  # minutes
_RESTS = (2, 4, 6, 8, 9, 10, 12, 14, 17, 20, 25, 30, 45, 60)
_FULL_SUN = 800.0  # W/m², as in the test of a module's operating temperature


def tune_thermostat(teacher: Teacher, above_air: bool = True, sensor: bool = True) -> Thermostat:
    """The thermostat with the best merit, to 0.1 K.

    A coarse scan covers every threshold between always pumping and never pumping. Finer scans
    follow, and each moves on for as long as its best lies at one of its ends.

    Parameters
    ----------
    teacher : Teacher
        The training days, the panel and the water. A thermostat decides once a minute under any.
    above_air : bool, default True
        Whether the threshold is on the rise over the air, or on the panel's own temperature.
    sensor : bool, default True
        If False, tune for an estimated temperature, as in `Sensorless`.

    Returns
    -------
    Thermostat

    Examples
    --------
    >>> from pvlib_irrig.weather.synthetic import tropical_days
    >>> tune_thermostat(Teacher(tropical_days(5)))
    Thermostat(threshold=9.4, above_air=True)
    """

    def merits(thresholds: Any) -> Any:
        return teacher.merit(teacher.energy(Thermostat(thresholds[:, None], above_air), sensor))

    # The published water's extremes serve any other: the later scans can go beyond them.
    model = Model(teacher.weather, teacher.panel)
    always_and_never = (run_model(model, Thermostat(each)) for each in (-np.inf, np.inf))
    met = [run.temp_module.T[:-1] - model.temp_air * above_air for run in always_and_never]
    thresholds = 4.0 * np.arange(np.min(met) // 4 - 1, np.max(met) // 4 + 3)
    best = thresholds[merits(thresholds).argmax()]
    for step, reach in (0.8, 4), (0.1, 7):
        while True:
            thresholds = (best + step * np.arange(-reach, reach + 1)).round(1)
            found = merits(thresholds)
            best = thresholds[found.argmax()]
            if 0 < found.argmax() < 2 * reach or found.max() == found[reach]:
                break
    return Thermostat(float(best) + 0.0, above_air)


def tune_pulses(teacher: Teacher) -> Pulses:
    """The `Pulses` with the most energy, by a search over their rise, pulse and rest.

    Parameters
    ----------
    teacher : Teacher
        The training days, the panel and the water.

    Returns
    -------
    Pulses
        To 0.5 K, 5 s and 20 s.

    Examples
    --------
    >>> from pvlib_irrig import Water
    >>> from pvlib_irrig.weather.synthetic import tropical_days
    >>> tune_pulses(Teacher(tropical_days(3), water=Water.preset("film"))).pulse
    15.0
    """
    return water_cases.tune_pulses(Rig(teacher.weather, teacher.panel), teacher.water)


def threshold_by_formula(panel: Panel = UIS_PANEL) -> float:
    """A thermostat's threshold from the panel's constants alone, with no weather to tune on.

    Parameters
    ----------
    panel : Panel, default the UIS panel

    Returns
    -------
    float
        The rise over the air above which to pump for a minute, to 0.1 K. It is infinite for a
        panel that loses nothing by being hot. [K]

    Notes
    -----
    With r = rated power / 1000 W/m², C = A Cp and z = Δt / (R C), the best rise θ over the water
    at which to give a pulse of Δt is::

        θ² = 2 P_pump Δt (α A − r) / (|b| r C (1 − e^−2z)).

    A controller that looks once a minute is half a minute late on average, so half a minute's
    warming at 800 W/m² is taken off. Notebook 06 derives this. It assumes the publications'
    model of the water, and neglects the heat that the air exchanges between pulses. So it is
    poorer with a weak film, and with water much colder than the air.

    Examples
    --------
    >>> threshold_by_formula(Panel(pump_power=15)), threshold_by_formula(Panel(pump_power=5))
    (9.8, 4.9)
    """
    if not panel.temp_coefficient:
        return np.inf
    pulse, rated = 60.0, panel.rated_power / STC_IRRADIANCE
    capacity = panel.area * panel.heat_capacity
    warming = (panel.absorptance * panel.area - rated) / capacity  # K/s for each W/m²
    removed = -np.expm1(-2 * pulse / (panel.film_resistance * capacity))
    squared = 2 * panel.pump_power * pulse * warming / (-panel.temp_coefficient * rated * removed)
    rise = max(np.sqrt(squared) - warming * _FULL_SUN * pulse / 2, 0)
    return round(float(panel.water_offset + rise), 1)


def tune_regime(teacher: Teacher) -> Regime:
    """The timer with the most energy, found by turns over its rhythm, its start and its end.

    A timer cannot avoid losing days, so it is tuned for energy and not for merit. A rhythm at the
    edge of those tried brings more into the search, up to continuous pumping and one pulse a day.

    Parameters
    ----------
    teacher : Teacher
        The training days and the panel.

    Returns
    -------
    Regime
        If no timer gains, its `first` and `last` are equal, and it never pumps.

    Examples
    --------
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> tune_regime(Teacher(clear_day())).on
    1
    """
    minutes = teacher.weather.minutes
    clock = range(int(minutes[0]), int(minutes[-1]) + 1, 30)
    best = Regime(first=clock[len(clock) // 4], last=clock[3 * len(clock) // 4])

    def improved(**choices: Any) -> Regime:
        trials = [
            vars(best) | dict(zip(choices, each, strict=True))
            for each in product(*choices.values())
        ]
        batch: Any = {name: np.array([[each[name]] for each in trials]) for name in vars(best)}
        energy = teacher.energy(Regime(**batch)).sum(axis=1) / teacher.size
        return Regime(**trials[energy.round(4).argmax()])

    for _ in range(2):
        best = improved(on=_PULSES, off=_RESTS)
        if best.on == _PULSES[-1] or best.off in (_RESTS[0], _RESTS[-1]):
            best = improved(on=(*_PULSES, 3, 5, 10, 20), off=(0, 1, *_RESTS, 90, 120, 240, 1440))
        best = improved(first=[minute for minute in clock if minute <= best.last])
        best = improved(last=[minute for minute in clock if minute >= best.first])
    return best
