"""Signs that a day's readings are not what they seem. A flag warns; it drops nothing."""

import numpy as np
import pandas as pd
from scipy.ndimage import median_filter, uniform_filter1d

from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.weather.days import Weather

FLAGS = {
    "bright_start": "bright at the day's first sample, as when the logger's clock has shifted",
    "recurring_dip": "a dip at the same time as on the days around, as from a shadow on the sensor",
    "dim_spell": "in a run of days that peak far below the record's usual peak",
    "no_wind": "no wind all day, as from a stuck anemometer",
}
BRIGHT = 100.0  # W/m²
FORTNIGHT = 15  # days


def quality_flags(weather: Weather) -> pd.DataFrame:
    """For each day, which of `FLAGS` it raises."""
    flags = {
        "bright_start": weather.poa_global[:, 0] > BRIGHT,
        "recurring_dip": recurring_dips(weather).any(axis=1),
        "dim_spell": _dim_spell(weather.poa_global.max(axis=1)),
        "no_wind": (weather.wind_speed == 0).all(axis=1),
    }
    return pd.DataFrame(flags, index=pd.Index(weather.numbers, name="day"))


def recurring_dips(weather: Weather) -> Bools:
    """(days, samples): under 70 % of the sun before and after, that day and on most days around.

    Clouds also make dips, but not at one time of day for a fortnight.
    """
    sun = weather.poa_global
    reach = max(1, 50 // weather.step_minutes)  # the samples in 50 minutes
    padded = np.pad(sun, ((0, 0), (reach, reach)))
    around = np.minimum(padded[:, : -2 * reach], padded[:, 2 * reach :])
    dips = (sun < 0.7 * around) & (around > 2 * BRIGHT)
    usual = uniform_filter1d(dips.astype(float), FORTNIGHT, axis=0, mode="constant") > 0.5
    return dips & usual


def calm_shift(weather: Weather) -> tuple[int, float, float] | None:
    """The day on which the share of zero wind readings changes most, and the share on each side.

    None unless it changes by 15 points, with a month of days on both sides.
    """
    calm = (weather.wind_speed == 0).mean(axis=1)
    month = 2 * FORTNIGHT
    days = np.arange(month, len(calm) - month + 1)
    if not days.size:
        return None
    before = calm.cumsum()[days - 1] / days
    after = (calm.sum() - before * days) / (len(calm) - days)
    best = (np.square(before - after) * days * (len(calm) - days)).argmax()  # least squares
    if abs(before[best] - after[best]) < 0.15:
        return None
    return weather.numbers[days[best]], float(before[best]), float(after[best])


def wind_step(weather: Weather) -> int:
    """The number of the first day after the step that `calm_shift` finds; 0 if there is none."""
    shift = calm_shift(weather)
    return shift[0] if shift else 0


def _dim_spell(peaks: Floats) -> Bools:
    dim = 0.4 * np.median(peaks)
    return (peaks < dim) & (median_filter(peaks, FORTNIGHT, mode="mirror") < dim)
