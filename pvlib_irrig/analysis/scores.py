"""The figures of runs that are already made, against a dry panel and the optimum."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np
import pandas as pd

from pvlib_irrig._checks import whole
from pvlib_irrig._types import Floats
from pvlib_irrig.analysis.metrics import Interval, gain_pct, interval
from pvlib_irrig.analysis.seasons import year_weights
from pvlib_irrig.control.simulation import Run
from pvlib_irrig.control.water_loop import WaterRun
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.model import UIS_PANEL
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.weather.days import Weather

DRY, OPTIMUM = "dry", "optimum"
QUANTITIES = ("energy", "pump_minutes", "pump_starts", "litres_circulated", "litres_evaporated")


@dataclass(frozen=True, eq=False)
class Totals:
    """What is stored of a run: each day's totals, as in `WaterRun`, and how often it could act."""

    days: tuple[int, ...]
    look_seconds: int
    energy: Floats
    pump_minutes: Floats
    pump_starts: Floats
    litres_circulated: Floats
    litres_evaporated: Floats


AnyRun: TypeAlias = Run | WaterRun  # what a loop gives; `Totals` is only what is stored of it


class Scores:
    """All of a `Comparison` but its figures.

    `runs` has one under "dry", and may have one under "optimum". Each may hold more days than are
    scored. The wind's step and the seasons come from the whole `record`.
    """

    def __init__(
        self,
        record: Weather,
        runs: Mapping[str, AnyRun | Totals],
        panel: Panel = UIS_PANEL,
        days: str | Iterable[int] | None = None,
        seed: int = 0,
    ) -> None:
        from pvlib_irrig.weather.quality import wind_step  # it loads SciPy, which is slow

        self.runs, self.panel, self.seed = dict(runs), panel, whole(seed, "seed", 0)
        self.weather = scored_days(record, days)
        self._record = record.take(np.argsort(record.numbers))
        self.step_day = wind_step(self._record) or None
        by_name = {name: _by_day(run, name, self.days, panel) for name, run in runs.items()}
        self._totals = pd.concat(by_name, axis="columns")

    @property
    def days(self) -> tuple[int, ...]:
        """The numbers of the days that are scored."""
        return self.weather.numbers

    @property
    def daily(self) -> pd.DataFrame:
        """Net energy, days by names. [Wh]"""
        return self.totals("energy")

    @property
    def daily_gain(self) -> pd.DataFrame:
        """The gain over the dry panel, days by names. [%]"""
        daily = self.daily
        gains = gain_pct(daily.to_numpy(), daily[[DRY]].to_numpy())
        return pd.DataFrame(gains, daily.index, daily.columns)

    @property
    def table(self) -> pd.DataFrame:
        """Each name's gain and capture with their intervals, its yearly gain, and a day's water."""
        rows, daily = {}, self.daily
        yearly = year_weights(self._record, self.days) @ daily.sub(daily[DRY], axis=0)
        mean_day = self._totals.mean()
        for name in self.runs:
            gain, capture = self.gain(name), self.capture(name)
            rows[name] = {
                "gain_pct": gain.value,
                "gain_low": gain.low,
                "gain_high": gain.high,
                "capture_pct": capture.value,
                "capture_low": capture.low,
                "capture_high": capture.high,
                "kwh_per_year": yearly[name] / 1000,
                "pump_starts": mean_day[name, "pump_starts"],
                "litres_circulated": mean_day[name, "litres_circulated"],
                "litres_evaporated": mean_day[name, "litres_evaporated"],
            }
        return pd.DataFrame.from_dict(rows, orient="index")

    def totals(self, quantity: str) -> pd.DataFrame:
        """One of each day's totals, for every name.

        Parameters
        ----------
        quantity : str
            "energy" [Wh], "pump_minutes", "pump_starts", "litres_circulated" or
            "litres_evaporated".

        Returns
        -------
        pandas.DataFrame
            Days by names.
        """
        if quantity not in QUANTITIES:
            raise InputError(f"the totals are {', '.join(QUANTITIES)}, not {quantity!r}")
        return self._totals.xs(quantity, axis="columns", level=1).copy()

    def gain(self, name: str, over: str = DRY) -> Interval:
        """One name's energy minus another's, as a share of the dry panel's.

        Parameters
        ----------
        name, over : str
            Two rows of the table. By default `over` is the dry panel.

        Returns
        -------
        Interval
            The gain with its 95 % interval. [%]
        """
        return share(self.daily, name, over, "", self.step_day, self.seed)

    def capture(self, name: str, over: str = DRY) -> Interval:
        """One name's energy minus another's, as a share of the optimum's gain.

        Parameters
        ----------
        name, over : str
            Two rows of the table. By default `over` is the dry panel.

        Returns
        -------
        Interval
            The capture with its 95 % interval. NaN with no optimum, or if that gains nothing. [%]
        """
        if OPTIMUM not in self.runs:
            return Interval(np.nan, np.nan, np.nan)
        return share(self.daily, name, over, OPTIMUM, self.step_day, self.seed)

    def per_year(self, values: pd.Series) -> float:
        """A year's total of something that was counted on each day.

        Parameters
        ----------
        values : pandas.Series
            Indexed by day, as a column of `daily` is.

        Returns
        -------
        float
            Weighted by season if the days have dates. NaN if they are too few for a year.
        """
        return float(year_weights(self._record, self.days) @ values.loc[list(self.days)])

    def select(self, days: str | Iterable[int]) -> Self:
        """The same runs, scored on some of the days.

        Parameters
        ----------
        days : iterable of int, or str
            Day numbers, or a list such as "93,104,200-210".

        Returns
        -------
        Comparison
        """
        fewer = copy(self)
        fewer.weather = scored_days(self.weather, days)
        fewer._totals = self._totals.loc[list(fewer.days)]
        return fewer

    def to_arrays(self) -> dict[str, Any]:
        """Each day's totals as plain arrays, from which `stored_runs` gives runs to compare.

        Returns
        -------
        dict of str to numpy.ndarray
        """
        arrays = {quantity: self.totals(quantity).to_numpy().T for quantity in QUANTITIES}
        paces = [pace_of(run) for run in self.runs.values()]
        return {"names": list(self.runs), "days": self.days, "look_seconds": paces, **arrays}


