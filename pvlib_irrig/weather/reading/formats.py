"""The conventions of known formats, from formats.toml, and those that pvlib reads for us."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import timedelta, timezone, tzinfo
from functools import cache
from pathlib import Path
from typing import Any

from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading.cells import to_float
from pvlib_irrig.weather.reading.options import parse_zone
from pvlib_irrig.weather.reading.remarks import degrees, legend, remarks
from pvlib_irrig.weather.reading.table import Row, Table
from pvlib_irrig.weather.reading.units import unaccented
from pvlib_irrig.weather.reading.vocabulary import height, matches, words
from pvlib_irrig.weather.variables import HUMIDITY, VARIABLES

PLAIN, DAVIS, EPW = "the plain CSV", "Davis WeatherLink", "EPW"
_TOML = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@dataclass(frozen=True, kw_only=True)
class Format:
    """What is known of a file beyond its numbers. The user's options override all of it."""

    name: str = ""
    stamps: str | None = None  # "instant", "start" or "end"
    delay: float = 0.0  # from the stamp as written to the moment that it stands for [hours]
    clock: tzinfo | None = None  # the zone of the stamps
    zone: tzinfo | None = None  # the zone of the site
    latitude: float | None = None
    longitude: float | None = None
    wind_height: float | None = None
    date_order: str | None = None
    units: dict[str, str] = field(default_factory=dict)  # for a heading that states none
    has_own_wind_unit: bool = False  # its user chooses the wind's unit, so none can be assumed
    cuts_offset: bool = False  # stamps on the hour follow the clock's offset cut to whole hours
    is_imperial: bool = False  # some other column is in US units
    is_in_plane: bool | None = None  # the irradiance; None leaves that to its heading
    is_energy: bool = False  # the irradiance is a sum over each interval
    is_split: bool = False  # the variables come in separate rows or tables

    @property
    def longest_step(self) -> int:
        """How far apart the rows may be [hours]. The plain CSV is taken as it is."""
        return 12 if self.name == PLAIN else 1


def recognise(table: Table, times: list[int], suns: Row) -> Format:
    """The table's conventions, given its time columns and the headings of its irradiance."""
    lines = remarks(table)
    chosen = [f"chosen poa_global: {words(sun)}" for sun in suns]
    for at in times:
        chosen.append(f"chosen time: {table.headings[at]} {words(table.headings[at])}")
        said = legend(table.names[at], lines)  # "Date: 1 May, 10:00 UTC" is no legend
        if not said[:1].isdigit():
            chosen.append(f"time legend: {said}")
    facts = _facts(_description(table, chosen))
    facts.pop("fields", None)

    solar_zone = None
    if "longitude" in facts:
        solar_zone = _zone(str(round(facts["longitude"] / 15)))
    for key in "clock", "zone":
        if facts.get(key) == "solar":
            facts[key] = solar_zone
    return Format(**facts)


def with_implied_names(table: Table) -> Table:
    """The table with the names that its format leaves out."""
    fields = _facts(_description(table, [])).get("fields", {})
    names = {int(column): name for column, name in fields.items()}
    if not names or max(names) >= len(table.names):
        return table
    headings = dict(enumerate(table.headings))
    if all(matches(variable, headings) for variable in VARIABLES):  # it has names of its own
        return table
    row = [names.get(column, "") for column in range(len(table.names))]
    return replace(table, names=row, headings=row)


def _description(table: Table, chosen: list[str]) -> str:
    """The lines that the rows of formats.toml search, which its opening comment describes."""
    lines = [*remarks(table), f"name: {table.name}"]
    for name in dict.fromkeys(table.names + table.headings):
        lines.append(f"column: {words(name)}")
    for heading_and_cell in zip(table.headings, *table.sample[:1], strict=False):
        lines.append(f"column, first cell: {' = '.join(heading_and_cell)[:300]}")
    return unaccented("\n".join(lines + chosen))


def _facts(description: str) -> dict[str, Any]:
    """What the rows of formats.toml say of a table. A later row overrides an earlier one."""
    facts: dict[str, Any] = {}
    for row in _TOML["row"]:
        if "of" in row:
            if row["of"] != facts.get("name"):  # a variant of another format
                continue
        elif "name" in row and "name" in facts:  # only the first format that fits counts
            continue
        for key, value in _stated(row, description).items():
            if isinstance(value, dict):  # units and fields add to those already known
                facts[key] = facts.get(key, {}) | value
            else:
                facts[key] = value
    return facts


