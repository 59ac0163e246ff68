"""The units a weather file may use, as people spell them, and their conversion to SI."""

import contextlib
import re
import unicodedata

from pvlib_irrig._types import Floats

_POWER = {"W/m2": 1.0, "kW/m2": 1000.0}
# Joules per square metre in one unit; a langley is one thermochemical calorie per cm².
ENERGY = {
    "Wh/m2": 3600.0,
    "kWh/m2": 3.6e6,
    "J/m2": 1.0,
    "kJ/m2": 1e3,
    "MJ/m2": 1e6,
    "J/cm2": 1e4,
    "langley": 41840.0,
}
SPEED = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "knots": 1852 / 3600, "ft/s": 0.3048}

# The first unit of each variable is the one that the model uses.
UNITS = {
    "poa_global": (*_POWER, *ENERGY),
    "temp_air": ("C", "F", "K"),
    "wind_speed": tuple(SPEED),
    "temp_module": ("C", "F", "K"),
    "pump": (),
}

_PER = r" ?(?:/|per|por|_|\.)? ?"
# A superscript 2 read in the wrong code page turns into some other sign, or into ý.
_AREA = _PER + r"(?:m ?\^?\(?-?2|m[^\w\s]|my|sq\.? ?m|(?:square )?met(?:er|re)s?(?:\^?2)?)"
_DEGREES = r"(?:°|deg(?:rees?)?|gra[du]o?s)?[ _.]?"
_SPELLINGS = {
    "W/m2": r"w(?:atts?)?" + _AREA,
    "kW/m2": r"kw" + _AREA,
    "Wh/m2": r"w[ .-]?hr?" + _AREA,
    "kWh/m2": r"kw[ .-]?hr?" + _AREA,
    "J/m2": r"j" + _AREA,
    "kJ/m2": r"kj" + _AREA,
    "MJ/m2": rf"mj(?:{_AREA}|/hr)",
    "J/cm2": rf"j{_PER}cm\^?-?2",
    "langley": rf"ly|langleys?|cal{_PER}cm\^?-?2",
    "C": _DEGREES + r"(?:o?c|celsius|centigrad\w+)",
    "F": _DEGREES + r"(?:o?f|fahrenheit)",
    "K": _DEGREES + r"(?:k|kelvin)",
    "m/s": rf"m(?:et(?:er|re|ro)s?)?{_PER}s(?:ec(?:ond)?|eg(?:undo)?)?(?:\^?-1)?|mps",
    "km/h": rf"(?:km|kilomet\w+?){_PER}h(?:r|our|ora)?(?:\^?-1)?|km?ph",
    "mph": rf"mph|mi(?:les|llas|lhas)?{_PER}h(?:r|our|ora)?|mp/h",
    "knots": r"kn|kts?|knots?|nudos?|nos",
    "ft/s": rf"(?:ft|feet){_PER}s(?:ec(?:ond)?)?|fps",
}
_PATTERNS = {
    unit: re.compile(rf"(?<![a-z])(?<!\b[a-z]/)(?:{spelling})(?![a-z0-9/])", re.IGNORECASE)
    for unit, spelling in _SPELLINGS.items()
}
_FOREIGN = re.compile(r"\b(?:bft|beaufort|[cm]m/s|m/min|ft/min|fpm|m?w/cm|w/ft|btu)", re.IGNORECASE)


def fold(text: str) -> str:
    """Lower case without accents, so that spellings can be compared."""
    return _unaccented(text).lower()


def _unaccented(text: str) -> str:
    with contextlib.suppress(UnicodeError):  # UTF-8 that was once opened as Windows text
        text = text.encode("cp1252").decode("utf-8")
    letters = unicodedata.normalize("NFKD", re.sub("[º˚]", "°", text)).replace("−", "-")
    plain = "".join(c for c in letters if not unicodedata.combining(c))
    return plain.replace("·", ".").replace("**", "^").strip()


def _spaced(text: str) -> str:
    """Set off a unit that is run into its name, as in AirTF, tempf, windspeedmph or SlrkW."""
    text = re.sub(r"\bSlr(k?W|[kM]J)(?![a-z])", r"Slr \1/m2", _unaccented(text))
    text = re.sub(r"(?i)(temp|tmp|temperature|airt)([cfk])(?![a-z])", r"\1 \2", text)
    return re.sub(r"(?i)(speed|spd|wind)(mph|kph|kmh|kts|knots|ms)(?![a-z])", r"\1 \2", text)


def find_unit(variable: str, text: str) -> str | None:
    """The unit of this variable that a heading or a unit cell spells out, if any."""
    text = _spaced(text)
    found = {
        unit: len(match[0]) for unit in UNITS[variable] if (match := _PATTERNS[unit].search(text))
    }
    return max(found, key=found.__getitem__, default=None)


def foreign_unit(text: str) -> str | None:
    """A unit in this heading that the reader knows of but does not convert."""
    return found[0] if (found := _FOREIGN.search(text)) else None


def without_units(variable: str, text: str) -> str:
    """A heading with the variable's units taken out."""
    text = _spaced(text)
    for unit in UNITS[variable]:
        text = _PATTERNS[unit].sub(" ", text)
    return text


def to_si(values: Floats, unit: str, step_seconds: float) -> Floats:
    """Values in W/m², °C or m/s. Energy per interval becomes that interval's mean power."""
    if unit == "F":
        return (values - 32) / 1.8
    if unit == "K":
        return values - 273.15
    if unit in ENERGY:
        return values * (ENERGY[unit] / step_seconds)
    return values * {**_POWER, **SPEED, "C": 1.0}[unit]
