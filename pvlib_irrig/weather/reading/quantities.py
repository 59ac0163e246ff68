"""From a column's numbers to SI: its unit, its missing-value markers and impossible readings."""

import numpy as np

from pvlib_irrig._types import Floats
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading.clocks import other_step_share, step_of
from pvlib_irrig.weather.reading.columns import STEADY_WIND
from pvlib_irrig.weather.reading.formats import DAVIS, PLAIN
from pvlib_irrig.weather.reading.options import (
    COLUMN_OPTION,
    LABEL,
    UNIT_OPTION,
    ReadOptions,
    remedy,
)
from pvlib_irrig.weather.reading.readings import Readings
from pvlib_irrig.weather.reading.units import ENERGY, SPEED, UNITS, find_unit, foreign_unit, to_si
from pvlib_irrig.weather.variables import PLAUSIBLE, SI_UNIT

# With either sign, these mark a missing value wherever they cannot be a reading.
_MARKERS = (
    *(99, 99.9, 99.99, 888.8, 999, 999.9, 999.99, 3276.7, 3276.8, 6999, 7999, 8888, 9900),
    *(9999, 9999.9, 9999.99, 32767, 32768, 65535, 99999, 99999.9, 999999),
)


def to_quantities(
    readings: Readings, times: Floats, options: ReadOptions, notes: list[str]
) -> tuple[dict[str, Floats], dict[str, str]]:
    """Each variable in SI, with NaN for its markers, and the unit that it was read in."""
    quantities, units = {}, dict[str, str]()
    for variable, numbers in readings.values.items():
        if options.missing is not None:
            numbers = np.where(numbers == options.missing, np.nan, numbers)
        if variable == "pump":  # a state, or the power drawn, which is not quite zero at rest
            state = numbers > 0.1 * np.nanmax(numbers, initial=0)
            quantities[variable] = np.where(numbers > -1, state, np.nan)
            continue
        is_suspect = np.abs(numbers) >= min(_MARKERS)
        large = np.abs(numbers[is_suspect])
        is_suspect[is_suspect] = np.isin(large, _MARKERS) | (large > 1e9)
        real = numbers[~is_suspect & ~np.isnan(numbers)]
        real = real if real.size else numbers[(numbers > 0) & (numbers < 1000)]
        if not real.size:
            advice = f", or {STEADY_WIND}" if variable == "wind_speed" else ""
            raise InputError(
                f"the {LABEL[variable]} column, {readings.names[variable]!r}, holds no readings; "
                f"name another with {remedy(COLUMN_OPTION[variable], 'NAME')}{advice}"
            )
        unit = units[variable] = _unit(variable, real, readings, options, notes)
        step = _interval(times, unit) if unit in ENERGY else 1.0
        _check_plausible(variable, to_si(real, unit, step), unit, readings.names[variable])
        values = to_si(numbers.clip(-1e30, 1e30), unit, step)
        low, high = PLAUSIBLE[variable]
        is_marker = is_suspect & ((values < low) | (values > high))
        if is_marker.any():
            notes.append(
                f"Taken as missing, {LABEL[variable]} cells that hold a marker such as "
                f"{numbers[is_marker][0]:g}: {is_marker.sum():,}."
            )
        quantities[variable] = cleaned(variable, np.where(is_marker, np.nan, values), notes)
    return quantities, units


def cleaned(variable: str, values: Floats, notes: list[str]) -> Floats:
    """Impossible readings become missing, and a sensor's offset below zero becomes zero."""
    low, high = PLAUSIBLE[variable]
    is_impossible = (values < low) | (values > high)
    if is_impossible.any():
        notes.append(
            f"Taken as missing, {LABEL[variable]} readings outside {low:g} to {high:g} "
            f"{SI_UNIT[variable]}: {is_impossible.sum():,}."
        )
        values = np.where(is_impossible, np.nan, values)
    if SI_UNIT[variable] != "°C" and (negatives := np.count_nonzero(values < 0)):
        notes.append(f"Slightly negative {LABEL[variable]} readings set to zero: {negatives:,}.")
        values = values.clip(0)
    return values


