"""Join a source's tables into one run of readings in SI, with the times as the file has them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from pvlib_irrig._types import Floats, Ints
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading.clocks import stated_offsets
from pvlib_irrig.weather.reading.dates import NO_DAY, calendar_days
from pvlib_irrig.weather.reading.formats import Format
from pvlib_irrig.weather.reading.notes import Caution
from pvlib_irrig.weather.reading.options import LABEL, ReadOptions, parse_zone
from pvlib_irrig.weather.reading.quantities import to_quantities
from pvlib_irrig.weather.reading.readings import Readings
from pvlib_irrig.weather.reading.spelling import DAY, UNDATED, pack, parse_date
from pvlib_irrig.weather.reading.units import is_energy
from pvlib_irrig.weather.reading.vocabulary import height

_FIRST_UNDATED = pack(UNDATED, 0, 0, 0)


class Merged(NamedTuple):
    """Every row of a source, in the file's order.

    Attributes
    ----------
    frame : each variable in SI, and `utc_offset` [s], indexed by the stamps as written
    format : the conventions, completed by the headings and the user's options
    labels : for a source with no dates, a name for each of its days [days since 1970]
    """

    frame: pd.DataFrame
    names: dict[str, str]
    format: Format
    labels: dict[int, str]


def merge(tables: list[Readings], options: ReadOptions, notes: list[str]) -> Merged:
    """Settle dates and units over all the tables together, since each may be one short day."""
    known = _common_format(tables, options)
    days, labels = _days(tables, options, notes)
    lost = np.count_nonzero(days == NO_DAY)
    if lost > len(days) / 10:
        raise InputError(f"{lost:,} of {len(days):,} rows have a date that does not exist")
    if lost:
        notes.append(Caution(f"Rows left out for a date that does not exist: {lost:,}."))

    times = DAY * days + np.concatenate([table.stamps.seconds for table in tables])
    offsets = np.empty(len(times))
    for table, rows in _with_rows(tables):
        offsets[rows] = _offsets(table, times[rows], options)
        times[rows] += _omitted_lag(table, offsets[rows.start], options, notes)

    names: dict[str, str] = {}
    for table in reversed(tables):  # so that the first table's name for a column stays
        names.update(table.names)
    values = {name: np.full(len(times), np.nan) for name in LABEL if name in names}
    for readings, places in _joined_by_units(tables):
        quantities, units = to_quantities(readings, times[places], options, notes)
        if is_energy(units.get("poa_global")):
            known = replace(known, is_energy=True)
        for variable, column in quantities.items():
            values[variable][places] = column

    index = pd.DatetimeIndex(np.round(1000 * times).astype("M8[ms]"))
    frame = pd.DataFrame(values | {"utc_offset": offsets}, index, copy=False)
    if lost:
        frame = frame[days != NO_DAY]
    return Merged(frame, names, known, labels)


def _with_rows(tables: list[Readings]) -> Iterator[tuple[Readings, slice]]:
    """Each table, and where its rows lie among those of all the tables."""
    start = 0
    for table in tables:
        stop = start + len(table.stamps.dates)
        yield table, slice(start, stop)
        start = stop


def _offsets(table: Readings, times: Floats, options: ReadOptions) -> Floats:
    """Each row's offset from UTC or NaN [s]: the user's, or else its stamp's or its format's."""
    times = times.clip(-6e9)  # a date that does not exist lies too far back for any zone
    if options.clock:
        return stated_offsets(times, np.full(len(times), np.nan), parse_zone(options.clock))
    return stated_offsets(times, table.stamps.offsets, table.format.clock)


def _omitted_lag(table: Readings, offset: float, options: ReadOptions, notes: list[str]) -> float:
    """The part of an hour in the zone's offset, if this format's hourly stamps leave it out [s]."""
    if not table.format.cuts_offset or options.clock or (table.stamps.seconds % 3600).any():
        return 0.0
    lag = float(np.fmod(np.nan_to_num(offset), 3600))
    if lag:
        notes.append(f"Hourly stamps omit the zone's {lag / 60:+g} min, which were added.")
    return lag


def _joined_by_units(tables: list[Readings]) -> Iterator[tuple[Readings, Ints]]:
    """Each group of tables that say the same of their units, as one, and the places of its rows."""
    groups: dict[str, list[tuple[Readings, slice]]] = {}
    for table, rows in _with_rows(tables):
        says = f"{table.headings}{table.legends}{table.format.units}"
        groups.setdefault(says, []).append((table, rows))
    for group in groups.values():
        first, _ = group[0]
        numbers = {}
        for name in list(first.values):  # taking the numbers out of the tables frees their memory
            numbers[name] = np.concatenate([table.values.pop(name) for table, _ in group])
        places = np.concatenate([np.arange(rows.start, rows.stop) for _, rows in group])
        yield replace(first, values=numbers), places


def _common_format(tables: list[Readings], options: ReadOptions) -> Format:
    """The conventions that all the tables must share, completed by the user's options."""
    suns = [table for table in tables if "poa_global" in table.values] or tables
    winds = [table for table in tables if "wind_speed" in table.values]
    _check_same("their site", tables, lambda table: _is_far(table.format, tables[0].format))
    _check_same("what their stamps mark", suns, _stamp_convention)
    _check_same("the wind's height", winds, _wind_height)
    if options.transpose:
        _check_same("their plane", suns, lambda table: table.format.is_in_plane)

    known = replace(suns[0].format, wind_height=_wind_height(winds[0]) if winds else None)
    for name in "stamps", "latitude", "longitude", "wind_height":
        if getattr(options, name) is not None:
            known = replace(known, **{name: getattr(options, name)})
    return known


