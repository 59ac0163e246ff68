"""The steps from a file or a DataFrame to days of weather.

`reading/` parses the source into one DataFrame. Then `timeline` and `sun` settle its clock,
`integrity` and `daylight` check its sensors, `exposure` brings it to the panel's plane and height,
and `grid` cuts the days. Each adds to one list of notes what it understood or assumed, and what it
must ask.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from pvlib_irrig._types import Floats, Ints
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather import daylight, exposure, grid, sun, timeline
from pvlib_irrig.weather._clock import DAY_ZERO
from pvlib_irrig.weather.account import Account, no_usable_day, summary_of
from pvlib_irrig.weather.integrity import without_stuck
from pvlib_irrig.weather.reading.columns import WEATHER, Wanted, wanted_variables
from pvlib_irrig.weather.reading.files import read_tables
from pvlib_irrig.weather.reading.formats import PLAIN, Format
from pvlib_irrig.weather.reading.frames import frame_placement, frame_readings
from pvlib_irrig.weather.reading.merge import Merged, merge
from pvlib_irrig.weather.reading.notes import Caution, Question
from pvlib_irrig.weather.reading.options import ReadOptions, with_remedies
from pvlib_irrig.weather.variables import HUMIDITY, LABEL, VARIABLES

Source: TypeAlias = str | Path | pd.DataFrame
_NOTES_SHOWN = 30  # the first so many, and the last


class Rows(NamedTuple):
    """A source's rows in order, as they are at the panel."""

    times: Floats  # the stamps on the site's clock [s since 1970]
    values: dict[str, Floats]
    step: float  # [s]
    to_middle: float  # from a stamp to the middle of its interval [s]
    is_plain: bool
    labels: dict[int, str]  # of days that have no date
    facts: dict[str, Any]  # for the record
    moved_to: float | None  # the site's offset from UTC, if the stamps were on another clock [s]
    humidity: pd.Series | None  # by its own stamps, apart from `values`, so that it costs no day
    notes: list[str]

    def frame(self, shift: float = 0.0) -> pd.DataFrame:
        origin = (DAY_ZERO + 1 if self.labels else np.datetime64(0, "D")).astype("M8[us]")
        index = origin + np.round(1000 * (self.times + shift)).astype("m8[ms]")
        return pd.DataFrame(self.values, pd.DatetimeIndex(index, name="time"), copy=False)


def read_days(path: Source, options: ReadOptions) -> tuple[Account, dict[str, Any]]:
    """The account of a source, and the fields of the `Weather` that holds its usable days."""
    with errors_naming(path):
        rows = weather_rows(path, options)
        account, days = to_days(rows, path, options)
        if not account.days_kept:
            raise no_usable_day(account.dropped)
    if isinstance(path, pd.DataFrame):
        days |= frame_placement(path, options, days, rows.moved_to)
    return account, days


@contextmanager
def errors_naming(path: Source) -> Iterator[None]:
    """Name the source in every error, and spell each option as its user would give it."""
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"cannot read {error.filename or path}: {cause}") from error
    except InputError as error:
        name = "the frame" if isinstance(path, pd.DataFrame) else path
        raise InputError(f"{name}: {_worded(str(error), path)}") from None


def weather_rows(path: Source, options: ReadOptions) -> Rows:
    """The weather with its humidity, or without it if the source can only be read so."""
    try:
        return read_rows(path, options, WEATHER | {HUMIDITY: False})
    except InputError as error:
        if options.humidity_column:
            raise
        fault = str(error)
    rows = read_rows(path, options, WEATHER)
    rows.notes.append(Caution(f"The humidity was left out: {fault}."))
    return rows


def read_rows(path: Source, options: ReadOptions, wanted: Wanted) -> Rows:
    """The source's checked rows. All that must be asked about them makes one error."""
    wanted, notes = wanted_variables(wanted, options), list[str]()
    try:
        rows = _checked(_merged(path, options, notes, wanted), options, notes)
    except InputError:  # an error that follows a question may come from the guess made
        _ask(notes)
        raise
    _ask(notes)
    return rows


