"""The closed loop: a controller reads the sensors, the pump acts, the model answers."""

from __future__ import annotations

import typing
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from pvlib_irrig._types import Bools, Floats, Ints
from pvlib_irrig.control._checksums import checksums
from pvlib_irrig.control.interface import (
    Controller,
    Decide,
    Reading,
    check_controller,
    look_seconds,
    started,
)
from pvlib_irrig.control.water_run import WaterRun
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics import guards
from pvlib_irrig.physics.model import UIS_PANEL, Model, check_not_runaway
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import PHYSICAL, Protocol
from pvlib_irrig.physics.water import PUBLISHED_WATER, Water
from pvlib_irrig.weather.days import AnyWeather, Weather, as_weather
from pvlib_irrig.weather.placement import Origin, local_times, placed

DAYS_AT_ONCE = 512  # bounds the working memory


@dataclass(frozen=True, eq=False)
class Run:
    """What happened on each day, as `simulate` and `optimize` return it.

    Attributes
    ----------
    days : tuple of int
        The days' numbers.
    minutes : ndarray, shape (steps,)
        Clock time at which each step starts. [minutes after midnight]
    step_hours : ndarray, shape (steps,)
        Time for which each step counts toward the day's energy. [h]
    step_minutes : int
        Time between steps. [min]
    pump : ndarray of bool, shape (days, steps)
        Whether the pump draws power.
    temp_module : ndarray, shape (days, steps + 1)
        The panel's temperature at the start of each step, and at the day's end. [°C]
    net_power : ndarray, shape (days, steps)
        The panel's output minus the pump's draw. [W]
    dates : tuple of str, optional
        Each day's ISO date, or "" where it is not known.
    origin : Origin, optional
        The weather's, by which `to_frame` finds the instants of the frame that it came from.
    checksums : ndarray, shape (days, 5)
        Of each day's weather, panel, protocol, pump and water. By them `compare` refuses a run that
        was made from other inputs.

    Examples
    --------
    >>> from pvlib_irrig import Regime
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> run = simulate(clear_day(), Regime(on=2, off=8))
    >>> run.pump_starts, run.pump_minutes
    (array([36]), array([72]))
    """

    days: tuple[int, ...]
    minutes: Ints
    step_hours: Floats
    step_minutes: int
    pump: Bools
    temp_module: Floats
    net_power: Floats
    dates: tuple[str, ...] = ()
    origin: Origin | None = None
    checksums: Ints = field(default_factory=lambda: np.empty((0, 0), np.int64), repr=False)

    @property
    def energy(self) -> Floats:
        """Net energy of each day, shaped (days,). [Wh]"""
        return (self.net_power * self.step_hours).sum(axis=1)

    @property
    def pump_minutes(self) -> Ints:
        """How long the pump runs on each day, shaped (days,). [min]"""
        return self.pump.sum(axis=1) * self.step_minutes

    @property
    def pump_starts(self) -> Ints:
        """How often the pump starts on each day, shaped (days,)."""
        return self.pump[:, 0] + (self.pump[:, 1:] & ~self.pump[:, :-1]).sum(axis=1)

    def to_frame(self) -> pd.DataFrame:
        """The run as a DataFrame, with a row for each step of each day.

        Returns
        -------
        pandas.DataFrame
            `pump` and `net_power` [W] during the step, and `temp_module` [°C] at its start. The
            index is that start, in the same zone as for `Weather.to_frame`.

        Examples
        --------
        >>> from pvlib_irrig import Regime
        >>> from pvlib_irrig.weather.synthetic import clear_day
        >>> simulate(clear_day(), Regime()).to_frame().at_time("12:00").round(1)
                             pump  temp_module  net_power
        time
        1800-01-01 12:00:00  True         44.8      209.0
        """
        columns = {
            "pump": self.pump,
            "temp_module": self.temp_module[:, :-1],
            "net_power": self.net_power,
        }
        origin = None if self.origin is None else Origin(*self.origin)  # it may have been stored
        return placed(columns, local_times(self.days, self.dates, self.minutes, origin), origin)


def simulate(
    weather: AnyWeather,
    controller: Controller,
    panel: Panel = UIS_PANEL,
    protocol: Protocol = PHYSICAL,
) -> Run:
    """Run a controller in closed loop on every day.

    Parameters
    ----------
    weather : DataFrame, Record or Weather
        A DataFrame has a DatetimeIndex and the columns `poa_global` [W/m²], `temp_air` [°C] and
        `wind_speed` [m/s]. It is checked and cut into days by `Weather.from_frame`.
    controller : Controller
        Such as `Dry()` or `Thermostat()`. It sees the latest weather sample, never a later one.
    panel : Panel, default the UIS panel
    protocol : Protocol, default `PHYSICAL`

    Returns
    -------
    Run
        The pump, the panel's temperature and the net power at each step of each day.

    Warns
    -----
    UserWarning
        If the pump runs in frost, its flow cannot carry the heat, the panel is too efficient, or
        the irradiance was transposed to another tilt.

    Examples
    --------
    >>> from pvlib_irrig import Dry, Thermostat
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> frame = clear_day().to_frame()
    >>> (simulate(frame, Thermostat()).energy - simulate(frame, Dry()).energy).round(1)
    array([32.])
    """
    weather = as_weather(weather)
    guards.check_panel(weather, panel)
    runs = (
        run_model(Model(days, panel, protocol), controller)
        for days in blocks(weather, DAYS_AT_ONCE)
    )
    run = gather(runs, weather.numbers)
    guards.warn(cautions(weather, run, panel, protocol=protocol))
    return run


