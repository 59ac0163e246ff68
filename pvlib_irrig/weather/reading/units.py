"""The units a weather file may use, as people spell them, and their conversion to SI."""

import contextlib
import re
import unicodedata

from pvlib_irrig._types import Floats

# Joules per square metre in one unit; a langley is one thermochemical calorie per cm².
ENERGY = {"Wh/m2": 3600.0, "kWh/m2": 3.6e6, "J/m2": 1.0, "kJ/m2": 1e3, "MJ/m2": 1e6}
ENERGY |= {"J/cm2": 1e4, "langley": 41840.0}
_POWER = {"W/m2": 1.0, "kW/m2": 1000.0, "MJ/m2/h": 1e6 / 3600}
_POWER |= {"langley/min": 41840 / 60, "langley/h": 41840 / 3600, "langley/day": 41840 / 86_400}
SPEED = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "knots": 1852 / 3600, "ft/s": 0.3048}

# The first unit of each variable is the one that the model uses.
UNITS = {
    "poa_global": (*_POWER, *ENERGY),
    "temp_air": ("C", "F", "K"),
    "wind_speed": tuple(SPEED),
    "temp_module": ("C", "F", "K"),
    "relative_humidity": (),
    "pump": (),
}

_PER = r" ?(?:/|per|por|_|\.)? ?"
# A superscript 2 read in the wrong code page turns into some other sign, or into ý, or is lost.
_AREA = _PER + r"(?:m ?\^?\(?-?2|m[^\w\s]|m[yq]|sq\.? ?m|(?:square )?met(?:er|re)s?(?:\^?2)?|/m)"
_DEGREES = r"(?:°|deg(?:rees?)?|gra[du]o?s|graden)?[ _.]?"
_LANGLEY = rf"(?:lys?|langleys?|cal{_PER}cm\^?-?2)"
_HOUR = _PER + r"h(?:r|our|ora)?(?:\^?-1)?"
_SPELLINGS = {
    "W/m2": r"w(?:atts?)?" + _AREA,
    "kW/m2": r"kw" + _AREA,
    "Wh/m2": r"w[ .-]?hr?" + _AREA,
    "kWh/m2": r"kw[ .-]?hr?" + _AREA,
    "J/m2": r"j" + _AREA,
    "kJ/m2": r"kj" + _AREA,
    "MJ/m2": rf"mj(?:{_AREA}|/hr)",
    "J/cm2": rf"j{_PER}cm\^?-?2",
    "langley": _LANGLEY,
    "MJ/m2/h": r"mj" + _AREA + _HOUR,
    "langley/min": _LANGLEY + _PER + r"min(?:ut[eo])?(?:\^?-1)?",
    "langley/h": _LANGLEY + _HOUR,
    "langley/day": _LANGLEY + r"(?: al?)?" + _PER + r"d(?:ay|ia)?(?:\^?-1)?",
    "C": _DEGREES + r"(?:o?c|celsius|centigrad\w+)",
    "F": _DEGREES + r"(?:o?f(?<!\sof)|fahrenheit)",
    "K": _DEGREES + r"(?:k|kelvin)",
    "m/s": rf"m(?:et(?:er|re|ro)s?)?{_PER}s(?:ec(?:ond)?|eg(?:undo)?)?(?:\^?-1)?|mps",
    "km/h": rf"(?:km|kilomet\w+?){_HOUR}|km?ph",
    "mph": rf"mph|mi(?:les|llas|lhas)?{_PER}h(?:r|our|ora)?|mp/h",
    "knots": r"kn|kts?|knots?|nudos?|nos",
    "ft/s": rf"(?:ft|feet){_PER}s(?:ec(?:ond)?)?|fps",
}
_PATTERNS = {
    unit: re.compile(rf"(?<![a-z])(?<!\b[a-z]/)(?:{spelling})(?![a-z0-9/])", re.IGNORECASE)
    for unit, spelling in _SPELLINGS.items()
}
# A degree sign read in the wrong code page turns into other signs, or into one letter.
_SPOILT_DEGREE = re.compile(r"(?:A?[^\x00-\x7f]+|(?<![A-Za-z])[a-su-z])(?=[CF](?![A-Za-z0-9]))")
# What stands before a unit to count it in tenths or in tens.
_FACTORS = {
    "0.1": r"0?[.,]1|1/10|tenths?|decim[ao]s?",
    "0.01": r"0?[.,]01|1/100|hundredths?|centesim[ao]s?",
    "0.001": r"0?[.,]001|1/1000|thousandths?",
    "10": r"(?:^|(?<=[(\[]))10",
}
_FACTOR = re.compile(
    r"(?:(?<![a-z])x|[*×/]) ?(?:10+|0[.,]0*1)(?![\w/])|\b10+ ?[x*×]|\b10\^\S+|tenths|decimas"
)
_FOREIGN = re.compile(
    r"(?<![a-z])(?:bft|beaufort|k?lu?x|fc|foot.?candles?|(?:[umμ]|micro)?mol\w*|[umμ]v|ma|k?ohms?|"
    r"btu\w*|rankine|reaumur|hz|rpm|pulses|adc|suns|fpm|cms|[mk]?wh?_?(?:cm|ft)2?)(?![a-z])[^\s)\]]*"
    r"|(?<![a-z])(?!s/n|n/a|and/or)[a-zμ]{1,8}\^?2?/[a-z][^\s)\],]*"
    r"|(?:°|deg )r[ae]?\b|(?<=[(\[])[v%](?=[)\]])"
)


