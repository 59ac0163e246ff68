"""A user's DataFrame as one table's readings, so that it goes the same way as a file."""

import numpy as np
import pandas as pd

from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading.columns import variable_columns
from pvlib_irrig.weather.reading.formats import PLAIN, Format
from pvlib_irrig.weather.reading.options import ReadOptions
from pvlib_irrig.weather.reading.readings import Readings
from pvlib_irrig.weather.reading.spelling import KNOWN, pack
from pvlib_irrig.weather.reading.stamps import Stamps
from pvlib_irrig.weather.reading.table import Table
from pvlib_irrig.weather.variables import PLAUSIBLE


def frame_readings(frame: pd.DataFrame, options: ReadOptions, notes: list[str]) -> Readings:
    """The frame's index as stamps, and its columns as numbers. pvlib's names imply their units."""
    index, names = frame.index, list(map(str, frame.columns))
    if not isinstance(index, pd.DatetimeIndex) or index.hasnans or len(index) < 2:
        raise InputError(
            "it needs a DatetimeIndex of two or more times, none missing: "
            "frame.set_index(pd.to_datetime(frame['time'])) makes one"
        )
    table = Table(name="", preamble=[], names=names, headings=names, sample=[], rows=iter(()))
    columns = variable_columns(table, options, notes)
    values = {
        name: pd.to_numeric(frame.iloc[:, at], errors="coerce").to_numpy(float, na_value=np.nan)
        for name, at in columns.items()
    }
    wind = values.get("wind_speed", np.zeros(1))
    if ((wind > -99) & (wind < PLAUSIBLE["wind_speed"][0])).any() or (wind < 0).all():
        raise InputError(f"wind_speed cannot be negative, and it reaches {np.nanmin(wind):g}")
    wall = index.tz_localize(None)
    year, month, day = (part.to_numpy(np.int64) for part in (wall.year, wall.month, wall.day))
    offsets = (wall - index.tz_convert(None)).total_seconds() if index.tz else [np.nan] * len(wall)
    seconds = (wall - wall.normalize()).total_seconds().to_numpy()
    headings = {name: names[at] for name, at in columns.items()}
    units = {
        name: unit for name, unit in (("temp_air", "C"), ("wind_speed", "m/s")) if name in names
    }
    return Readings(
        name="the frame",
        format=Format(name=PLAIN * (headings["poa_global"] == "poa_global"), units=units),
        names={"time": "the index", **headings},
        headings=headings,
        stamps=Stamps(pack(KNOWN, year, month, day), seconds, np.array(offsets)),
        values=values,
        is_imperial=False,
    )
