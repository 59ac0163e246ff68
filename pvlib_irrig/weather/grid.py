"""From readings in time to rectangular days: one clock window, short gaps filled."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pvlib_irrig._types import Bools, Floats, Ints
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather._clock import clock
from pvlib_irrig.weather.integrity import faults
from pvlib_irrig.weather.reading import limits
from pvlib_irrig.weather.reading.notes import Gap
from pvlib_irrig.weather.variables import LABEL

MINUTES = 1440
MAX_GAP = 60.0  # minutes
_MORNING, _EVENING = 360, 1080
_LIT = 5.0  # W/m²; above a pyranometer's offset at night
_DAYLIGHT = 25.0  # W/m²
_NEARBY_DAYS = 7


class Series(NamedTuple):
    """A variable's readings, at rising times [local minutes since 1970]."""

    times: Floats
    values: Floats


class Days(NamedTuple):
    """Each day that has rows [days since 1970], its samples, its faults and what was filled."""

    days: Ints
    minutes: Ints
    samples: dict[str, Floats]
    reasons: dict[int, str]
    filled: Bools


def on_whole_minutes(
    times: Floats, values: dict[str, Floats], step_seconds: float
) -> tuple[Floats, dict[str, Floats]]:
    """Average faster data to minutes, and move slower stamps to the nearest minute."""
    if step_seconds % 60 and step_seconds > 60:
        return times, values
    offset = 0.0
    if step_seconds >= 60:
        # Rounding about the stamps' own offset keeps jitter around :30 s from splitting two ways.
        turn = np.angle(np.exp(2j * np.pi * (times[:100_000] % 1)).mean()) / (2 * np.pi)
        offset = (round(turn, 2) + 0.5) % 1 - 0.5
    minutes = np.floor(times - offset + 0.5 + 1e-6)
    if (np.diff(minutes) > 0).all():
        return minutes, values
    means = pd.DataFrame(values, copy=False).groupby(minutes).mean()
    return means.index.to_numpy(), {name: means[name].to_numpy() for name in values}


def to_days(
    rows: Floats,
    values: dict[str, Floats],
    step: int,
    max_gap: float,
    keep_night: bool,
    notes: list[str],
) -> Days:
    """Sample every day on one clock, which keeps the step and the phase of the rows' own times."""
    sun = _valid(rows, values["poa_global"])
    days, minutes, light, is_night = _covered_days(rows, sun, step, keep_night)
    most = 2_000_000 + 30 * len(rows)
    limits.check_size(len(days) * len(minutes), most, f"samples to fill from {len(rows):,} rows")
    grid = (MINUTES * days[:, None] + minutes).astype(float)
    is_blank_night = is_night & np.isnan(light)
    near_rows = _neighbours(rows, grid)

    samples, filled = {}, {}
    gap_reasons: dict[int, str] = {}
    for variable, column in values.items():
        series = _valid(rows, column)
        if variable == "poa_global" and is_blank_night.any():
            series = _with_zeros(series, grid[is_blank_night])
        # A variable that has a reading in every row needs no search of its own.
        around = near_rows if series.times is rows else _neighbours(series.times, grid)
        gaps = _gaps(around, grid, step)
        samples[variable] = _sampled(series, around, grid, gaps, max_gap)
        filled[variable] = gaps > 0
        is_long = (gaps > max_gap) & ~is_night
        for day in np.flatnonzero(is_long.any(axis=1)).tolist():
            inside = grid[day, is_long[day]][0]
            gap_reasons.setdefault(day, _long_gap(variable, series.times, inside, step))
    reasons = faults(samples) | gap_reasons

    kept = np.delete(np.arange(len(days)), list(reasons))
    _note_filled(filled, kept, max_gap, notes)
    blanks = is_blank_night[kept].sum()
    if blanks:
        notes.append(f"Missing irradiance samples at night taken as zero: {blanks:,}.")
    first_and_last = samples["poa_global"][kept][:, [0, -1]]
    if kept.size and np.median(first_and_last, axis=0).max() > 100:
        notes.append(
            f"The file covers only {clock(minutes[0])} to {clock(minutes[-1])}, which is not all "
            "of the daylight; energies are for those hours."
        )
    return Days(days, minutes, samples, reasons, np.array(list(filled.values())))


