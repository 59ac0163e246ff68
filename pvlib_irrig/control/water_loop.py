"""The closed loop in steps of seconds, with the water of `physics.water`."""

from __future__ import annotations

from dataclasses import astuple, dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from pvlib_irrig._compiled import compiled
from pvlib_irrig._types import Floats, Ints
from pvlib_irrig.control.adaptive import Adaptive, Memory, Tuning, decide
from pvlib_irrig.control.pulses import LOOK_SECONDS, Pulses
from pvlib_irrig.control.simulation import AnyWeather, Controller, Reading, blocks, check_controller
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.model import UIS_PANEL
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.water import PUBLISHED_WATER, Constants, Water, flow_table, prime, step
from pvlib_irrig.weather.days import Weather, as_weather

DAYS_AT_ONCE = 128  # bounds the working memory
_LOOKS = 60 // LOOK_SECONDS  # in a minute
_HELD, _PULSES, _ADAPTIVE = range(3)
_STATE = ("temp", "film", "pumped", "pulse_left", "wait_left")
_TOTALS = ("energy", "pump_minutes", "pump_starts", "litres_circulated", "litres_evaporated")
_TRACES = ("pump", "temp_module", "film")
_DAY = np.dtype([(name, np.int64 if name == "pump_starts" else float) for name in _STATE + _TOTALS])
_MEMORY = np.dtype([(each.name, each.type) for each in fields(Memory)], align=True)


@dataclass(frozen=True, eq=False)
class WaterRun:
    """What happened on each day of `simulate_water`.

    Attributes
    ----------
    days : tuple of int
        The days' numbers.
    energy : numpy.ndarray, shape (days,)
        The panel's output less the pump's draw. [Wh]
    pump_minutes, pump_starts : numpy.ndarray, shape (days,)
        How long the pump draws power [min], and how often it starts.
    litres_circulated, litres_evaporated : numpy.ndarray, shape (days,)
        The water that reaches the glass, and the part of it that the air takes. [L]
    seconds : numpy.ndarray, shape (looks,)
        Clock time of each look, 5 s apart. This and the next three are empty unless traced. [s]
    pump : numpy.ndarray, shape (days, looks)
        The share of those 5 s for which the pump draws power.
    temp_module, film : numpy.ndarray, shape (days, looks)
        The panel's temperature [°C] and the water on the glass [L], at each look.

    Examples
    --------
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> simulate_water(clear_day(), Pulses(9.4, 60), trace=True).pump.shape
    (1, 8640)
    """

    days: tuple[int, ...]
    energy: Floats
    pump_minutes: Floats
    pump_starts: Ints
    litres_circulated: Floats
    litres_evaporated: Floats
    seconds: Ints
    pump: Floats
    temp_module: Floats
    film: Floats


def simulate_water(
    weather: AnyWeather,
    controller: Controller,
    panel: Panel = UIS_PANEL,
    water: Water = PUBLISHED_WATER,
    *,
    noise: float = 0.0,
    trace: bool = False,
    substeps: int = 1,
) -> WaterRun:
    """Run a controller in closed loop, with water that may warm, arrive late and stay.

    The weather and the first temperature are those of the `physical` protocol. Each day starts
    with dry glass and a controller that has learned nothing.

    Parameters
    ----------
    weather : DataFrame, Record or Weather
        As for `simulate`.
    controller : Pulses, Adaptive, or any controller that `simulate` takes
        The first two look every 5 s. The others decide once a minute.
    panel : Panel, optional
    water : Water, optional
    noise : float, default 0
        Standard deviation of each reading of the panel, and of each sample of the air. A day's
        errors depend only on its number. [K]
    trace : bool, default False
        Whether to keep the pump, the temperature and the film at every look.
    substeps : int, default 1
        The number of steps of the heat balance in each 5 s.

    Returns
    -------
    WaterRun

    Examples
    --------
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> run = simulate_water(clear_day(), Pulses(3, 25, 300), water=Water.preset("film"))
    >>> print(f"{run.energy[0]:.0f} Wh, {run.litres_evaporated[0]:.0f} L")
    1660 Wh, 8 L
    """
    weather = as_weather(weather)
    runs = [
        Rig(days, panel).run(controller, water, noise=noise, trace=trace, substeps=substeps)
        for days in blocks(weather, DAYS_AT_ONCE)
    ]
    joined = {name: np.concatenate([vars(run)[name] for run in runs]) for name in _TOTALS + _TRACES}
    return WaterRun(days=weather.numbers, seconds=runs[0].seconds, **joined)


