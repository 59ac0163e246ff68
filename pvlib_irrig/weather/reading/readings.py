"""From a table of text to arrays: the stamps and the numbers as the file has them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import pandas as pd

from pvlib_irrig._types import Floats, Ints
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading import limits
from pvlib_irrig.weather.reading._rows import RowParser
from pvlib_irrig.weather.reading.columns import WEATHER, Wanted, time_columns, variable_columns
from pvlib_irrig.weather.reading.formats import Format, recognise, with_implied_names
from pvlib_irrig.weather.reading.options import ReadOptions
from pvlib_irrig.weather.reading.remarks import legend, remarks, unit_remark
from pvlib_irrig.weather.reading.stamps import Stamps
from pvlib_irrig.weather.reading.table import NotWeatherError, Row, Table
from pvlib_irrig.weather.reading.vocabulary import WORDS, is_in_plane, words

_Chosen = dict[str, list[int]]  # the columns of each variable
_Numbers = Callable[[int], Floats]  # gives a column's numbers


@dataclass(frozen=True, kw_only=True, eq=False)
class Readings:
    """One table's rows that have a stamp, in the file's order and units."""

    name: str
    format: Format
    offered: Row  # the names of all its columns
    names: dict[str, str]  # of the columns for "time" and for each variable that it has
    headings: dict[str, str]  # each name, with the units below it in brackets
    legends: dict[str, str]  # what the file says elsewhere of each variable
    stamps: Stamps
    values: dict[str, Floats]


def read_table(
    table: Table, options: ReadOptions, notes: list[str], wanted: Wanted = WEATHER
) -> Readings:
    """Choose a table's columns and parse them. It may lack some variables, or all of them."""
    table = with_implied_names(table)
    chosen = variable_columns(table, options, notes, wanted)
    try:
        _check_widths(table)
        value_column = _value_column(table)
        if chosen or value_column is None:
            return _read_wide(table, chosen, options, notes)
        return _read_long(table, value_column, options, notes, wanted)
    except InputError as error:  # a fault in a table with so little in it does not stop the others
        if len(chosen) > 1 or isinstance(error, limits.TooLargeError):
            raise
        raise NotWeatherError(error) from None


def _value_column(table: Table) -> int | None:
    """The first column with a name such as "value", which tells of no variable."""
    for column, name in enumerate(table.names):
        if WORDS["any"]["value"].fullmatch(words(name)):
            return column
    return None


def _read_wide(table: Table, chosen: _Chosen, options: ReadOptions, notes: list[str]) -> Readings:
    """A table with a column for each variable."""
    variables = {}
    for variable, columns in chosen.items():
        variables.update(dict.fromkeys(columns, variable))
    parser = RowParser(table, time_columns(table, options, set(variables)), variables)
    stamps, numbers = parser.parse(options, notes)
    known = _format_of(parser, parser.table, chosen)
    _check_step(stamps, known.longest_step)
    return readings_of(parser.table, chosen, numbers.__getitem__, stamps, _time_name(parser), known)


def _read_long(
    table: Table, value_column: int, options: ReadOptions, notes: list[str], wanted: Wanted
) -> Readings:
    """A table with a row for each variable: one column has the values, and keys say of what."""
    keys = []
    for column, name in enumerate(table.names):
        if WORDS["any"]["key"].match(words(name)) and not table.is_numeric(column):
            keys.append(column)
    roles = time_columns(table, options, {value_column, *keys})
    parser = RowParser(table, roles, {value_column: "value"}, keys)
    stamps, numbers = parser.parse(options, notes)

    if keys:
        kinds, kind_of_row = list(parser.kinds), np.array(parser.kind_of_row)
    else:  # all the rows are of one kind
        kinds, kind_of_row = [()], np.zeros(len(stamps.dates), dtype=int)
    wide, column_of_kind = _pivoted(parser.table, keys, kinds)
    column_of_row = column_of_kind[kind_of_row]

    def numbers_of(column: int) -> Floats:
        return np.where(column_of_row == column, numbers[value_column], np.nan)

    chosen = variable_columns(wide, options, notes, wanted)
    known = replace(_format_of(parser, wide, chosen), is_split=True)
    _check_step(stamps, known.longest_step)
    return readings_of(wide, chosen, numbers_of, stamps, _time_name(parser), known)


