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
_QUESTIONS_SHOWN = 8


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
        """The values by their stamps, which are moved by `shift` [s]."""
        # Days that have no date are counted from day 1.
        origin = DAY_ZERO + 1 if self.labels else np.datetime64(0, "D")
        elapsed = np.round(1000 * (self.times + shift)).astype("m8[ms]")
        index = pd.DatetimeIndex(origin.astype("M8[us]") + elapsed, name="time")
        return pd.DataFrame(self.values, index, copy=False)


class _Series(NamedTuple):
    """A source's rows between two steps of their checks."""

    times: Floats  # [s since 1970]
    offsets: Floats  # of each row's clock from UTC, or NaN [s]
    values: dict[str, Floats]

    def light(self) -> Floats:
        """The irradiance. It is all NaN in a log that has none."""
        if "poa_global" in self.values:
            return self.values["poa_global"]
        return np.full(len(self.times), np.nan)


def read_days(path: Source, options: ReadOptions) -> tuple[Account, dict[str, Any]]:
    """The account of a source, and the fields of the `Weather` that holds its usable days."""
    with errors_naming(path):
        rows = weather_rows(path, options)
        account, days = to_days(rows, path, options)
        if not account.days_kept:
            raise no_usable_day(account.dropped)
    if isinstance(path, pd.DataFrame):
        days |= frame_placement(path, options, days, rows.moved_to)
    days["tilt"] = exposure.known_tilt(path, options, rows.notes)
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
    notes: list[str] = []
    try:
        source = _merged(path, options, notes, wanted_variables(wanted, options))
        rows = _checked(source, options, notes)
    except InputError:  # an error that follows a question may come from the guess made
        _ask(notes)
        raise
    _ask(notes)
    return rows


def _ask(notes: list[str]) -> None:
    """Raise the questions among the notes, if there are any, as one error."""
    questions = [note for note in notes if isinstance(note, Question)]
    asked = list(dict.fromkeys(questions))[:_QUESTIONS_SHOWN]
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
    known = source.format
    if known.name:
        notes.insert(0, f"Read as {known.name}.")
    site = known
    if source.labels:  # without dates, the sun cannot be placed
        site = replace(known, latitude=None, longitude=None)

    series, moved_to = _on_site_clock(_sensor_readings(source, notes), known, options, notes)
    whole_days = _checked_daylight(series, site, options, notes)
    facts = summary_of(series.values)
    facts["rows"] = len(series.times)
    facts["columns"] = dict.fromkeys(("time", *VARIABLES)) | source.names

    humidity = None
    if HUMIDITY in series.values:
        humidity = pd.Series(series.values.pop(HUMIDITY), series.times).dropna()
    # Rows that held only the humidity must not add days or hours.
    series = _in_order(series, notes, drop_empty=known.is_split and humidity is not None)

    step = _step(series, known, notes)
    to_middle = step * _share_to_middle(whole_days, step, site, notes)
    return Rows(
        times=series.times,
        values=_at_panel(series, to_middle, known, options, notes),
        step=step,
        to_middle=to_middle,
        is_plain=known.name == PLAIN,
        labels=source.labels,
        facts=facts,
        moved_to=moved_to,
        humidity=humidity,
        notes=notes,
    )


def _sensor_readings(source: Merged, notes: list[str]) -> _Series:
    """The source's columns as arrays, without what a stuck sensor wrote."""
    frame = source.frame  # each column is taken out of it, which frees its memory
    written = frame.index.to_numpy().astype(np.int64) / 1000
    timeline.check_half_days(written)
    times = written + 3600 * source.format.delay
    offsets = frame.pop("utc_offset").to_numpy()
    values = {}
    for name in list(frame.columns):
        values[name] = without_stuck(name, times, frame.pop(name).to_numpy(), notes)
    return _Series(times, offsets, values)


def _on_site_clock(
    series: _Series, known: Format, options: ReadOptions, notes: list[str]
) -> tuple[_Series, float | None]:
    """The rows on the site's clock and, if that moved them, the site's offset from UTC [s]."""
    light = series.light()
    times, offsets = timeline.local_times(
        series.times, series.offsets, light, known, options, notes
    )
    moved_to = None
    if (times != series.times).any():
        moved_to = float(offsets[0])
    return _Series(times, offsets, series.values), moved_to


def _checked_daylight(
    series: _Series, site: Format, options: ReadOptions, notes: list[str]
) -> pd.DataFrame:
    """Hold the irradiance against the sun, and give the spells of light that are whole days."""
    times, light = series.times, series.light()
    if np.count_nonzero(light > 0) < 2:
        return pd.DataFrame()
    spells = daylight.spells(times, series.offsets, light)
    days = spells[spells["is_whole"]]
    noon = sun.centre(times, light)
    latitude = daylight.checked_latitude(days, site, options, notes)
    daylight.check_brightness(spells, site, options, notes)
    daylight.remove_night_light(times, series.values, spells, noon, latitude, notes)
    sun.check_noon(times, light, noon, site, notes)
    sun.check_steps(days, notes)
    return days


