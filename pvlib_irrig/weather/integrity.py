"""Which days can be trusted: the one check that every source of weather passes through."""

import numpy as np

from pvlib_irrig._types import Floats
from pvlib_irrig.weather.variables import LABEL, PLAUSIBLE, SI_UNIT


def faults(days: dict[str, Floats]) -> dict[int, str]:
    """Why each faulty row of these (days, samples) arrays cannot be used."""
    reasons: dict[int, str] = {}
    for row in np.flatnonzero(~(days["poa_global"] > 0).any(axis=1)):
        reasons[int(row)] = "irradiance is zero all day"
    for row in np.flatnonzero(~days["temp_air"].any(axis=1) & ~days["wind_speed"].any(axis=1)):
        reasons[int(row)] = (
            "all zeros" if row in reasons else "air temperature and wind are all zeros"
        )
    for name in days:
        low, high = PLAUSIBLE[name]
        outside = (days[name] < low) | (days[name] > high)
        for row in np.flatnonzero(outside.any(axis=1)):
            value = days[name][row][outside[row]][0]
            reasons.setdefault(int(row), f"implausible {LABEL[name]}: {value:g} {SI_UNIT[name]}")
    return reasons