def _format_of(parser: RowParser, wide: Table, chosen: _Chosen) -> Format:
    """The conventions of the parsed table, whose variables are the chosen columns of `wide`."""
    suns = [wide.headings[column] for column in chosen.get("poa_global", [])]
    return recognise(parser.table, list(parser.roles.values()), suns)


def _time_name(parser: RowParser) -> str:
    """The names of the time's columns. A date and its time may share one."""
    labels = map(parser.table.label, sorted(parser.roles.values()))
    return " + ".join(dict.fromkeys(labels))


def readings_of(
    table: Table, chosen: _Chosen, cells: _Numbers, stamps: Stamps, time: str, known: Format
) -> Readings:
    """Each variable from the numbers in its columns, with all that the table says of it."""
    lines = remarks(table)
    names = {"time": time}
    headings, legends, values = {}, {}, {}
    for variable, columns in chosen.items():
        name = table.names[columns[0]]
        below = table.headings[columns[0]].removeprefix(name).strip()
        names[variable] = " + ".join(map(table.label, columns))
        headings[variable] = f"{name} ({below})" if below else name
        legends[variable] = f"{legend(name, lines)} {unit_remark(variable, lines)}".strip()
        values[variable] = _whole(variable, list(map(cells, columns)))
    if known.is_in_plane is None:
        sun = f"{headings.get('poa_global')} {legends.get('poa_global')}"
        known = replace(known, is_in_plane=is_in_plane(sun))
    return Readings(
        name=table.name,
        format=known,
        offered=table.names,
        names=names,
        headings=headings,
        legends=legends,
        stamps=stamps,
        values=values,
    )


def _whole(variable: str, columns: list[Floats]) -> Floats:
    """A variable from its one column, or from those of its components."""
    if len(columns) == 1:
        return columns[0]
    parts = np.array(columns)
    is_marker = (parts <= -99) | np.isin(parts, (6999, 9999, 99999))
    parts[is_marker] = np.nan  # a marker in one component spoils the whole
    if variable == "wind_speed":
        return np.hypot(*parts)
    return parts.sum(axis=0)


def _pivoted(table: Table, keys: list[int], kinds: list[tuple[str, ...]]) -> tuple[Table, Ints]:
    """A column for each kind of row, named by its longest description or else by the file.

    Also gives each kind's column, since kinds that differ only in their spaces share one.
    """
    name_of_heading = {}
    heading_of_kind = []
    for kind in kinds:
        descriptions, units = [], []
        for key, text in zip(keys, kind, strict=True):
            if words(table.names[key]).startswith("uni"):
                units.append(text)
            else:
                descriptions.append(" ".join(text.split()))
        descriptions = sorted(descriptions, key=len, reverse=True) or [table.name]
        heading = " ".join(descriptions + units)
        name_of_heading[heading] = descriptions[0]
        heading_of_kind.append(heading)
    names, headings = list(name_of_heading.values()), list(name_of_heading)
    column_of_kind, _ = pd.factorize(np.array(heading_of_kind))
    return replace(table, names=names, headings=headings, sample=[]), column_of_kind


def _check_widths(table: Table) -> None:
    """Data that reach past the last name were split wrongly."""
    named = len(table.names)
    while named and not table.names[named - 1]:
        named -= 1
    if not named:
        return
    fault = f"rows have more cells than the {named} headings."
    longer = [row for row in table.sample if len(row) > named and row[named].strip()]
    for cell in chain.from_iterable(longer):
        if '"' in cell:
            raise InputError(
                f"{fault} The quotation marks are broken near {cell[:40]!r}; mend that column"
            )
    # A number that was split at its decimal comma leaves only whole numbers at the row's end.
    has_points = any("." in "".join(row[named - 1 :]) for row in table.sample)
    has_extra_digits = any(row[named].strip().isdigit() for row in longer)
    if has_extra_digits and not has_points and all(table.names[1:named]):
        raise InputError(
            f"{fault} If commas serve both as separators and as decimal marks, save it with "
            "semicolons"
        )


def _check_step(stamps: Stamps, most_hours: int) -> None:
    """Say that rows are too far apart before asking anything about their columns."""
    count = len(stamps.dates)
    if len(pd.unique(stamps.dates)) > 0.9 * count:  # a row a day; any times are of its extremes
        hours = 24
    else:
        times = np.sort(pd.unique(stamps.seconds))
        hours = np.diff(times, append=times[0] + 86_400).min() / 3600
    if hours > 1.1 * most_hours and count > 2:
        raise NotWeatherError(f"the rows are {hours:g} hours apart; the model needs one every hour")
