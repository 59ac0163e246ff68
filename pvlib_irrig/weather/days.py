"""Weather as the model wants it: one row per day, on one regular clock."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

import numpy as np
import pandas as pd

from pvlib_irrig._checks import is_number, number, whole
from pvlib_irrig._ranges import RANGES
from pvlib_irrig._types import Bools, Floats, Ints
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather._clock import clock as clock  # its earlier path
from pvlib_irrig.weather.placement import Origin, local_times, placed
from pvlib_irrig.weather.variables import VARIABLES

if TYPE_CHECKING:
    from pvlib_irrig.weather.reading.options import ReadOptions


@dataclass(frozen=True, kw_only=True, eq=False)
class Weather:
    """Instantaneous samples of the weather at the panel, with no gaps.

    For a DataFrame, or Series with a time index, use `Weather.from_frame`.

    Parameters
    ----------
    poa_global : array-like, shape (days, samples), or (samples,) for one day
        Irradiance in the panel's plane. [W/m²]
    temp_air : array-like, the same shape
        Air temperature. [°C]
    wind_speed : array-like, the same shape
        Wind at the panel's height. [m/s]
    start_minute : int, default 360
        Local clock time of each day's first sample. [minutes after midnight]
    step_minutes : int, default 10
        Time between samples. [minutes]
    numbers : tuple of int, default 1, 2, 3, …
        Each day's number.
    dates : tuple of str, optional
        Each day's ISO date, or "" where it is not known.
    filled : array of bool, shape (3, days, samples), optional
        For each variable in the order above, the samples that fill a gap in the readings.
        It is forgotten if `dataclasses.replace` gives the variables another shape.
    relative_humidity : array-like, shape (days, samples), optional
        The air's humidity, which sets how fast water evaporates; NaN where it is not known. [%]
    origin : Origin, optional
        The zones and years of the frame that the days came from. `from_frame` sets it.
    tilt : float, optional
        The tilt of the plane to which the irradiance was transposed on reading. A panel with
        another tilt gets a warning. [°]

    Examples
    --------
    >>> Weather(poa_global=[0, 90, 200], temp_air=[19, 20, 21], wind_speed=[1, 1, 2]).minutes
    array([360, 370, 380])
    """

    poa_global: Floats
    temp_air: Floats
    wind_speed: Floats
    start_minute: int = 360
    step_minutes: int = 10
    numbers: tuple[int, ...] = ()
    dates: tuple[str, ...] = ()
    filled: Bools = field(default_factory=lambda: np.zeros(0, bool), repr=False)
    relative_humidity: Floats | None = field(default=None, repr=False)
    origin: Origin | None = field(default=None, repr=False)
    tilt: float | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        for name, value in _normalised(self).items():
            object.__setattr__(self, name, value)  # the way to set a field of a frozen class

    def __len__(self) -> int:
        return len(self.numbers)

    @staticmethod
    def from_frame(
        frame: pd.DataFrame, options: ReadOptions | None = None, **changes: Any
    ) -> Weather:
        """Sort, check and fill a DataFrame as a file would be, and cut it into days.

        A warning names the dropped days. `read_weather(frame)` gives the whole account.

        Parameters
        ----------
        frame : pandas.DataFrame
            With a DatetimeIndex, naive or in any zone, and the columns `poa_global` or `ghi`
            [W/m²], `temp_air` [°C] and `wind_speed` [m/s]. It may have `relative_humidity` [%].
        options : ReadOptions, optional
            What the frame does not say.
        **changes
            Fields of `ReadOptions`, such as `stamps="end"` or `wind_height=10`.

        Returns
        -------
        Weather

        Examples
        --------
        >>> times = pd.date_range("2024-03-21", periods=48, freq="h", tz="America/Bogota")
        >>> sun = 900 * np.sin(np.pi * (times.hour.to_numpy() - 6) / 12).clip(0)
        >>> frame = pd.DataFrame({"ghi": sun, "temp_air": 25, "wind_speed": 1}, times)
        >>> Weather.from_frame(frame).dates
        ('2024-03-21', '2024-03-22')
        """
        # The reader is large, so it is loaded only when it is needed.
        from pvlib_irrig.weather.pipeline import read_days
        from pvlib_irrig.weather.reading.options import ReadOptions

        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"from_frame needs a DataFrame, not {type(frame).__name__}")
        account, days = read_days(frame, replace(options or ReadOptions(), **changes))
        for text in account.cautions():
            warnings.warn(text, stacklevel=2)
        return Weather(**days)

    def to_frame(self) -> pd.DataFrame:
        """The samples as a DataFrame, which `from_frame` turns back into these days.

        Returns
        -------
        pandas.DataFrame
            `poa_global`, `temp_air`, `wind_speed` and any `relative_humidity`. Days that came
            from a frame go back to its instants and its zone. Others are in naive local time. If
            any day has no date, day 1 is put on 1 January 1800, day 2 on the next day, and so on.
            `attrs` tells `from_frame` which samples were filled, the site's zone and the tilt.

        Examples
        --------
        >>> Weather(poa_global=[0, 90], temp_air=[19, 20], wind_speed=[1, 1]).to_frame().index[1]
        Timestamp('1800-01-01 06:10:00')
        """
        columns = {name: getattr(self, name) for name in VARIABLES}
        if self.relative_humidity is not None:
            columns["relative_humidity"] = self.relative_humidity
        times = local_times(self.numbers, self.dates, self.minutes, self.origin)
        frame = placed(columns, times, self.origin)
        if self.origin and self.origin.clock:
            frame.attrs["site_zone"] = self.origin.clock
        if self.origin and self.origin.written != self.origin.zone:
            frame.attrs["stamps_zone"] = self.origin.written
        if self.tilt is not None:
            frame.attrs["transposed_to"] = self.tilt
        if self.filled.size:  # as minutes since 1970 on the site's clock, which JSON can hold
            minutes = times.to_numpy("M8[m]").astype(int)
            frame.attrs["filled_samples"] = {
                name: minutes[marks.ravel()].tolist()
                for name, marks in zip(VARIABLES, self.filled, strict=True)
            }
        return frame

    @property
    def minutes(self) -> Ints:
        """Clock time of each sample [minutes after midnight]."""
        return self.start_minute + self.step_minutes * np.arange(self.poa_global.shape[1])

    def rows(self, days: Iterable[int]) -> Ints:
        """Where days stand in the arrays.

        Parameters
        ----------
        days : iterable of int
            Day numbers.

        Returns
        -------
        numpy.ndarray of int

        Examples
        --------
        >>> from pvlib_irrig.weather.synthetic import tropical_days
        >>> tropical_days(9).rows([1, 7])
        array([0, 6])
        """
        row_of = {number: row for row, number in enumerate(self.numbers)}
        rows = []
        for day in map(day_number, days):
            if day not in row_of:
                raise InputError(
                    f"there is no day {day}: the record holds {len(self)} days, "
                    f"numbered {min(self.numbers)} to {max(self.numbers)}"
                )
            rows.append(row_of[day])
        return np.array(rows, dtype=np.int64)

    def select(self, days: str | int | Iterable[int]) -> Weather:
        """Some of the days, by number.

        Parameters
        ----------
        days : int, iterable of int, or str
            Day numbers, or a list such as "93,104,200-210".

        Returns
        -------
        Weather

        Examples
        --------
        >>> from pvlib_irrig.weather.synthetic import tropical_days
        >>> tropical_days(9).select("7,2-3").numbers
        (7, 2, 3)
        """
        if isinstance(days, str) or not isinstance(days, Iterable):
            days = _parse_days(str(days))
        return self.take(self.rows(days))

    def take(self, rows: Ints | slice) -> Weather:
        """Some of the days, by position.

        Parameters
        ----------
        rows : array of int or bool, or slice
            Positions, counted from 0.

        Returns
        -------
        Weather

        Examples
        --------
        >>> from pvlib_irrig.weather.synthetic import tropical_days
        >>> tropical_days(9).take(slice(2)).numbers
        (1, 2)
        """
        index = np.arange(len(self))[rows]
        changes: dict[str, Any] = {name: getattr(self, name)[index] for name in VARIABLES}
        changes["numbers"] = tuple(self.numbers[row] for row in index)
        changes["dates"] = tuple(self.dates[row] for row in index)
        if self.filled.size:
            changes["filled"] = self.filled[:, index]
        if self.relative_humidity is not None:
            changes["relative_humidity"] = self.relative_humidity[index]
        return replace(self, **changes)

    def held(self) -> tuple[Floats, Floats, Floats]:
        """The samples as a controller may see them: in a gap, the last real one.

        A filled sample is made from the reading after the gap, which lies in the future.

        Returns
        -------
        poa_global, temp_air, wind_speed : numpy.ndarray, shape (days, samples)

        Examples
        --------
        >>> gap, same = [[[False, True, False]]] * 3, [1, 2, 3]
        >>> Weather(poa_global=same, temp_air=same, wind_speed=same, filled=gap).held()[0]
        array([[1., 1., 3.]])
        """
        values = self.poa_global, self.temp_air, self.wind_speed
        if not self.filled.size:
            return values
        real_places = np.where(self.filled, 0, np.arange(self.filled.shape[2]))
        last_real_place = np.maximum.accumulate(real_places, axis=2)
        sun, air, wind = np.take_along_axis(np.array(values), last_real_place, axis=2)
        return sun, air, wind

    def interpolated(self, minutes: Ints) -> tuple[Floats, Floats, Floats]:
        """The weather between the samples, on straight lines.

        Parameters
        ----------
        minutes : array of int, shape (times,)
            Clock times. [minutes after midnight]

        Returns
        -------
        poa_global, temp_air, wind_speed : numpy.ndarray, shape (times, days)

        Examples
        --------
        >>> day = Weather(poa_global=[0, 90], temp_air=[19, 20], wind_speed=[1, 1])
        >>> day.interpolated(np.array([365]))[0]
        array([[45.]])
        """
        before, past = np.divmod(minutes - self.start_minute, self.step_minutes)
        after = np.minimum(before + 1, self.poa_global.shape[1] - 1)
        share = (past / self.step_minutes)[:, None]
        irradiance, air, wind = (
            values[before] + share * (values[after] - values[before])
            for values in (self.poa_global.T, self.temp_air.T, self.wind_speed.T)
        )
        return irradiance, air, wind


class _HoldsWeather(Protocol):
    """Such as the reader's `Record`."""

    @property
    def weather(self) -> Weather: ...


