"""From a file or a DataFrame to a record.

`reading/` parses the source into one DataFrame. Then `timeline` and `sun` settle its clock,
`integrity` its sensors, and `exposure` the panel's plane and height, and `grid` cuts the days.
Each adds to one list of notes what it understood or assumed, and what it must ask.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from pvlib_irrig._types import Floats
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather import exposure, grid, sun, timeline
from pvlib_irrig.weather.days import DAY_ZERO, Weather
from pvlib_irrig.weather.integrity import without_stuck
from pvlib_irrig.weather.reading.columns import WEATHER, Wanted, wanted_variables
from pvlib_irrig.weather.reading.files import read_tables
from pvlib_irrig.weather.reading.formats import PLAIN
from pvlib_irrig.weather.reading.frames import frame_readings
from pvlib_irrig.weather.reading.merge import Merged, merge
from pvlib_irrig.weather.reading.options import Question, ReadOptions, as_keywords, remedy
from pvlib_irrig.weather.record import Account, Record, no_usable_day, summary_of
from pvlib_irrig.weather.variables import LABEL, VARIABLES

Source: TypeAlias = str | Path | pd.DataFrame
_MAX_NOTES = 60


class _Rows(NamedTuple):
    """A source's rows in order, as they are at the panel."""

    times: Floats  # the stamps on the site's clock [s since 1970]
    values: dict[str, Floats]
    step: float  # [s]
    to_middle: float  # from a stamp to the middle of its interval [s]
    is_plain: bool
    labels: dict[int, str]  # of days that have no date
    facts: dict[str, Any]  # for the record

    def frame(self, shift: float = 0.0) -> pd.DataFrame:
        origin = (DAY_ZERO + 1 if self.labels else np.datetime64(0, "D")).astype("M8[us]")
        index = origin + np.round(1000 * (self.times + shift)).astype("m8[ms]")
        return pd.DataFrame(self.values, pd.DatetimeIndex(index, name="time"), copy=False)


def read_weather(path: str | Path | pd.DataFrame, options: ReadOptions | None = None) -> Record:
    """Read weather into days numbered from 1, with an account of all that was assumed.

    Parameters
    ----------
    path : str, Path or pandas.DataFrame
        A file, a folder of files, or a frame as for `Weather.from_frame`.
    options : ReadOptions, optional
        What the source leaves open, or states wrongly.

    Returns
    -------
    Record

    Raises
    ------
    InputError
        If something cannot be settled. It names the cause, and the option that settles it.

    Examples
    --------
    >>> import pvlib
    >>> record = read_weather(Path(pvlib.__file__).parent / "data" / "723170TYA.CSV")
    >>> len(record.weather), record.notes[0]
    (365, 'Read as TMY.')
    """
    options = options or ReadOptions()
    with _reading(path) as notes:
        record = _record(_rows(path, options, notes, WEATHER), path, options, notes)
        if not isinstance(record, Record):
            has_gaps = any("gap" in reason for _, reason in record.dropped)
            advice = f"; {remedy('max_gap', 'MINUTES')} fills longer gaps" if has_gaps else ""
            raise no_usable_day(record.dropped, advice)
    return record


def read_log(
    path: str | Path | pd.DataFrame,
    options: ReadOptions | None = None,
    needs: Iterable[str] = ("temp_module",),
) -> pd.DataFrame:
    """Read a logger's file at its own step, with nothing averaged or filled.

    Parameters
    ----------
    path : str, Path or pandas.DataFrame
        Anything that `read_weather` takes.
    options : ReadOptions, optional
        What the file leaves open, such as `module_column`, `pump_column` or `constant_wind`.
    needs : iterable of str, default ("temp_module",)
        The columns without which the file is refused.

    Returns
    -------
    pandas.DataFrame
        Indexed by rising local time, on 1 January 1800 if the file has no dates. It has
        those that the file has of `poa_global` [W/m²], `temp_air` [°C], `wind_speed` [m/s],
        `temp_module` [°C] and `pump` (1 for on, 0 for off). A missing value is NaN.
        `attrs["notes"]` holds what was assumed.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder) / "log.csv"
    ...     _ = path.write_text("Time,Tmod (C),Pump\\n12:00:00,51.2,off\\n12:00:02,50.9,on\\n")
    ...     read_log(path).to_dict("list")
    {'temp_module': [51.2, 50.9], 'pump': [0.0, 1.0]}
    """
    wanted = dict.fromkeys(LABEL, False) | dict.fromkeys(needs, True)
    if unknown := wanted.keys() - LABEL:
        raise InputError(f"needs may hold {', '.join(LABEL)}, but not {min(unknown)!r}")
    with _reading(path) as notes:
        log = _rows(path, options or ReadOptions(), notes, wanted).frame()
    log.attrs["notes"] = _tidied(notes, path)
    return log


def survey(path: Source, options: ReadOptions) -> tuple[Account, pd.DataFrame]:
    """The account of a source, even if no day is usable, and its rows before gaps are filled."""
    with _reading(path) as notes:
        rows = _rows(path, options, notes, WEATHER)
        return _record(rows, path, options, notes), rows.frame(rows.to_middle)


@contextmanager
def _reading(path: Source) -> Iterator[list[str]]:
    """The notes of one reading. Its questions make one error, and every error names the source."""
    notes: list[str] = []
    try:
        yield notes
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"cannot read {error.filename or path}: {cause}") from error
    except InputError as error:  # an error that follows a question may come from the guess made
        asked = list(dict.fromkeys(note for note in notes if isinstance(note, Question)))[:8]
        text = f"{len(asked)} things are open." if asked[1:] else str(asked[0] if asked else error)
        text += "".join(f" ({n}) {each}." for n, each in enumerate(asked, 1) if asked[1:])
        name = "the frame" if isinstance(path, pd.DataFrame) else path
        raise InputError(f"{name}: {_worded(text, path)}") from None


