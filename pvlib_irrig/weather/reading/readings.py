"""From a table of text to arrays: the stamps and the numbers as the file has them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress, groupby, islice
from operator import itemgetter

import numpy as np

from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading import limits
from pvlib_irrig.weather.reading.cells import (
    NumberColumn,
    decimal_mark,
    is_blank,
    is_number,
    to_float,
)
from pvlib_irrig.weather.reading.columns import WEATHER, Wanted, time_columns, variable_columns
from pvlib_irrig.weather.reading.formats import Format, recognise
from pvlib_irrig.weather.reading.options import LABEL, ReadOptions, parse_zone, remedy
from pvlib_irrig.weather.reading.stamps import StampReader, Stamps
from pvlib_irrig.weather.reading.table import NotWeatherError, Row, Slab, Table, padded
from pvlib_irrig.weather.reading.units import find_unit, fold
from pvlib_irrig.weather.reading.vocabulary import words

_BLOCK_ROWS = 20_000
_BATCH_ROWS = 250  # few enough to be freed before the garbage collector looks at them


@dataclass(frozen=True, kw_only=True, eq=False)
class Readings:
    """One table's rows that have a stamp, in the file's order and units.

    Attributes
    ----------
    names : the column's name, for "time" and each variable
    headings : each variable's full heading, with any unit that the file states elsewhere
    is_imperial : some other column shows that the station is set to US units
    """

    name: str
    format: Format
    names: dict[str, str]
    headings: dict[str, str]
    stamps: Stamps
    values: dict[str, Floats]
    is_imperial: bool


def read_table(
    table: Table, options: ReadOptions, notes: list[str], wanted: Wanted = WEATHER
) -> Readings:
    """Choose a table's columns and parse them."""
    table, known = recognise(table)
    variables = variable_columns(table, options, notes, wanted)
    roles = time_columns(table, options, set(variables.values()))
    _check_widths(table)
    stamp_reader, numbers = StampReader(), dict[str, NumberColumn]()
    stamps: list[Stamps] = []
    values: dict[str, list[Floats]] = {variable: [] for variable in variables}
    skipped: Counter[str] = Counter()
    for block in _blocks(table, roles | variables, skipped):
        found = stamp_reader.parse({role: block[role] for role in roles})
        is_timed = (found.dates > 0) & ~np.isnan(found.seconds)
        if not is_timed.all():
            _account_for(~is_timed, block, table, roles, variables, skipped)
            block = {name: list(compress(block[name], is_timed)) for name in variables}
        if not numbers:
            mark = options.decimal or decimal_mark(block[variable] for variable in variables)
            numbers = {variable: NumberColumn(variable, mark) for variable in variables}
        stamps.append(
            Stamps(found.dates[is_timed], found.seconds[is_timed], found.offsets[is_timed])
        )
        for variable, column in numbers.items():
            values[variable].append(column.parse(block[variable]))

    rows = sum(len(each.dates) for each in stamps)
    _report_skipped(skipped, rows, notes)
    for variable, column in numbers.items():
        _report_cells(column, variable, rows, notes)
    time_heading = " ".join(table.headings[column] for column in roles.values())
    return Readings(
        name=table.name,
        format=_with_stated_time(known, time_heading),
        names={"time": " + ".join(dict.fromkeys(map(table.label, sorted(roles.values()))))}
        | {variable: table.label(column) for variable, column in variables.items()},
        headings={
            variable: " ".join([_heading(table, variable, column), *numbers[variable].units])
            for variable, column in variables.items()
        },
        stamps=Stamps(*map(np.concatenate, zip(*stamps, strict=True))),
        values={variable: np.concatenate(blocks) for variable, blocks in values.items()},
        is_imperial=_is_imperial(table),
    )


def _check_widths(table: Table) -> None:
    """Data that reach past the last name were split wrongly, as by unquoted decimal commas."""
    named = max((at + 1 for at, name in enumerate(table.names) if name), default=0)
    beyond = [row[named] for row in table.sample if row[named:] and row[named].strip().isdigit()]
    is_whole = not any("." in cell for row in table.sample for cell in row[named - 1 :])
    if named and all(table.names[1:named]) and beyond and is_whole:
        raise InputError(
            f"rows have more cells than the {named} headings. If commas serve both as separators "
            "and as decimal marks, save the file with semicolons or with decimal points"
        )


