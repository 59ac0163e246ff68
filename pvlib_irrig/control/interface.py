"""What a controller is, what it sees, and how often it looks. Both closed loops build on this."""

from __future__ import annotations

import math
import typing
import warnings
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from copy import copy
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

    The arrays are the controller's own copies, so it may keep them or change them.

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
        """A function from each reading, in turn, to the pump's state on each of these days.

        `days` holds the numbers of the days that run side by side. A long record runs in blocks,
        and `start` is called again for each. So a controller's memory is made here.
        """


_MEMORY_ADVICE = (
    "`start(days)` is called again for each block of days, and for each run. Make the controller's "
    "memory inside `start`, with one value for each of `days`, such as np.zeros(len(days)). A "
    "memory that stays on `self` belongs to the days before"
)
_ARRAY_ADVICE = (
    "The days run side by side, so each reading is an array with one value for each day. Write "
    "(a > b) & (c > d) for `and`, | for `or`, ~ for `not`, np.where for `if`, np.maximum for "
    "`max`, and the functions of NumPy for those of `math`"
)


def started(controller: Controller, days: Sequence[int]) -> Decide:
    """`controller.start(days)`, as every loop and wrapper calls it.

    The controller gets a copy of each reading, so nothing that it does to one can change the
    simulation. The usual mistakes in a first controller get an error that says how to mend them.
    """
    name = type(controller).__name__
    before_start = _arrays_of(controller)
    decide = controller.start(days)
    not_reset = {k: v for k, v in _arrays_of(controller).items() if before_start.get(k) is v}

    def decide_safely(now: Reading) -> ArrayLike:
        try:
            answer = decide(Reading._make(map(copy, now)))
        except (ValueError, TypeError, IndexError) as error:
            advice = _advice_on(error)
            if not advice:
                raise
            raise InputError(f"{name} failed with: {str(error).strip(' .')}. {advice}.") from error
        if np.shape(answer)[-1:] not in ((), (1,), (len(days),)):
            raise InputError(
                f"a controller must answer with 0 or 1 for each of {len(days)} days, but the "
                f"answer of {name} has the shape {np.shape(answer)}. {_MEMORY_ADVICE}."
            )
        # An old memory that happens to have the right shape raises no error, so look for one.
        while not_reset:
            key, old = not_reset.popitem()
            if getattr(controller, key, None) is not old:
                text = f"{name} changes self.{key}, which `start` does not reset. {_MEMORY_ADVICE}."
                warnings.warn(text, stacklevel=2)
        return answer

    return decide_safely


def _arrays_of(controller: Controller) -> dict[str, Any]:
    attributes = getattr(controller, "__dict__", {})
    return {key: value for key, value in attributes.items() if isinstance(value, np.ndarray)}


def _advice_on(error: Exception) -> str:
    """How to mend the mistake that NumPy's words point to, or "" for any other error."""
    if isinstance(error, InputError):  # it has been explained already
        return ""
    text = str(error)
    if "truth value" in text or "converted to Python scalars" in text:
        return _ARRAY_ADVICE
    if "broadcast" in text or "boolean index did not match" in text:
        return _MEMORY_ADVICE
    return ""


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
        if weather is not None and _has_steps_of_seconds(controller, weather):
            return LOOK_SECONDS
        controller = getattr(controller, "controller", None)
    return seconds


def _has_steps_of_seconds(schedule: Any, weather: Weather) -> bool:
    day_seconds = 60 * (weather.minutes[-1] - weather.start_minute)
    shape = np.shape(getattr(schedule, "pump", ()))
    return shape[1:] == (day_seconds // LOOK_SECONDS,)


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
