"""A weather record: the usable days, with an account of how they were obtained."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pvlib_irrig._types import Floats
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.days import VARIABLES, Weather, clock
from pvlib_irrig.weather.integrity import faults

_DROPPED_SHOWN = 30


@dataclass(frozen=True, kw_only=True, eq=False)
class Account:
    """A `Record` without its days: all that can be said of a source that has no usable one."""

    rows: int
    step_minutes: float
    columns: dict[str, str | None]
    max_irradiance: float
    mean_temp_air: float
    mean_wind_speed: float | None
    dropped: tuple[tuple[str, str], ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def _kept(self) -> int:
        return len(getattr(self, "weather", ()))

    def _days(self) -> dict[str, str]:
        return {"Days kept": "0"}

    def cautions(self) -> list[str]:
        """What must not pass in silence: the dropped days, and the notes that ask for a check.

        Returns
        -------
        list of str

        Examples
        --------
        >>> from pvlib_irrig.weather.synthetic import tropical_days
        >>> Record.from_weather(tropical_days(2)).cautions()
        []
        """
        texts = [note for note in self.notes if note.startswith(("Check", "Rows left out as"))]
        if self.dropped:
            count = f"{len(self.dropped):,} of {len(self.dropped) + self._kept:,}"
            texts.insert(0, f"{count} days were dropped ({_commonest(self.dropped)})")
        return texts

    def summary(self) -> dict[str, Any]:
        """The account as plain data, fit for JSON.

        Returns
        -------
        dict

        Examples
        --------
        >>> from pvlib_irrig.weather.synthetic import tropical_days
        >>> Record.from_weather(tropical_days(2)).summary()["days_kept"]
        2
        """
        return {
            "rows": self.rows,
            "step_minutes": self.step_minutes,
            "columns": dict(self.columns),
            "max_irradiance": self.max_irradiance,
            "mean_temp_air": self.mean_temp_air,
            "mean_wind_speed": self.mean_wind_speed,
            "days_kept": self._kept,
            "days_dropped": len(self.dropped),
            "dropped": [{"day": day, "reason": reason} for day, reason in self.dropped],
            "notes": list(self.notes),
        }

    def describe(self) -> str:
        """The account, for people.

        Returns
        -------
        str

        Examples
        --------
        >>> from pvlib_irrig.weather.synthetic import tropical_days
        >>> print(Record.from_weather(tropical_days(2)).describe())
        Rows 146, 10 min apart
        ...
        """
        wind = "none" if self.mean_wind_speed is None else f"{self.mean_wind_speed:.2f} m/s"
        facts = {
            "Rows": f"{self.rows:,}, {self.step_minutes:g} min apart",
            **{f"Column for {key}": name for key, name in self.columns.items() if name},
            "Highest irradiance": f"{self.max_irradiance:.1f} W/m²",
            "Mean air temperature": f"{self.mean_temp_air:.2f} °C",
            "Mean wind speed": wind,
            **self._days(),
            "Days dropped": f"{len(self.dropped):,}",
        }
        lines = [f"{label:<23}{value}" for label, value in facts.items()]
        lines += [f"  {day}: {reason}" for day, reason in self.dropped[:_DROPPED_SHOWN]]
        if (more := len(self.dropped) - _DROPPED_SHOWN) > 0:
            lines.append(f"  and {more:,} more, which `pvlib-irrig inspect --json` lists")
        if self.notes:
            lines.append("Notes")
        lines += [
            textwrap.fill(
                note, 100, initial_indent="  - ", subsequent_indent="    ", break_on_hyphens=False
            )
            for note in self.notes
        ]
        return "\n".join(lines)


@dataclass(frozen=True, kw_only=True, eq=False)
class Record(Account):
    """The days that were kept, and everything understood, assumed or left out on the way.

    Parameters
    ----------
    weather : Weather
        The kept days.
    rows : int
        Data rows in the source.
    step_minutes : float
        The source's own step. [minutes]
    columns : dict
        The source's name for the time and for each variable, or None where it has none.
    max_irradiance, mean_temp_air, mean_wind_speed : float
        Over the cells that were not taken as missing, before any correction for the wind's height.
        With no wind column, the last is None. [W/m², °C and m/s]
    dropped : tuple of (str, str)
        Each dropped day's date or label, with the reason.
    notes : tuple of str
        What was understood and assumed.

    Examples
    --------
    >>> from pvlib_irrig.weather.synthetic import tropical_days
    >>> Record.from_weather(tropical_days(2)).rows
    146
    """

    weather: Weather

    @classmethod
    def from_weather(cls, weather: Weather, notes: Iterable[str] = ()) -> Record:
        """Check a record that is already in days. The kept days keep their numbers.

        Parameters
        ----------
        weather : Weather
        notes : iterable of str, optional
            Where the days come from.

        Returns
        -------
        Record

        Examples
        --------
        >>> from pvlib_irrig.weather.synthetic import tropical_days
        >>> Record.from_weather(tropical_days(2)).dropped
        ()
        """
        values = {name: getattr(weather, name) for name in VARIABLES}
        reasons = faults(values)
        dropped = tuple(
            (weather.dates[row] or f"day {weather.numbers[row]}", reasons[row])
            for row in sorted(reasons)
        )
        if len(dropped) == len(weather):
            raise no_usable_day(dropped)
        return cls(
            weather=weather.take(np.delete(np.arange(len(weather)), list(reasons))),
            rows=weather.poa_global.size,
            step_minutes=weather.step_minutes,
            columns={"time": None, **{name: name for name in VARIABLES}},
            dropped=dropped,
            notes=tuple(notes),
            **summary_of(values),
        )

    def _days(self) -> dict[str, str]:
        dates, minutes = self.weather.dates, self.weather.minutes
        return {
            "Days kept": f"{len(dates):,}" + f", {dates[0]} to {dates[-1]}" * bool(dates[0]),
            "Each day": f"{clock(minutes[0])} to {clock(minutes[-1])}, {len(minutes)} samples",
        }


def summary_of(values: dict[str, Floats]) -> dict[str, Any]:
    """A record's three statistics, over the readings that are not missing."""
    read = {name: each for name, each in values.items() if not np.isnan(each).all()}
    keys = {"max_irradiance": np.nanmax, "mean_temp_air": np.nanmean, "mean_wind_speed": np.nanmean}
    return {
        key: float(keys[key](read[name])) if name in read else None  # type: ignore[operator]
        for key, name in zip(keys, VARIABLES, strict=True)
    }


def no_usable_day(dropped: tuple[tuple[str, str], ...], advice: str = "") -> InputError:
    """The error for a record whose every day was dropped."""
    return InputError(f"no usable day among {len(dropped):,} ({_commonest(dropped)}){advice}")


def _commonest(dropped: tuple[tuple[str, str], ...]) -> str:
    example = {reason: day for day, reason in reversed(dropped)}
    commonest = Counter(reason for _, reason in dropped).most_common(3)
    return "; ".join(f"{example[reason]}: {reason}" for reason, _ in commonest)
