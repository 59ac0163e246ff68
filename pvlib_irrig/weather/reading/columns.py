"""Which columns of a table hold the time and the three variables."""

import math
import re
from collections.abc import Callable

from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading import vocabulary
from pvlib_irrig.weather.reading.cells import is_number
from pvlib_irrig.weather.reading.options import COLUMN_OPTION, LABEL, ReadOptions, remedy
from pvlib_irrig.weather.reading.spelling import parse_clock, parse_stamp
from pvlib_irrig.weather.reading.table import NotWeatherError, Table
from pvlib_irrig.weather.reading.units import fold
from pvlib_irrig.weather.variables import VARIABLES

Wanted = dict[str, bool]  # the variables to look for, and whether each must be found
WEATHER = dict.fromkeys(VARIABLES, True)
STEADY_WIND = f"give a steady wind in m/s with {remedy('constant_wind', 'SPEED')}"


def variable_columns(
    table: Table, options: ReadOptions, notes: list[str], asked: Wanted = WEATHER
) -> dict[str, int]:
    """Each variable's column. A steady wind takes the wind column's place."""
    wanted = [name for name in asked if name != "wind_speed" or options.constant_wind is None]
    chosen = {
        variable: _named(table, given, COLUMN_OPTION[variable])
        for variable in wanted
        if (given := getattr(options, COLUMN_OPTION[variable]))
    }
    if len(set(chosen.values())) < len(chosen):
        raise InputError("one column is given for two variables; each needs its own")
    for variable in wanted:
        if variable not in chosen:
            column = _best(table, variable, set(chosen.values()), notes)
            chosen |= {} if column is None else {variable: column}
    if lacking := [variable for variable in wanted if asked[variable] and variable not in chosen]:
        remedies = " and ".join(remedy(COLUMN_OPTION[variable], "NAME") for variable in lacking)
        advice = f"; or {STEADY_WIND}" if lacking == ["wind_speed"] else ""
        raise (InputError if len(lacking) == 1 else NotWeatherError)(
            f"no {' and no '.join(LABEL[variable] for variable in lacking)} column, which the "
            f"model needs, among {_listed(table)}. If the file has one under another name, "
            f"give {remedies}{advice}"
        )
    return {variable: chosen[variable] for variable in wanted if variable in chosen}


def time_columns(table: Table, options: ReadOptions, taken: set[int]) -> dict[str, int]:
    """The columns that make up the time, by role.

    The roles are "stamp" (a date, perhaps with its time), "clock", "half" (AM or PM), and the
    numbered parts "year", "month", "day", "day_of_year", "minute" and "second".
    """
    if given := options.time_column:
        is_whole = fold(given) in map(fold, table.names)
        columns = [
            _named(table, n, "time_column") for n in ([given] if is_whole else given.split("+"))
        ]
    else:
        columns = [
            column
            for column, heading in enumerate(table.headings)
            if column not in taken and not vocabulary.is_other_time(heading)
        ]
        columns.sort(key=lambda column: _preference(table.headings[column]))
    roles: dict[str, int] = {}
    for column in columns:
        role = _role(
            table, column, is_time=bool(given) or vocabulary.is_time(table.headings[column])
        )
        if role == "month" and role in roles and fold(table.names[column]) == "mm":
            role = "minute"
        if role:
            roles.setdefault(role, column)
    if "stamp" in roles:
        if _has_own_clock(table, roles["stamp"], alone="clock" not in roles):
            return {role: roles[role] for role in ("stamp", "half") if role in roles}
        for part in ("year", "month", "day", "day_of_year"):
            roles.pop(part, None)
    if "clock" not in roles:
        found = "dates but no time of day" if roles else "no readable date and time"
        example = ", ".join(table.sample[0][:6])[:100] if table.sample else ""
        raise NotWeatherError(
            f"{found} in rows like {example!r}. Readings must be at most an hour apart; "
            f"name their time with {remedy('time_column', 'NAME')}"
        )
    if "month" in roles and not roles.keys() & {"day", "day_of_year"}:
        raise InputError(
            f"there is a column of months but none of days among {_listed(table)}; "
            "head that column Day"
        )
    if not _mostly(table.cells(roles["clock"]), is_number):
        roles = {role: roles[role] for role in roles if role not in ("minute", "second")}
    return roles