AnyWeather: TypeAlias = pd.DataFrame | _HoldsWeather | Weather


def as_weather(given: AnyWeather) -> Weather:
    """The days of whatever a function accepts as weather."""
    if isinstance(given, pd.DataFrame):
        return Weather.from_frame(given)
    weather = getattr(given, "weather", given)  # a Record holds its days
    if not isinstance(weather, Weather):
        raise InputError(
            "the weather must be a Weather, a Record or a DataFrame with a DatetimeIndex, not "
            f"{type(given).__name__}; read_weather(path) reads a file"
        )
    return weather


def day_number(day: Any) -> int:
    """A day's number, from a number or from its digits."""
    if isinstance(day, bool | np.bool_):  # Python would take True for day 1
        raise InputError(
            f"days are chosen by their numbers, and not by {day}. For a mask of True and False, "
            "give weather.take(mask).numbers"
        )
    if isinstance(day, str) and re.fullmatch(r"\s*[0-9]{1,9}\s*", day):
        return int(day)
    if is_number(day) and day == int(day):
        return int(day)
    raise InputError(f"there is no day {day!r:.60}: a day's number is a whole number, such as 93")


def _parse_days(text: str) -> list[int]:
    """The days of a list such as "93,104,200-210", each of them once."""
    if re.fullmatch(r"\s*-[0-9]+\s*", text):
        raise InputError(
            f'there is no day {text.strip()}. A range needs quotes, as in "93-104": without '
            "them, Python subtracts one number from the other"
        )
    days: list[int] = []
    for part in text.split(","):
        found = re.fullmatch(r"\s*([0-9]{1,6})\s*(?:[-–]\s*([0-9]{1,6})\s*)?", part)
        if found:
            first, last = int(found[1]), int(found[2] or found[1])
        if not found or last < first:
            raise InputError(f"cannot read the days {text!r}: write them like 93,104 or 93-286")
        days += range(first, last + 1)
    return list(dict.fromkeys(days))


