"""What the rows' times say of their clock: its step, and its offset from UTC."""

from datetime import UTC, tzinfo

import numpy as np
import pandas as pd

from pvlib_irrig._types import Floats
from pvlib_irrig.errors import InputError


def step_of(times: Floats) -> float:
    """The usual time between rows [s]. Jitter around a whole number of minutes is ignored."""
    gaps = np.diff(np.sort(times))
    gaps = gaps[gaps > 0]
    if not gaps.size:
        raise InputError("the rows all have the same time; at least two times are needed")
    step = float(np.quantile(gaps, 0.5, method="lower"))
    minutes = 60.0 * round(step / 60)
    if abs(step - minutes) <= 0.1 * minutes:
        return minutes
    return max(round(step, 3), 0.001)  # times are kept to the millisecond


def other_step_share(times: Floats, step: float) -> float:
    """The share of rows that lie in long runs at some other step."""
    gaps = np.round(np.diff(np.unique(times)) / step, 1)
    steady = np.abs(gaps[5:] - 1) > 0.25
    for lag in range(1, 6):  # a run is six equal gaps
        steady &= gaps[5:] == gaps[5 - lag : -lag]
    return float(steady.mean()) if steady.size else 0.0


def stated_offsets(times: Floats, offsets: Floats, zone: tzinfo | None) -> Floats:
    """Each row's offset from UTC [s]: the one in its stamp, or else the one of `zone`."""
    if zone is None or not np.isnan(offsets).any():
        return offsets
    return np.where(np.isnan(offsets), zone_offsets(times, zone, from_utc=False), offsets)


def zone_offsets(times: Floats, zone: tzinfo, from_utc: bool) -> Floats:
    """A zone's offset at these times [s], which are in UTC or on its own clock."""
    fixed = zone.utcoffset(None)
    if fixed is not None:
        return np.full(len(times), fixed.total_seconds())
    place, quarters = pd.factorize(times // 900)  # clocks change on the quarter hour
    naive = pd.DatetimeIndex((quarters * 900).astype("M8[s]"))
    if from_utc:
        offsets = naive.tz_localize(UTC).tz_convert(zone).tz_localize(None) - naive
    else:
        first = np.ones(len(naive), dtype=bool)
        aware = naive.tz_localize(zone, ambiguous=first, nonexistent="shift_forward")
        offsets = aware.tz_localize(None) - aware.tz_convert(None)
    return offsets.total_seconds().to_numpy()[place]