def _ask(notes: list[str]) -> None:
    asked = list(dict.fromkeys(note for note in notes if isinstance(note, Question)))[:8]
    if len(asked) == 1:
        raise InputError(asked[0])
    if asked:
        listed = " ".join(f"({number}) {each}." for number, each in enumerate(asked, 1))
        raise InputError(f"{len(asked)} things are open. {listed}")


def _merged(path: Source, options: ReadOptions, notes: list[str], wanted: Wanted) -> Merged:
    if isinstance(path, pd.DataFrame):
        tables = [frame_readings(path, options, notes, wanted)]
    else:
        tables = read_tables(Path(path), options, notes, wanted)
    if not any(table.values for table in tables):
        raise InputError("no column holds weather")
    return merge(tables, options, notes)


def _checked(source: Merged, options: ReadOptions, notes: list[str]) -> Rows:
    """The rows on the site's clock, in order, without the impossible ones, at the panel."""
    known, frame = source.format, source.frame
    if known.name:
        notes.insert(0, f"Read as {known.name}.")
    # Without dates, the sun cannot be placed.
    site = replace(known, latitude=None, longitude=None) if source.labels else known
    times = frame.index.to_numpy().astype(np.int64) / 1000
    timeline.check_half_days(times)
    offsets, times = frame.pop("utc_offset").to_numpy(), times + 3600 * known.delay
    values = {
        name: without_stuck(name, times, frame.pop(name).to_numpy(), notes) for name in [*frame]
    }
    light = values.get("poa_global", times + np.nan)
    local, offsets = timeline.local_times(times, offsets, light, known, options, notes)
    moved_to = float(offsets[0]) if (local != times).any() else None
    times = local
    days = _checked_daylight(times, offsets, values, site, options, notes)
    facts = summary_of(values) | {"rows": len(times)}
    facts["columns"] = dict.fromkeys(("time", *VARIABLES)) | source.names

    humidity = pd.Series(values.pop(HUMIDITY), times).dropna() if HUMIDITY in values else None
    rows = timeline.in_order(times, values, notes)
    if humidity is not None and known.is_split:  # its own rows must not add days or hours
        rows = rows[~np.isnan([column[rows] for column in values.values()]).all(axis=0)]
    if not rows.size:
        raise InputError("no row holds weather")
    rows = rows[~timeline.strays(times[rows], notes)]
    times, offsets, has_sun = times[rows], offsets[rows], ~np.isnan(light[rows])
    values = {name: column[rows] for name, column in values.items()}
    is_paced = known.is_split and has_sun.any()  # by the irradiance, if each has its own step
    step = timeline.checked_step(times[has_sun] if is_paced else times, known, notes)
    stamps = sun.stamps_by_noon(days, step, site, notes)
    share = sun.TO_MIDDLE[stamps]
    if share or known.name != PLAIN:
        means = f"the {stamps}s of intervals, whose means were placed at their midpoints"
        meaning = means if share else "instants"
        notes.append(f"Stamps were taken as {meaning}; --stamps changes that.")
    values = exposure.at_panel(values, times + share * step - offsets, known, options, notes)
    for name, column in values.items():
        if np.isnan(column).all():
            raise InputError(f"no {LABEL[name]} reading is usable")
    values = {name: values[name] for name in LABEL if name in values}
    is_plain, shift = known.name == PLAIN, share * step
    return Rows(
        times, values, step, shift, is_plain, source.labels, facts, moved_to, humidity, notes
    )


def _checked_daylight(
    times: Floats,
    offsets: Floats,
    values: dict[str, Floats],
    site: Format,
    options: ReadOptions,
    notes: list[str],
) -> pd.DataFrame:
    """Hold the irradiance against the sun, and give the spells of light that are whole days."""
    light = values.get("poa_global", np.zeros(0))
    if np.count_nonzero(light > 0) < 2:
        return pd.DataFrame()
    spells, noon = daylight.spells(times, offsets, light), sun.centre(times, light)
    days = spells[spells["is_whole"]]
    latitude = daylight.checked_latitude(days, site, options, notes)
    daylight.check_brightness(spells, site, options, notes)
    daylight.remove_night_light(times, values, spells, noon, latitude, notes)
    sun.check_noon(times, light, noon, site, notes)
    sun.check_steps(days, notes)
    return days


