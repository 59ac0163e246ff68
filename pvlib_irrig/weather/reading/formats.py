"""The conventions of known formats: what their files mean but do not say in their headings."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import UTC, timedelta, timezone, tzinfo
from pathlib import Path

from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading.table import Row, Table, padded
from pvlib_irrig.weather.reading.units import UNITS, fold
from pvlib_irrig.weather.reading.vocabulary import is_mean, match, words
from pvlib_irrig.weather.variables import VARIABLES

PLAIN, DAVIS, EPW = "the plain CSV", "Davis WeatherLink", "EPW"
_SI = {variable: units[0] for variable, units in UNITS.items() if units}
_EPW_FIELDS = {
    0: "year",
    1: "month",
    2: "day",
    3: "hour",
    6: "dry bulb temperature",
    13: "global horizontal radiation",
    21: "wind speed",
}
_THESIS_FIELDS = {1: "Hora", 2: "Temperatura ambiente", 3: "Velocidad del viento", 4: "Irradiancia"}


@dataclass(frozen=True, kw_only=True)
class Format:
    """What is known of a file beyond its table. The user's options override all of it.

    Attributes
    ----------
    stamps : "instant", "start" or "end"; None if not known
    delay : from the stamp as written to the moment that it stands for [s]
    clock, zone : the time zone of the stamps, and of the site
    units : each variable's unit, where its heading has none
    """

    name: str = ""
    stamps: str | None = None
    delay: float = 0.0
    clock: tzinfo | None = None
    zone: tzinfo | None = None
    latitude: float | None = None
    longitude: float | None = None
    wind_height: float | None = None
    date_order: str | None = None
    units: dict[str, str] = field(default_factory=dict)


def recognise(table: Table) -> tuple[Table, Format]:
    """The table's format, and the table with the names that its format leaves out."""
    table = _with_implied_names(table)
    site = Format(latitude=_degrees(table, "lat", 90), longitude=_degrees(table, "long?", 180))
    for recogniser in _RECOGNISERS:
        if found := recogniser(table, site):
            return table, found
    return table, site


def is_tmy2(path: Path) -> bool:
    """Whether the file starts as TMY2 does, whose numbers run together in fixed fields."""
    with path.open("rb") as file:
        return bool(re.match(rb" ?\d{5} .{20,40} [NS] .* [EW] .*\r?\n \d{17}", file.read(200)))


def tmy2_rows(path: Path) -> Iterator[Row]:
    """A TMY2 file as the rows of a TMY3 file, whose conventions it shares."""
    from pvlib.iotools import read_tmy2

    try:
        data, site = read_tmy2(str(path))
    except (ValueError, IndexError, KeyError) as error:
        raise InputError(f"the TMY2 file is damaged ({str(error)[:100]})") from error
    yield ["TMY2", "", "", *(str(site[key]) for key in ("TZ", "latitude", "longitude"))]
    yield ["Date (MM/DD/YYYY)", "Time (HH:MM)", "GHI (W/m^2)", "Dry-bulb (C)", "Wspd (m/s)"]
    for row in data.itertuples():
        stamp = f"{row.month:.0f}/{row.day:.0f}/{1900 + row.year:.0f}", f"{row.hour:.0f}:00"
        yield [*stamp, f"{row.GHI:.0f}", f"{row.DryBulb / 10:.1f}", f"{row.Wspd / 10:.1f}"]


def _with_implied_names(table: Table) -> Table:
    names: dict[int, str] = {}
    if _epw_line(table, "location") and len(table.names) > max(_EPW_FIELDS):
        is_hourly = (_number(padded(_epw_line(table, "data periods"), 3)[2]) or 1) == 1
        names = _EPW_FIELDS if is_hourly else _EPW_FIELDS | {4: "minute"}
    elif _is_thesis_sheet(table):
        names = _THESIS_FIELDS
    if not names:
        return table
    row = [names.get(column, "") for column in range(len(table.names))]
    return replace(table, names=row, headings=row)


def _is_thesis_sheet(table: Table) -> bool:
    """The thesis's workbook has a sheet a day. One without telling names is read by position."""
    is_named = all(any(match(each, name) for name in table.headings) for each in VARIABLES)
    is_day = re.fullmatch(r"dia ?[0-9]+", fold(table.name)) and len(table.names) >= 5
    return bool(is_day) and not is_named


def _epw_line(table: Table, keyword: str) -> Row:
    rows = (row for row in table.preamble if fold(row[0]) == keyword)
    is_epw = table.preamble and fold(table.preamble[0][0]) == "location"
    return next(rows, []) if is_epw and len(table.preamble[0]) >= 10 else []


def _number(text: str) -> float | None:
    found = re.match(r"\s*([-+]?[0-9]{1,6}(?:[.,][0-9]+)?)", text)
    return float(found[1].replace(",", ".")) if found else None


def _stated(table: Table, key: str) -> float | None:
    """The number that the preamble gives for a key, after it or in the cell below it."""
    for row, below in zip(table.preamble, [*table.preamble[1:], []], strict=False):
        line = fold(" ".join(row))
        after = re.search(rf"\b{key}\b(?: \([^)]*\))?[\s:=]+([-+]?[0-9][0-9.,]*)(.{{0,4}})", line)
        if after:
            value = _number(after[1])
            is_negative = re.match(r"[° ]*[swo]\b", after[2])
            return -value if value and value > 0 and is_negative else value
        for cell, under in zip(row, below, strict=False):
            if re.fullmatch(key, fold(cell)):
                return _number(under)
    return None


