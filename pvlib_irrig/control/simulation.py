"""The closed loop: a controller reads the sensors, the pump acts, the model answers."""

import typing
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pvlib_irrig._types import Bools, Floats, Ints
from pvlib_irrig.physics.model import UIS_PANEL, Model
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import PHYSICAL, Protocol
from pvlib_irrig.weather.days import Weather

DAYS_AT_ONCE = 512  # bounds the working memory


class Reading(typing.NamedTuple):
    """All that a controller knows when it decides, with one entry a day in each array.

    The weather is the latest sample, taken at `sample_minute`; the panel's temperature is current.
    """

    step: int
    minute: float
    sample_minute: float
    poa_global: Floats
    temp_air: Floats
    wind_speed: Floats
    temp_module: Floats


Decide = Callable[[Reading], ArrayLike]


class Controller(typing.Protocol):
    """Anything that can run the pump."""

    def start(self, days: Sequence[int]) -> Decide:
        """A function from each reading, in turn, to the pump's state on each of these days."""


@dataclass(frozen=True, eq=False)
class Run:
    """What happened on each day.

    Attributes
    ----------
    days : the days' numbers
    minutes : (steps,) clock time at which each step starts
    step_hours : (steps,) time for which each step counts toward the day's energy
    pump : (days, steps) whether the pump draws power
    temp_module : (days, steps + 1) [°C]
    net_power : (days, steps) the panel's output less the pump's draw [W]
    """

    days: tuple[int, ...]
    minutes: Ints
    step_hours: Floats
    step_minutes: int
    pump: Bools
    temp_module: Floats
    net_power: Floats

    @property
    def energy(self) -> Floats:
        """Net energy of each day [Wh]."""
        return (self.net_power * self.step_hours).sum(axis=1)

    @property
    def pump_minutes(self) -> Ints:
        """How long the pump runs on each day."""
        return self.pump.sum(axis=1) * self.step_minutes

    @property
    def pump_starts(self) -> Ints:
        """How often the pump starts on each day."""
        return self.pump[:, 0] + (self.pump[:, 1:] & ~self.pump[:, :-1]).sum(axis=1)


def simulate(
    weather: Weather,
    controller: Controller,
    panel: Panel = UIS_PANEL,
    protocol: Protocol = PHYSICAL,
) -> Run:
    """Run a controller in closed loop on every day."""
    runs = (
        run_model(Model(days, panel, protocol), controller)
        for days in blocks(weather, DAYS_AT_ONCE)
    )
    return gather(runs, weather.numbers)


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
    decide = controller.start(weather.numbers)
    latest = (model.minutes - weather.start_minute) // weather.step_minutes
    taken = weather.minutes.tolist()
    sun, air, wind = weather.poa_global.T, weather.temp_air.T, weather.wind_speed.T
    for step, (minute, i) in enumerate(zip(model.minutes.tolist(), latest.tolist(), strict=True)):
        reading = Reading(step, minute, taken[i], sun[i], air[i], wind[i], temperature)
        pump = np.asarray(decide(reading))
        temperature, power = model.advance(step, temperature, pump)
        yield pump, temperature, power


def blocks(weather: Weather, size: int) -> Iterator[Weather]:
    """The days in order, at most `size` at a time."""
    return (weather.take(slice(first, first + size)) for first in range(0, len(weather), size))


def gather(runs: Iterator[Run], days: tuple[int, ...]) -> Run:
    """One run from the runs of consecutive blocks, holding only one of those at a time."""
    arrays: dict[str, typing.Any] = {}
    done = 0
    for run in runs:
        for name in ("pump", "temp_module", "net_power"):
            values = getattr(run, name)
            if name not in arrays:
                arrays[name] = np.empty((len(days), values.shape[1]), values.dtype)
            arrays[name][done : done + len(values)] = values
        done += len(run.days)
    return replace(run, days=days, **arrays)
