"""From the days of a record to a year, whatever seasons the record repeats or lacks."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pvlib_irrig._types import Bools, Floats, Ints
from pvlib_irrig.weather.days import Weather

DAYS_A_YEAR = 365.25
_DATES = 365  # of the calendar; 29 February shares a date with 1 March
_LEAST_DAYS = 30
_LONGEST_GAP = 70  # dates in a row with no day; more would hide most of a season
_WEEK = 7
_DARK = 0.05  # a day with less than this share of the brightest day's sun is almost dark


def year_weights(record: Weather, days: Sequence[int]) -> Floats:
    """How many days of a year each of these days of the record stands for.

    With dates, each date of the calendar counts once. It is shared by the days that fall on it, or
    else by the nearest week, which so stands in for a logger's gap. Only days that are almost dark
    stand in for the polar night. With no dates, all days count alike.

    The weights are NaN if the days are too few, or leave out a season that has sun.
    """
    is_dated = all(record.dates)
    if is_dated:
        dates = _calendar_dates(record)
        is_dark = _is_dark(dates, record.poa_global.sum(axis=1))
    else:
        dates = np.array(record.numbers) % _DATES
        is_dark = np.zeros(_DATES, dtype=bool)
    scored = dates[record.rows(days)]
    known = np.union1d(scored, np.flatnonzero(is_dark))
    gaps = np.diff(known, append=known[0] + _DATES) - 1
    if len(days) < _LEAST_DAYS or gaps.max() > _LONGEST_GAP:
        return np.full(len(days), np.nan)
    if not is_dated:
        return np.full(len(days), DAYS_A_YEAR / len(days))

    weights = np.zeros(len(days))
    for date in range(_DATES):
        apart = np.minimum((scored - date) % _DATES, (date - scored) % _DATES)
        if date in scored:
            stands_in = apart == 0
        elif is_dark[date]:
            stands_in = is_dark[scored]
        else:
            stands_in = apart < apart.min() + _WEEK
        weights += stands_in / max(stands_in.sum(), 1)
    return weights * DAYS_A_YEAR / _DATES


def _calendar_dates(record: Weather) -> Ints:
    """Each day's place in the calendar, from 0 on 1 January."""
    dates = pd.DatetimeIndex(np.array(record.dates, "M8[D]"))
    is_after_leap_day = dates.is_leap_year & (dates.month > 2)
    return np.asarray(dates.day_of_year - 1 - is_after_leap_day)


def _is_dark(dates: Ints, sun: Floats) -> Bools:
    """For each date of the calendar, whether the record is almost dark for days on both sides."""
    brightest = pd.Series(sun).groupby(dates).max().rolling(_WEEK, 1, center=True).max()
    is_lit = brightest > _DARK * sun.max()
    return np.interp(np.arange(_DATES), is_lit.index, is_lit, period=_DATES) == 0
