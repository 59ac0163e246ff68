"""The account of a weather source: what was read, assumed and dropped."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from textwrap import TextWrapper
from typing import Any

import numpy as np

from pvlib_irrig._types import Floats
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading.notes import Caution, Gap

_DROPPED_SHOWN = 30
_BULLET = TextWrapper(100, initial_indent="  - ", subsequent_indent="    ", break_on_hyphens=False)


@dataclass(frozen=True, kw_only=True, eq=False)
class Account:
    """A `Record` without its days: it can be given even if none of them is usable."""

    rows: int
    step_minutes: float
    columns: dict[str, str | None]
    max_irradiance: float
    mean_temp_air: float
    mean_wind_speed: float | None
    days_kept: int = 0
    dropped: tuple[tuple[str, str], ...] = ()
    notes: tuple[str, ...] = ()

    def _days(self) -> dict[str, str]:
        return {"Days kept": "0"}

    def cautions(self) -> list[str]:
        """What must not pass in silence: the dropped days, and the notes that ask for a check.

        Returns
        -------
        list of str

        Examples
        --------
        >>> from pvlib_irrig.weather import Record
        >>> from pvlib_irrig.weather.synthetic import tropical_days
        >>> Record.from_weather(tropical_days(2)).cautions()
        []
        """
        texts = [str(note) for note in self.notes if isinstance(note, Caution)]
        if self.dropped:
            count = f"{len(self.dropped):,} of {len(self.dropped) + self.days_kept:,}"
            texts.insert(0, f"{count} days were dropped ({_commonest(self.dropped)})")
        return texts

    def summary(self) -> dict[str, Any]:
        """The account as plain data, fit for JSON.

        Returns
        -------
        dict

        Examples
        --------
        >>> from pvlib_irrig.weather import Record
        >>> from pvlib_irrig.weather.synthetic import tropical_days
        >>> Record.from_weather(tropical_days(2)).summary()["days_kept"]
        2
        """
        return {
            "rows": self.rows,
            "step_minutes": self.step_minutes,
            "columns": self.columns,
            "max_irradiance": self.max_irradiance,
            "mean_temp_air": self.mean_temp_air,
            "mean_wind_speed": self.mean_wind_speed,
            "days_kept": self.days_kept,
            "days_dropped": len(self.dropped),
            "dropped": [{"day": day, "reason": str(reason)} for day, reason in self.dropped],
            "notes": list(map(str, self.notes)),
        }

    def describe(self) -> str:
        """The account, for people.

        Returns
        -------
        str

        Examples
        --------
        >>> from pvlib_irrig.weather import Record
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
        lines = [f"{label:<30}{value}" for label, value in facts.items()]
        lines += [f"  {day}: {reason}" for day, reason in self.dropped[:_DROPPED_SHOWN]]
        more = len(self.dropped) - _DROPPED_SHOWN
        if more > 0:
            lines.append(f"  and {more:,} more, which `pvlib-irrig inspect --json` lists")
        if self.notes:
            lines.append("Notes")
        lines += map(_BULLET.fill, self.notes)
        return "\n".join(lines)


def summary_of(values: dict[str, Floats]) -> dict[str, Any]:
    """A record's three statistics, over the readings that are not missing."""

    def statistic(function: Callable[[Floats], Any], name: str) -> float | None:
        if name not in values or np.isnan(values[name]).all():
            return None
        return float(function(values[name]))

    return {
        "max_irradiance": statistic(np.nanmax, "poa_global"),
        "mean_temp_air": statistic(np.nanmean, "temp_air"),
        "mean_wind_speed": statistic(np.nanmean, "wind_speed"),
    }


def no_usable_day(dropped: tuple[tuple[str, str], ...], advice: str = "") -> InputError:
    """The error for a record whose every day was dropped."""
    if any(isinstance(reason, Gap) for _, reason in dropped):
        advice += "; --max-gap MINUTES fills longer gaps"
    return InputError(f"no usable day among {len(dropped):,} ({_commonest(dropped)}){advice}")


def _commonest(dropped: tuple[tuple[str, str], ...]) -> str:
    """The three commonest reasons, each with the first day that was dropped for it."""
    first_day: dict[str, str] = {}
    counts: Counter[str] = Counter()
    for day, reason in dropped:
        first_day.setdefault(reason, day)
        counts[reason] += 1
    return "; ".join(f"{first_day[reason]}: {reason}" for reason, _ in counts.most_common(3))
