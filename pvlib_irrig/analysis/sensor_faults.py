"""Leave out of a logger's table the readings that a panel and its weather cannot have given."""

import numpy as np
import pandas as pd

from pvlib_irrig._ranges import RANGES
from pvlib_irrig.errors import InputError

_CODES = (0.0, 85.0)  # °C: many loggers write 0 on a fault, and a DS18B20 starts at 85
_CODE_JUMP = 10.0  # K; a code is believed only this near to the readings on both sides
_SLACK = 3.0  # K, for a sensor's noise
_AROUND = 7  # readings, whose median shows a spike of up to three
_FASTEST_WARMING = 0.2  # K/s, about twice what full sun does to a cold panel
_BY_WIND = 10.0  # K by which the wind alone may move a panel, given time
_RISE_IN_SUN = 0.03  # K for each W/m², on a usual dry panel
_DAYLIGHT = 100.0  # W/m²; no cloud takes so much light to exactly 0
_STUCK_READINGS = 4
_STUCK_TIME = pd.Timedelta(minutes=10)  # a panel follows its weather within this time
_STUCK_SWING = 8.0  # K by which the weather must ask the panel to move
_ROWS_NAMED = 8


def without_faults(log: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """A copy of a log with NaN for each faulty reading, and sentences that name those rows.

    The log has one row for each time, in order. A fault in the weather casts doubt on the rest of
    its row, because a logger may have written 0 throughout.
    """
    log = log.copy()
    sun, air = log.poa_global.dropna(), log.temp_air.dropna()
    air_codes = _codes(air)
    found = {
        "temp_air": pd.concat([air_codes, _spikes(air.drop(air_codes.index), swing=0)]),
        "poa_global": sun[(sun == 0) & (_around(sun, least=_AROUND).median() > _DAYLIGHT)],
    }
    for faults in found.values():
        log.loc[faults.index, log.columns.drop("temp_module")] = np.nan

    found["temp_module"] = _module_faults(log)
    log.loc[found["temp_module"].index, "temp_module"] = np.nan
    notes = [_naming(name, faults) for name, faults in found.items() if len(faults)]
    if len(found["temp_module"]) and not log.temp_module.count():
        raise InputError(f"no reading of the panel is sound; check its sensor. {notes[-1]}")
    return log, notes


def _module_faults(log: pd.DataFrame) -> pd.Series:
    """The faulty readings of the panel. Each search sees only what the earlier ones have left."""
    weather = log.ffill().bfill()
    heating = _RISE_IN_SUN * weather.poa_global
    if "pump" in log:
        heating = heating.mask(weather.pump > 0, 0)
    settled = weather.temp_air + heating  # roughly, where the panel is heading

    # A panel is never colder than the coldest water that may run over it.
    rise = log.temp_module - weather.temp_air
    is_too_far = (rise < RANGES["water_offset"].low) | (rise > RANGES["temp_rise"].high)
    sound = log.temp_module.mask(is_too_far).dropna()
    sound = sound.drop(_codes(sound).index)
    around = _around(settled[sound.index])
    sound = sound.drop(_spikes(sound, swing=around.max() - around.min()).index)
    sound = sound.drop(_stuck(sound, settled[sound.index]).index)
    return log.temp_module.dropna().drop(sound.index)


def _codes(readings: pd.Series) -> pd.Series:
    """The error codes that the readings around them do not lead to."""
    is_code = readings.isin(_CODES)
    before, after = readings.mask(is_code).ffill(), readings.mask(is_code).bfill()
    is_far = np.fmax((readings - before).abs(), (readings - after).abs()) > _CODE_JUMP
    between = readings.clip(np.fmin(before, after), np.fmax(before, after))
    return readings[is_code & (is_far | ((readings - between).abs() > _SLACK))]


def _spikes(readings: pd.Series, swing: pd.Series | float) -> pd.Series:
    """Readings farther from those around than time allows, or than the weather's `swing` [K]."""
    in_a_step = _FASTEST_WARMING * _usual_step(readings).total_seconds()
    allowed = _SLACK + np.minimum(in_a_step, _BY_WIND + swing)
    return readings[(readings - _around(readings).median()).abs() > allowed]


def _stuck(readings: pd.Series, settled: pd.Series) -> pd.Series:
    """The runs of one value that ignore the weather, or that end in a leap to catch up."""
    change = readings.diff().abs()
    runs = (change != 0).cumsum()
    times, asked = readings.index.to_series().groupby(runs), settled.groupby(runs)
    duration, asked_swing = times.max() - times.min(), asked.max() - asked.min()
    is_deaf = (duration >= _STUCK_TIME) & (asked_swing > _STUCK_SWING)
    # A true change, as when the water arrives, goes on in the next reading. A leap does not.
    resolution = change[change > 0].min()
    leap = change.shift(-1) - 2 * change.shift(-2)
    leaps = leap.groupby(runs).max() > max(1, 4 * resolution)
    is_stuck = (is_deaf | leaps) & (times.size() >= _STUCK_READINGS)
    return readings[runs.map(is_stuck).astype(bool)]


def _around(values: pd.Series, least: int = 1) -> pd.api.typing.Rolling:
    """Windows of time, so that an evening is no neighbour of the next morning."""
    return values.rolling(_AROUND * _usual_step(values), center=True, min_periods=least)


def _usual_step(values: pd.Series) -> pd.Timedelta:
    if len(values) < 2:
        return pd.Timedelta(seconds=1)
    return values.index.to_series().diff().median()


def _naming(column: str, faults: pd.Series) -> str:
    first, unit = faults.sort_index().iloc[:_ROWS_NAMED], RANGES[column].unit
    rows = [f"{value:g} {unit} at {time:%Y-%m-%d %H:%M:%S}" for time, value in first.items()]
    if len(faults) > len(first):
        rows.append(f"and more until {faults.index.max():%Y-%m-%d %H:%M:%S}")
    return (
        f"Left out as faults of the sensor, {len(faults):,} of the readings of {column}: "
        f"{', '.join(rows)}."
    )