class Rig:
    """A panel on some days, with the weather worked in once for many waters and controllers."""

    def __init__(self, weather: Weather, panel: Panel = UIS_PANEL) -> None:
        self.weather, self.panel = weather, panel
        self._minutes = np.arange(weather.start_minute, weather.minutes[-1])
        self._flows = flow_table(*weather.interpolated(self._minutes), panel)
        # The panel feels the interpolated weather, but a controller sees only the latest sample.
        self._latest = (self._minutes - weather.start_minute) // weather.step_minutes
        self._sun, self._air, self._wind = (values.T.copy() for values in weather.held())

    @cached_property
    def _errors(self) -> tuple[Floats, Floats]:
        """Errors of 1 K for each look at the panel and each sample of the air, by days."""
        looks = len(self._minutes) * _LOOKS
        rngs = (np.random.default_rng(abs(day)) for day in self.weather.numbers)
        errors = np.stack([rng.standard_normal(looks + len(self._air)) for rng in rngs], axis=1)
        return errors[:looks], errors[looks:]

    def run(
        self,
        controller: Controller,
        water: Water,
        *,
        noise: float = 0.0,
        trace: bool = False,
        substeps: int = 1,
    ) -> WaterRun:
        """As `simulate_water`."""
        if not isinstance(substeps, int) or substeps < 1:
            raise InputError(f"substeps must be a whole number from 1, not {substeps!r}")
        if not 0 <= noise < np.inf:
            raise InputError(f"noise must be a finite number from 0 K, not {noise!r}")
        count, minutes = len(self.weather), len(self._minutes)
        days = np.zeros(count, _DAY).view(np.recarray)
        days.temp = self.weather.temp_air[:, 0]
        memories = np.array([astuple(Memory())] * count, _MEMORY).view(np.recarray)
        traces = np.empty((len(_TRACES), count, minutes * _LOOKS * bool(trace)))
        errors, air_errors = self._errors if noise else (np.zeros((minutes * _LOOKS, count)), 0)
        air = self._air + noise * air_errors
        sensors = self._latest, self._sun, air, errors, float(noise)
        plant = self._flows, Constants.of(self.panel, water), float(self.panel.pump_power), substeps

        def advance(span: range, kind: int, pulses: Any = (0, 0, 0), tuning: Any = ()) -> None:
            rule = kind, tuple(map(float, pulses)), Tuning(*map(float, tuning))
            _advance(span.start, span.stop, *plant, *sensors, *rule, days, memories, traces)

        if isinstance(controller, Pulses):
            advance(range(minutes), _PULSES, pulses=astuple(controller))
        elif isinstance(controller, Adaptive):
            advance(range(minutes), _ADAPTIVE, tuning=controller.tuning(self.panel))
        else:
            check_controller(controller, self._minutes, 1)
            wants_water, taken = (
                controller.start(self.weather.numbers),
                self.weather.minutes.tolist(),
            )
            for n, (minute, i) in enumerate(zip(self._minutes.tolist(), self._latest, strict=True)):
                temp = days.temp + noise * errors[n * _LOOKS]
                now = Reading(n, minute, taken[i], self._sun[i], air[i], self._wind[i], temp)
                pump = np.asarray(wants_water(now))
                if not ((pump == 0) | (pump == 1)).all():
                    raise InputError("a controller must set the pump to either 0 or 1")
                days.pulse_left = 60.0 * pump
                advance(range(n, n + 1), _HELD)
        arrays: dict[str, Any] = {name: np.array(days[name]) for name in _TOTALS}
        arrays.update(zip(_TRACES, traces, strict=True))
        seconds = 60 * self._minutes[0] + LOOK_SECONDS * np.arange(traces.shape[2])
        return WaterRun(days=self.weather.numbers, seconds=seconds, **arrays)


@compiled(step, decide, Pulses)
def _advance(
    first: int,
    last: int,
    table: Any,
    given: Constants,
    pump_power: float,
    substeps: int,
    latest: Ints,
    sun: Floats,
    air: Floats,
    errors: Floats,
    noise: float,
    kind: int,
    pulses: tuple[float, float, float],
    tuning: Tuning,
    days: Any,
    memories: Any,
    traces: Floats,
) -> None:
    """Take every day through these minutes. The days interleave, which keeps the processor busy."""
    rise, pulse, rest = pulses
    seconds = LOOK_SECONDS / substeps
    for look in range(first * _LOOKS, last * _LOOKS):
        minute = look // _LOOKS
        sample = latest[minute]
        for row in range(len(days)):
            day, flows = days[row], table[minute, row]
            reading = day.temp + noise * errors[look, row]
            if kind == _ADAPTIVE:
                seen = sun[sample, row], air[sample, row], reading
                if decide(memories[row], tuning, LOOK_SECONDS, day.pumped > 0, *seen):
                    day.pulse_left = LOOK_SECONDS
            elif kind == _PULSES and day.wait_left <= 0 and reading - air[sample, row] > rise:
                day.pulse_left, day.wait_left = pulse, pulse + rest
            day.wait_left -= LOOK_SECONDS
            if traces.shape[2]:
                traces[0, row, look] = min(day.pulse_left / LOOK_SECONDS, 1.0)
                traces[1, row, look], traces[2, row, look] = day.temp, day.film

            for left in range(substeps):
                on = min(max(day.pulse_left - left * seconds, 0.0), seconds)
                day.pump_starts += on > 0 and day.pumped == 0
                day.pumped, flowing = prime(day.pumped, on, seconds, given)
                day.temp, day.film, _, output, evaporated = step(
                    flows, given, day.temp, day.film, flowing, flows["temp_water"], seconds
                )
                day.energy += (output * seconds - pump_power * on) * (1 / 3600)
                day.pump_minutes += on * (1 / 60)
                day.litres_circulated += flowing * seconds * given.kg_per_second
                day.litres_evaporated += evaporated
            day.pulse_left = max(day.pulse_left - LOOK_SECONDS, 0.0)
