"""From a file to a record.

The stages, a module each: `files` finds the tables, `readings` parses their cells, `merge`
settles dates and units, `timeline` the clock, `exposure` the panel's plane and height, and `grid`
cuts the days. Each adds to one list of notes what it understood or assumed.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from pvlib_irrig._types import Floats
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather import exposure, grid, timeline
from pvlib_irrig.weather.days import DAY_ZERO, VARIABLES, Weather
from pvlib_irrig.weather.reading.columns import WEATHER, Wanted
from pvlib_irrig.weather.reading.files import read_tables
from pvlib_irrig.weather.reading.formats import PLAIN, Format
from pvlib_irrig.weather.reading.frames import frame_readings
from pvlib_irrig.weather.reading.merge import Merged, merge
from pvlib_irrig.weather.reading.options import LABEL, ReadOptions, as_keywords, remedy
from pvlib_irrig.weather.record import Record, no_usable_day

_MAX_NOTES = 60
_STAMPS = {
    "instant": (0.0, "instants"),
    "start": (0.5, "the starts of intervals, whose means were placed at their midpoints"),
    "end": (-0.5, "the ends of intervals, whose means were placed at their midpoints"),
}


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
    options, notes = options or ReadOptions(), list[str]()
    with _errors_of(path):
        record = _record(_source(path, options, notes, WEATHER), options, notes)
    if isinstance(path, pd.DataFrame):
        return replace(record, notes=tuple(map(as_keywords, record.notes)))
    return record


def read_log(
    path: str | Path, options: ReadOptions | None = None, needs: Iterable[str] = ("temp_module",)
) -> pd.DataFrame:
    """Read a logger's file at its own step, with nothing averaged or filled.

    Parameters
    ----------
    path : str or Path
        A file, or a folder of files, in any form that `read_weather` takes.
    options : ReadOptions, optional
        What the file leaves open, such as `module_column`, `pump_column` or `constant_wind`.
    needs : iterable of str, default ("temp_module",)
        The columns without which the file is refused.

    Returns
    -------
    pandas.DataFrame
        Indexed by rising local time, with those that the file has of `poa_global` [W/m²],
        `temp_air` [°C], `wind_speed` [m/s], `temp_module` [°C] and `pump` (1 for on, 0 for off).
        A missing value is NaN. `attrs["notes"]` holds what was assumed.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder) / "log.csv"
    ...     _ = path.write_text("Time,Tmod (C),Pump\\n12:00:00,51.2,off\\n12:00:02,50.9,on\\n")
    ...     read_log(path).to_dict("list")
    {'temp_module': [51.2, 50.9], 'pump': [0.0, 1.0]}
    """
    options, notes = options or ReadOptions(), list[str]()
    with _errors_of(path):
        wanted = dict.fromkeys(LABEL, False) | dict.fromkeys(needs, True)
        source = _source(path, options, notes, wanted)
        times, values, _, _ = _series(source, options, notes)
    origin = DAY_ZERO + 1 if source.labels else np.datetime64(0, "D")
    index = origin.astype("M8[us]") + np.round(1000 * times).astype("m8[ms]")
    log = pd.DataFrame(values, pd.DatetimeIndex(index, name="time"))
    log.attrs["notes"] = _tidied(notes, source.format)
    return log


def _source(
    path: str | Path | pd.DataFrame, options: ReadOptions, notes: list[str], wanted: Wanted
) -> Merged:
    if isinstance(path, pd.DataFrame):
        return merge([frame_readings(path, options, notes)], options, notes)
    return merge(read_tables(Path(path), options, notes, wanted), options, notes)


@contextmanager
def _errors_of(path: str | Path | pd.DataFrame) -> Iterator[None]:
    """Name the source in every error."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot read {error.filename or path}: {error.strerror}") from error
    except InputError as error:
        if isinstance(path, pd.DataFrame):
            raise InputError(f"the frame: {as_keywords(str(error))}") from None
        raise InputError(f"{path}: {error}") from None


