"""From the cells of the time columns to each row's date as written, time of day and offset."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from pvlib_irrig._types import Floats, Ints
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading import spelling
from pvlib_irrig.weather.reading.cells import distinct, to_float
from pvlib_irrig.weather.reading.spelling import DAY, KNOWN, NO_YEAR, UNDATED, pack

NOMINAL_YEAR = 1990  # for a typical year, or dates with no year


class Stamps(NamedTuple):
    """Each row's packed date (0 for none), seconds after midnight, and offset from UTC or NaN."""

    dates: Ints
    seconds: Floats
    offsets: Floats


class StampReader:
    """Parses one table's time columns, block by block. The first block settles what they count."""

    def __init__(self) -> None:
        self._clock_unit = ""

    def parse(self, cells: dict[str, Sequence[str]]) -> Stamps:
        """The stamps of these rows, given their cells by role."""
        for unit, length in (("s", 1), ("ms", 0.001), ("min", 60)):
            if unit in cells:
                return _from_count(length * _each(to_float, cells[unit]))
        if "clock" not in cells:
            return _whole_stamps(_with_half(cells, "stamp"))

        seconds, offsets = self._clock(_with_half(cells, "clock"))
        for part, length in (("minute", 60), ("second", 1)):
            if part in cells:
                seconds += length * _each(to_float, cells[part]).clip(-DAY, 2 * DAY)
        seconds[(seconds < 0) | (seconds > DAY + 3600)] = np.nan
        if "stamp" in cells:
            dates = _each(lambda text: spelling.parse_stamp(text)[0], cells["stamp"])
        else:
            dates = _from_parts(cells)
        return Stamps(dates, seconds, offsets)

    def _clock(self, cells: Sequence[str]) -> tuple[Floats, Floats]:
        """Seconds after midnight and the offset from UTC, from times or from bare numbers."""
        places, texts = distinct(cells)
        seconds, offsets = _each(_time_of, texts).T
        numbers = _each(to_float, texts)
        is_number = np.isfinite(numbers)
        if is_number.any():
            self._clock_unit = self._clock_unit or _clock_unit(numbers[is_number])
            seconds[is_number] = _seconds(numbers[is_number], self._clock_unit)
        return seconds[places], offsets[places]


def _from_count(elapsed: Floats) -> Stamps:
    """Undated stamps from the time since the log began [s]."""
    days, seconds = np.divmod(elapsed, DAY)
    dates = pack(UNDATED, 0, 0, 0) + np.nan_to_num(days).clip(0, 9999).astype(np.int64)
    return Stamps(dates, seconds, np.full(len(seconds), np.nan))


def _with_half(cells: dict[str, Sequence[str]], role: str) -> Sequence[str]:
    """This role's cells, each with its AM or PM if those have a column of their own."""
    if "half" not in cells:
        return cells[role]
    return [f"{time} {half}" for time, half in zip(cells[role], cells["half"], strict=True)]


def _time_of(text: str) -> tuple[float, float]:
    """The time of day in a cell, which may hold a date too."""
    clock = spelling.parse_clock(text)
    return spelling.parse_stamp(text)[1:] if math.isnan(clock[0]) else clock


def _clock_unit(numbers: Floats) -> str:
    """What a time of day written as a bare number counts, judged by its range."""
    top = np.quantile(numbers, 0.9, method="lower")
    usual = numbers[numbers <= top]  # a row of totals may lie above
    is_whole = (usual % 1 == 0).all()
    if top <= 1 and not is_whole:
        return "days"
    if top <= 24:
        return "hh.mm" if _are_minutes(np.unique(np.round(numbers % 1, 4))) else "hours"
    if is_whole and (usual % 100 < 60).all() and top <= 240_000:
        return "hhmm" if top <= 2400 else "hhmmss"
    raise InputError(
        f"the time column holds numbers such as {top:g}, which are no time of day; "
        f"name the date and time with --time-column NAME"
    )


