"""From dates as written to days on the calendar: their order, and typical years."""

from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd

from pvlib_irrig._types import Ints
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading.notes import Question
from pvlib_irrig.weather.reading.spelling import KNOWN, NO_YEAR, OPEN, full_year, unpack
from pvlib_irrig.weather.reading.stamps import NOMINAL_YEAR

NO_DAY = np.iinfo(np.int32).min
_LEAP_YEAR = NOMINAL_YEAR + 2
_EPOCH = date(1970, 1, 1)
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_Dates = list[date | None]  # with None for a date that does not exist


def calendar_days(codes: Ints, given: str | None, usual: str | None, notes: list[str]) -> Ints:
    """Each packed date as days since 1970, or `NO_DAY` for one that does not exist.

    `given` is the user's order of day, month and year; `usual`, the format's, only breaks a tie.
    """
    places, unique = pd.factorize(codes)
    written = [unpack(int(code)) for code in unique]
    loose = [numbers for kind, *numbers in written if kind == OPEN]
    order = _order(loose, given, usual, notes) if loose else "ymd"

    # Dates with no year go into a common year, unless some of them need a leap year.
    in_common_year = _dates(written, order, NOMINAL_YEAR)
    in_leap_year = _dates(written, order, _LEAP_YEAR)
    if in_leap_year.count(None) < in_common_year.count(None):
        days, year = in_leap_year, _LEAP_YEAR
    else:
        days, year = in_common_year, NOMINAL_YEAR
    if in_common_year != in_leap_year:
        notes.append(f"The dates have no year, and were put in {year}.")

    if loose:
        days = _unswapped(days, [kind == KNOWN for kind, *_ in written], notes)
    days = _one_year(days, notes)
    since_1970 = [(day - _EPOCH).days if day else NO_DAY for day in days]
    return np.array(since_1970, np.int64)[places]


def _dates(written: list[tuple[int, int, int, int]], order: str, nominal: int) -> _Dates:
    """Each unpacked date. `order` is for those that leave theirs open."""
    days = []
    for kind, *numbers in written:
        days.append(_date(numbers, order if kind == OPEN else "ymd", nominal))
    return days


def _date(numbers: list[int], order: str, nominal: int = _LEAP_YEAR) -> date | None:
    """The date that these numbers give in this order, if it exists and is plausible."""
    parts = dict(zip(order, numbers, strict=True))
    if order == "mdy" and not parts["m"]:
        return None
    year = nominal if parts["y"] == NO_YEAR else full_year(parts["y"])
    try:
        if parts["m"]:
            day = date(year, parts["m"], parts["d"])
        else:  # month 0 marks a day of the year
            day = date(year, 1, 1) + timedelta(parts["d"] - 1)
    except (ValueError, OverflowError):
        return None
    return day if 1800 <= day.year == year <= 2200 else None


def _order(written: list[list[int]], given: str | None, usual: str | None, notes: list[str]) -> str:
    """The order that makes every date exist; if several do, the one that makes days follow on."""
    readings = {}
    for order in [given] if given else _ORDERS:
        readings[order] = [_date(numbers, order) for numbers in written]
    # The possible orders are those with the fewest dates that do not exist.
    fewest = min(days.count(None) for days in readings.values())
    possible = {order: days for order, days in readings.items() if days.count(None) == fewest}
    order, days = next(iter(possible.items()))
    if fewest > len(written) / 20:
        raise InputError(
            f"{_spelled(written[days.index(None)])} is no date when read {_ORDERS[order]}; "
            "correct it, or check --date-order"
        )
    if all(other == days for other in possible.values()):
        notes.append(f"Dates were read {_ORDERS[order]}.")
        return order

    following = {order: _days_following(days) for order, days in possible.items()}
    best, second = sorted(following, key=lambda order: -following[order])[:2]
    if usual in possible and following[usual] == following[best]:
        notes.append(f"Dates were read {_ORDERS[usual]}, as the format or the heading has them.")
        return usual
    if following[best] > 2 * following[second]:
        notes.append(
            f"The dates are ambiguous and were read {_ORDERS[best]}, the only order in which the "
            "days follow one another. If that is wrong, give --date-order."
        )
    else:
        notes.append(_which_order(written, possible))
    return best


def _which_order(written: list[list[int]], possible: dict[str, _Dates]) -> Question:
    """The question of the order, with the first date on which the possible orders disagree."""
    meanings = zip(*possible.values(), strict=True)
    at = next(at for at, days in enumerate(meanings) if len(set(days)) > 1)
    choices = " or ".join(f"{days[at]} ({_ORDERS[order]})" for order, days in possible.items())
    text = f"the dates are ambiguous: {_spelled(written[at])} may be {choices}"
    return Question(f"{text}; give --date-order {'|'.join(possible)}")


def _spelled(numbers: list[int]) -> str:
    return "/".join(f"{number:02d}" for number in numbers if number != NO_YEAR)


def _days_following(days: _Dates) -> int:
    """How many of these days come the day after another of them."""
    real = set(filter(None, days))
    return sum(day - timedelta(days=1) in real for day in real)


def _unswapped(days: _Dates, is_cell: list[bool], notes: list[str]) -> _Dates:
    """Undo a spreadsheet's misreading of dates.

    Set to the other order, it turns the 1st to the 12th of a month into dates with day and month
    exchanged, and leaves the later days as text.
    """
    swapped: _Dates = []
    for day, cell in zip(days, is_cell, strict=True):
        if day and cell != (day.day <= 12):  # this is not the spreadsheet's pattern
            return days
        if day and cell:
            swapped.append(date(day.year, day.day, day.month))
        else:
            swapped.append(day)
    if _travel(swapped) >= _travel(days):
        return days
    before, after = next(pair for pair in zip(days, swapped, strict=True) if pair[0] != pair[1])
    notes.append(
        "Some dates are date cells and the rest are text, as when a spreadsheet exchanges day "
        f"and month. They were exchanged back: {before} was read as {after}."
    )
    return swapped


def _travel(days: _Dates) -> int:
    """The days passed in going from each date to the next. It is least when they are in order."""
    return sum(abs((later - earlier).days) for earlier, later in pairwise(filter(None, days)))


def _one_year(days: _Dates, notes: list[str]) -> _Dates:
    """Put a typical year, whose months come from different years, into one nominal year."""
    real = list(filter(None, days))
    seams = 0  # where the year changes from one month to the next, in either direction
    for one, other in pairwise(real):
        if one.year != other.year and (_is_seam(one, other) or _is_seam(other, one)):
            seams += 1
    month_days = {(day.month, day.day) for day in real}
    years = {day.year for day in real}
    if len(month_days) >= 360 and len(years) > 3:
        seams = 12  # a whole year shows what it is, even sorted by date
    # In a typical year, a day of the calendar comes twice only at a seam.
    repeated = len(set(real)) - len(month_days)
    if not seams or repeated > seams + 1:
        return days
    year = _LEAP_YEAR if (2, 29) in month_days else NOMINAL_YEAR
    notes.append(f"This is a typical year, with months from different years; it is dated {year}.")
    return [day.replace(year=year) if day else None for day in days]


def _is_seam(end: date, start: date) -> bool:
    """Whether one month's rows end and the next's start. A row at 24:00 may be dated the 1st."""
    is_last_day = end.month + 1 == start.month and end.day >= 28
    return start.day == 1 and (is_last_day or (end.month, end.day) == (start.month, 1))
