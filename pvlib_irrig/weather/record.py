"""A weather record: the usable days, with an account of how they were obtained."""

import textwrap
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.days import VARIABLES, Weather, clock
from pvlib_irrig.weather.integrity import faults

_DROPPED_SHOWN = 30


@dataclass(frozen=True, kw_only=True, eq=False)
class Record:
    """The days that were kept, and everything understood, assumed or left out on the way.

    Attributes
    ----------
    weather : the kept days
    rows : data rows in the source
    step_minutes : the source's own step [minutes]
    columns : the source's name for the time and for each variable; None where it has none
    max_irradiance, mean_temp_air, mean_wind_speed : in W/m², °C and m/s, over the cells as
        read, before cleaning or height correction; no wind column gives None
    dropped : each dropped day's date or label, with the reason
    notes : what was understood and assumed
    """

    weather: Weather
    rows: int
    step_minutes: float
    columns: dict[str, str | None]
    max_irradiance: float
    mean_temp_air: float
    mean_wind_speed: float | None
    dropped: tuple[tuple[str, str], ...] = ()
    notes: tuple[str, ...] = ()

    @classmethod
    def from_weather(cls, weather: Weather, notes: Iterable[str] = ()) -> "Record":
        """Check a record that is already in days. The kept days keep their numbers."""
        reasons = faults({name: getattr(weather, name) for name in VARIABLES})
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
            max_irradiance=float(weather.poa_global.max()),
            mean_temp_air=float(weather.temp_air.mean()),
            mean_wind_speed=float(weather.wind_speed.mean()),
            dropped=dropped,
            notes=tuple(notes),
        )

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
            count = f"{len(self.dropped):,} of {len(self.dropped) + len(self.weather):,}"
            texts.insert(0, f"{count} days were dropped ({_commonest(self.dropped)})")
        return texts

    def summary(self) -> dict[str, Any]:
        """The account as plain data, fit for JSON."""
        return {
            "rows": self.rows,
            "step_minutes": self.step_minutes,
            "columns": dict(self.columns),
            "max_irradiance": self.max_irradiance,
            "mean_temp_air": self.mean_temp_air,
            "mean_wind_speed": self.mean_wind_speed,
            "days_kept": len(self.weather),
            "days_dropped": len(self.dropped),
            "dropped": [{"day": day, "reason": reason} for day, reason in self.dropped],
            "notes": list(self.notes),
        }

    def describe(self) -> str:
        """The account, for people."""
        weather = self.weather
        wind = "none" if self.mean_wind_speed is None else f"{self.mean_wind_speed:.2f} m/s"
        dates = f", {weather.dates[0]} to {weather.dates[-1]}" if weather.dates[0] else ""
        facts = {
            "Rows": f"{self.rows:,}, {self.step_minutes:g} min apart",
            **{f"Column for {key}": name for key, name in self.columns.items() if name},
            "Highest irradiance": f"{self.max_irradiance:.1f} W/m²",
            "Mean air temperature": f"{self.mean_temp_air:.2f} °C",
            "Mean wind speed": wind,
            "Days kept": f"{len(weather):,}{dates}",
            "Each day": f"{clock(weather.minutes[0])} to {clock(weather.minutes[-1])}, "
            f"{len(weather.minutes)} samples",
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


def no_usable_day(dropped: tuple[tuple[str, str], ...], advice: str = "") -> InputError:
    """The error for a record whose every day was dropped."""
    return InputError(f"no usable day among {len(dropped):,} ({_commonest(dropped)}){advice}")


def _commonest(dropped: tuple[tuple[str, str], ...]) -> str:
    example = {reason: day for day, reason in reversed(dropped)}
    commonest = Counter(reason for _, reason in dropped).most_common(3)
    return "; ".join(f"{example[reason]}: {reason}" for reason, _ in commonest)