def _unit(
    variable: str, real: Floats, readings: Readings, options: ReadOptions, notes: list[str]
) -> str:
    heading, label, si = readings.headings[variable], LABEL[variable], UNITS[variable][0]
    option = remedy(UNIT_OPTION[variable])
    unit = getattr(options, UNIT_OPTION[variable])
    if not unit and (foreign := foreign_unit(heading)):
        raise InputError(
            f"the {label} is in {foreign}; convert it, and give its unit with {option}"
        )
    unit = unit or find_unit(variable, heading) or readings.format.units.get(variable)
    if not unit and (evidence := _evident_unit(variable, real, readings)):
        unit, reason = evidence
        notes.append(
            f"The {label} has no unit and was taken as {unit}: {reason}. If not, give {option}."
        )
    if unit:
        notes += [f"The {label} was converted from {unit} to {SI_UNIT[variable]}."] * (unit != si)
        return unit
    if doubt := _doubt(variable, real, readings):
        raise InputError(
            f"the unit of the {label}, {readings.names[variable]!r}, is unknown: the file states "
            f"none, and {doubt}. Give {option}"
        )
    if readings.format.name != PLAIN:
        notes.append(
            f"The {label} has no unit; {SI_UNIT[variable]} was assumed. If not, give {option}."
        )
    return si


def _evident_unit(variable: str, real: Floats, readings: Readings) -> tuple[str, str] | None:
    """A unit that the numbers themselves give away, and how."""
    if variable.startswith("temp") and 220 < np.median(real) < 350 and _spread(real) < 110:
        return "K", "no other unit fits its values"
    if variable == "wind_speed" and readings.format.name == DAVIS:
        speeds = np.unique(real[real > 0])
        steps = {unit: SPEED["mph"] / SPEED[unit] for unit in ("m/s", "km/h", "mph", "knots")}
        fitting = [
            unit
            for unit, step in steps.items()
            if (np.abs(speeds - step * np.round(speeds / step)) < 0.051).all()
        ]
        if len(speeds) >= 3 and len(fitting) == 1:
            return fitting[0], "a Davis console logs whole mph, and only this unit fits those steps"
    return None


def _doubt(variable: str, real: Floats, readings: Readings) -> str | None:
    """Why SI cannot be assumed for a column with no unit."""
    middle, top = np.quantile(real, [0.5, 0.99])
    is_plain = readings.format.name == PLAIN
    stated = {find_unit(name, heading) for name, heading in readings.headings.items()}
    is_imperial = bool(stated & {"F", "mph"})
    if variable == "poa_global":
        return f"a peak of {real.max():g} is too low for W/m²" if 0 < real.max() < 10 else None
    if is_plain or variable == "temp_module":
        return None
    if variable == "temp_air":
        if top > 55 or middle > (35 if readings.is_imperial else 42):
            return f"values up to {top:.0f} are too high for °C"
        return "other columns are in US units" if is_imperial else None
    if readings.format.name == DAVIS:
        return "a Davis console may be set to any"
    if is_imperial or readings.is_imperial:
        return "other columns are in US units"
    return f"values around {middle:.0f} are too high for m/s" if middle > 10 or top > 30 else None


def _interval(times: Floats, unit: str) -> float:
    """The time over which each row's energy was summed [s]."""
    step = step_of(times)
    if other_step_share(times, step) > 0.02:
        raise InputError(
            f"the irradiance is in {unit} per interval, but the step changes part of the way "
            "through; read each part on its own"
        )
    return step


def _check_plausible(variable: str, values: Floats, unit: str, name: str) -> None:
    """A few impossible readings are faults. Many mean the wrong unit or the wrong column."""
    low, high = PLAUSIBLE[variable]
    outside = values[(values < low) | (values > high)]
    # One impossible value over and over is a marker or a stuck sensor, whatever its share.
    is_varied = len(np.unique(outside)) > 3 or len(outside) == len(values)
    if is_varied and len(outside) > 0.05 * len(values):
        raise InputError(
            f"read as {unit}, the {LABEL[variable]} in {name!r} is impossible in {len(outside):,} "
            f"of {len(values):,} rows (such as {outside[0]:.6g} {SI_UNIT[variable]}); "
            f"{'if it is in kelvin, ' * (unit == 'C' and bool(outside[0] > 150))}"
            f"give its unit with {remedy(UNIT_OPTION[variable])}"
        )


def _spread(values: Floats) -> float:
    return float(np.ptp(np.quantile(values, [0.05, 0.95])))
