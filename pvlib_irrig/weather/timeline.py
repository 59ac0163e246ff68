"""Put rows in order on the site's clock: zones, stray stamps, repeats and the step."""

import numpy as np

from pvlib_irrig._types import Bools, Floats, Ints
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather._clock import moment
from pvlib_irrig.weather.reading.clocks import (
    other_step_share,
    stated_offsets,
    step_of,
    zone_offsets,
)
from pvlib_irrig.weather.reading.formats import PLAIN, Format
from pvlib_irrig.weather.reading.notes import Caution
from pvlib_irrig.weather.reading.options import ReadOptions, parse_zone
from pvlib_irrig.weather.reading.spelling import DAY
from pvlib_irrig.weather.sun import fits_utc, site_zone

_YEAR = 365 * DAY


def checked_step(times: Floats, known: Format, notes: list[str]) -> float:
    """The rows' usual step [s], if the model can use it."""
    step = step_of(times)
    if step > 3600 * known.longest_step:
        raise InputError(
            f"the rows are {step / 3600:g} hours apart; the model needs one every hour"
        )
    smoothing = "smooth out passing clouds, so schedules look steadier than the real sky allows."
    if step == 3600:
        notes.append(f"Hourly data {smoothing}")
    elif step >= 1800:
        notes.append(f"Data {step / 60:g} min apart {smoothing}")
    if step >= 60 and other_step_share(times, step) > 0.02:
        notes.append(f"The step varies; all days were sampled at the usual one, {step / 60:g} min.")
    return step


def check_half_days(times: Floats) -> None:
    """Refuse a 12-hour clock whose AM and PM were lost: 12:59 runs on to 01:00 of the same day."""
    hours = times.astype(np.int64) % DAY // 3600
    if hours.min() >= 1 and hours.max() == 12:
        is_wrap = (np.abs(np.diff(hours)) == 11) & (np.diff(times // DAY) == 0)
        if is_wrap.any():
            raise InputError(
                "the hours run from 12 back to 1 with no AM or PM; save the times on a 24-hour "
                "clock, or add the column that holds AM and PM with --time-column A+B"
            )


def strays(times: Floats, notes: list[str]) -> Bools:
    """The few rows that lie far from all the rest, as from a logger whose clock was not set."""
    days, place, counts = np.unique(
        times.astype(np.int64) // DAY, return_inverse=True, return_counts=True
    )

    def is_in_small_group(apart: float, most_rows: float) -> Bools:
        """For each day, when a gap of more than `apart` [s] begins a new group of days."""
        group = np.concatenate([[0], np.cumsum(np.diff(days) * DAY > apart)])
        sizes = np.bincount(group, counts)
        is_small = (sizes <= most_rows) & (sizes < sizes.max())
        return is_small[group]

    tenth = len(times) / 10
    is_stray = is_in_small_group(5 * _YEAR, tenth) | is_in_small_group(_YEAR / 12, min(3, tenth))
    rows = is_stray[place]
    if rows.any():
        text = "Rows left out as stray, far in time from the rest as from an unset clock"
        notes.append(Caution(f"{text}: {rows.sum():,} (the first: {moment(times[rows][0])})."))
    return rows


def local_times(
    times: Floats,
    offsets: Floats,
    sun: Floats,
    known: Format,
    options: ReadOptions,
    notes: list[str],
) -> tuple[Floats, Floats]:
    """Each row's time on the site's clock, and that clock's offset from UTC or NaN [s]."""
    zone = parse_zone(options.timezone) if options.timezone else known.zone
    if known.name != PLAIN and np.isnan(offsets).all() and fits_utc(times, sun, known.longitude):
        notes.append("By the daylight, the stamps are in UTC; if not, give --clock ZONE.")
        offsets = np.zeros(len(times))
    is_stated = ~np.isnan(offsets)
    if zone is None and is_stated.all() and not offsets.any():
        zone = site_zone(times, sun, known, notes)
    if zone is None or not is_stated.any():
        return times, stated_offsets(times, offsets, zone)
    local = zone_offsets(times - np.nan_to_num(offsets), zone, from_utc=True)
    local = np.where(is_stated, local, np.nan)
    shift = np.nan_to_num(local - offsets)
    if shift.any():
        source = "UTC" if not offsets.any() else "the stamps' zone"
        notes.append(f"Times were converted from {source} to the site's clock, {zone}.")
    return times + shift, local


def in_order(times: Floats, values: dict[str, Floats], notes: list[str]) -> Ints:
    """One row for each time, by rising time: the first fullest, with its blanks filled in place."""
    gaps = np.diff(times)
    if (gaps > 0).all():
        return np.arange(len(times))
    if (gaps < 0).mean() > 0.5:
        notes.append("The rows run backwards in time and were reversed.")
    blanks = np.sum([np.isnan(column) for column in values.values()], axis=0, dtype=np.int8)
    order = np.lexsort((blanks, times))  # by time, and the fullest row of each time first
    is_first = np.diff(times[order], prepend=-np.inf) > 0
    kept = order[is_first]
    keeper = kept[np.cumsum(is_first) - 1]  # for each place in `order`, the row kept for its time

    repeats = np.zeros(len(times), dtype=bool)  # both are by the places in `order`
    differs = np.zeros(len(times), dtype=bool)
    for column in values.values():
        places = np.flatnonzero(~np.isnan(column[order]))
        readings, keepers = column[order[places]], keeper[places]
        is_repeat = np.diff(keepers, prepend=-1) == 0
        column[keepers[~is_repeat]] = readings[~is_repeat]
        others = places[np.abs(readings - column[keepers]) > 0.06]  # more than rounding
        if len(others) > len(places) / 3:
            raise _many_repeats(len(others), times[order[others[0]]], gaps)
        repeats[places[is_repeat]] = True
        differs[others] = True

    text = "Rows left out for repeating a time, as from overlapping downloads or daylight saving"
    if differs.any():
        first = moment(times[order[differs][0]])
        others_held = f"{differs.sum():,} held other values (the first: {first})"
        notes.append(Caution(f"{text}: {repeats.sum():,}, of which {others_held}."))
    elif repeats.any():
        notes.append(f"{text}: {repeats.sum():,}.")
    return kept


def _many_repeats(count: int, first: float, gaps: Floats) -> InputError:
    """The error for rows whose times do not tell them apart."""
    is_on_the_hour = not (gaps % 3600).any()
    if is_on_the_hour and (gaps == 0).mean() > 0.4:
        cause = "several rows in each hour and no column of minutes. Add the minutes"
    else:
        cause = "several stations in one source or times that lack AM and PM. Keep one station"
    return InputError(
        f"{count:,} rows repeat a time with other values (the first: {moment(first)}), "
        f"as with {cause}, or check --time-column A+B"
    )