def fold(text: str) -> str:
    """Lower case without accents, so that spellings can be compared."""
    return unaccented(text).lower()


def unaccented(text: str) -> str:
    """The text without accents, superscripts and other ornaments."""
    if text.isascii():
        return text.replace("**", "^").strip()
    with contextlib.suppress(UnicodeError):  # UTF-8 that was once opened as Windows text
        text = text.encode("cp1252").decode("utf-8")
    letters = unicodedata.normalize("NFKD", re.sub("[º˚]", "°", text)).replace("−", "-")
    plain = "".join(c for c in letters if not unicodedata.combining(c))
    return plain.replace("·", ".").replace("**", "^").strip()


def _spaced(text: str) -> str:
    """Set off a unit that is run into its name, as in AirTF, tempf, windspeedmph or SlrkW."""
    text = unaccented(_SPOILT_DEGREE.sub("°", text))
    text = re.sub(r"\bSlr(k?W|[kM]J)(?![a-z])", r"Slr \1/m2", text)
    text = re.sub(r"(?i)(temp|tmp|temperature|airt)([cfk])(?![a-z])", r"\1 \2", text)
    return re.sub(r"(?i)(speed|spd|wind)(mph|kph|kmh|kts|knots|ms)(?![a-z])", r"\1 \2", text)


def find_unit(variable: str, text: str) -> str | None:
    """The unit of this variable that a text spells out, with any factor: "km/h", "0.1 m/s"."""
    text = _spaced(text)
    found = {}
    for unit in UNITS.get(variable, ()):
        spelled = _PATTERNS[unit].search(text)
        if spelled:
            found[unit] = spelled
    if not found:
        return None
    unit = max(found, key=lambda unit: len(found[unit][0]))  # "ly min" holds "ly" too
    before = text[: found[unit].start()].lower()
    for factor, spelling in _FACTORS.items():
        if re.search(rf"(?<![0-9.,±])(?:{spelling})[ _x*]*(?:of an?|of|de)? ?$", before):
            return f"{factor} {unit}"
    return unit


def foreign_unit(text: str, unit: str | None = None) -> str | None:
    """A unit or a factor in this text that is not converted. `unit` is the one found in it."""
    if unit and " " in unit:  # both the unit and its factor are known
        return None
    found = _FACTOR.search(fold(text))
    if not unit:
        found = _FOREIGN.search(fold(text)) or found
    return found[0] if found else None


def without_units(variable: str, text: str) -> str:
    """A heading with the variable's units taken out."""
    text = _spaced(text)
    for unit in UNITS.get(variable, ()):
        text = _PATTERNS[unit].sub(" ", text)
    return text


def is_energy(unit: str | None) -> bool:
    """Whether the unit is that of a sum over an interval."""
    return (unit or "").rpartition(" ")[2] in ENERGY


def to_si(values: Floats, unit: str, step_seconds: float) -> Floats:
    """Values in W/m², °C or m/s. Energy per interval becomes that interval's mean power."""
    factor, _, unit = unit.rpartition(" ")
    if factor:  # dividing by 10 is exact where multiplying by 0.1 is not
        values = values / (1 / float(factor))
    if unit == "F":
        return (values - 32) / 1.8
    if unit == "K":
        return values - 273.15
    if unit in ENERGY:
        return values * (ENERGY[unit] / step_seconds)
    return values * {**_POWER, **SPEED, "C": 1.0}[unit]