def _blocks(
    table: Table, columns: dict[str, int], skipped: Counter[str]
) -> Iterator[dict[str, Sequence[str]]]:
    """The wanted columns' cells, a block of rows at a time."""
    width, total = len(table.names), 0

    def mended(row: Row) -> Row:
        if row and row[-1].count("\n") > 1:
            raise InputError(
                f"a quotation mark is left open in the row that starts {row[0][:40]!r}"
            )
        if len(row) > width and is_number(row[width]):
            skipped[f"too many cells in {', '.join(row)[:60]!r}" if len(skipped) < 9 else ""] += 1
            row = []
        return padded(row, width)

    def batches() -> Iterator[list[Row]]:
        """The cells of each wanted column, for a few rows at a time."""
        for kind, group in groupby(table.rows, type):
            while rows := list(islice(group, 1 if kind is Slab else _BATCH_ROWS)):
                if isinstance(slab := rows[0], Slab):
                    if slab.width == width:
                        yield [slab[column::width] for column in columns.values()]
                        continue
                    rows = slab.rows()
                if set(map(len, rows)) != {width}:
                    rows = [row if len(row) == width else mended(row) for row in rows]
                yield [list(map(itemgetter(column), rows)) for column in columns.values()]

    block: list[Row] = [[] for _ in columns]
    for batch in batches():
        for cells, more in zip(block, batch, strict=True):
            cells += more
        total += len(batch[0])
        limits.check_size(total, limits.MAX_ROWS, "rows or more")
        if len(block[0]) >= _BLOCK_ROWS:
            yield dict(zip(columns, block, strict=True))
            block = [[] for _ in columns]
    if block[0]:
        yield dict(zip(columns, block, strict=True))


def _account_for(
    untimed: Bools,
    block: dict[str, Sequence[str]],
    table: Table,
    roles: dict[str, int],
    variables: dict[str, int],
    skipped: Counter[str],
) -> None:
    """Count the rows of numbers that have no stamp, and refuse headings that change midway."""
    names = {fold(name) for name in table.names if name}
    for row in np.flatnonzero(untimed).tolist():
        cells = {column: block[variable][row] for variable, column in variables.items()}
        stamp = " ".join(block[role][row] for role in roles).strip()[:40]
        if any(map(is_number, cells.values())):
            skipped[f"the time {stamp!r}" if len(skipped) < 9 else ""] += 1
        elif stamp and any(fold(block[name][row]) in names for name in block):
            for column, cell in cells.items():
                if not is_blank(cell) and fold(cell) not in fold(table.headings[column]):
                    raise InputError(
                        f"the heading {table.label(column)!r} changes to {cell[:60]!r} part of "
                        "the way down; save each part as a file of its own, in one folder"
                    )


def _report_skipped(skipped: Counter[str], rows: int, notes: list[str]) -> None:
    count, example = skipped.total(), next(iter(skipped), "")
    if not rows or count > max(5, rows / 10):
        raise (InputError if rows else NotWeatherError)(
            f"{count:,} of {count + rows:,} rows cannot be read (the first: {example}); write "
            f"times like 2024-03-21 14:30, or name them with {remedy('time_column', 'NAME')}"
        )
    if count:
        notes.append(f"Rows left out as unreadable: {count:,} (the first: {example}).")


def _report_cells(column: NumberColumn, variable: str, rows: int, notes: list[str]) -> None:
    if len(column.units) > 1:
        raise InputError(f"the {LABEL[variable]} mixes units: {' and '.join(sorted(column.units))}")
    if count := column.unreadable.total():
        text = f"{LABEL[variable]} cells that are not numbers: {count:,} of {rows:,}"
        example = next(iter(column.unreadable))
        if count > rows / 2:
            raise InputError(f"too many {text} (the first: {example!r})")
        notes.append(f"Taken as missing, {text} (the first: {example!r}).")


def _heading(table: Table, variable: str, column: int) -> str:
    """A column's heading, with the unit that a legend above the table gives it."""
    heading, name = table.headings[column], re.escape(table.names[column])
    for row in table.preamble if name and not find_unit(variable, heading) else ():
        legend = re.match(rf"[#\s]*{name}\b(.*)", " ".join(row), re.IGNORECASE)
        if legend and (unit := find_unit(variable, legend[1])):
            return f"{heading} ({unit})"
    return heading


def _with_stated_time(known: Format, heading: str) -> Format:
    """Add what the time's heading states: a zone, the order of a date, an interval's end."""
    text = fold(heading)
    if zone := re.search(r"(?<![a-z])(?:utc|gmt)(?: ?[-+] ?[0-9]{1,2}(?::?[0-9]{2})?)?", text):
        known = replace(known, clock=parse_zone(zone[0].replace(" ", "")))
    if order := re.search(r"\b([dmya])\1*[-/.]([dm])\2*[-/.]([dya])\3*\b", text):
        letters = "".join(order.groups()).replace("a", "y")
        known = replace(known, date_order=letters if letters in ("dmy", "mdy", "ymd") else None)
    if edge := re.search(r"(?:period|interval|hour) (end|start)", words(heading)):
        known = replace(known, stamps=edge[1])
    return known


def _is_imperial(table: Table) -> bool:
    for column, heading in enumerate(table.headings):
        if re.search(r"\bin ?hg\b|\binch|[(\[]in[)\]]", fold(heading)):
            return True
        if re.search(r"\b(?:pres|bar)", words(heading)):
            pressures = [to_float(cell) for cell in table.cells(column)]
            if pressures and all(20 < pressure < 32 for pressure in pressures):
                return True
    return False