def _stated(row: dict[str, Any], description: str) -> dict[str, Any]:
    """What one row of formats.toml says of a table: nothing, unless all its conditions hold."""
    written = dict(row)
    for condition in row["if"]:
        found = _pattern(condition).search(description)
        if not found:
            return {}
        written.update(found.groupdict())
    stated = {}
    for key, value in written.items():
        if key in _PARSERS and isinstance(value, str) and value != "solar":
            value = _PARSERS[key](value)
        if key not in ("if", "of") and value is not None:
            stated[key] = value
    return stated


@cache
def _pattern(text: str) -> re.Pattern[str]:
    whole = re.sub("<([A-Z]+)>", lambda name: _TOML["part"][name[1]], text)
    return re.compile(whole, re.IGNORECASE | re.MULTILINE)


def _zone(text: str) -> tzinfo | None:
    """A zone's name, or its offset in hours or in seconds."""
    text = re.sub(r"(?i)^(?:utc?|gmt)(?![a-z])| ", "", text).rstrip(".") or "0"
    hours = to_float(text)
    if hours % 900 == 0:  # whole quarters of an hour, in seconds
        hours /= 3600
    if abs(hours) <= 14:
        return timezone(timedelta(hours=hours))
    return parse_zone(text)


def _date_order(text: str) -> str:
    """The order that a pattern such as DD/MM/AAAA shows."""
    return "".join(dict.fromkeys(re.findall("[dmy]", text.lower().replace("a", "y"))))


_PARSERS: dict[str, Any] = {
    "clock": _zone,
    "zone": _zone,
    "latitude": lambda text: degrees(text, 90),
    "longitude": lambda text: degrees(text, 180),
    "delay": to_float,
    "wind_height": lambda text: height(text + " m"),
    "date_order": _date_order,
}


def is_tmy2(path: Path) -> bool:
    """Whether the file starts as TMY2 does, whose numbers run together in fixed fields."""
    return _starts(path, rb" ?\d{5} .{20,40} [NS] .* [EW] .*\r?\n \d{17}")


def is_surfrad(path: Path) -> bool:
    """Whether the file starts as SURFRAD's do: a station, its place, and rows with no names."""
    return _starts(path, rb".*\n *[-\d.]+ +[-\d.]+ +\d+ m +version +\d+\s*\n *\d{4} ")


def tmy2_rows(path: Path) -> Iterator[Row]:
    """A TMY2 file as the rows of a TMY3 file, whose conventions it shares."""
    data, place = _through_pvlib("tmy2", path)
    yield ["TMY2", "", "", *(str(place[key]) for key in ("TZ", "latitude", "longitude"))]
    yield ["Date (MM/DD/YYYY)", "Time (HH:MM)", "GHI (W/m^2)", "Dry-bulb (C)", "Wspd (m/s)", "RH"]
    for row in data.itertuples():
        stamp = f"{row.month:.0f}/{row.day:.0f}/{1900 + row.year:.0f}", f"{row.hour:.0f}:00"
        yield [*stamp, *map(str, (row.GHI, row.DryBulb / 10, row.Wspd / 10, row.RHum))]


def surfrad_rows(path: Path) -> Iterator[Row]:
    """A SURFRAD file under headings. Every station lies west, whatever sign its file writes."""
    data, place = _through_pvlib("surfrad", path)
    yield ["SURFRAD", f"{place['latitude']} N", f"{place['longitude']} W"]
    yield ["time", "ghi (W/m2)", "temp_air (C)", "wind_speed (m/s)", HUMIDITY]
    for row in data[["ghi", "temp_air", "wind_speed", HUMIDITY]].itertuples():
        yield list(map(str, row))


def _starts(path: Path, pattern: bytes) -> bool:
    with path.open("rb") as file:
        return bool(re.match(pattern, file.read(200)))


def _through_pvlib(name: str, path: Path) -> Any:
    from pvlib import iotools

    try:  # pvlib would download a relative path that starts with "ftp" or "http"
        return getattr(iotools, f"read_{name}")(str(path.resolve()))
    except (ValueError, IndexError, KeyError, TypeError) as error:
        raise InputError(f"the {name.upper()} file is damaged ({str(error)[:100]})") from error