def _check_same(what: str, tables: list[Readings], fact: Callable[[Readings], object]) -> None:
    for table in tables[1:]:
        if fact(table) != fact(tables[0]):
            pair = f"{tables[0].name!r} and {table.name!r}"
            raise InputError(f"{pair} differ in {what}; read each on its own")


def _is_far(one: Format, other: Format) -> bool:
    """Whether two sites are known to lie more than half a degree apart."""
    sites = np.array([[one.latitude, one.longitude], [other.latitude, other.longitude]], float)
    return bool((np.abs(sites[0] - sites[1]) > 0.5).any())


def _stamp_convention(table: Readings) -> tuple[str, float]:
    return table.format.stamps or "instant", table.format.delay


def _wind_height(table: Readings) -> float | None:
    stated = height(table.headings["wind_speed"]) or height(table.legends["wind_speed"])
    return stated or table.format.wind_height


def _days(
    tables: list[Readings], options: ReadOptions, notes: list[str]
) -> tuple[Ints, dict[int, str]]:
    """Each row's day and, if the source has no dates, a name for each of its days."""
    codes = [_dates_of(table) for table in tables]
    if all(each[0] < _FIRST_UNDATED for each in codes):
        usual = tables[0].format.date_order
        return calendar_days(np.concatenate(codes), options.date_order, usual, notes), {}
    undated = [table.name for table in tables if table.stamps.dates[0] >= _FIRST_UNDATED]
    if len(undated) < len(tables):
        raise InputError(f"{undated[0]!r} has times but no dates, while other tables have both")

    notes.append("The source has no dates. Its days were taken in the order in which they come.")
    days = []
    labels: list[str] = []
    for table in tables:
        counts = _day_counts(table)
        days.append(len(labels) + counts)
        if counts[-1] == 0:
            labels.append(table.name)
        else:
            labels += [f"{table.name}, day {count + 1}" for count in range(counts[-1] + 1)]
    return np.concatenate(days), dict(enumerate(labels))


def _dates_of(table: Readings) -> Ints:
    """The rows' packed dates. One undated day takes the date in its table's name, if any."""
    dates = table.stamps.dates
    named = parse_date(table.name.replace("_", "-"))
    if named and (dates == _FIRST_UNDATED).all() and _day_counts(table)[-1] == 0:
        return np.full_like(dates, named)
    return dates


def _day_counts(table: Readings) -> Ints:
    """Without dates, a new day starts where its number changes or the clock goes back."""
    dates, seconds, _ = table.stamps
    is_new = np.diff(dates) != 0
    if not is_new.any():
        steps = np.diff(seconds)
        if (steps < 0).sum() > len(steps) / 2:  # the rows run backwards
            steps = -steps
        is_new = steps < -3600
        is_new[-1:] &= seconds[-1] != 0  # a last row at midnight closes its day
    return np.concatenate([[0], np.cumsum(is_new)])
