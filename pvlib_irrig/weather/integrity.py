"""Which days can be trusted: the one check that every source of weather passes through."""

import numpy as np

from pvlib_irrig._types import Floats
from pvlib_irrig.weather.reading.options import LABEL

# Wider than anything measured at the ground. Pyranometers read a little below zero at night,
# and cloud edges lift irradiance well above the clear-sky value for a moment.
PLAUSIBLE = {"poa_global": (-50.0, 2000.0), "temp_air": (-90.0, 60.0), "wind_speed": (0.0, 75.0)}
SI_UNIT = {"poa_global": "W/m²", "temp_air": "°C", "wind_speed": "m/s"}


def faults(days: dict[str, Floats]) -> dict[int, str]:
    """Why each faulty row of these (days, samples) arrays cannot be used."""
    reasons: dict[int, str] = {}
    for row in np.flatnonzero(~(days["poa_global"] > 0).any(axis=1)):
        reasons[int(row)] = "irradiance is zero all day"
    for row in np.flatnonzero(~days["temp_air"].any(axis=1) & ~days["wind_speed"].any(axis=1)):
        reasons[int(row)] = (
            "all zeros" if row in reasons else "air temperature and wind are all zeros"
        )
    for name, (low, high) in PLAUSIBLE.items():
        outside = (days[name] < low) | (days[name] > high)
        for row in np.flatnonzero(outside.any(axis=1)):
            value = days[name][row][outside[row]][0]
            reasons.setdefault(int(row), f"implausible {LABEL[name]}: {value:g} {SI_UNIT[name]}")
    return reasons