def to_days(rows: Rows, path: Source, options: ReadOptions) -> tuple[Account, dict[str, Any]]:
    """As `read_days`, from the source's rows. There may be no usable day."""
    minutes, notes = (rows.times + rows.to_middle) / 60, rows.notes
    times, values = grid.on_whole_minutes(minutes, rows.values, rows.step)
    step = max(1, round(rows.step / 60))
    if rows.step < 60:
        notes.append(f"Readings {rows.step:g} s apart were averaged to minutes.")
    max_gap = grid.MAX_GAP if options.max_gap is None else options.max_gap
    days = grid.to_days(times, values, step, max_gap, rows.is_plain, notes)

    dates = np.datetime_as_string(days.days.astype("M8[D]")).tolist()
    is_numbered = dates[-1] < "1900"  # as `Weather.to_frame` writes days that have no date
    numbers = days.days - DAY_ZERO.astype(int)
    absent = days.days[-1] - days.days[0] + 1 - len(dates)
    if is_numbered:
        dates = [f"day {number}" for number in numbers]
    elif rows.labels:
        dates = [rows.labels.get(day, "a day") for day in days.days.tolist()]
    elif absent:
        notes.append(f"Dates between the first and the last with no rows at all: {absent:,}.")
    kept = np.delete(np.arange(len(dates)), list(days.reasons))
    humidity = _humidity_at(grid.MINUTES * days.days[kept, None] + days.minutes, rows)
    account = Account(
        step_minutes=rows.step / 60 if rows.step % 60 else step,
        days_kept=len(kept),
        dropped=tuple((dates[row], days.reasons[row]) for row in sorted(days.reasons)),
        notes=tidied(notes, path),
        **rows.facts,
    )
    return account, {name: samples[kept] for name, samples in days.samples.items()} | {
        "start_minute": int(days.minutes[0]),
        "step_minutes": step,
        "numbers": tuple(numbers[kept]) if is_numbered else (),
        "dates": () if rows.labels or is_numbered else tuple(dates[row] for row in kept),
        "filled": days.filled[:, kept],
        HUMIDITY: humidity,
    }


def _humidity_at(minutes: Ints, rows: Rows) -> Floats | None:
    """The humidity read within half a step of each of these minutes since 1970, or else NaN."""
    if rows.humidity is None:
        return None
    read = rows.humidity[~rows.humidity.index.duplicated()].sort_index()
    stamps, reach = 60.0 * minutes.ravel() - rows.to_middle, max(rows.step, 60) / 2
    samples = read.reindex(stamps, method="nearest", tolerance=reach)
    if not samples.count():
        rows.notes.append("The humidity was left out: it has no readings on the kept days.")
        return None
    rows.notes.append(
        f"The humidity is known in {samples.count():,} of {len(samples):,} samples, and is "
        f"{samples.mean():.0f} % on average. Only a film of water feels it."
    )
    return samples.to_numpy(copy=True).reshape(minutes.shape)


def tidied(notes: list[str], path: Source) -> tuple[str, ...]:
    """Each note once. Those on the tables of a large folder are cut short, but no caution is."""
    unique = [_worded(note, path) for note in dict.fromkeys(notes)]
    middle = unique[_NOTES_SHOWN:-_NOTES_SHOWN]
    cautions = [note for note in middle if isinstance(note, Caution)]
    if len(middle) > len(cautions):
        rest = f"{len(middle) - len(cautions):,} more notes on single tables are not shown."
        unique[_NOTES_SHOWN:-_NOTES_SHOWN] = [*cautions, rest]
    return tuple(unique)


def _worded(note: str, path: Source) -> str:
    return type(note)(with_remedies(note, in_python=isinstance(path, pd.DataFrame)))
