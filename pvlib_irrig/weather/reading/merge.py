"""Join a source's tables into one run of readings in SI, with the times as the file has them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from pvlib_irrig._types import Ints
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading.clocks import stated_offsets
from pvlib_irrig.weather.reading.dates import NO_DAY, calendar_days
from pvlib_irrig.weather.reading.formats import Format
from pvlib_irrig.weather.reading.options import ReadOptions, parse_zone
from pvlib_irrig.weather.reading.quantities import to_quantities
from pvlib_irrig.weather.reading.readings import Readings
from pvlib_irrig.weather.reading.spelling import DAY, UNDATED, pack, parse_date
from pvlib_irrig.weather.reading.units import ENERGY
from pvlib_irrig.weather.reading.vocabulary import height, words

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
    _check_one_station(tables)
    labels: dict[int, str] = {}
    days = _days(tables, options, labels, notes)
    if lost := np.count_nonzero(days == NO_DAY):
        if lost > len(days) / 10:
            raise InputError(f"{lost:,} of {len(days):,} rows have a date that does not exist")
        notes.append(f"Rows left out for a date that does not exist: {lost:,}.")
    times = DAY * days + np.concatenate([table.stamps.seconds for table in tables])
    offsets = np.empty(len(times))
    values = {variable: np.empty(len(times)) for variable in tables[0].values}
    alike: dict[tuple[str, ...], list[tuple[Readings, Ints]]] = {}
    start = 0
    for table in tables:
        rows = np.arange(start, start := start + len(table.stamps.dates))
        zone = parse_zone(options.clock) if options.clock else table.format.clock
        written = np.full(len(rows), np.nan) if options.clock else table.stamps.offsets
        offsets[rows] = stated_offsets(times[rows].clip(-6e9), written, zone)
        alike.setdefault(tuple(table.headings.values()), []).append((table, rows))
    is_energy = False
    for group in alike.values():
        rows = np.concatenate([rows for _, rows in group])
        numbers = {
            name: np.concatenate([table.values[name] for table, _ in group]) for name in values
        }
        quantities, units = to_quantities(
            replace(group[0][0], values=numbers), times[rows], options, notes
        )
        is_energy |= units.get("poa_global") in ENERGY
        for variable, column in quantities.items():
            values[variable][rows] = column
    index = pd.DatetimeIndex(np.round(1000 * times).astype("M8[ms]"))
    frame = pd.DataFrame(values | {"utc_offset": offsets}, index, copy=False)
    known = _completed(tables[0], is_energy, options)
    return Merged(frame[days != NO_DAY] if lost else frame, tables[0].names, known, labels)


def _check_one_station(tables: list[Readings]) -> None:
    def conventions(table: Readings) -> tuple[object, ...]:
        known = table.format
        return known.stamps or "instant", known.delay, _wind_height(table)

    first = tables[0]
    for other in tables[1:]:
        places = [(each.format.latitude, each.format.longitude) for each in (first, other)]
        if (np.abs(np.diff(np.array(places, dtype=float), axis=0)) > 0.5).any():
            raise InputError(f"{first.name!r} and {other.name!r} are from different sites")
        if conventions(other) != conventions(first):
            raise InputError(
                f"{first.name!r} and {other.name!r} differ in what their stamps mark or in the "
                "wind's height; read each format on its own"
            )


def _wind_height(table: Readings) -> float | None:
    return height(table.headings.get("wind_speed", "")) or table.format.wind_height


def _completed(table: Readings, is_energy: bool, options: ReadOptions) -> Format:
    known = replace(table.format, wind_height=options.wind_height or _wind_height(table))
    if known.name == "Open-Meteo" and "instant" in words(table.headings["poa_global"]):
        known = replace(known, stamps="instant")
    if options.stamps:
        known = replace(known, stamps=options.stamps)
    elif is_energy and known.stamps is None:
        known = replace(known, stamps="end")
    return replace(
        known,
        latitude=known.latitude if options.latitude is None else options.latitude,
        longitude=known.longitude if options.longitude is None else options.longitude,
    )


def _days(
    tables: list[Readings], options: ReadOptions, labels: dict[int, str], notes: list[str]
) -> Ints:
    """Each row's day. A table with no dates takes its name's, or else its days are counted."""
    codes = [table.stamps.dates for table in tables]
    for at, table in enumerate(tables):
        if (codes[at] == _FIRST_UNDATED).all() and (
            named := parse_date(table.name.replace("_", "-"))
        ):
            codes[at] = np.full_like(codes[at], named) if _day_counts(table)[-1] == 0 else codes[at]
    if all(each[0] < _FIRST_UNDATED for each in codes):
        usual = tables[0].format.date_order
        return calendar_days(np.concatenate(codes), options.date_order, usual, notes)
    if any(table.stamps.dates[0] < _FIRST_UNDATED for table in tables):
        undated = next(table for table in tables if table.stamps.dates[0] >= _FIRST_UNDATED)
        raise InputError(f"{undated.name!r} has times but no dates, while other tables have both")
    notes.append("The source has no dates. Its days were taken in the order in which they come.")
    days = []
    for table in tables:
        counts, first = _day_counts(table), len(labels)
        days.append(first + counts)
        for count in range(counts[-1] + 1):
            labels[first + count] = f"{table.name}, day {count + 1}" if counts[-1] else table.name
    return np.concatenate(days)


def _day_counts(table: Readings) -> Ints:
    """Without dates, a new day starts where its number changes or the clock goes back."""
    dates, seconds, _ = table.stamps
    is_new = np.diff(dates) != 0
    if not is_new.any():
        steps = np.diff(seconds)
        is_new = steps * (-1 if 2 * (steps < 0).sum() > len(steps) else 1) < -3600
        is_new[-1:] &= seconds[-1] != 0  # a last row at midnight closes its day
    return np.concatenate([[0], np.cumsum(is_new)])
