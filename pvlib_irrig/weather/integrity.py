"""Which days and which sensors can be trusted."""

import numpy as np

from pvlib_irrig._types import Floats, Ints
from pvlib_irrig.weather._clock import moment
from pvlib_irrig.weather.reading.notes import Caution
from pvlib_irrig.weather.variables import HUMIDITY, LABEL, PLAUSIBLE, SI_UNIT

# For how many hours, and over how many steps, a working sensor never repeats one value.
# For the irradiance and the module, these are 6 and 6.
_STUCK = {"temp_air": (12, 20), "wind_speed": (24, 20), HUMIDITY: (72, 20), "pump": (np.inf, 0)}


def faults(days: dict[str, Floats]) -> dict[int, str]:
    """Why each faulty row of these (days, samples) arrays cannot be used."""
    is_dark = ~np.any(days["poa_global"] > 0, axis=1)
    is_dead = ~np.any(days["temp_air"], axis=1) & ~np.any(days["wind_speed"], axis=1)
    reasons = {}
    for row in np.flatnonzero(is_dark | is_dead).tolist():
        if is_dark[row] and is_dead[row]:
            reasons[row] = "all zeros"
        elif is_dark[row]:
            reasons[row] = "irradiance is zero all day"
        else:
            reasons[row] = "air temperature and wind are all zeros"
    for name in days:
        low, high = PLAUSIBLE[name]
        outside = (days[name] < low) | (days[name] > high)
        for row in np.flatnonzero(outside.any(axis=1)).tolist():
            value = days[name][row][outside[row]][0]
            reasons.setdefault(row, f"implausible {LABEL[name]}: {value:g} {SI_UNIT[name]}")
    return reasons


def without_stuck(variable: str, times: Floats, values: Floats, notes: list[str]) -> Floats:
    """A copy without stuck sunshine, and a note where a sensor repeats one value for too long.

    Air and wind are kept, since fog and calm are real, and people type in constant values.
    """
    values = values.copy()
    rows = np.flatnonzero(~np.isnan(values))
    read = values[rows]
    first, last = _runs_of_one_value(read)
    hours = np.abs(times[rows[last]] - times[rows[first]]) / 3600
    least_hours, least_steps = _STUCK.get(variable, (6, 6))
    is_stuck = (hours >= least_hours) & (last - first >= least_steps)
    if variable == "poa_global":
        is_stuck &= read[first] > 50  # every night is a run of one value
    if not is_stuck.any():
        return values

    first, last = first[is_stuck], last[is_stuck]
    label, unit, value = LABEL[variable], SI_UNIT[variable], read[first[0]]
    if last[0] - first[0] == len(read) - 1:
        notes.append(f"The {label} never changes from {value:g} {unit}, as from a stuck sensor.")
        return values
    text = f"constant for {hours[is_stuck].sum():,.0f} hours in all, as from a stuck sensor"
    text += f" (the first: {value:g} {unit} at {moment(times[rows[first[0]]])})."
    # Where most of the sunshine is constant, it was typed in, and is all that the file has.
    if variable == "poa_global" and (last - first).sum() < 0.8 * (read > 50).sum():
        text += " That was taken as missing."
        for start, stop in zip(first, last, strict=True):
            values[rows[start : stop + 1]] = np.nan
    if value == 0:  # a long calm, or air held at zero by melting snow, is common
        notes.append(f"The {label} is {text}")
    else:
        notes.append(Caution(f"Check the {label}: it is {text}"))
    return values


def _runs_of_one_value(values: Floats) -> tuple[Ints, Ints]:
    """The first and the last place of each run of two or more equal values."""
    repeats = values[1:] == values[:-1]
    edges = np.flatnonzero(np.diff(repeats, prepend=False, append=False))
    return edges[::2], edges[1::2]