def _are_minutes(fractions: Floats) -> bool:
    """Whether the different fractions of some hours, in rising order, are minutes, as in 14.30."""
    if len(fractions) < 2 or fractions[-1] >= 0.595:
        return False
    if np.ptp(fractions) != 0.5:
        return True
    # Two fractions half an hour apart are those of decimal hours, but .00, .10, … .50 are minutes.
    return bool(2 < len(fractions) < 61 and fractions[-1] == 0.5)


def _seconds(numbers: Floats, unit: str) -> Floats:
    """Seconds after midnight, from numbers in a unit that `_clock_unit` names."""
    numbers = numbers.clip(-1, 1e6)
    if unit == "days":
        return np.round(numbers * DAY)
    if unit == "hours":
        return np.round(numbers * 3600)
    hhmmss = np.round(numbers * {"hh.mm": 10_000, "hhmm": 100, "hhmmss": 1}[unit])
    hours, mmss = np.divmod(hhmmss, 10_000)
    minutes, seconds = np.divmod(mmss, 100)
    return 3600 * hours + 60 * minutes + seconds


def _each(parse: Callable[[str], Any], cells: Iterable[str]) -> Any:
    """What `parse` gives for each cell, as an array. It sees each different cell once."""
    places, texts = distinct(cells)
    return np.array(list(map(parse, texts)))[places]


def _whole_stamps(cells: Sequence[str]) -> Stamps:
    """Every stamp differs, but their dates and their times repeat: parse each of those once."""
    # All are cut where the time begins in one of them. Those that this does not fit come later.
    time = re.search(r"..:[0-9]{2}(?![0-9]).*", cells[len(cells) // 2])
    if time:
        cut = -len(time[0])
        dates = _each(spelling.parse_date, [cell[:cut] for cell in cells])
        clocks = _each(spelling.parse_clock, [cell[cut:] for cell in cells])
    else:
        cells = _with_four_digits(cells)
        dates = np.zeros(len(cells), dtype=np.int64)
        clocks = np.full((len(cells), 2), np.nan)
    rest = np.flatnonzero((dates == 0) | np.isnan(clocks[:, 0])).tolist()
    if rest:
        parsed = _each(_one_stamp, [cells[row] for row in rest])
        dates[rest] = parsed[:, 0]
        clocks[rest] = parsed[:, 1:]
    return Stamps(dates, seconds=clocks[:, 0], offsets=clocks[:, 1])


def _with_four_digits(cells: Sequence[str]) -> Sequence[str]:
    """Stamps whose times run 0, 30, 100, as 0000, 0030, 0100. Others stay as they are."""
    if not any(re.search(" [0-9]{3}$", cell) for cell in cells[:1440]):
        return cells
    return [re.sub("(?<= )[0-9]{1,3}$", lambda time: time[0].zfill(4), cell) for cell in cells]


def _one_stamp(text: str) -> tuple[int, float, float]:
    """Spreadsheets and loggers leave the time out at midnight."""
    date, seconds, offset = spelling.parse_stamp(text)
    if math.isnan(seconds) and spelling.parse_date(text):
        seconds = 0
    return date, seconds, offset


def _from_parts(cells: dict[str, Sequence[str]]) -> Ints:
    """Dates from columns of numbers. With no such column, the rows are undated."""

    def whole(part: str, default: int = 0) -> Ints:
        """One part of each row's date, or -1 where its cell cannot be one."""
        if part not in cells:
            return np.full(len(cells["clock"]), default, dtype=np.int64)
        numbers = _each(to_float, cells[part])
        return np.where((numbers >= 0) & (numbers < 10_000), numbers, -1).astype(np.int64)

    year, month, day = whole("year", NO_YEAR), whole("month"), whole("day")
    no_month = np.zeros_like(month)  # in a packed date, month 0 marks a day of the year
    if "month" in cells and "day" in cells:
        month[month == 0] = -1
    elif "day_of_year" in cells:
        month, day = no_month, whole("day_of_year")
    elif "year" in cells and "day" in cells:
        month = no_month
    else:
        return np.where(day >= 0, pack(UNDATED, 0, 0, 0) + day, 0)
    is_date = (year >= 0) & (month >= 0) & (day > 0)
    return np.where(is_date, pack(KNOWN, year, month, day), 0)
