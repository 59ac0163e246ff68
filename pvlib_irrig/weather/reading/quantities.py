"""From a column's numbers to SI: its unit, its missing-value markers and impossible readings."""

import re

import numpy as np

from pvlib_irrig._types import Floats
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather._clock import moment
from pvlib_irrig.weather.reading import units
from pvlib_irrig.weather.reading.clocks import other_step_share, step_of
from pvlib_irrig.weather.reading.columns import STEADY_WIND
from pvlib_irrig.weather.reading.formats import DAVIS, PLAIN
from pvlib_irrig.weather.reading.notes import Caution, Question
from pvlib_irrig.weather.reading.options import COLUMN_OPTION, UNIT_OPTION, ReadOptions, flag
from pvlib_irrig.weather.reading.readings import Readings
from pvlib_irrig.weather.reading.units import find_unit, foreign_unit, is_energy, to_si
from pvlib_irrig.weather.reading.vocabulary import unknown_words
from pvlib_irrig.weather.variables import HUMIDITY, LABEL, PLAUSIBLE, SI_UNIT

# With either sign, these may mark a missing value, so they say nothing of a column's unit.
_MARKERS = (
    *(99, 99.9, 99.99, 888.8, 999, 999.9, 999.99, 3276.7, 3276.8, 6999, 7999, 8888, 9900),
    *(9999, 9999.9, 9999.99, 32767, 32768, 65535, 99999, 99999.9, 999999),
)
_UNIT_PLACE = re.compile(r"(?:[(\[]|, | - | [ie]n )([^\W\d_]+(?=$)|[^)\]0-9]+(?=[)\]]))")
_STATED_MARKER = re.compile(r"(?i)(?:no data|missing)(?: values?)?[\s:=]+(-?[0-9]+(?:\.[0-9]+)?)")


def to_quantities(
    readings: Readings, times: Floats, options: ReadOptions, notes: list[str]
) -> tuple[dict[str, Floats], dict[str, str]]:
    """Each variable in SI, with NaN for its markers, and the unit that it was read in."""
    quantities: dict[str, Floats] = {}
    read_as: dict[str, str] = {}
    for variable, written in readings.values.items():
        numbers = _without_stated_markers(written, readings.legends[variable], options)
        if variable == "pump":  # a state, or the power drawn, which is not quite zero at rest
            state = numbers > 0.1 * np.nanmax(numbers, initial=0)
            quantities[variable] = np.where(numbers > -1, state, np.nan)
            continue
        real = _real(numbers)
        if variable == HUMIDITY:
            percent = _percent(numbers, real, readings, notes)
            quantities[variable] = cleaned(variable, percent, notes, times).clip(max=100)
            continue
        if not real.size:  # a steady 99 may be a reading after all
            real = numbers[(numbers > 0) & (numbers < 1000)]
        try:
            unit = _unit(variable, real, readings, options, notes)
            read_as[variable] = unit
            step = _interval(times[~np.isnan(numbers)], unit) if is_energy(unit) else 1.0
            _check_plausible(variable, to_si(real, unit, step), unit, readings.names[variable])
        except InputError as error:  # go on, so that every column's question is asked at once
            notes.append(Question(error))
            continue
        values = to_si(numbers.clip(-1e30, 1e30), unit, step)
        quantities[variable] = cleaned(variable, values, notes, times)
    return quantities, read_as


def _without_stated_markers(numbers: Floats, legend: str, options: ReadOptions) -> Floats:
    """The numbers, with NaN for the marker that the user gives and for the legend's."""
    if options.missing is not None:
        numbers = np.where(numbers == options.missing, np.nan, numbers)
    stated = _STATED_MARKER.search(legend)
    if stated:
        numbers = np.where(numbers == float(stated[1]), np.nan, numbers)
    return numbers


def _real(numbers: Floats) -> Floats:
    """The numbers that are surely readings, and not markers."""
    sizes = np.abs(numbers)
    return numbers[(sizes <= 1e9) & ~np.isin(sizes, _MARKERS)]


