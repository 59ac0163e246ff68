"""What pump rules may look at: the readings, and what can be counted from the pump's past."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.control.interface import Reading
from pvlib_irrig.errors import InputError
from pvlib_irrig.lcs.attribute import Attribute

TIME_DIGITS = 4  # the thesis rounds the time of day to these places


class Past(NamedTuple):
    """What an attribute knows of the time since the look before. At dawn, all of it is 0."""

    pump: Bools  # whether the pump ran in that time
    seconds: float  # how long that time was
    value: Floats  # the attribute's own value at that look


@dataclass(frozen=True)
class RuleAttribute:
    """A quantity that pump rules may look at.

    Parameters
    ----------
    name : str
        Identifies it in rule files.
    unit : str
        The unit of its values.
    compute : callable
        `compute(now, past)` gives its value at each look. `now` is the `Reading`. `past.pump` says
        whether the pump ran since the look before, `past.seconds` is the time since that look, and
        `past.value` is what `compute` gave then. At a day's first look, all three are 0. Many days
        run side by side, so the values are arrays: use `np.where` in place of `if`.
    more_water : bool or None, default True
        True if more of it calls for more water, so that learned rules keep only a lower bound on
        it. False if it calls for less. With None, they keep both bounds.
    label : str, optional
        What sentences call it. By default they use the name.
    yes_or_no : bool, default False
        Whether its only values are 1 and 0.

    Examples
    --------
    >>> def rest(now, past):
    ...     return np.where(past.pump, 0, past.value + past.seconds)
    >>> RuleAttribute("rest", "s", rest, label="the pump's rest").column.describe(240, np.inf)
    "the pump's rest is above 240 s"
    """

    name: str
    unit: str
    compute: Callable[[Reading, Past], ArrayLike]
    more_water: bool | None = True
    label: str = ""
    yes_or_no: bool = False

    def __post_init__(self) -> None:
        name = self.column.name  # `Attribute` checks the texts
        if not callable(self.compute):
            raise InputError(f"attribute {name!r} needs a function compute(now, past)")
        if not isinstance(self.more_water, bool | None):
            raise InputError(f"more_water of attribute {name!r} must be True, False or None")

    @property
    def column(self) -> Attribute:
        """The attribute as the classifier system and a rule file know it, without its code."""
        return Attribute(self.name, self.unit, self.label, self.yes_or_no)


def _time_of_day(now: Reading, past: Past) -> Floats:
    return np.round(np.asarray(now.minute) % 1440 / 1440, TIME_DIGITS)


def _temp_rise(now: Reading, past: Past) -> Floats:
    return now.temp_module - now.temp_air


def _sun_since_pulse(now: Reading, past: Past) -> Floats:
    """No sensor shows the film on the glass, but it is the sun that dries it."""
    return np.where(past.pump, 0.0, past.value + now.poa_global * (past.seconds / 3600))


_OF_THE_WEATHER = (
    RuleAttribute("time_of_day", "", _time_of_day, None, "the time as a fraction of the day"),
    RuleAttribute("poa_global", "W/m²", lambda now, past: now.poa_global, True, "irradiance"),
    RuleAttribute("temp_air", "°C", lambda now, past: now.temp_air, None, "air temperature"),
    RuleAttribute("wind_speed", "m/s", lambda now, past: now.wind_speed, False, "wind"),
)
_OF_THE_PANEL = (
    RuleAttribute("temp_rise", "K", _temp_rise, True, "the panel's rise over the air"),
    RuleAttribute(
        "sun_since_pulse", "Wh/m²", _sun_since_pulse, True, "the sun since the last pulse"
    ),
    RuleAttribute("pump_running", "", lambda now, past: past.pump, True, "the pump", True),
)
BUILT_IN = {each.name: each for each in (*_OF_THE_WEATHER, *_OF_THE_PANEL)}


def own_attributes(attributes: Any) -> tuple[RuleAttribute, ...]:
    """A user's attributes, once sure that each is one, and has a name of its own."""
    if not isinstance(attributes, list | tuple):
        raise InputError(f"attributes must be a list, not {attributes!r:.60}")
    taken = set(BUILT_IN)
    for each in attributes:
        if not isinstance(each, RuleAttribute):
            raise InputError(f"an attribute of your own must be a RuleAttribute, not {each!r:.60}")
        if each.name in taken:
            raise InputError(f"there is already an attribute {each.name!r}: choose another name")
        taken.add(each.name)
    return tuple(attributes)


def named(names: Iterable[str], own: Sequence[RuleAttribute] = ()) -> tuple[RuleAttribute, ...]:
    """The built-in or own attributes that have these names."""
    known = BUILT_IN | {each.name: each for each in own}
    found = []
    for name in names:
        if name not in known:
            raise InputError(
                f"pump rules cannot use the attribute {name!r}, only {', '.join(known)}. If it is "
                f"your own, give its code in Python: attributes=[RuleAttribute({name!r}, ...)]"
            )
        found.append(known[name])
    return tuple(found)


def is_own(attribute: RuleAttribute) -> bool:
    """Whether a user wrote it."""
    return attribute.name not in BUILT_IN


class Observer:
    """Computes some attributes, look after look. It is given only the present, and remembers."""

    def __init__(self, attributes: Sequence[RuleAttribute]) -> None:
        self._attributes = attributes
        self._values: list[Any] = [0.0] * len(attributes)
        self._minute: float | None = None
        self._seconds = 0.0
        self._pumped: Any = 0.0

    def observe(self, now: Reading, ran: Bools) -> list[Floats]:
        """Each attribute's value. `ran` says whether the pump has run since the call before."""
        if self._minute is not None:
            self._seconds = round(60 * (now.minute - self._minute), 6)
        self._minute = now.minute
        values: list[Any] = []
        for attribute, before in zip(self._attributes, self._values, strict=True):
            past = Past(ran, self._seconds, before)
            if is_own(attribute):
                values.append(_computed_apart(attribute, now, past))
            else:
                values.append(attribute.compute(now, past))
        self._values = values
        return values

    def must_go_on(self, ran: Bools, least_seconds: float) -> Bools:
        """Whether a pulse is still shorter than this. Call it once after each `observe`."""
        self._pumped = (self._pumped + self._seconds) * ran
        return ran & (self._pumped < least_seconds)


def as_rows(values: Sequence[Floats]) -> Floats:
    """The attributes' values as one array, with the attributes on its last axis."""
    rows = np.empty((*np.broadcast(*values).shape, len(values)))
    for column, value in enumerate(values):
        rows[..., column] = value
    return rows


def _computed_apart(attribute: RuleAttribute, now: Reading, past: Past) -> Floats:
    """A user's attribute. It gets copies of one shape, so that it can change nothing else."""
    arrays = np.broadcast_arrays(*now[3:], past.pump, past.value)
    sun, air, wind, temp_module, pump, before = map(np.array, arrays)
    now = now._replace(poa_global=sun, temp_air=air, wind_speed=wind, temp_module=temp_module)
    try:
        value = attribute.compute(now, Past(pump, past.seconds, before))
        if value is None:
            raise ValueError("its function returns nothing")
        return np.broadcast_to(np.array(value, dtype=float), before.shape)
    except ValueError as error:
        raise InputError(
            f"the attribute {attribute.name!r} must give a number for each day. Its inputs are "
            f"arrays, so use np.where, & and | in place of if, and, or ({error})"
        ) from error