def _best(table: Table, variable: str, taken: set[int], notes: list[str]) -> int | None:
    if table.names.count(variable) == 1 and table.names.index(variable) not in taken:
        return table.names.index(variable)
    matches = {
        column: found
        for column, heading in enumerate(table.headings)
        if column not in taken and (found := vocabulary.match(variable, heading))
    }
    # "Wind" may hold compass points, and "t" the time.
    numeric = [at for at in matches if not _mostly(table.cells(at), lambda c: not is_number(c))]
    matches = {column: matches[column] for column in numeric} or matches
    if not matches:
        return None
    best = max(matches.values())
    first, *ties = (column for column in matches if matches[column] == best)
    option = remedy(COLUMN_OPTION[variable], "NAME")
    if ties:
        names = " or ".join(
            f"{table.label(each)!r} (number {each + 1})" for each in (first, *ties[:5])
        )
        raise InputError(f"the {LABEL[variable]} may be column {names}; choose with {option}")
    if others := [table.label(column) for column in matches if column != first]:
        notes.append(
            f"The {LABEL[variable]} is {table.label(first)!r} rather than "
            f"{' or '.join(map(repr, others[:4]))}; {option} chooses another."
        )
    elif not (best.level and best.is_clear) or len(table.names[first]) == 1:
        notes.append(
            f"{table.label(first)!r} was taken for the {LABEL[variable]}; if not, give {option}."
        )
    return first


def _named(table: Table, given: str, option: str) -> int:
    """The column that the user named, or numbered from 1."""
    spellings: tuple[Callable[[str], str], ...] = (
        str.strip,
        fold,
        lambda name: vocabulary.words(re.sub(r"[(\[].*", "", name)) or name,
    )
    for spell in spellings:
        found = [at for at, name in enumerate(table.names) if spell(name) == spell(given)]
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"columns {' and '.join(str(at + 1) for at in found[:6])} are each named "
                f"{given!r}; give the number with {remedy(option, 'NUMBER')}"
            )
    if re.fullmatch("[0-9]{1,5}", given.strip()) and 1 <= int(given) <= len(table.names):
        return int(given) - 1
    raise NotWeatherError(f"no column {given!r} among {_listed(table)}; check {remedy(option)}")


def _listed(table: Table) -> str:
    if not any(table.names):
        return f"its {len(table.names)} unnamed columns (a column's number serves as its name)"
    names = [repr(name[:60]) for name in table.names if name]
    return ", ".join(names[:40]) + (f" and {len(names) - 40} more" if len(names) > 40 else "")


def _preference(heading: str) -> tuple[bool, ...]:
    """Named times come first, and local ones before UTC. HR may be the humidity, in Spanish."""
    words = vocabulary.words(heading).split()
    return not vocabulary.mentions_time(heading), words == ["hr"], "utc" in words


def _mostly(cells: list[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def _role(table: Table, column: int, is_time: bool) -> str | None:
    cells = table.cells(column)[:15]
    part = vocabulary.time_part(table.names[column])
    if _mostly(cells, lambda cell: re.fullmatch(r"[ap]\.? ?m\.?", fold(cell))):
        return "half"
    is_numeric = _mostly(cells, lambda cell: re.fullmatch(r"[0-9]*[.,]?[0-9]+", cell))
    if is_numeric and not is_time:
        return None
    if _mostly(cells, lambda cell: parse_stamp(cell)[0]):
        return "stamp"
    if is_numeric:
        return "clock" if part in (None, "hour") else part
    is_clock = _mostly(cells, lambda cell: not math.isnan(parse_clock(cell)[0]))
    return "clock" if is_clock and (is_time or _mostly(cells, lambda cell: ":" in cell)) else None


def _has_own_clock(table: Table, column: int, alone: bool) -> bool:
    """Beside a column of times, dates that are all at midnight are only dates."""
    seconds = {parse_stamp(cell)[1] for cell in table.cells(column)}
    times = {second for second in seconds if not math.isnan(second)}
    return len(times) > (0 if alone else 1)