def share(
    daily: pd.DataFrame,
    name: str,
    over: str = DRY,
    best: str = "",
    step_day: int | None = None,
    seed: int = 0,
) -> Interval:
    """One column of daily energies minus another, in % of "dry", or else of the gain of `best`."""
    for each in name, over:
        if each not in daily:
            raise InputError(f"{each!r} was not compared; the names are {list(daily)}")
    in_order = daily.sort_index()
    per = in_order[DRY]
    if best:
        per = in_order[best] - in_order[DRY]
    before_step = 0
    if step_day:
        before_step = int((in_order.index < step_day).sum())
    return interval(100 * (in_order[name] - in_order[over]), per, seed, before_step)


def stored_runs(arrays: Mapping[str, Any]) -> dict[str, Totals]:
    """The runs by name, from what `Scores.to_arrays` gave."""
    days = tuple(map(int, arrays["days"]))
    return {
        str(name): Totals(
            days=days,
            look_seconds=int(arrays["look_seconds"][row]),
            **{quantity: arrays[quantity][row] for quantity in QUANTITIES},
        )
        for row, name in enumerate(arrays["names"])
    }


def pace_of(run: AnyRun | Totals) -> int:
    """The time between two decisions of whatever made the run. [s]"""
    return 60 * run.step_minutes if isinstance(run, Run) else run.look_seconds


def scored_days(record: Weather, days: str | Iterable[int] | None) -> Weather:
    """Those days of the record, or all of it. None may count twice."""
    weather = record if days is None else record.select(days)
    numbers = pd.Index(weather.numbers)
    if numbers.has_duplicates:
        raise InputError(f"day {numbers[numbers.duplicated()][0]} is there twice")
    return weather


def rows_of(run: AnyRun | Totals, name: str, days: tuple[int, ...]) -> list[int]:
    """Where these days stand in the arrays of the run that has this name."""
    row_of = {day: row for row, day in enumerate(run.days)}
    lacking = set(days) - row_of.keys()
    if lacking:
        raise InputError(f"the run {name!r} is of other days: it has no day {min(lacking)}")
    if len(row_of) < len(run.days):
        raise InputError(f"the run {name!r} holds a day twice")
    return [row_of[day] for day in days]


def _by_day(run: AnyRun | Totals, name: str, days: tuple[int, ...], panel: Panel) -> pd.DataFrame:
    """The run's `QUANTITIES` on those days."""
    rows = rows_of(run, name, days)
    if isinstance(run, Run):  # the publications' water, none of which evaporates
        litres = run.pump_minutes * float(panel.pump_flow)
        columns = [run.energy, run.pump_minutes, run.pump_starts, litres, np.zeros(len(litres))]
    else:
        columns = [getattr(run, quantity) for quantity in QUANTITIES]
    index = pd.Index(run.days, name="day")
    return pd.DataFrame(dict(zip(QUANTITIES, columns, strict=True)), index).iloc[rows]