def _normalised(given: Weather) -> dict[str, Any]:
    """The fields of a new `Weather`, checked and in the forms that its methods expect."""
    step_minutes = whole(given.step_minutes, "step_minutes", 1)
    sun, air, wind = (_checked_samples(given, name) for name in VARIABLES)
    if sun.ndim != 2 or not sun.shape == air.shape == wind.shape:
        raise InputError(f"{', '.join(VARIABLES)} must share one shape, (days, samples)")
    days, samples = sun.shape
    if days < 1 or samples < 2:
        raise InputError("weather needs at least one day of two samples")
    if air.max() > 150:
        raise InputError(f"temp_air reaches {air.max():g}: it must be in °C, not in kelvin")

    numbers = tuple(map(int, given.numbers or range(1, days + 1)))
    dates = tuple(given.dates or [""] * days)
    if not len(numbers) == len(dates) == days:
        raise InputError(f"numbers and dates must each have one entry for each of {days} days")

    filled = np.asarray(given.filled, dtype=bool)
    if filled.shape != (3, days, samples) or not filled.any():
        filled = np.zeros(0, dtype=bool)

    origin, tilt = given.origin, given.tilt
    if origin is not None:  # a stored one comes back as an array
        origin = Origin(*map(str, origin))
    if tilt is not None:
        tilt = number(tilt, "tilt", *RANGES["tilt"])

    return {
        "poa_global": sun,
        "temp_air": air,
        "wind_speed": _checked_wind(wind),
        "step_minutes": step_minutes,
        "numbers": numbers,
        "dates": dates,
        "filled": filled,
        "relative_humidity": _checked_humidity(given.relative_humidity, sun.shape),
        "origin": origin,
        "tilt": tilt,
    }


