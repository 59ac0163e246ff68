"""A user's DataFrame as one table's readings, so that it goes the same way as a file."""

from dataclasses import replace
from datetime import timedelta, timezone, tzinfo
from typing import Any

import numpy as np
import pandas as pd

from pvlib_irrig._ranges import RANGES
from pvlib_irrig._types import Floats
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.placement import Origin, local_times, zone_name
from pvlib_irrig.weather.reading.columns import Wanted, lacking, variable_columns
from pvlib_irrig.weather.reading.formats import PLAIN, Format
from pvlib_irrig.weather.reading.options import ReadOptions, parse_zone
from pvlib_irrig.weather.reading.readings import Readings, readings_of
from pvlib_irrig.weather.reading.spelling import KNOWN, pack
from pvlib_irrig.weather.reading.stamps import Stamps
from pvlib_irrig.weather.reading.table import Table
from pvlib_irrig.weather.variables import VARIABLES

_UNITS = {"temp_air": "C", "wind_speed": "m/s", "temp_module": "C"}  # that pvlib's names imply


def frame_readings(
    frame: pd.DataFrame, options: ReadOptions, notes: list[str], wanted: Wanted
) -> Readings:
    """The frame's index as stamps, and its columns as numbers."""
    index = frame.index
    if not isinstance(index, pd.DatetimeIndex) or index.hasnans or len(index) < 2:
        raise InputError(
            "it needs a DatetimeIndex of two or more times, none missing: "
            "frame.set_index(pd.to_datetime(frame['time'])) makes one"
        )

    def cells(at: int) -> Floats:
        return pd.to_numeric(frame.iloc[:, at], errors="coerce").to_numpy(float, na_value=np.nan)

    names = list(map(str, frame.columns))
    table = Table(name="the frame", names=names, headings=names)
    chosen = variable_columns(table, options, notes, wanted)
    absent = [name for name in wanted if wanted[name] and name not in chosen]
    if absent:
        notes.append(lacking(absent, names, options))
    known = Format(
        units={name: unit for name, unit in _UNITS.items() if name in names},
        clock=_zone(frame, "stamps_zone"),
        zone=_zone(frame, "site_zone"),
    )
    if "poa_global" in names:
        known = replace(known, name=PLAIN, stamps="instant")
    found = readings_of(table, chosen, cells, _stamps(index), "the index", known)
    if "wind_speed" in found.values:
        _check_wind(found.values["wind_speed"])
    return found


def _stamps(index: pd.DatetimeIndex) -> Stamps:
    """The index as a file would write it: each time on its own clock, with that clock's offset."""
    wall = index.tz_localize(None)
    year, month, day = np.array([wall.year, wall.month, wall.day], dtype=np.int64)
    seconds = (wall - wall.normalize()).total_seconds().to_numpy()
    if index.tz:
        offsets = np.array((wall - index.tz_convert(None)).total_seconds())
    else:
        offsets = np.full(len(index), np.nan)
    return Stamps(pack(KNOWN, year, month, day), seconds, offsets)


def _check_wind(wind: Floats) -> None:
    """Refuse negative wind, but for a sensor's small offset and markers such as -999."""
    is_negative = (wind > -99) & (wind < RANGES["wind_speed"].low)
    if is_negative.any() or (wind < 0).all():
        raise InputError(f"wind_speed cannot be negative, and it reaches {np.nanmin(wind):g}")


def frame_placement(
    frame: pd.DataFrame, options: ReadOptions, days: dict[str, Any], moved_to: float | None
) -> dict[str, Any]:
    """The `origin` and the `filled` samples of the days that were read from this frame.

    `moved_to` is the site's offset from UTC [s], if the stamps were on another clock.
    """
    index = pd.DatetimeIndex(frame.index)
    if options.clock:
        written = zone_name(parse_zone(options.clock))
    else:
        written = zone_name(index.tz or _zone(frame, "stamps_zone"))
    if moved_to is None:
        clock = written
    else:
        written = written or "UTC"  # as the daylight showed
        if options.timezone:
            clock = zone_name(parse_zone(options.timezone))
        else:
            clock = zone_name(_zone(frame, "site_zone") or timezone(timedelta(seconds=moved_to)))
    years = _typical_years(index, days["dates"])
    origin = Origin(zone=zone_name(index.tz), clock=clock, years=years, written=written)

    filled = days["filled"]
    if "filled_samples" in frame.attrs:  # they were filled before the days became this frame
        minutes = days["start_minute"] + days["step_minutes"] * np.arange(filled.shape[2])
        times = local_times(days["numbers"], days["dates"], minutes, origin).to_numpy()
        were_filled = []
        for name in VARIABLES:
            marked = np.array(frame.attrs["filled_samples"][name], "M8[m]")
            were_filled.append(np.isin(times, marked))
        filled = filled | np.reshape(were_filled, filled.shape)
    return {"origin": origin, "filled": filled}


def _zone(frame: pd.DataFrame, key: str) -> tzinfo | None:
    """A zone that `Weather.to_frame` has noted in the frame."""
    return pd.Timestamp(0, tz=frame.attrs.get(key)).tz


def _typical_years(index: pd.DatetimeIndex, dates: tuple[str, ...]) -> str:
    """The year of each month, if the reader has put months of several years into one."""
    written = np.unique(index.tz_localize(None).to_numpy("M8[D]"))
    nearby = np.concatenate([written - 1, written, written + 1])  # on the site's clock
    if np.isin(np.array(dates, "M8[D]"), nearby).all():
        return ""
    usual = pd.Series(index.year).groupby(index.month).median()
    return ",".join(f"{usual.get(month, usual.iloc[0]):.0f}" for month in range(1, 13))