def cleaned(variable: str, values: Floats, notes: list[str], times: Floats | None = None) -> Floats:
    """Impossible readings become missing, and a sensor's offset below zero becomes zero."""
    low, high = PLAUSIBLE[variable]
    unit = SI_UNIT[variable]
    is_impossible = (values < low) | (values > high)
    if is_impossible.any():
        text = f"Taken as missing, {LABEL[variable]} cells that hold a marker or lie outside "
        text += f"{low:g} to {high:g} {unit}: {is_impossible.sum():,}"
        if times is not None:
            first = np.flatnonzero(is_impossible & (times > -6e9))[:5]  # of dates that exist
            listed = ", ".join(f"{values[at]:g} at {moment(times[at])}" for at in first)
            text += f" (the first: {listed})"
        if variable == "temp_module":
            notes.append(Caution(f"{text}."))
        else:
            notes.append(f"{text}.")
        values = np.where(is_impossible, np.nan, values)
    negatives = np.count_nonzero(values < 0)
    if negatives and unit != "°C":
        notes.append(f"Slightly negative {LABEL[variable]} readings set to zero: {negatives:,}.")
        values = values.clip(0)
    return values


def _percent(numbers: Floats, real: Floats, readings: Readings, notes: list[str]) -> Floats:
    """The humidity in percent. Air is never as dry as 1 %: a dead sensor reads that."""
    _check_plausible(HUMIDITY, real, "%", readings.names[HUMIDITY])
    if 0 < real.max(initial=0) <= 1.1 and "%" not in readings.headings[HUMIDITY]:
        notes.append(Caution("The humidity is at most 1, so it was taken as a share of 100 %."))
        numbers = 100 * numbers
    elif real.size and real.max() <= 1:
        raise InputError(f"no reading of {readings.names[HUMIDITY]!r} is above 1 %")
    return np.where(np.abs(numbers) <= 1, np.nan, numbers)


def _unit(
    variable: str, real: Floats, readings: Readings, options: ReadOptions, notes: list[str]
) -> str:
    """The column's unit: the user's, or else the file's, or else the one that its numbers allow."""
    _check_enough(variable, real, readings)
    unit = (
        getattr(options, UNIT_OPTION[variable])
        or _stated_unit(variable, real, readings)
        or _assumed_unit(variable, real, readings, options, notes)
    )
    if unit != units.UNITS[variable][0]:
        notes.append(f"The {LABEL[variable]} was converted from {unit} to {SI_UNIT[variable]}.")
    return unit


def _check_enough(variable: str, real: Floats, readings: Readings) -> None:
    """Refuse a column that is empty, or nearly so."""
    rows = len(readings.values[variable])
    if real.size > min(10, rows / 40):
        return
    count = "no readings"
    if real.size:
        count = f"too few readings ({real.size:,} in {rows:,} rows)"
    advice = f"name another with {flag(COLUMN_OPTION[variable])}"
    if variable == "wind_speed":
        advice += f", or {STEADY_WIND}"
    name = readings.names[variable]
    raise InputError(f"the {LABEL[variable]} column, {name!r}, holds {count}; {advice}")


def _assumed_unit(
    variable: str, real: Floats, readings: Readings, options: ReadOptions, notes: list[str]
) -> str:
    """The unit of a column that states none: the only one that fits, or else SI."""
    label, option = LABEL[variable], flag(UNIT_OPTION[variable])
    advice = f"If not, give {option}."
    unit = _evident_unit(variable, real, readings)
    if unit:
        notes.append(f"The {label} has no unit; it was taken as {unit}, the only fit. {advice}")
        return unit
    doubt = _doubt(variable, real, readings, options)
    if doubt:
        name = readings.names[variable]
        raise InputError(f"the {label}, {name!r}, states no unit, and {doubt}. Give {option}")
    if readings.format.name != PLAIN:
        notes.append(f"The {label} has no unit; {SI_UNIT[variable]} was assumed. {advice}")
    return units.UNITS[variable][0]


