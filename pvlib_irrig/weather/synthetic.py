"""Invented weather, for lessons and for trying a controller on days that it cannot have seen."""

import numpy as np

from pvlib_irrig._types import Floats
from pvlib_irrig.weather.days import Weather

_HOURS = np.linspace(6, 18, 73)
_SUN = np.sin(np.pi * (_HOURS - 6) / 12).clip(0)
_WARMTH = np.sin(np.pi * (_HOURS - 6) / 16)  # the air peaks at 14:00


def clear_day(peak: float = 950.0, wind_speed: float = 1.0) -> Weather:
    """One cloudless tropical day from 06:00 to 18:00, sampled every 10 minutes.

    Parameters
    ----------
    peak : float, default 950
        Irradiance at noon. [W/m²]
    wind_speed : float, default 1
        A steady wind. [m/s]

    Returns
    -------
    Weather

    Examples
    --------
    >>> float(clear_day(800).poa_global.max())
    800.0
    """
    return Weather(
        poa_global=peak * _SUN**1.2,
        temp_air=21 + 7 * _WARMTH,
        wind_speed=np.full_like(_SUN, wind_speed),
    )


def tropical_days(days: int, seed: int = 0) -> Weather:
    """Days from cool highland to hot lowland, calm to breezy, clear to overcast.

    No number here is fitted to a record. Values are rounded as a station would log them.

    Parameters
    ----------
    days : int
        How many days to invent.
    seed : int, default 0
        The same seed gives the same days.

    Returns
    -------
    Weather
        From 06:00 to 18:00, every 10 minutes, with no dates.

    Examples
    --------
    >>> tropical_days(3).poa_global.shape
    (3, 73)
    """
    rng = np.random.default_rng(seed)

    def daily(low: float, high: float) -> Floats:
        return rng.uniform(low, high, (days, 1))

    def wander(memory: float) -> Floats:
        """Noise of unit variance that keeps `memory` of itself from one sample to the next."""
        noise = rng.standard_normal((len(_HOURS), days))
        for sample in range(1, len(noise)):
            noise[sample] = memory * noise[sample - 1] + np.sqrt(1 - memory**2) * noise[sample]
        return noise.T

    cloud = 1 / (1 + np.exp(-2 * (wander(0.8) + daily(-2, 1))))
    sun = daily(900, 1120) * _SUN**1.2 * (1 - 0.8 * cloud)
    air = daily(17, 28) + daily(4, 10) * _WARMTH + 0.4 * wander(0.9)
    wind = daily(0.2, 3.5) * (0.4 + 0.8 * _WARMTH) + 0.5 * wander(0.6)
    return Weather(poa_global=sun.round(), temp_air=air.round(1), wind_speed=wind.clip(0).round(1))
