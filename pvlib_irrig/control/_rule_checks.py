"""What people get wrong when they write pump rules: convert it, or say what is wrong."""

import difflib
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pvlib_irrig._ranges import RANGES
from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.control.rule_attributes import TIME_DIGITS, RuleAttribute
from pvlib_irrig.errors import InputError
from pvlib_irrig.lcs import Attribute, Rules
from pvlib_irrig.weather.reading import units
from pvlib_irrig.weather.variables import VARIABLES

_IN_A_DAY = {
    r"[-1]|d|days?|.*frac.*": 1,
    r"h|hrs?|hours?|horas?": 24,
    r"min|minutes?|minutos?": 1440,
    r"s|sec|seconds?|segundos?": 86400,
}


def checked_rules(rules: Rules, known: Sequence[RuleAttribute]) -> Rules:
    """The rules, once sure that they make sense, in the units of `known`: one for each column."""
    stated = np.stack([rules.low, rules.high])
    bounds, attributes = stated.copy(), list(rules.attributes)
    for column, attribute in enumerate(rules.attributes):
        ours, values = known[column], bounds[:, :, column]
        if attribute.unit not in ("", ours.unit) and np.isfinite(values).any():
            values[:] = _converted(values, attribute, ours.unit)
            if not np.array_equal(values, stated[:, :, column]):
                attributes[column] = replace(attribute, unit=ours.unit)
        for fault, where in _faults(rules, attribute, *values):
            if where.any():
                rule = where.argmax()
                condition = attribute.describe(*stated[:, rule, column])
                raise InputError(f"rule {rule + 1} says that {condition}: {fault}")
    if np.array_equal(bounds, stated):
        return rules
    return replace(rules, attributes=attributes, low=bounds[0], high=bounds[1])


def refuse_stray_settings(metadata: dict[str, Any], unset: Collection[str]) -> None:
    """Raise if a setting that `metadata.controller` leaves unset seems to stand somewhere else."""
    if not unset:
        return
    for key, value in metadata.items():
        if key != "controller":
            _refuse_stray(f"metadata.{key}", key, value, unset)


def _refuse_stray(place: str, key: str, value: Any, unset: Collection[str]) -> None:
    """Check one key of the metadata, and then all that it holds."""
    names = list(unset)
    if isinstance(value, dict):
        names.append("controller")
    if difflib.get_close_matches(key.lower(), names, cutoff=0.85):
        raise InputError(
            f'{place} would be ignored; write settings as "metadata": {{"controller": {{...}}}}'
        )
    if isinstance(value, list):
        value = dict(enumerate(value))
    if isinstance(value, dict):
        for inner_key, inner_value in value.items():
            _refuse_stray(f"{place}.{inner_key}", str(inner_key), inner_value, unset)


def _converted(bounds: Floats, attribute: Attribute, our_unit: str) -> Floats:
    """Bounds in the model's unit, rounded so that 0.7 kW/m² is exactly 700 W/m²."""
    if attribute.name == "time_of_day":
        for spelling, count in _IN_A_DAY.items():
            if re.fullmatch(spelling, attribute.unit.strip().lower()):
                return bounds if count == 1 else (bounds / count).round(TIME_DIGITS)
        choices = ["day", "h", "min", "s"]
    elif attribute.name not in (*VARIABLES, "temp_rise"):
        if attribute.unit.replace("2", "²") == our_unit:
            return bounds
        choices = [our_unit or '""']
    else:
        is_rise = attribute.name == "temp_rise"
        variable = "temp_air" if is_rise else attribute.name
        choices = [unit for unit in units.UNITS[variable] if unit not in units.ENERGY]
        unit = units.find_unit(variable, attribute.unit)
        if unit in choices and not units.without_units(variable, attribute.unit).strip(" ()[]Δ"):
            zero = units.to_si(np.zeros(1), unit, 1) if is_rise else 0  # a rise has no offset
            converted = (units.to_si(bounds, unit, 1) - zero).round(9)
            return bounds if np.allclose(converted, bounds, rtol=0, atol=1e-9) else converted
    raise InputError(
        f"the unit {attribute.unit!r} of {attribute.name} is not one of {', '.join(choices)}"
    )


def _faults(
    rules: Rules, attribute: Attribute, low: Floats, high: Floats
) -> Iterator[tuple[str, Bools]]:
    """Each fault that a condition can have, and the rules that have it."""
    name = attribute.name
    bounds = np.where(np.isfinite([low, high]), [low, high], np.nan)
    learned = (rules.accuracy < 1) | (rules.match_count.any() & (rules.fitness != 1))
    # A learner may leave rules that never matched a row, as the thesis's did. They do no harm.
    idle = learned & (rules.match_cover == 0)
    if name == "time_of_day":
        hint = 'write a fraction of the day, or give the attribute "unit": "h"'
        yield f"that is past the day's end; {hint}", (bounds > 1).any(axis=0) & ~idle
    if name == "temp_air":
        kelvin = (bounds > 200) & (bounds < 350)
        yield 'if that is in kelvin, give the attribute "unit": "K"', kelvin[0] | kelvin[1]
    if name == "poa_global" and not attribute.unit:
        small = (bounds > 0) & (bounds < 2) & (bounds != 1) & (rules.match_cover == 0) & ~idle
        yield 'give the attribute its "unit", "kW/m²" or "W/m²"', small.any(axis=0)
    if name == "pump_running":
        yield "it is 1 or 0", (low > 1) | (high < 0) | ((low >= 1) & (high > low) & ~idle)
    if name in VARIABLES:
        beyond = low > RANGES[name].high
        yield 'no weather reaches that; check the attribute\'s "unit"', beyond & ~idle
    if not attribute.discrete:
        fault = '"above" must be less than "below"'
        if name == "time_of_day":
            fault += "; a window across midnight takes two rules"
        yield fault, (low >= high) & ~idle