def cautions(
    weather: Weather,
    run: Run | WaterRun,
    panel: Panel,
    water: Water = PUBLISHED_WATER,
    protocol: Protocol = PHYSICAL,
    dry: Floats | None = None,
) -> list[str]:
    """Why a run of these days may not hold on a roof. `dry` is each day's dry energy [Wh]."""
    found = guards.panel_cautions(panel, water, pumps=bool(run.pump_minutes.any()))
    found += guards.plane_cautions(weather.tilt, panel)
    if weather.temp_air.min() > guards.FROST_CELSIUS:
        return found
    in_frost = _frost_minutes(weather, run) if isinstance(run, Run) else run.frost_minutes
    if not in_frost.any():
        return found

    if dry is None:
        models = (Model(days, panel, protocol) for days in blocks(weather, DAYS_AT_ONCE))
        dry = np.concatenate([net_energy(model, _Idle()) for model in models])
    gain, rows = run.energy - dry, np.flatnonzero(in_frost)
    # A day's gain is shared out equally among the minutes in which its pump runs.
    made = (gain[rows] * in_frost[rows] / run.pump_minutes[rows]).sum()
    how_much = (
        f"That happens on {len(rows):,} of {len(weather):,} days, and makes about {made:z,.0f} Wh "
        f"of the gain of {gain.sum():z,.0f} Wh"
    )
    if 0 < made <= gain.sum():
        how_much += f", or {100 * made / gain.sum():.0f} %"
    return [*found, guards.frost_caution(f"{how_much}.")]


def _frost_minutes(weather: Weather, run: Run) -> Ints:
    """How long the pump runs in frost on each day [min]."""
    airs = (np.interp(run.minutes, weather.minutes, air) for air in weather.temp_air)
    is_frost = np.array([air <= guards.FROST_CELSIUS for air in airs])
    return (run.pump & is_frost).sum(axis=1) * run.step_minutes


class _Idle:
    def start(self, days: Sequence[int]) -> Decide:
        return lambda now: False


def run_model(model: Model, controller: Controller) -> Run:
    """Run a controller on a model that is already built."""
    shape = len(model.minutes), len(model.weather)
    pump, power = np.empty(shape, dtype=bool), np.empty(shape)
    temperature = np.empty((shape[0] + 1, shape[1]))
    temperature[0] = model.first_temperature
    for step, outcome in enumerate(_steps(model, controller)):
        pump[step], temperature[step + 1], power[step] = outcome
    return Run(
        days=model.weather.numbers,
        minutes=model.minutes,
        step_hours=model.step_hours,
        step_minutes=model.protocol.step_minutes,
        pump=pump.T,
        temp_module=temperature.T,
        net_power=power.T,
        dates=model.weather.dates,
        origin=model.weather.origin,
        checksums=checksums(model.weather, model.panel, protocol=model.protocol),
    )


def net_energy(model: Model, controller: Controller) -> Floats:
    """Each day's net energy [Wh] alone.

    A controller may answer with leading axes, such as (candidates, days), to try many at once.
    """
    total = np.zeros(len(model.weather))
    for hours, (_, _, power) in zip(model.step_hours, _steps(model, controller), strict=True):
        total = total + hours * power
    return total


def _steps(model: Model, controller: Controller) -> Iterator[tuple[Floats, Floats, Floats]]:
    weather, temperature = model.weather, model.first_temperature
    seconds = look_seconds(controller)
    if seconds < 60:
        raise InputError(
            f"{type(controller).__name__} looks every {seconds} s, and simulate steps by the "
            "minute: run it with simulate_water or compare"
        )
    check_controller(controller, model.minutes, model.protocol.step_minutes)
    decide = started(controller, weather.numbers)
    # The panel feels the interpolated weather, but a controller sees only the latest sample.
    latest = ((model.minutes - weather.start_minute) // weather.step_minutes).tolist()
    taken = weather.minutes.tolist()
    sun, air, wind = (values.T for values in weather.held())
    for step, minute in enumerate(model.minutes.tolist()):
        i = latest[step]
        reading = Reading(step, minute, taken[i], sun[i], air[i], wind[i], temperature)
        pump = np.asarray(decide(reading))
        temperature, power = model.advance(step, temperature, pump)
        yield pump, temperature, power
    check_not_runaway(temperature)


def blocks(weather: Weather, size: int) -> Iterator[Weather]:
    """The days in order, at most `size` at a time."""
    return (weather.take(slice(first, first + size)) for first in range(0, len(weather), size))


def gather(runs: Iterator[Run], days: tuple[int, ...]) -> Run:
    """One run from the runs of consecutive blocks, holding only one of those at a time."""
    arrays: dict[str, typing.Any] = {}
    done, dates = 0, list[str]()
    for run in runs:
        for name in ("pump", "temp_module", "net_power", "checksums"):
            values = getattr(run, name)
            if name not in arrays:
                arrays[name] = np.empty((len(days), values.shape[1]), values.dtype)
            arrays[name][done : done + len(values)] = values
        done += len(run.days)
        dates += run.dates
    return replace(run, days=days, dates=tuple(dates), **arrays)
