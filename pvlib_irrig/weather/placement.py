"""Where days stand in time, so that results go back to the instants of the user's frame."""

from collections.abc import Sequence
from datetime import timezone, tzinfo
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pvlib_irrig.weather._clock import DAY_ZERO


class Origin(NamedTuple):
    """What a frame's index said, beyond the days' dates and clock times. Text can be stored.

    Attributes
    ----------
    zone : the zone of the index, or "" if it had none
    clock : the zone of the site, on whose clock the days were cut
    years : in a typical year, the year that each month came from, with commas between them
    written : the zone in which the stamps were read. It is `zone`, unless the user or the daylight
        showed another.
    """

    zone: str = ""
    clock: str = ""
    years: str = ""
    written: str = ""


def local_times(
    numbers: Sequence[int], dates: Sequence[str], minutes: ArrayLike, origin: Origin | None = None
) -> pd.DatetimeIndex:
    """These minutes of each day in turn, on the site's clock. With no date, a day is given one."""
    if len(dates) and all(dates):
        days = np.array(dates, "M8[D]")
    else:
        days = DAY_ZERO + np.array(numbers, dtype=int)
    if origin and origin.years:  # a typical year: each month goes back to the year that it had
        month_start = days.astype("M8[M]")
        month = month_start.astype(int) % 12
        day_of_month = days - month_start
        year_of_month = np.array(origin.years.split(","), "M8[Y]")
        days = year_of_month[month] + month.astype("m8[M]") + day_of_month
    times = days[:, None] + np.round(60 * np.asarray(minutes)).astype("m8[s]")
    return pd.DatetimeIndex(times.ravel().astype("M8[us]"), name="time")


def placed(
    columns: dict[str, np.ndarray], times: pd.DatetimeIndex, origin: Origin | None
) -> pd.DataFrame:
    """Arrays shaped (days, minutes) as a frame at these local times, in their origin's form."""
    frame = pd.DataFrame({name: values.ravel() for name, values in columns.items()}, times)
    if origin is None:
        return frame
    if origin.written != origin.clock:
        frame = _in_zone(frame, origin.clock).tz_convert(origin.written)
        if origin.written == origin.zone:
            return frame
        frame = frame.tz_localize(None)
    return _in_zone(frame, origin.zone) if origin.zone else frame


def _in_zone(frame: pd.DataFrame, zone: str) -> pd.DataFrame:
    """The hour that summer time skips is left out. The hour that it repeats is the first one."""
    frame = frame.tz_localize(zone, ambiguous=np.ones(len(frame), dtype=bool), nonexistent="NaT")
    return frame[frame.index.notna()]


def zone_name(zone: tzinfo | None) -> str:
    """The name by which pandas knows a zone of zoneinfo, pytz or dateutil; "" for none."""
    if zone is None:
        return ""
    name = getattr(zone, "key", None) or getattr(zone, "zone", None)
    if name:
        return name
    if hasattr(zone, "_filename"):
        return f"dateutil/{zone._filename}"
    offset = zone.utcoffset(None)
    return str(zone if offset is None else timezone(offset))
