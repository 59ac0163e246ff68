"""Simple strategies for the pump. Each is a `interface.Controller`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pvlib_irrig._checks import number, switch
from pvlib_irrig._types import Bools, Floats, Ints
from pvlib_irrig.control.interface import Decide, Reading
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.days import day_number


def _check_numbers(values: float, name: str, low: float = -np.inf) -> None:
    """A number, or the array of them that a tuner tries at once. Infinity stands for never."""
    for value in np.ravel(values).tolist():
        if value not in (low, np.inf):
            number(value, name, low)


@dataclass(frozen=True)
class Dry:
    """Never pump.

    Examples
    --------
    >>> from pvlib_irrig import simulate
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> simulate(clear_day(), Dry()).pump_minutes
    array([0])
    """

    def start(self, days: Sequence[int]) -> Decide:
        """The pump's state as a function of each `Reading`. See `Controller`."""
        return lambda now: False


@dataclass(frozen=True)
class Regime:
    """A timer: pump and rest by turns, within some hours of the day.

    Parameters
    ----------
    on : int, default 1
        How long each pulse lasts. [min]
    off : int, default 9
        The rest after it. With 0, the irrigation is continuous. [min]
    first, last : int, default 540 and 900
        When the timer starts and stops: by default at 09:00 and 15:00. [minutes after midnight]

    References
    ----------
    .. [1] Ávila Suárez and Pérez Rodríguez (2020), thesis, section 2.2.

    Examples
    --------
    >>> from pvlib_irrig import simulate
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> simulate(clear_day(), Regime(on=1, off=9)).pump_starts
    array([36])
    """

    on: int = 1
    off: int = 9
    first: int = 9 * 60
    last: int = 15 * 60

    def __post_init__(self) -> None:
        for name, low in ("on", 1), ("off", 0), ("first", -np.inf), ("last", -np.inf):
            _check_numbers(getattr(self, name), f"a regime's {name}", low)
        if np.any(np.less(self.last, self.first)):
            raise InputError("a regime's last minute cannot come before its first")

    def check_steps(self, minutes: Ints, step_minutes: int) -> None:
        """Refuse a rhythm that is no whole number of steps. See `Controller`."""
        fits = (self.on % step_minutes == 0) & (self.off % step_minutes == 0)
        if not np.all(fits | (self.off == 0)):
            raise InputError(
                f"a regime of {self.on} min on and {self.off} min off cannot run in steps of "
                f"{step_minutes} min: make both multiples of {step_minutes}, or choose a protocol "
                "with shorter steps"
            )

    def start(self, days: Sequence[int]) -> Decide:
        """The pump's state as a function of each `Reading`. See `Controller`."""

        def decide(now: Reading) -> bool:
            in_window = (self.first <= now.minute) & (now.minute < self.last)
            return in_window & ((now.minute - self.first) % (self.on + self.off) < self.on)

        return decide


@dataclass(frozen=True)
class Thermostat:
    """Pump for a step whenever the panel is too hot.

    Parameters
    ----------
    threshold : float, default 9.5
        How far the panel may rise above the air. The default suits the UIS panel and pump;
        `learning.tune_thermostat` and `learning.threshold_by_formula` give one for another. [K]
    above_air : bool, default True
        If False, `threshold` is the panel's own temperature. [°C]

    Examples
    --------
    >>> from pvlib_irrig import simulate
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> simulate(clear_day(), Thermostat(12)).pump_minutes
    array([63])
    """

    threshold: float = 9.5
    above_air: bool = True

    def __post_init__(self) -> None:
        _check_numbers(self.threshold, "threshold")
        switch(self.above_air, "above_air")

    def start(self, days: Sequence[int]) -> Decide:
        """The pump's state as a function of each `Reading`. See `Controller`."""
        if self.above_air:
            return lambda now: now.temp_module - now.temp_air > self.threshold
        return lambda now: now.temp_module > self.threshold


@dataclass(frozen=True, eq=False)
class Schedule:
    """A stored schedule, followed whatever the weather does.

    Parameters
    ----------
    pump : array_like of bool, shape (days, steps)
        The pump's state at every step of the protocol under which it will run.
    days : sequence of int
        The number of the day in each row.

    Examples
    --------
    >>> from pvlib_irrig import simulate
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> first_hour = np.arange(720) < 60
    >>> simulate(clear_day(), Schedule([first_hour], days=[1])).pump_minutes
    array([60])
    """

    pump: Bools | Floats
    days: Sequence[int]

    def check_steps(self, minutes: Ints, step_minutes: int) -> None:
        """Refuse a schedule that is not one for these steps. See `Controller`."""
        shape = np.shape(self.pump)
        if len(shape) != 2 or shape[0] != len(self.days):
            raise InputError(
                f"the schedule must have a row for each of its {len(self.days)} days, "
                f"and a column for each step; its shape is {shape}"
            )
        if step_minutes == 1 and shape[1] == 12 * len(minutes):
            raise InputError("the schedule has steps of 5 s: run it with simulate_water or compare")
        if shape[1] != len(minutes):
            raise InputError(
                f"the schedule has {shape[1]} steps, but these days have {len(minutes)} steps of "
                f"{step_minutes} min: was it made under another protocol?"
            )
        if not np.all(np.greater_equal(self.pump, 0) & np.less_equal(self.pump, 1)):
            raise InputError("the schedule must give the pump's state as 0 or 1, not in watts")

    def start(self, days: Sequence[int]) -> Decide:
        """The pump's state as a function of each `Reading`. See `Controller`."""
        pump = self._rows_of(days)
        return lambda now: pump[:, now.step]

    def _rows_of(self, days: Sequence[int]) -> np.ndarray:
        row_of = {day_number(day): row for row, day in enumerate(self.days)}
        unknown = set(days) - row_of.keys()
        if unknown:
            raise InputError(f"the schedule has no day {min(unknown)}")
        return np.asarray(self.pump)[[row_of[day] for day in days]]
