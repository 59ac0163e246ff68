"""What a controller is, what it sees, and how often it looks. Both closed loops build on this."""

import math
import typing
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pvlib_irrig._checks import is_number
from pvlib_irrig._types import Floats, Ints
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.model import UIS_PANEL
from pvlib_irrig.weather.days import Weather

LOOK_SECONDS = 5  # the shortest time between two looks, and the step of the heat balance
# While a controller starts, the panel that it will run on. It passes through any wrapper.
RUN_ON = ContextVar("RUN_ON", default=UIS_PANEL)


class Reading(typing.NamedTuple):
    """All that a controller knows when it decides. Many days run side by side.

    Attributes
    ----------
    step : int
        The step of the day, from 0. With `look_seconds`, it counts the controller's looks.
    minute : float
        The clock time now. [minutes after midnight]
    sample_minute : float
        When the latest weather sample was taken. [minutes after midnight]
    poa_global : ndarray, shape (days,)
        That sample's irradiance in the panel's plane. [W/m²]
    temp_air : ndarray, shape (days,)
        Its air temperature. [°C]
    wind_speed : ndarray, shape (days,)
        Its wind. [m/s]
    temp_module : ndarray, shape (days,)
        The panel's temperature now. [°C]

    Examples
    --------
    >>> now = Reading(360, 720, 720, *np.array([[900], [28], [1], [45]]))
    >>> now.temp_module - now.temp_air
    array([17])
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
    """Anything that can run the pump.

    It may also have a method `check_steps(minutes, step_minutes)`, which raises `InputError` for
    steps that it cannot follow. One that wraps another keeps it as `controller`, so that the inner
    one is asked too. With the attribute `look_seconds = 5` it decides every 5 s, and runs in
    `simulate_water` and `compare`.
    """

    def start(self, days: Sequence[int]) -> Decide:
        """A function from each reading, in turn, to the pump's state on each of these days."""


def checked_look(seconds: Any) -> int:
    """A time between looks, if it is a whole number of steps that divides a minute."""
    if not (is_number(seconds) and seconds in (5, 10, 15, 20, 30, 60)):
        raise InputError(f"look_seconds must be 5, 10, 15, 20, 30 or 60, not {seconds!r}")
    return int(seconds)


def look_seconds(controller: Any, weather: Weather | None = None) -> int:
    """The seconds between the looks of a controller, which keeps pace with any that it wraps.

    Given the weather, it also knows a schedule that has a column for every 5 s of a day.
    """
    seconds = 60
    while hasattr(controller, "start"):
        seconds = math.gcd(seconds, checked_look(getattr(controller, "look_seconds", 60)))
        if weather is not None and hasattr(controller, "pump"):
            day_seconds = 60 * (weather.minutes[-1] - weather.start_minute)
            if np.shape(controller.pump)[1:] == (day_seconds // LOOK_SECONDS,):
                return LOOK_SECONDS
        controller = getattr(controller, "controller", None)
    return seconds


class InSeconds:
    """A controller that looks every 5 s, so that `simulate` cannot run it."""

    look_seconds = LOOK_SECONDS


def check_controller(controller: Controller, minutes: Ints, step_minutes: int) -> None:
    """Refuse what is no controller, or one that cannot follow steps that start at these times."""
    if isinstance(controller, type) or not hasattr(controller, "start"):
        raise InputError(f"a controller is an object such as Thermostat(), not {controller!r:.60}")
    inner: object = controller
    while hasattr(inner, "start"):
        if hasattr(inner, "check_steps"):
            inner.check_steps(minutes, step_minutes)
        inner = getattr(inner, "controller", None)
