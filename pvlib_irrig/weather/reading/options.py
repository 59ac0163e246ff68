"""What a user can say about a weather file. Each option is declared once, for flag and TOML."""

import re
from dataclasses import Field, dataclass, field, fields
from datetime import UTC, timedelta, timezone, tzinfo
from numbers import Integral
from typing import Any
from zoneinfo import ZoneInfo

from pvlib_irrig._checks import switch
from pvlib_irrig._ranges import in_range
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading.units import UNITS, find_unit, without_units
from pvlib_irrig.weather.variables import LABEL


def _option(key: str, kind: type, about: str, **limits: Any) -> Any:
    return field(default=None, metadata={"key": key, "kind": kind, "about": about, **limits})


def _column(variable: str) -> Any:
    about = f"the {LABEL[variable]} column: its name, or its number from 1"
    return _option(f"columns.{variable}", str, about)


def _unit(variable: str) -> Any:
    about = f"the unit of {LABEL[variable]}"
    return _option(f"units.{variable}", str, about, choices=UNITS[variable], unit_of=variable)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Facts that a file leaves open, or states wrongly. `None` leaves each to the file.

    Parameters
    ----------
    time_column, irradiance_column, temp_column, wind_column : str
        A column's name, or its number from 1. `+` joins the parts of the time, the components of
        the irradiance on one plane, or the wind's two components.
    humidity_column, module_column, pump_column : str
        The same, for the relative humidity and for a log of the panel.
    irradiance_unit, temp_unit, wind_unit, module_unit : str
        Such as "Wh/m2", "F", "km/h" or "0.1 m/s".
    encoding, decimal, sheet : str
        The text's encoding, its decimal mark, and the one sheet of a workbook to read.
    missing : float
        One more number that marks a missing value.
    date_order : {"dmy", "mdy", "ymd"}
    stamps : {"instant", "start", "end"}
        What a stamp marks: an instant, or an edge of the interval that its row averages.
    clock, timezone : str
        The zone of the stamps, and that of the site, such as "UTC-5" or "America/Bogota".
    max_gap : float, default 60
        The longest gap to fill. [minutes]
    latitude, longitude : float
        The site. [° north and east]
    wind_height, panel_height : float
        Of the anemometer, and of the panel, which is 2 by default. [m]
    constant_wind : float
        A steady wind at the panel, in place of a column. [m/s]
    transpose : bool
        Whether to bring horizontal irradiance to the panel's plane.
    tilt, azimuth : float
        That plane. By default it is tilted by 10 towards the equator. [°, and ° east of north]

    Examples
    --------
    >>> ReadOptions(wind_unit="kph", wind_height=10).wind_unit
    'km/h'
    """

    time_column: str | None = _option(
        "columns.time", str, "the time column, or several joined by +, such as Date+Hour"
    )
    irradiance_column: str | None = _column("poa_global")
    temp_column: str | None = _column("temp_air")
    wind_column: str | None = _column("wind_speed")
    humidity_column: str | None = _column("relative_humidity")
    module_column: str | None = _column("temp_module")
    pump_column: str | None = _column("pump")
    irradiance_unit: str | None = _unit("poa_global")
    temp_unit: str | None = _unit("temp_air")
    wind_unit: str | None = _unit("wind_speed")
    module_unit: str | None = _unit("temp_module")

    encoding: str | None = _option("file.encoding", str, "the text encoding, such as cp850")
    decimal: str | None = _option("file.decimal", str, "the decimal mark", choices=(".", ","))
    missing: float | None = _option("file.missing", float, "a number that marks a missing value")
    sheet: str | None = _option("file.sheet", str, "the one sheet of a workbook to read")
    date_order: str | None = _option(
        "file.date_order", str, "the order of day, month and year", choices=("dmy", "mdy", "ymd")
    )
    stamps: str | None = _option(
        "file.stamps",
        str,
        "whether a stamp marks an instant, or the start or end of an averaging interval",
        choices=("instant", "start", "end"),
    )
    clock: str | None = _option(
        "file.clock", str, "the time zone of the stamps, such as UTC, -05:00 or America/Santiago"
    )
    max_gap: float | None = _option(
        "file.max_gap", float, "the longest gap to fill, in minutes (60)"
    )

    latitude: float | None = _option("site.latitude", float, "degrees north")
    longitude: float | None = _option("site.longitude", float, "degrees east")
    timezone: str | None = _option(
        "site.timezone", str, "the site's time zone, such as -05:00 or America/Bogota"
    )
    wind_height: float | None = _option("site.wind_height", float, "the anemometer's height, in m")
    panel_height: float | None = _option(
        "site.panel_height", float, "the panel's height above ground, in m (2)"
    )
    constant_wind: float | None = _option(
        "site.constant_wind", float, "a steady wind at the panel, in m/s, in place of a column"
    )
    transpose: bool | None = _option(
        "site.transpose", bool, "transpose irradiance to the panel, unless it is in-plane already"
    )
    azimuth: float | None = _option(
        "site.azimuth",
        float,
        "where the panel faces, in degrees east of north (towards the equator)",
    )
    tilt: float = 10.0  # that of the UIS roof

    def __post_init__(self) -> None:
        in_range(self.tilt, "tilt")
        for name, option in OPTIONS.items():
            if getattr(self, name) is not None:
                object.__setattr__(self, name, _checked(option, getattr(self, name)))


OPTIONS = {option.name: option for option in fields(ReadOptions) if option.metadata}
_NAME_OF = {option.metadata["key"]: name for name, option in OPTIONS.items()}
COLUMN_OPTION = {variable: _NAME_OF[f"columns.{variable}"] for variable in LABEL}
UNIT_OPTION = {variable: _NAME_OF[f"units.{variable}"] for variable in UNITS if UNITS[variable]}


def flag(name: str) -> str:
    """The command-line spelling of an option."""
    return "--" + name.replace("_", "-")


def _placeholder(name: str) -> str:
    """What stands for an option's value in a message: its choices, or a word in capitals."""
    about = OPTIONS[name].metadata
    if "choices" in about:
        return "|".join(about["choices"])
    if about["kind"] is str:
        return "NAME"
    if about["kind"] is float:
        return "NUMBER"
    return ""  # a switch takes no value