def _checked_samples(given: Weather, name: str) -> Floats:
    """One variable as an array with a row for each day."""
    values = getattr(given, name)
    if isinstance(values, pd.Series) and len(values):
        _check_clock(name, values.index, given.start_minute, given.step_minutes)
    samples = np.atleast_2d(np.asarray(values, dtype=float))
    if not np.isfinite(samples).all():
        raise InputError(f"{name} holds missing or infinite values")
    return samples


def _check_clock(name: str, index: pd.Index, start_minute: int, step_minutes: int) -> None:
    """A Series with a time index is one day only if its clock is the one that was given."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        local = index.tz_localize(None)
        index = local - local[0].normalize()  # the time since the first midnight
    if not isinstance(index, pd.TimedeltaIndex):
        return
    minutes = start_minute + step_minutes * np.arange(len(index))
    if minutes[-1] > 1440 or (index.total_seconds() != 60 * minutes).any():
        raise InputError(
            f"{name} has a time index, which is not one day from start_minute in steps of "
            "step_minutes. Put the Series in a DataFrame, and use Weather.from_frame(frame)"
        )


def _checked_wind(wind: Floats) -> Floats:
    """The wind, with 0 for the slightly negative readings that a sensor's offset gives."""
    least = wind.min()
    if least >= 0:
        return wind
    if least < RANGES["wind_speed"].low or wind.max() < 0:
        raise InputError(f"wind_speed cannot be negative, and it reaches {least:g} m/s")
    return wind.clip(0)


def _checked_humidity(given: Floats | None, shape: tuple[int, ...]) -> Floats | None:
    if given is None:
        return None
    humidity = np.atleast_2d(np.asarray(given, dtype=float))
    if humidity.shape != shape:
        # No error, so that `dataclasses.replace` can give the three variables another shape.
        warnings.warn(
            f"relative_humidity is left out: its shape is {humidity.shape}, and the "
            f"weather's is {shape}",
            stacklevel=5,
        )
        return None
    wrong = humidity[(humidity < 0) | (humidity > 100)]
    if wrong.size:
        raise InputError(f"relative_humidity must be from 0 to 100 %, not {wrong[0]:g}")
    return humidity