def _covered_days(
    rows: Floats, sun: Series, step: int, keep_night: bool
) -> tuple[Ints, Ints, Floats, Bools]:
    """The days and the minutes to sample and, at each sample, the light or NaN, and the night."""
    days, minutes = _widest_grid(rows, sun, step)
    has_row, light = _rows_and_light(rows, sun, days, minutes, step)
    is_night = _night(light, days, step)
    daytime = _daytime(light, minutes)
    is_counted = np.array(has_row[:, daytime].any(axis=1))
    is_counted[1:-1] = True  # only the first and the last date may be mere spill-over at night
    if not is_counted.any():
        is_counted[:] = True
    window = _window(has_row[is_counted], is_night[is_counted], None if keep_night else daytime)
    inside = is_counted, window
    return days[is_counted], minutes[window], light[inside], is_night[inside]


def _widest_grid(rows: Floats, sun: Series, step: int) -> tuple[Ints, Ints]:
    """Each day that has a row, and the minutes of the clock that any day's rows come near."""
    phases = np.round(sun.times).astype(np.int64) % MINUTES % step
    usual_phase = int(np.bincount(phases).argmax())
    minutes = np.arange(usual_phase, MINUTES, step)
    day_of_row = np.floor(rows / MINUTES).astype(np.int64)
    days = day_of_row[np.diff(day_of_row, prepend=day_of_row[0] - 1) > 0]
    limits.check_size(len(days) * len(minutes), limits.MAX_SAMPLES, "samples in its days")
    # Moved by a step, a row beside midnight also counts on its other side.
    earliest = ((rows + step) % MINUTES).min() - 3 * step
    latest = ((rows - step) % MINUTES).max() + 3 * step
    return days, minutes[(minutes >= earliest) & (minutes <= latest)]