def _rows(path: Source, options: ReadOptions, notes: list[str], wanted: Wanted) -> _Rows:
    wanted = wanted_variables(wanted, options)
    if isinstance(path, pd.DataFrame):
        tables = [frame_readings(path, options, notes, wanted)]
    else:
        tables = read_tables(Path(path), options, notes, wanted)
    if not any(table.values for table in tables):
        raise InputError("no column holds weather")
    source = merge(tables, options, notes)
    del tables
    rows = _checked(source, options, notes)
    if any(isinstance(note, Question) for note in notes):
        raise InputError("there are questions")
    return rows


def _checked(source: Merged, options: ReadOptions, notes: list[str]) -> _Rows:
    """The rows on the site's clock, in order, without the impossible ones, at the panel."""
    known, frame = source.format, source.frame
    notes[:0] = [f"Read as {known.name}."] * bool(known.name)
    # Without dates, the sun cannot be placed.
    site = replace(known, latitude=None, longitude=None) if source.labels else known
    times = frame.index.to_numpy().astype(np.int64) / 1000
    timeline.check_half_days(times)
    offsets, times = frame.pop("utc_offset").to_numpy(), times + 3600 * known.delay
    values = {
        name: without_stuck(name, times, frame.pop(name).to_numpy(), notes) for name in [*frame]
    }
    light = values.get("poa_global", times + np.nan)
    times, offsets = timeline.local_times(times, offsets, light, known, options, notes)
    if "poa_global" in values:
        sun.check_nights(times, values, site, notes)
    facts = summary_of(values) | {"rows": len(times)}
    facts["columns"] = {name: source.names.get(name) for name in ("time", *VARIABLES)}

    rows = timeline.in_order(times, values, notes)
    rows = rows[~timeline.strays(times[rows], notes)]
    times, offsets, light = times[rows], offsets[rows], light[rows]
    values = {name: column[rows] for name, column in values.items()}
    has_sun = ~np.isnan(light)
    is_paced = known.is_split and has_sun.any()  # by the irradiance, if each has its own step
    step = timeline.checked_step(times[has_sun] if is_paced else times, known, notes)
    stamps = sun.stamps_by_noon(times, offsets, light, step, site, notes)
    if (share := sun.TO_MIDDLE[stamps]) or known.name != PLAIN:
        means = f"the {stamps}s of intervals, whose means were placed at their midpoints"
        meaning = means if share else "instants"
        notes.append(f"Stamps were taken as {meaning}; {remedy('stamps')} changes that.")
    values = exposure.at_panel(values, times + share * step - offsets, known, options, notes)
    if unusable := [name for name, column in values.items() if np.isnan(column).all()]:
        raise InputError(f"no {LABEL[unusable[0]]} reading is usable")
    values = {name: values[name] for name in LABEL if name in values}
    return _Rows(times, values, step, share * step, known.name == PLAIN, source.labels, facts)


def _record(rows: _Rows, path: Source, options: ReadOptions, notes: list[str]) -> Account:
    """A `Record`, or only its account if no day is usable."""
    times, values = grid.on_whole_minutes(
        (rows.times + rows.to_middle) / 60, rows.values, rows.step
    )
    step = max(1, round(rows.step / 60))
    notes += [f"Readings {rows.step:g} s apart were averaged to minutes."] * (rows.step < 60)
    max_gap = grid.MAX_GAP if options.max_gap is None else options.max_gap
    days = grid.to_days(times, values, step, max_gap, rows.is_plain, notes)

    dates = np.datetime_as_string(days.days.astype("M8[D]")).tolist()
    is_numbered = dates[-1] < "1900"  # as `Weather.to_frame` writes days that have no date
    numbers = days.days - DAY_ZERO.astype(int)
    if is_numbered:
        dates = [f"day {number}" for number in numbers]
    elif rows.labels:
        dates = [rows.labels.get(day, "a day") for day in days.days.tolist()]
    elif absent := int(days.days[-1] - days.days[0]) + 1 - len(dates):
        notes.append(f"Dates between the first and the last with no rows at all: {absent:,}.")
    facts: dict[str, Any] = rows.facts | {
        "step_minutes": rows.step / 60 if rows.step % 60 else step,
        "dropped": tuple((dates[row], days.reasons[row]) for row in sorted(days.reasons)),
        "notes": _tidied(notes, path),
    }
    kept = np.delete(np.arange(len(dates)), list(days.reasons))
    if not kept.size:
        return Account(**facts)
    irradiance, air, wind = (days.samples[variable][kept] for variable in VARIABLES)
    weather = Weather(
        poa_global=irradiance,
        temp_air=air,
        wind_speed=wind,
        start_minute=int(days.minutes[0]),
        step_minutes=step,
        numbers=tuple(numbers[kept]) if is_numbered else (),
        dates=() if rows.labels or is_numbered else tuple(dates[row] for row in kept),
        filled=days.filled[:, kept],
    )
    return Record(weather=weather, **facts)


def _tidied(notes: list[str], path: Source) -> tuple[str, ...]:
    """Each note once, and the per-table ones of a large folder cut short."""
    unique = [_worded(note, path) for note in dict.fromkeys(notes)]
    if (extra := len(unique) - _MAX_NOTES) > 0:
        half = _MAX_NOTES // 2
        unique[half:-half] = [f"{extra:,} more notes on single tables are not shown."]
    return tuple(unique)


def _worded(text: str, path: Source) -> str:
    return as_keywords(text) if isinstance(path, pd.DataFrame) else text
