"""The closed loop in steps of seconds, with the water of `physics.water`."""

from __future__ import annotations

from dataclasses import astuple, fields
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pvlib_irrig._checks import number, whole
from pvlib_irrig._compiled import compiled, jitable
from pvlib_irrig._types import Floats, Ints
from pvlib_irrig.control._checksums import checksums
from pvlib_irrig.control.adaptive import Adaptive, Memory, Tuning, decide
from pvlib_irrig.control.controllers import Schedule
from pvlib_irrig.control.interface import (
    LOOK_SECONDS,
    RUN_ON,
    Controller,
    Decide,
    Reading,
    check_controller,
    look_seconds,
    started,
)
from pvlib_irrig.control.pulses import Pulses
from pvlib_irrig.control.simulation import blocks, cautions
from pvlib_irrig.control.water_run import TOTALS, TRACES, WaterRun, joined
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics import guards
from pvlib_irrig.physics.model import UIS_PANEL
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.water import (
    PUBLISHED_WATER,
    Constants,
    Water,
    air_humidity,
    flow_table,
    prime,
    step,
)
from pvlib_irrig.weather.days import AnyWeather, Weather, as_weather

DAYS_AT_ONCE = 128  # bounds the working memory
_LOOKS = 60 // LOOK_SECONDS  # in a minute
_STATE = ("temp", "film", "pumped", "pulse_left", "wait_left")
# The compiled loops keep each day's state, and each memory of `Adaptive`, as one record.
_DAY = np.dtype([(name, np.int64 if name == "pump_starts" else float) for name in _STATE + TOTALS])
_MEMORY = np.dtype([(each.name, each.type) for each in fields(Memory)], align=True)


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
    controller : Controller
        It decides once a minute, unless it has the attribute `look_seconds`, as `Pulses` and
        `Adaptive` have: 5, 10, 15, 20 or 30. `Reading.step` then counts those looks, and the answer
        may be a share of the time until the next. A `Schedule` has a column for each minute, or
        for each 5 s.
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

    Warns
    -----
    UserWarning
        As `simulate` does.

    Examples
    --------
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> run = simulate_water(clear_day(), Pulses(3, 25, 300), water=Water.preset("film"))
    >>> print(f"{run.energy[0]:.0f} Wh, {run.litres_evaporated[0]:.0f} L")
    1660 Wh, 8 L
    """
    weather = as_weather(weather)
    check_inputs(weather, panel, water)
    run = joined(
        Rig(days, panel).run(controller, water, noise=noise, trace=trace, substeps=substeps)
        for days in blocks(weather, DAYS_AT_ONCE)
    )
    guards.warn(cautions(weather, run, panel, water))
    return run


def check_inputs(weather: Weather, panel: Panel, water: Water) -> None:
    """Refuse what is no water, and a panel that would run away in this weather."""
    if not isinstance(water, Water):
        raise InputError(f'water must be a Water, such as Water.preset("film"), not {water!r:.60}')
    guards.check_panel(weather, panel)


class Rig:
    """A panel on some days, with the weather worked in once for many waters and controllers."""

    def __init__(self, weather: Weather, panel: Panel = UIS_PANEL) -> None:
        self.weather, self.panel = weather, panel
        self._minutes = np.arange(weather.start_minute, weather.minutes[-1])
        self.seconds = np.arange(60 * weather.start_minute, 60 * weather.minutes[-1], LOOK_SECONDS)
        self._flows = flow_table(*weather.interpolated(self._minutes), panel)
        # The panel feels the interpolated weather, but a controller sees only the latest sample.
        self._latest = (self._minutes - weather.start_minute) // weather.step_minutes
        self._sun, self._air, self._wind = (values.T.copy() for values in weather.held())

    def flows(self, water: Water) -> Any:
        """The `flow_table`, by minutes and days. It is right until the next call."""
        self._flows["humidity"] = air_humidity(self.weather, water, self._minutes)
        return self._flows

    @cached_property
    def _errors(self) -> tuple[Floats, Floats]:
        """Errors of 1 K in the panel's readings (days, looks), and the air's (samples, days)."""
        looks = len(self.seconds)
        panel, air = np.empty((len(self.weather), looks)), np.empty_like(self._air)
        for row, day in enumerate(self.weather.numbers):
            rng = np.random.default_rng(abs(day))
            panel[row], air[:, row] = rng.standard_normal(looks), rng.standard_normal(len(air))
        return panel, air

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
        noise = number(noise, "noise", low=0, unit="K")
        plant = self._plant(water, whole(substeps, "substeps", low=1), trace)
        sensors = self._sensors(noise)
        look = look_seconds(controller, self.weather)
        pump_seconds = self._drive(controller, look, plant, sensors)

        arrays: dict[str, Any] = {name: np.array(plant.days[name]) for name in TOTALS}
        arrays.update(zip(TRACES, plant.traces, strict=True))
        return WaterRun(
            days=self.weather.numbers,
            seconds=self.seconds if trace else self.seconds[:0],
            panel=self.panel,
            water=water,
            look_seconds=look,
            pulse_seconds=between_looks(pump_seconds, look),
            dates=self.weather.dates,
            origin=self.weather.origin,
            checksums=checksums(self.weather, self.panel, water),
            **arrays,
        )

    def _plant(self, water: Water, substeps: int, trace: bool) -> _Plant:
        """The panel at dawn: dry, and at the air's temperature."""
        days = np.zeros(len(self.weather), _DAY).view(np.recarray)
        days.temp = self.weather.temp_air[:, 0]
        traced_looks = len(self.seconds) if trace else 0
        return _Plant(
            flows=self.flows(water),
            given=Constants.of(self.panel, water),
            pump_power=float(self.panel.pump_power),
            substeps=substeps,
            days=days,
            traces=np.empty((len(TRACES), len(days), traced_looks)),
        )

    def _sensors(self, noise: float) -> _Sensors:
        if noise:
            panel_errors, air_errors = self._errors
            air = self._air + noise * air_errors
        else:
            panel_errors = np.zeros((len(self.weather), len(self.seconds)))
            air = self._air
        return _Sensors(self._latest, self._sun, air, panel_errors, noise)

    def _drive(
        self, controller: Controller, look: int, plant: _Plant, sensors: _Sensors
    ) -> ArrayLike:
        """Take the plant from dawn to dusk. The result is for `between_looks`.

        Three of our own controllers have compiled loops, which do what their `start` does. A
        subclass may do something else, so it is asked at each look, like any other controller.
        """
        if type(controller) is Pulses:
            rise, pulse, rest = controller.rise, controller.pulse, controller.rest
            _run_pulses(plant, sensors, float(rise), float(pulse), float(rest))
            return pulse % look

        if type(controller) is Adaptive:
            memories = np.array([astuple(Memory())] * len(self.weather), _MEMORY)
            tuning = Tuning._make(map(float, controller.tuning(self.panel)))
            _run_adaptive(plant, sensors, tuning, memories.view(np.recarray))
            return ()  # it changes the pump only at a look

        if type(controller) is Schedule and look == LOOK_SECONDS:
            controller.check_steps(self.seconds, 1)
            shares = controller._rows_of(self.weather.numbers)
            pump_seconds = look * shares.T.astype(float, order="C")
            _follow(plant, 0, look, pump_seconds)
            return pump_seconds

        return self._ask(controller, look, plant, sensors)

    def start(self, controller: Controller, look: int) -> tuple[Decide, list[float]]:
        """Start a controller on this rig: its function, and the clock time of each look [min]."""
        minutes: Any = self._minutes
        step_minutes: Any = 1
        if look < 60:
            minutes, step_minutes = self.seconds[:: look // LOOK_SECONDS] / 60, Fraction(look, 60)
        check_controller(controller, minutes, step_minutes)
        token = RUN_ON.set(self.panel)
        try:
            return started(controller, self.weather.numbers), minutes.tolist()
        finally:
            RUN_ON.reset(token)

    def _ask(self, controller: Controller, look: int, plant: _Plant, sensors: _Sensors) -> Floats:
        """Give a controller each `Reading`. The result is how long the pump runs after each [s]."""
        wants_water, minutes = self.start(controller, look)
        taken, temps = self.weather.minutes.tolist(), plant.days.temp
        pump_seconds = np.empty((len(minutes), len(temps)))
        for n, minute in enumerate(minutes):
            first = n * look // LOOK_SECONDS  # the first step of 5 s in this look
            sample = self._latest[first // _LOOKS]
            now = Reading(
                step=n,
                minute=minute,
                sample_minute=taken[sample],
                poa_global=self._sun[sample],
                temp_air=sensors.air[sample],
                wind_speed=self._wind[sample],
                temp_module=temps + sensors.noise * sensors.errors[:, first],
            )
            pump_seconds[n] = look * _checked_answer(wants_water(now), look, len(temps))
            _follow(plant, first, look, pump_seconds[n : n + 1])
        return pump_seconds


def between_looks(pump_seconds: ArrayLike, look: int) -> tuple[float, ...]:
    """Of some times for which a pump runs [s], those that end before the next look: at most 8."""
    times = np.asarray(pump_seconds, dtype=float)
    times = np.unique(times[(times > 0) & (times < look)].round(9))
    kept = np.linspace(0, len(times) - 1, min(len(times), 8)).astype(int)
    return tuple(times[kept].tolist())


def _checked_answer(answer: ArrayLike, look: int, days: int) -> Floats:
    pump = np.asarray(answer)
    if pump.dtype.kind not in "biuf" or pump.shape not in ((), (1,), (days,)):
        raise InputError(
            f"a controller must answer with 0 or 1 for each of {days} days, not {answer!r:.60}"
        )
    return checked_shares(pump, look)


def checked_shares(answer: ArrayLike, look: int) -> Floats:
    """A controller's answer of any shape, once sure that it holds states of the pump."""
    pump = np.asarray(answer)
    if pump.dtype == bool:
        return pump
    allowed = (pump == 0) | (pump == 1)
    if look < 60:  # a share of the time until the next look
        allowed = (pump >= 0) & (pump <= 1)
    if not allowed.all():
        raise InputError("a controller must set the pump to either 0 or 1")
    return pump


class _Plant(NamedTuple):
    """The panel and its water on some days. The loops below change `days` and `traces`."""

    flows: Any  # (minutes, days) records of `flow_table`
    given: Constants
    pump_power: float
    substeps: int
    days: Any  # (days,) records of `_DAY`
    traces: Floats


class _Sensors(NamedTuple):
    """What a controller sees of those days."""

    latest: Ints  # (minutes,) the latest sample
    sun: Floats  # (samples, days)
    air: Floats  # (samples, days), with its noise
    errors: Floats  # (days, looks) of the panel's reading, for 1 K of noise
    noise: float


@jitable
def _advance(plant: _Plant, look: int, row: int, pump_seconds: float) -> None:
    """Take one day through one look, in which the pump runs for the first `pump_seconds`."""
    day, flows, given = plant.days[row], plant.flows[look // _LOOKS, row], plant.given
    traced, energy_before = plant.traces.shape[2] > 0, day.energy
    if traced:
        plant.traces[0, row, look] = min(pump_seconds / LOOK_SECONDS, 1.0)
        plant.traces[1, row, look] = day.temp
        plant.traces[2, row, look] = day.film
    seconds = LOOK_SECONDS / plant.substeps
    for done in range(plant.substeps):
        on = min(max(pump_seconds - done * seconds, 0.0), seconds)
        if on > 0 and day.pumped == 0:
            day.pump_starts += 1
        day.pumped, flowing = prime(day.pumped, on, seconds, given)
        day.temp, day.film, _, output, evaporated = step(
            flows, given, day.temp, day.film, flowing, flows["temp_water"], seconds
        )
        day.energy += (output * seconds - plant.pump_power * on) * (1 / 3600)
        day.pump_minutes += on * (1 / 60)
        if flows["temp_air"] <= guards.FROST_CELSIUS:
            day.frost_minutes += on * (1 / 60)
        day.litres_circulated += flowing * seconds * given.kg_per_second
        day.litres_evaporated += evaporated
    if traced:
        plant.traces[3, row, look] = (day.energy - energy_before) * (3600 / LOOK_SECONDS)


# In each loop the days interleave, which keeps the processor busy. The arguments of `compiled` name
# the other files whose code or constants a loop holds: that of `Reading` has `LOOK_SECONDS`.


@compiled(step, guards, Reading)
def _follow(plant: _Plant, look: int, every: int, pump_seconds: Floats) -> None:
    """From this look on, decide `every` so many seconds to pump for the next row's seconds."""
    for decision in pump_seconds:
        for elapsed in range(0, every, LOOK_SECONDS):
            for row in range(len(plant.days)):
                _advance(plant, look, row, max(decision[row] - elapsed, 0.0))
            look += 1


@compiled(step, guards, Reading)
def _run_pulses(plant: _Plant, sensors: _Sensors, rise: float, pulse: float, rest: float) -> None:
    for look in range(sensors.errors.shape[1]):
        sample = sensors.latest[look // _LOOKS]
        for row in range(len(plant.days)):
            day = plant.days[row]
            reading = day.temp + sensors.noise * sensors.errors[row, look]
            if day.wait_left <= 0 and reading - sensors.air[sample, row] > rise:
                day.pulse_left, day.wait_left = pulse, pulse + rest
            _advance(plant, look, row, day.pulse_left)
            day.pulse_left = max(day.pulse_left - LOOK_SECONDS, 0.0)
            day.wait_left -= LOOK_SECONDS


@compiled(step, guards, decide, Reading)
def _run_adaptive(plant: _Plant, sensors: _Sensors, tuning: Tuning, memories: Any) -> None:
    for look in range(sensors.errors.shape[1]):
        sample = sensors.latest[look // _LOOKS]
        for row in range(len(plant.days)):
            day, sun, air = plant.days[row], sensors.sun[sample, row], sensors.air[sample, row]
            reading = day.temp + sensors.noise * sensors.errors[row, look]
            on = decide(memories[row], tuning, LOOK_SECONDS, day.pumped > 0, sun, air, reading)
            _advance(plant, look, row, LOOK_SECONDS if on else 0.0)
