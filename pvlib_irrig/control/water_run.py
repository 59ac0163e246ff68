"""The result of a run in steps of seconds."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from pvlib_irrig._types import Floats, Ints
from pvlib_irrig.control.interface import LOOK_SECONDS
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.model import UIS_PANEL
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.water import PUBLISHED_WATER, Water
from pvlib_irrig.weather.placement import Origin, local_times, placed

TOTALS = (
    "energy",
    "pump_minutes",
    "pump_starts",
    "litres_circulated",
    "litres_evaporated",
    "frost_minutes",
)
TRACES = ("pump", "temp_module", "film", "net_power")


@dataclass(frozen=True, eq=False)
class WaterRun:
    """What happened on each day of `simulate_water`, or of `optimize` under a water.

    Attributes
    ----------
    days : tuple of int
        The days' numbers.
    energy : numpy.ndarray, shape (days,)
        The panel's output minus the pump's draw. [Wh]
    pump_minutes, pump_starts : numpy.ndarray, shape (days,)
        How long the pump draws power [min], and how often it starts.
    litres_circulated, litres_evaporated : numpy.ndarray, shape (days,)
        The water that reaches the glass, and the part of it that the air takes. [L]
    seconds : numpy.ndarray, shape (looks,)
        Clock time of each look, 5 s apart. This and the next four are empty unless traced, but an
        optimum always has `seconds` and `pump`. [s]
    pump : numpy.ndarray, shape (days, looks)
        The share of those 5 s for which the pump draws power. `Schedule` can replay it.
    temp_module, film : numpy.ndarray, shape (days, looks)
        The panel's temperature [°C] and the water on the glass [L], at each look.
    net_power : numpy.ndarray, shape (days, looks)
        The panel's output minus the pump's draw, over those 5 s. [W]
    frost_minutes : numpy.ndarray, shape (days,)
        How long the pump runs in air so cold that water may freeze. [min]
    panel : Panel
    water : Water
    look_seconds : int
        The time between the controller's decisions. [s]
    pulse_seconds : tuple of float
        How long after a decision the pump may stop, if that is before the next one. [s]
    dates, origin, checksums
        As in `Run`.

    Examples
    --------
    >>> from pvlib_irrig import Pulses, simulate_water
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
    net_power: Floats = field(default_factory=lambda: np.empty((0, 0)))
    frost_minutes: Floats = field(default_factory=lambda: np.empty(0))
    panel: Panel = UIS_PANEL
    water: Water = PUBLISHED_WATER
    look_seconds: int = LOOK_SECONDS
    pulse_seconds: tuple[float, ...] = ()
    dates: tuple[str, ...] = ()
    origin: Origin | None = None
    checksums: Ints = field(default_factory=lambda: np.empty((0, 0), np.int64), repr=False)

    def to_frame(self) -> pd.DataFrame:
        """A traced run, or an optimum, as a DataFrame with a row for every 5 s of each day.

        Returns
        -------
        pandas.DataFrame
            `pump`, and `temp_module`, `film` and `net_power` if they were traced. The index is as
            for `Run.to_frame`.

        Examples
        --------
        >>> from pvlib_irrig import Pulses, simulate_water
        >>> from pvlib_irrig.weather.synthetic import clear_day
        >>> simulate_water(clear_day(), Pulses(9.4, 60), trace=True).to_frame().shape
        (8640, 4)
        """
        columns = {name: getattr(self, name) for name in TRACES if getattr(self, name).size}
        if not columns:
            raise InputError("this run holds only each day's totals: run it with trace=True")
        times = local_times(self.days, self.dates, self.seconds / 60, self.origin)
        return placed(columns, times, self.origin)


def joined(parts: Iterable[WaterRun]) -> WaterRun:
    """One run from the runs of consecutive blocks of days."""
    runs = list(parts)
    arrays: dict[str, Any] = {}
    for name in (*TOTALS, *TRACES, "checksums"):
        arrays[name] = np.concatenate([getattr(run, name) for run in runs])
    days, dates, pulse_seconds = list[int](), list[str](), set[float]()
    for run in runs:
        days += run.days
        dates += run.dates
        pulse_seconds.update(run.pulse_seconds)
    return replace(
        runs[0],
        days=tuple(days),
        dates=tuple(dates),
        pulse_seconds=tuple(sorted(pulse_seconds)),
        **arrays,
    )