def _rows_and_light(
    rows: Floats, sun: Series, days: Ints, minutes: Ints, step: int
) -> tuple[Bools, Floats]:
    """For each day and minute, whether a row lies there, and the irradiance read there or NaN."""
    has_row = np.empty((len(days), len(minutes)), bool)
    light: Floats = np.empty(has_row.shape, "float32")
    for some in np.array_split(np.arange(len(days)), light.size // 1_000_000 + 1):  # saves memory
        grid = (MINUTES * days[some, None] + minutes).astype(float)
        has_row[some] = _gaps(_neighbours(rows, grid), grid, step) == 0
        if sun.times is rows:
            has_sun = has_row[some]
        else:
            has_sun = _gaps(_neighbours(sun.times, grid), grid, step) == 0
        light[some] = np.where(has_sun, np.interp(grid, sun.times, sun.values), np.nan)
    return has_row, light


def _with_zeros(series: Series, times: Floats) -> Series:
    """The series with a reading of zero added at each of these times."""
    places = np.searchsorted(series.times, times)
    return Series(np.insert(series.times, places, times), np.insert(series.values, places, 0))


def _note_filled(filled: dict[str, Bools], kept: Ints, max_gap: float, notes: list[str]) -> None:
    counts = []
    for variable, is_filled in filled.items():
        count = is_filled[kept].sum()
        if count:
            counts.append(f"{count:,} of {LABEL[variable]}")
    if counts:
        notes.append(
            f"Samples filled by interpolation, in gaps of up to {max_gap:g} min or at night: "
            f"{', '.join(counts)}; --max-gap MINUTES sets the limit."
        )


def _valid(times: Floats, values: Floats) -> Series:
    """The readings that are not missing. If none is, the arrays are the same objects."""
    is_valid = ~np.isnan(values)
    if is_valid.all():
        return Series(times, values)
    return Series(times[is_valid], values[is_valid])


def _neighbours(times: Floats, grid: Floats) -> tuple[Floats, Floats]:
    """Minutes from each grid point back to the last reading, and on to the next."""
    place = np.searchsorted(times, grid)
    before = grid - times.take(place - 1, mode="clip")
    after = times.take(place, mode="clip") - grid
    before[place == 0] = np.inf
    after[place == len(times)] = np.inf
    return before, after


def _gaps(around: tuple[Floats, Floats], grid: Floats, step: int) -> Floats:
    """The length of the gap that each grid point lies in [minutes]; 0 where there is none.

    At the edge of a day's rows, the gap is the stretch from the last reading to the window's end.
    """
    before, after = around
    if not after.any():  # every grid point has its reading
        return after
    gaps = before + after - step
    leading = before > grid - grid[:, :1]  # no reading since the window opened
    trailing = after > grid[:, -1:] - grid  # none until it closes
    gaps = np.where(leading, np.minimum(gaps, after[:, :1]), gaps)
    gaps = np.where(trailing, np.minimum(gaps, before[:, -1:]), gaps)
    has_reading_near = np.minimum(before, after) <= step / 2
    gaps[has_reading_near | (gaps < step / 2)] = 0
    return gaps


def _sampled(
    series: Series, around: tuple[Floats, Floats], grid: Floats, gaps: Floats, max_gap: float
) -> Floats:
    """Linear between readings, but level with the nearer one where the other is hours away."""
    before, after = around
    is_edge = (after > 0) & (before + after > 6 * 60) & (np.minimum(before, after) < 6 * 60)
    to_nearer = np.where(before < after, -before, after)
    shift = np.where(is_edge | (gaps > max_gap), to_nearer, 0)
    # A day that opens in a gap has no sample to hold, so it opens on the reading before it.
    is_held = (gaps[:, 0] > 0) & (before[:, 0] <= MAX_GAP)
    shift[is_held, 0] = -before[is_held, 0]
    return np.interp(grid + shift, series.times, series.values)


def _night(light: Floats, days: Ints, step: int) -> Bools:
    """Samples before a day's first light and after its last, when the days around are dark too.

    Readings that start or stop in full sun show a gap, not the night.
    """
    is_bright = light > _DAYLIGHT
    is_usually_dark = np.empty(light.shape, bool)
    for row, day in enumerate(days):
        start, stop = np.searchsorted(days, [day - _NEARBY_DAYS, day + _NEARBY_DAYS + 1])
        is_usually_dark[row] = ~is_bright[start:stop].any(axis=0)
    before_dawn = _before_dawn(light, step)
    after_dusk = _before_dawn(light[:, ::-1], step)[:, ::-1]  # dusk is dawn, backwards
    return (before_dawn | after_dusk) & (is_usually_dark | (light <= _LIT))


def _before_dawn(light: Floats, step: int) -> Bools:
    """The samples before each day's first light, on the days whose readings show their dawn."""
    is_lit = light > _LIT
    first_reading = (~np.isnan(light)).argmax(axis=1)
    dawn = is_lit.argmax(axis=1)
    twilight = _DAYLIGHT + 4 * step  # the longer the step, the brighter the first lit sample
    starts_dim = light[np.arange(len(light)), dawn] <= twilight
    is_dawn_seen = starts_dim | (first_reading < dawn)
    is_still_dark = ~np.logical_or.accumulate(is_lit, axis=1)
    return is_still_dark & is_dawn_seen[:, None]


def _daytime(light: Floats, minutes: Ints) -> slice:
    """From the last dark sample before any day's light to the first after it; 06 to 18 at least."""
    lit = np.flatnonzero((light > _LIT).sum(axis=0) > len(light) // 100)
    first = np.searchsorted(minutes, _MORNING, side="right") - 1
    last = np.searchsorted(minutes, _EVENING)
    if lit.size:
        first, last = min(first, lit[0] - 1), max(last, lit[-1] + 1)
    return slice(max(int(first), 0), int(last) + 1)


def _window(has_row: Bools, is_night: Bools, daytime: slice | None) -> slice:
    """The part of the daytime, or else of the whole day, that the file habitually covers."""
    is_covered = has_row.any(axis=0) & ((has_row | is_night).mean(axis=0) >= 0.25)
    if is_covered.sum() < 2:  # the days have no hours in common
        is_covered = has_row.any(axis=0)
    covered = np.flatnonzero(is_covered)
    if covered.size < 2:
        raise InputError("a day needs at least two readings, a minute or more apart")
    if daytime and is_covered[daytime].sum() > 1:
        covered = daytime.start + np.flatnonzero(is_covered[daytime])
    return slice(covered[0], covered[-1] + 1)


def _long_gap(variable: str, times: Floats, inside: float, step: int) -> str:
    """The first and the last missing time of the gap around `inside`, within that day."""
    before, after = _neighbours(times, np.array([inside]))
    minute = inside % MINUTES
    first = minute - before[0] + step
    last = minute + after[0] - step
    start = clock(first) if first >= 0 else "the day's start"
    stop = clock(last) if last < MINUTES else "the day's end"
    when = f"from {start} to {stop}" if first < last else f"at {stop}"
    return Gap(f"a gap in the {LABEL[variable]} {when}")