def remedy(name: str, value: str = "") -> str:
    """How to give an option, as a flag and in the settings file, for use in a message."""
    table, key = OPTIONS[name].metadata["key"].split(".")
    given = f"{flag(name)} {value or _placeholder(name)}".strip()
    return f"{given} (or {key} under [{table}] in the settings file)"


def with_remedies(text: str, in_python: bool) -> str:
    """A message in which each flag is followed by its settings key, or is spelled as a keyword."""

    def spelled(found: re.Match[str]) -> str:
        name = found[1].replace("-", "_")
        if name not in OPTIONS:
            return found[0]
        value = found[2] or _placeholder(name)
        return f"{name}={value or '...'}" if in_python else remedy(name, value)

    return re.sub(r"--([a-z-]+)(?: ([A-Z+]{2,}|\w+\|[\w|]+)\b)?", spelled, text)


def parse_zone(text: str) -> tzinfo | None:
    """A time zone from its IANA name or its offset from UTC, or None if it is neither."""
    text = text.strip().replace("−", "-")
    if text.upper() in ("UTC", "GMT", "Z"):
        return UTC
    found = re.fullmatch(r"(?i:utc|gmt)? ?([+-]?)([0-9]{1,2})(?::?([0-5][0-9]))?", text)
    if found:
        offset = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        if offset > timedelta(hours=14):
            return None
        return timezone(-offset if found[1] == "-" else offset)
    try:
        return ZoneInfo(text)
    except (KeyError, ValueError, OSError):
        return None


def _checked(option: Field[Any], value: Any) -> Any:
    """The value in its usual spelling, or an error that names the option."""
    about = option.metadata
    called = f"{about['key']} ({flag(option.name)})"
    if about["kind"] is bool:
        return switch(value, called)
    if about["kind"] is float:
        in_range(value, option.name, called)
        return value
    # A column's number and a zone's hours may come as whole numbers.
    text = ""
    if isinstance(value, str | Integral) and not isinstance(value, bool):
        text = str(value)

    if "unit_of" in about:
        wanted = "one of " + " ".join(about["choices"])
        text = _whole_unit(about["unit_of"], text)
        is_valid = bool(text)
    elif "choices" in about:
        wanted = "one of " + " ".join(about["choices"])
        text = text.lower()
        is_valid = text in about["choices"]
    elif option.name in ("clock", "timezone"):
        wanted = "a time zone such as America/Bogota, UTC or -05:00"
        is_valid = parse_zone(text) is not None
    elif option.name == "encoding":
        wanted = "a text encoding such as utf-8 or cp1252"
        is_valid = _is_encoding(text)
    else:
        wanted = "a name"
        is_valid = bool(text.strip())
    if not is_valid:
        raise InputError(f"{called} must be {wanted}, not {value!r}")
    return text


def _whole_unit(variable: str, text: str) -> str:
    """The usual spelling of a text that is only a unit, perhaps with a factor. Else it is empty."""
    unit = find_unit(variable, text)
    if not unit:
        return ""
    has_factor = " " in unit
    rest = without_units(variable, text).strip(" ()[]")
    return unit if has_factor or not rest else ""


def _is_encoding(name: str) -> bool:
    try:
        b"text".decode(name, "replace")
    except (LookupError, ValueError):
        return False
    return True