def _stated_unit(variable: str, real: Floats, readings: Readings) -> str | None:
    """The unit in the heading, the legend or the format. One that is not known is never SI."""
    for text in readings.headings[variable], readings.legends[variable]:
        unit = find_unit(variable, text)
        foreign = foreign_unit(text, unit)
        if unit or foreign:
            break
    if unit and unit.startswith("0.") and (real % 1).any():  # a precision, or a unit?
        foreign = unit
    unit = unit or readings.format.units.get(variable)
    if not unit and not foreign:
        foreign = _unknown_unit(variable, readings)
    if foreign:
        text = f"the {LABEL[variable]}, {readings.names[variable]!r}, is in {foreign}"
        if re.search("lu?x|mol|fc|candle", foreign):
            text += " (illuminance and PAR do not tell the power of sunlight)"
        raise InputError(
            f"{text}, a unit that is not converted. Convert it, or give its true unit with "
            f"{flag(UNIT_OPTION[variable])}; a factor may come first, as in '0.1 m/s'"
        )
    return unit


def _unknown_unit(variable: str, readings: Readings) -> str | None:
    """An unknown word where the heading would have its unit, as in "Wind (Bf)".

    A long word there may be a mere remark, unless other headings have their units.
    """
    has_units = any(find_unit(name, heading) for name, heading in readings.headings.items())
    for word in _UNIT_PLACE.findall(readings.headings[variable]):
        if (has_units or len(word) < 4) and unknown_words(variable, word):
            return word
    return None


def _evident_unit(variable: str, real: Floats, readings: Readings) -> str | None:
    """The one unit that the numbers themselves allow."""
    if SI_UNIT[variable] == "°C":
        low, high = np.quantile(real[:: len(real) // 100_000 + 1], [0.25, 0.75])
        is_kelvin = low > 220 and high < 355 and high < low + 45
        return "K" if is_kelvin else None
    if variable != "wind_speed" or readings.format.name != DAVIS:
        return None
    # A Davis console logs whole mph, and writes them to a tenth of the unit that it shows.
    speeds = np.unique(real[real > 0])
    fitting = []
    for unit in "m/s", "km/h", "mph", "knots":
        step = units.SPEED["mph"] / units.SPEED[unit]
        if (np.abs(speeds - step * np.round(speeds / step)) < 0.051).all():
            fitting.append(unit)
    return fitting[0] if len(speeds) >= 3 and len(fitting) == 1 else None


def _doubt(variable: str, real: Floats, readings: Readings, options: ReadOptions) -> str | None:
    """Why SI cannot be assumed for a column with no unit."""
    known = readings.format
    if variable == "poa_global":
        if 0 < real.max() < 10:
            return f"a peak of {real.max():g} is too low for W/m²"
        return None
    if variable == "temp_module" or (known.name == PLAIN and options.temp_unit != "F"):
        return None

    stated = {find_unit(name, heading) for name, heading in readings.headings.items()}
    has_us_units = "F" in stated or "mph" in stated or options.temp_unit == "F"
    middle, top = np.quantile(real, [0.5, 0.99])
    if variable == "temp_air":
        highest_middle = 35 if known.is_imperial else 42
        if top > 55 or middle > highest_middle:
            return f"values up to {top:.0f} are too high for °C"
        if has_us_units or (options.wind_unit == "mph" and middle > 28):
            return "other columns are in US units"
        return None

    if known.has_own_wind_unit:
        return "this source may be set to several"
    if has_us_units or known.is_imperial:
        return "other columns are in US units"
    if middle > 10 or top > 30:
        return f"values around {middle:.0f} are too high for m/s"
    return None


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
        text = (
            f"read as {unit}, the {LABEL[variable]} in {name!r} is impossible in {len(outside):,} "
            f"of {len(values):,} rows (such as {outside[0]:.6g} {SI_UNIT[variable]})"
        )
        if variable in UNIT_OPTION:
            hint = "if it is in kelvin, " if unit == "C" and 150 < outside[0] < 400 else ""
            text += f"; {hint}give its unit with {flag(UNIT_OPTION[variable])}"
        raise InputError(text)
