"""Put rows in order on the site's clock: zones, stray stamps, repeats and the step."""

from datetime import timedelta, timezone, tzinfo

import numpy as np

from pvlib_irrig._types import Bools, Floats, Ints
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.days import clock
from pvlib_irrig.weather.reading.clocks import (
    other_step_share,
    stated_offsets,
    step_of,
    zone_offsets,
)
from pvlib_irrig.weather.reading.formats import PLAIN, Format
from pvlib_irrig.weather.reading.options import ReadOptions, parse_zone, remedy
from pvlib_irrig.weather.reading.spelling import DAY

_YEAR = 365 * DAY
_GIVE_ZONE = remedy("timezone", "ZONE")


def moment(seconds: float) -> str:
    """Seconds since 1970 as a date and a time, for people."""
    return str(np.datetime64(round(seconds), "s")).replace("T", " ")[:16]


def checked_step(times: Floats, known: Format, notes: list[str]) -> float:
    """The rows' usual step [s], if the model can use it."""
    step = step_of(times)
    if step > 3600 * (12 if known.name == PLAIN else 1):
        raise InputError(
            f"the rows are {step / 3600:g} hours apart; the model needs one every hour or oftener"
        )
    if step >= 1800:
        notes.append(
            f"{'Hourly data' if step == 3600 else f'Data {step / 60:g} min apart'} smooth out "
            "passing clouds, so schedules look steadier than the real sky allows."
        )
    if step < 60:
        notes.append(f"Readings {step:g} s apart were averaged to minutes.")
    elif other_step_share(times, step) > 0.02:
        notes.append(f"The step varies; all days were sampled at the usual one, {step / 60:g} min.")
    return step


def check_half_days(times: Floats) -> None:
    """Refuse a 12-hour clock whose AM and PM were lost: 12:59 runs on to 01:00 of the same day."""
    hours = times % DAY // 3600
    if hours.min() >= 1 and hours.max() == 12:
        is_wrap = (np.abs(np.diff(hours)) == 11) & (np.diff(times // DAY) == 0)
        if is_wrap.any():
            raise InputError(
                "the hours run from 12 back to 1 with no AM or PM; save the times on a 24-hour "
                f"clock, or add the column that holds AM and PM with {remedy('time_column', 'A+B')}"
            )


def strays(times: Floats, notes: list[str]) -> Bools:
    """The few rows that lie far from all the rest, as from a logger whose clock was not set."""
    days, place, counts = np.unique(times // DAY, return_inverse=True, return_counts=True)
    is_stray = np.zeros(len(days), dtype=bool)
    for apart, most in ((5 * _YEAR, len(times) / 10), (_YEAR / 12, min(3, len(times) / 10))):
        group = np.concatenate([[0], np.cumsum(np.diff(days) * DAY > apart)])
        sizes = np.bincount(group, counts)
        is_stray |= ((sizes <= most) & (sizes < sizes.max()))[group]
    rows = is_stray[place]
    if rows.any():
        notes.append(
            f"Rows left out as stray, far in time from the rest as from an unset clock: "
            f"{rows.sum():,} (the first: {moment(times[rows][0])})."
        )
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
    is_stated = ~np.isnan(offsets)
    if zone is None and is_stated.all() and not offsets.any():
        zone = _zone_from_sun(times, sun, known.longitude, notes)
    if zone is None or not is_stated.any():
        _check_noon(times, sun, known, notes)
        return times, stated_offsets(times, offsets, zone)
    local = np.where(
        is_stated, zone_offsets(times - np.nan_to_num(offsets), zone, from_utc=True), np.nan
    )
    shift = np.nan_to_num(local - offsets)
    if shift.any():
        source = "UTC" if not offsets.any() else "the stamps' zone"
        notes.append(f"Times were converted from {source} to the site's clock, {zone}.")
    _check_noon(times + shift, sun, known, notes)
    return times + shift, local


def in_order(times: Floats, values: dict[str, Floats], notes: list[str]) -> Ints:
    """The rows to keep, by rising time. Of rows with one time, the first fullest one stays."""
    gaps = np.diff(times)
    if (gaps > 0).all():
        return np.arange(len(times))
    if (gaps < 0).mean() > 0.5:
        notes.append("The rows run backwards in time and were reversed.")
    blanks = np.sum([np.isnan(column) for column in values.values()], axis=0, dtype=np.int8)
    order = np.lexsort((blanks, times))
    is_repeat = np.concatenate([[False], np.diff(times[order]) == 0])
    if is_repeat.any():
        repeats, earlier = order[is_repeat], order[np.flatnonzero(is_repeat) - 1]
        differs = np.any([np.abs(v[repeats] - v[earlier]) > 0.06 for v in values.values()], axis=0)
        if differs.sum() > len(times) / 3:
            raise InputError(
                f"{differs.sum():,} rows repeat a time with other values (the first: "
                f"{moment(times[repeats[differs][0]])}), as with several stations in one source or "
                "times that lack AM and PM. Keep one station, or check "
                f"{remedy('time_column', 'NAME')} and {remedy('sheet', 'NAME')}"
            )
        notes.append(
            f"Rows left out for repeating a time, as from overlapping downloads or the end of "
            f"daylight saving: {len(repeats):,}, of which {differs.sum():,} held other values."
        )
    return order[~is_repeat]


def _noon(times: Floats, sun: Floats) -> float | None:
    """The hour on which daylight is centred, if the rows span enough of a day to tell."""
    hours, light = (times % DAY // 3600).astype(int), np.nan_to_num(sun).clip(0, 2000)
    rows = np.bincount(hours, minlength=24)
    if np.count_nonzero(rows) < 10:
        return None
    means = np.bincount(hours, light, 24) / rows.clip(1)
    middles = np.bincount(hours, times % DAY, 24) / rows.clip(1)
    centre = (means * np.exp(2j * np.pi * middles / DAY)).sum()
    is_clear = abs(centre) > 0.3 * means.sum()
    return float(np.angle(centre) * 12 / np.pi % 24) if is_clear else None


def _zone_from_sun(times: Floats, sun: Floats, longitude: float | None, notes: list[str]) -> tzinfo:
    if longitude is not None:
        hours, basis = round(longitude / 15), "the longitude"
    else:
        noon = _noon(times, sun)
        hours = 0 if noon is None or abs(noon - 12) < 1.5 else round(12 - noon)
        basis = "the hours of daylight"
    zone = timezone(timedelta(hours=hours))
    notes.append(
        f"The stamps are in UTC. The site's clock was taken as {zone}, from {basis}; "
        f"{_GIVE_ZONE} sets it."
    )
    return zone


def _check_noon(times: Floats, sun: Floats, known: Format, notes: list[str]) -> None:
    """Daylight far from noon points to stamps in another zone. Across midnight it splits days."""
    noon = _noon(times, sun)
    if noon is None or abs(noon - 12.5) < 3:
        return
    problem = (
        f"daylight is centred on {clock(60 * noon)}, so the stamps may not be in local time. "
        f"Give their zone with {remedy('clock', 'UTC')}, and the site's with {_GIVE_ZONE}"
    )
    near_midnight = np.abs(times % DAY - DAY / 2) >= DAY / 2 - 1800
    if known.name != PLAIN and (sun[near_midnight] > 50).sum() > 0.2 * near_midnight.sum():
        raise InputError(problem)
    notes.append(f"Check the clock: {problem}.")