def _degrees(table: Table, start: str, limit: float) -> float | None:
    value = _stated(table, rf"{start}(?:itude?)?")
    return value if value is not None and abs(value) <= limit else None


def _zone(hours: float | None) -> tzinfo | None:
    return timezone(timedelta(hours=hours)) if hours is not None and abs(hours) <= 14 else None


def _located(site: Format, latitude: str, longitude: str, hours: str) -> Format:
    zone = _zone(_number(hours))
    return replace(
        site, latitude=_number(latitude), longitude=_number(longitude), clock=zone, zone=zone
    )


def _has(table: Table, *patterns: str) -> bool:
    """Whether each pattern starts some name or heading."""
    headings = [words(heading) for heading in {*table.names, *table.headings}]
    return all(any(re.match(each, heading) for heading in headings) for each in patterns)


def _stated_delay(table: Table) -> float | None:
    hours = _stated(table, "irradiance time offset")
    return 3600 * hours if hours is not None and abs(hours) <= 1 else None


def _epw(table: Table, site: Format) -> Format | None:
    if not (location := _epw_line(table, "location")) or "hour" not in table.names:
        return None
    site = replace(_located(site, *location[6:9]), name=EPW, wind_height=10, units=_SI)
    if (delay := _stated_delay(table)) is not None:
        # PVGIS writes its UTC instants an hour late, whatever zone the first line states.
        return replace(site, name="EPW from PVGIS", stamps="instant", clock=UTC, delay=delay)
    delay = -3600 if "minute" in table.names else 0  # hour 1, minute 15 ends at 00:15
    return replace(site, stamps="end", delay=delay)


def _tmy3(table: Table, site: Format) -> Format | None:
    if not _has(table, "date mm dd yyyy", "time hh mm", "ghi", "dry bulb"):
        return None
    if table.preamble and len(first := table.preamble[-1]) >= 6:
        site = _located(site, first[4], first[5], first[3])
    return replace(site, name="TMY", stamps="end", wind_height=10)


def _nsrdb(table: Table, site: Format) -> Format | None:
    if not _has(table, "year$", "hour$", "ghi$") or _stated(table, "time zone") is None:
        return None
    keys = [fold(cell) for cell in table.preamble[0]]
    values = dict(zip(keys, map(_number, padded(table.preamble[-1], len(keys))), strict=True))
    return replace(
        site,
        name="NSRDB",
        stamps="instant" if _has(table, "minute$") else "start",
        clock=_zone(values.get("time zone")),
        zone=_zone(values.get("local time zone")),
        wind_height=2 if "local time zone" in keys else None,
        units=_SI,
    )


def _pvgis(table: Table, site: Format) -> Format | None:
    if not _has(table, "time", "g [hi]$", "t 2 m$"):
        return None
    delay = _stated_delay(table) or 0.0
    return replace(site, name="PVGIS", stamps="instant", clock=UTC, delay=delay, units=_SI)


def _nasa_power(table: Table, site: Format) -> Format | None:
    if not _has(table, "allsky sfc sw dwn", "year$"):
        return None
    is_utc = any(re.search(r"\bin utc\b", fold(" ".join(row))) for row in table.preamble)
    is_utc |= not table.preamble and "utc" in words(table.name).split()
    solar = None if site.longitude is None else _zone(round(site.longitude / 15))
    units = _SI | {"poa_global": "Wh/m2"} if table.preamble else {}
    clock = UTC if is_utc else solar
    return replace(site, name="NASA POWER", stamps="start", clock=clock, zone=solar, units=units)


def _open_meteo(table: Table, site: Format) -> Format | None:
    offset = _stated(table, "utc_offset_seconds")
    if offset is None and not _has(table, "temperature 2 m", "shortwave radiation|global tilted"):
        return None
    clock = None if offset is None else _zone(offset / 3600)
    return replace(site, name="Open-Meteo", stamps="end", clock=clock)


def _inmet(table: Table, site: Format) -> Format | None:
    if not _has(table, "data", "hora (?:utc|medicao)", "radiacao"):
        return None
    site = replace(site, name="INMET", stamps="end", clock=UTC)
    return replace(site, wind_height=10, date_order="dmy")


def _campbell(table: Table, site: Format) -> Format | None:
    is_marked = table.preamble and fold(table.preamble[0][0]) == "toa5"
    if not (is_marked or _has(table, "timestamp ts$")):
        return None
    suns = [heading for heading in table.headings if match("poa_global", heading)]
    are_means = any(is_mean(heading) or words(heading).endswith("tot") for heading in suns)
    return replace(site, name="Campbell TOA5", stamps="end" if are_means else "instant")


def _davis(table: Table, site: Format) -> Format | None:
    if not _has(table, "temp out$", "solar rad$"):
        return None
    return replace(site, name=DAVIS, stamps="end", units={"poa_global": "W/m2"})


def _hobo(table: Table, site: Format) -> Format | None:
    return replace(site, name="HOBO") if _has(table, "date time gmt") else None


def _plain(table: Table, site: Format) -> Format | None:
    if not _has(table, "time$", "poa global$", "temp air$", "wind speed$"):
        return None
    return replace(site, name=PLAIN, stamps="instant")


_RECOGNISERS: tuple[Callable[[Table, Format], Format | None], ...] = (
    *(_epw, _tmy3, _nsrdb, _pvgis, _nasa_power, _open_meteo),
    *(_inmet, _campbell, _davis, _hobo, _plain),
)