def _in_order(series: _Series, notes: list[str], drop_empty: bool) -> _Series:
    """One row for each time, by rising time, without those that stray far from the rest."""
    rows = timeline.in_order(series.times, series.values, notes)
    if drop_empty:
        has_reading = np.zeros(len(rows), dtype=bool)
        for column in series.values.values():
            has_reading |= ~np.isnan(column[rows])
        rows = rows[has_reading]
    if not rows.size:
        raise InputError("no row holds weather")
    rows = rows[~timeline.strays(series.times[rows], notes)]
    values = {name: column[rows] for name, column in series.values.items()}
    return _Series(series.times[rows], series.offsets[rows], values)


def _step(series: _Series, known: Format, notes: list[str]) -> float:
    """The rows' step [s]. Where each variable has rows of its own, it is the irradiance's."""
    has_sun = ~np.isnan(series.light())
    if known.is_split and has_sun.any():
        return timeline.checked_step(series.times[has_sun], known, notes)
    return timeline.checked_step(series.times, known, notes)


def _share_to_middle(days: pd.DataFrame, step: float, site: Format, notes: list[str]) -> float:
    """From a stamp to the middle of the interval that its row stands for [steps]."""
    stamps = sun.stamps_by_noon(days, step, site, notes)
    if stamps != "instant":
        notes.append(
            f"Stamps were taken as the {stamps}s of intervals, whose means were placed at their "
            "midpoints; --stamps changes that."
        )
    elif site.name != PLAIN:
        notes.append("Stamps were taken as instants; --stamps changes that.")
    return sun.TO_MIDDLE[stamps]


def _at_panel(
    series: _Series, to_middle: float, known: Format, options: ReadOptions, notes: list[str]
) -> dict[str, Floats]:
    """Each variable as it is at the panel, in the usual order of the variables."""
    utc = series.times + to_middle - series.offsets
    values = exposure.at_panel(series.values, utc, known, options, notes)
    for name, column in values.items():
        if np.isnan(column).all():
            raise InputError(f"no {LABEL[name]} reading is usable")
    return {name: values[name] for name in LABEL if name in values}


def to_days(rows: Rows, path: Source, options: ReadOptions) -> tuple[Account, dict[str, Any]]:
    """As `read_days`, from the source's rows. There may be no usable day."""
    notes = rows.notes
    minutes = (rows.times + rows.to_middle) / 60
    times, values = grid.on_whole_minutes(minutes, rows.values, rows.step)
    step = max(1, round(rows.step / 60))
    if rows.step < 60:
        notes.append(f"Readings {rows.step:g} s apart were averaged to minutes.")
    max_gap = grid.MAX_GAP if options.max_gap is None else options.max_gap
    days = grid.to_days(times, values, step, max_gap, rows.is_plain, notes)
    names = _day_names(days.days, rows.labels, notes)
    kept = np.delete(np.arange(len(names)), list(days.reasons))

    fields: dict[str, Any] = {name: samples[kept] for name, samples in days.samples.items()}
    fields["start_minute"] = int(days.minutes[0])
    fields["step_minutes"] = step
    fields["filled"] = days.filled[:, kept]
    fields[HUMIDITY] = _humidity_at(grid.MINUTES * days.days[kept, None] + days.minutes, rows)
    fields["numbers"] = fields["dates"] = ()
    if _are_numbered(days.days):
        fields["numbers"] = tuple(days.days[kept] - DAY_ZERO.astype(int))
    elif not rows.labels:
        fields["dates"] = tuple(names[row] for row in kept)

    account = Account(
        step_minutes=rows.step / 60 if rows.step % 60 else step,
        days_kept=len(kept),
        dropped=tuple((names[row], days.reasons[row]) for row in sorted(days.reasons)),
        notes=tidied(notes, path),
        **rows.facts,
    )
    return account, fields


def _are_numbered(days: Ints) -> bool:
    """Whether these days since 1970 are as `Weather.to_frame` writes days that have no date."""
    return bool(days[-1] < np.datetime64("1900-01-01").astype(int))


def _day_names(days: Ints, labels: dict[int, str], notes: list[str]) -> list[str]:
    """What people call each of these days since 1970: its number, its label or its date."""
    if _are_numbered(days):
        return [f"day {number}" for number in days - DAY_ZERO.astype(int)]
    if labels:
        return [labels.get(day, "a day") for day in days.tolist()]
    absent = days[-1] - days[0] + 1 - len(days)
    if absent:
        notes.append(f"Dates between the first and the last with no rows at all: {absent:,}.")
    return np.datetime_as_string(days.astype("M8[D]")).tolist()


def _humidity_at(minutes: Ints, rows: Rows) -> Floats | None:
    """The humidity read within half a step of each of these minutes since 1970, or else NaN."""
    if rows.humidity is None:
        return None
    read = rows.humidity[~rows.humidity.index.duplicated()].sort_index()
    stamps = 60.0 * minutes.ravel() - rows.to_middle
    reach = max(rows.step, 60) / 2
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
    """The note, of the same kind, with each option spelled as this source's user would give it."""
    kind = type(note)
    return kind(with_remedies(note, in_python=isinstance(path, pd.DataFrame)))