def _record(source: Merged, options: ReadOptions, notes: list[str]) -> Record:
    times, values, step, to_middle = _series(source, options, notes)
    times, values = grid.on_whole_minutes((times + to_middle) / 60, values, step)
    step_minutes = max(1, round(step / 60))
    max_gap = grid.MAX_GAP if options.max_gap is None else options.max_gap
    days = grid.to_days(times, values, step_minutes, max_gap, source.format.name == PLAIN, notes)

    dates = np.datetime_as_string(days.days.astype("M8[D]")).tolist()
    is_numbered = dates[-1] < "1900"  # as `Weather.to_frame` writes days that have no date
    numbers = days.days - DAY_ZERO.astype(int)
    if is_numbered:
        dates = [f"day {number}" for number in numbers]
    elif source.labels:
        dates = [source.labels.get(day, "a day") for day in days.days.tolist()]
    elif absent := int(days.days[-1] - days.days[0]) + 1 - len(dates):
        notes.append(f"Dates between the first and the last with no rows at all: {absent:,}.")
    dropped = tuple((dates[row], days.reasons[row]) for row in sorted(days.reasons))
    kept = np.delete(np.arange(len(dates)), list(days.reasons))
    if not kept.size:
        has_gaps = any("gap" in reason for _, reason in dropped)
        advice = f"; {remedy('max_gap', 'MINUTES')} fills longer gaps" if has_gaps else ""
        raise no_usable_day(dropped, advice)
    irradiance, air, wind = (days.samples[variable][kept] for variable in VARIABLES)
    as_read = source.frame
    return Record(
        weather=Weather(
            poa_global=irradiance,
            temp_air=air,
            wind_speed=wind,
            start_minute=int(days.minutes[0]),
            step_minutes=step_minutes,
            numbers=tuple(numbers[kept]) if is_numbered else (),
            dates=() if source.labels or is_numbered else tuple(dates[row] for row in kept),
            filled=days.filled[:, kept],
        ),
        rows=len(as_read),
        step_minutes=step / 60 if step % 60 else step_minutes,
        columns={name: source.names.get(name) for name in ("time", *VARIABLES)},
        max_irradiance=float(np.nanmax(as_read["poa_global"])),
        mean_temp_air=float(np.nanmean(as_read["temp_air"])),
        mean_wind_speed=float(np.nanmean(as_read["wind_speed"]))
        if "wind_speed" in as_read
        else None,
        dropped=dropped,
        notes=_tidied(notes, source.format),
    )


def _series(
    source: Merged, options: ReadOptions, notes: list[str]
) -> tuple[Floats, dict[str, Floats], float, float]:
    """The rows in order, as they are at the panel.

    Gives their stamps on the site's clock [s since 1970], each variable, the step [s], and the
    time from a stamp to the middle of its interval [s].
    """
    known = source.format
    values = {name: column.to_numpy() for name, column in source.frame.items()}
    times, offsets = source.frame.index.to_numpy().astype(np.int64) / 1000, values.pop("utc_offset")
    timeline.check_half_days(times)
    sun = values.get("poa_global", np.zeros(len(times)))
    times, offsets = timeline.local_times(times + known.delay, offsets, sun, known, options, notes)
    rows = timeline.in_order(times, values, notes)
    rows = rows[~timeline.strays(times[rows], notes)]
    times, offsets = times[rows], offsets[rows]
    values = {name: column[rows] for name, column in values.items()}
    for name, column in values.items():
        if np.isnan(column).all():
            raise InputError(f"no {LABEL[name]} reading is usable")
    step = timeline.checked_step(times, known, notes)

    share, meaning = _STAMPS[known.stamps or "instant"]
    if known.name != PLAIN or share:
        notes.append(f"Stamps were taken as {meaning}; {remedy('stamps')} changes that.")
    if "poa_global" in values:
        utc = times + share * step - offsets
        sun = exposure.irradiance_on_panel(values["poa_global"], utc, known, options, notes)
        values["poa_global"] = sun
    if options.constant_wind is not None:
        values["wind_speed"] = np.full(len(times), float(options.constant_wind))
        notes.append(f"Wind is a steady {options.constant_wind:g} m/s at the panel, as given.")
    elif "wind_speed" in values:
        wind = exposure.wind_at_panel(values["wind_speed"], known.wind_height, options, notes)
        values["wind_speed"] = wind
    return times, {name: values[name] for name in LABEL if name in values}, step, share * step


def _tidied(notes: list[str], known: Format) -> tuple[str, ...]:
    """Each note once, and the per-table ones of a large folder cut short."""
    unique = [f"Read as {known.name}."] * bool(known.name) + list(dict.fromkeys(notes))
    if (extra := len(unique) - _MAX_NOTES) > 0:
        half = _MAX_NOTES // 2
        unique[half:-half] = [f"{extra:,} more notes on single tables are not shown."]
    return tuple(unique)
