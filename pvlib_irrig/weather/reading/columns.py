"""Which columns of a table hold the time and the variables."""

import math
import re
from collections.abc import Callable, Iterable
from itertools import pairwise

from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading import vocabulary
from pvlib_irrig.weather.reading.cells import is_number, to_float
from pvlib_irrig.weather.reading.notes import Question
from pvlib_irrig.weather.reading.options import COLUMN_OPTION, ReadOptions, flag
from pvlib_irrig.weather.reading.remarks import legend, remarks
from pvlib_irrig.weather.reading.spelling import parse_clock, parse_stamp
from pvlib_irrig.weather.reading.table import NotWeatherError, Row, Table
from pvlib_irrig.weather.reading.units import find_unit, fold
from pvlib_irrig.weather.reading.vocabulary import WORDS, words
from pvlib_irrig.weather.variables import HUMIDITY, LABEL, VARIABLES

Wanted = dict[str, bool]  # the variables to look for, and whether each must be found
WEATHER = dict.fromkeys(VARIABLES, True)
STEADY_WIND = "give a steady wind in m/s with --constant-wind SPEED"
_FLAG = {variable: flag(option) for variable, option in COLUMN_OPTION.items()}
_INTERVAL = re.compile(r"[0-9]:[0-9]{2}.*(?:/P|[-–/ ].*[0-9]:[0-9]{2})")
_HIGHEST = {"year": 2200, "month": 12, "day": 9999, "day_of_year": 366, "minute": 60, "second": 60}


def variable_columns(
    table: Table, options: ReadOptions, notes: list[str], wanted: Iterable[str] = VARIABLES
) -> dict[str, list[int]]:
    """The column of each variable that the table has, or the columns of its components."""
    given = {name: getattr(options, COLUMN_OPTION[name]) for name in wanted}
    chosen = {name: _named(table, text, _FLAG[name]) for name, text in given.items() if text}
    taken = [column for columns in chosen.values() for column in columns]
    if len(set(taken)) < len(taken):
        raise InputError("one column is given twice; each variable needs its own")
    for variable in (name for name in given if name not in chosen):
        free = {at: heading for at, heading in enumerate(table.headings) if at not in taken}
        chosen[variable] = _best(table, variable, free, notes)
        taken += chosen[variable]
    for variable, columns in chosen.items():
        if len(columns) > 1:
            _check_components(variable, [table.headings[column] for column in columns], notes)
    return {variable: chosen[variable] for variable in given if chosen[variable]}


def wanted_variables(wanted: Wanted, options: ReadOptions) -> Wanted:
    """A column that the user names must be found, and a steady wind needs none."""
    return {
        name: is_needed or bool(getattr(options, COLUMN_OPTION[name]))
        for name, is_needed in wanted.items()
        if name != "wind_speed" or options.constant_wind is None
    }


def lacking(variables: list[str], names: Row, options: ReadOptions) -> Question:
    """The question for variables that no column holds."""
    given = {name: getattr(options, COLUMN_OPTION[name]) for name in variables}
    what = [f"column {text!r}" if text else f"{LABEL[name]} column" for name, text in given.items()]
    text = f"no {' and no '.join(what)} among {_listed(names)}. "
    if "poa_global" in given and WORDS["component"]["light"].search(words(str(names))):
        text += "Illuminance in lux, PAR and direct normal irradiance cannot stand for sunshine. "
    flags = " and ".join(_FLAG[name] for name in variables)
    text += f"If the file has one under another name, give {flags}"
    if "wind_speed" in given:
        text += f"; or {STEADY_WIND}"
    if len(variables) == 2:
        text += ". With one file per variable, give their folder"
    return Question(text)


def time_columns(table: Table, options: ReadOptions, taken: set[int]) -> dict[str, int]:
    """The columns that make up the time, by role.

    The roles are "stamp" (a date, perhaps with its time), "clock", "half" (AM or PM), the
    numbered parts "year", "month", "day", "day_of_year", "minute" and "second", and a count since
    the log began in "s", "ms" or "min".
    """
    given = options.time_column
    if given:
        columns = _named(table, given, "--time-column")
        if not columns:
            raise NotWeatherError(
                f"no column {given!r} among {_listed(table.names)}; check --time-column"
            )
    else:
        columns = [at for at in range(len(table.names)) if at not in taken]
        columns = [at for at in columns if not vocabulary.is_other_time(table.headings[at])]
        columns.sort(key=lambda column: _preference(table.headings[column]))
    roles: dict[str, int] = {}
    for column in columns:
        name, part = table.names[column], vocabulary.time_part(table.names[column])
        if fold(name) == "mm" and "month" in roles:
            part = "minute"
        elif part == "day" and "day of year" in fold(legend(name, remarks(table))):
            part = "day_of_year"
        role = _role(table, column, part, bool(given) or vocabulary.is_time(table.headings[column]))
        if role:
            roles.setdefault(role, column)
    roles = _consistent(table, roles)
    if given and not roles.keys() & {"s", "ms", "min"}:
        _check_all_used(table, columns, roles)
    return roles


def _check_all_used(table: Table, columns: list[int], roles: dict[str, int]) -> None:
    """Refuse a column of the user's time that has no role in it."""
    unused = [column for column in columns if column not in roles.values()]
    if not unused:
        return
    # Numbers under an unknown name may be a part of the time, which leaving them out would lose.
    unknown = []
    for column in columns:
        if table.is_numeric(column) and not vocabulary.is_time(table.headings[column]):
            unknown.append(repr(table.label(column)))
    if unknown:
        raise InputError(
            f"the headings do not say which part of the time is in {' and '.join(unknown)}. In the "
            "file, name each part year, month, day, day_of_year, hour, minute or second"
        )
    name = table.label(unused[0])
    raise InputError(f"{name!r} adds nothing to the time; leave it out of --time-column")


def _check_no_intervals(table: Table) -> None:
    """Refuse stamps that give both ends of an interval, or its start and its length."""
    for column in range(len(table.names)):
        cells = table.cells(column)
        if _mostly(cells, _INTERVAL.search):
            raise NotWeatherError(
                f"the time {cells[0][:60]!r} is an interval. In the file, keep only the start or "
                "only the end of each, and say which with --stamps"
            )


def _consistent(table: Table, roles: dict[str, int]) -> dict[str, int]:
    """Of the roles that the columns could play, those that together give one time."""
    counts = {unit: roles.pop(unit) for unit in ("min", "ms", "s") if unit in roles}
    if "stamp" in roles:
        if _has_own_clock(table, roles["stamp"], alone="clock" not in roles):
            return {role: roles[role] for role in ("stamp", "half") if role in roles}
        for part in ("year", "month", "day", "day_of_year"):
            roles.pop(part, None)
    if "clock" not in roles:
        if list(roles) == ["second"] or (counts and not roles):
            return {"s": roles["second"]} if roles else dict([counts.popitem()])
        _check_no_intervals(table)
        found = (
            "dates but no time of day, as in daily data," if roles else "no readable date and time"
        )
        example = ", ".join(table.sample[0][:6])[:100] if table.sample else ""
        raise NotWeatherError(
            f"{found} in rows like {example!r}. Readings must be at most an hour apart; "
            f"name their time with --time-column NAME"
        )
    if "month" in roles and not roles.keys() & {"day", "day_of_year"}:
        raise InputError(f"there is a column of months but none of days in {_listed(table.names)}")
    if not _mostly(table.cells(roles["clock"]), is_number):
        return {role: roles[role] for role in roles if role not in ("minute", "second")}
    return roles


def _best(table: Table, variable: str, free: dict[int, str], notes: list[str]) -> list[int]:
    """By the headings, or else by their legends. The cells have the last word."""
    exact = [at for at in free if table.names[at] == variable]
    if len(exact) == 1:
        return exact
    lines, parts = remarks(table), vocabulary.components(variable, free)
    legends = {at: legend(table.names[at], lines) for at in free if table.is_numeric(at)}
    described = vocabulary.matches(variable, legends)
    named = vocabulary.matches(variable, free)
    for at in named.keys() - described.keys():  # a legend overrules a short name
        says = words(legends.get(at, ""))
        is_other = WORDS["any"]["other"].search(says) or (
            says and described and named[at].level < 2
        )
        is_hour = variable == HUMIDITY and _counts_hours(table, at)
        if is_hour or (is_other and len(table.names[at]) <= 3):
            del named[at]
    matches = named or described
    matches = {at: found for at, found in matches.items() if at not in parts}
    matches = {at: matches[at] for at in matches if _may_hold(variable, table, at)} or matches
    best = max(matches.values(), default=None)
    # Components give way only to a whole whose name tells as much as theirs.
    rank = 2 if variable == "wind_speed" else 0
    if parts and vocabulary.is_in_plane(free[parts[0]]):
        rank = 3
    if best is None or (parts and best.level < rank):
        return parts
    ties = [at for at in matches if matches[at] == best]
    first, *ties = [at for at in ties if at in described] or ties
    option, label, name = _FLAG[variable], LABEL[variable], table.label(first)
    others = " or ".join([repr(table.label(at)) for at in matches if at != first][:4])
    if ties:
        names = " or ".join(f"{table.label(at)!r} (number {at + 1})" for at in (first, *ties[:5]))
        notes.append(Question(f"the {label} may be column {names}; choose with {option}"))
    elif others:
        notes.append(f"The {label} is {name!r} rather than {others}; {option} chooses another.")
    elif not (best.level and best.is_clear) or len(name) == 1:
        notes.append(f"{name!r} was taken for the {label}; if not, give {option}.")
    return [first]


def _may_hold(variable: str, table: Table, column: int) -> bool:
    """A column named "Wind" may hold compass points or degrees, and one named "t" the time."""
    cells = table.cells(column)
    if not table.is_numeric(column):
        return variable == "pump"
    if variable == "poa_global" or find_unit(variable, table.headings[column]):
        return True
    if variable == "wind_speed":
        return 4 * sum(100 < to_float(cell) <= 360 for cell in cells) <= len(cells)
    return not _mostly(cells, lambda cell: to_float(cell) > 400)


def _counts_hours(table: Table, column: int) -> bool:
    """HR is the hour in English, and the relative humidity in Spanish."""
    numbers = [to_float(cell) for cell in table.cells(column)]
    is_named = vocabulary.is_time(table.headings[column])
    return is_named and _numbered_role("hour", numbers) == "clock"


def _check_components(variable: str, headings: Row, notes: list[str]) -> None:
    names, option = " and ".join(map(repr, headings)), _FLAG[variable]
    if len({find_unit(variable, heading) for heading in headings} - {None}) > 1:
        raise InputError(f"the components {names} differ in unit; convert them, or check {option}")
    if variable == "wind_speed" and len(headings) == 2:
        notes.append(f"The wind speed was made from its two components, {names}.")
    elif variable == "poa_global" and vocabulary.can_be_added(headings):
        notes.append(f"The irradiance is the sum of {names}.")
    else:
        raise InputError(
            f"{names} do not add up to the {LABEL[variable]}. Only the components of the "
            f"irradiance on one plane, or the wind's two, can be joined in {option}"
        )


def _named(table: Table, given: str, option: str) -> list[int]:
    """The column that the user named or numbered from 1, or all of those joined by +, or none."""
    spellings: tuple[tuple[Callable[[str], str], Row], ...] = (
        (str.strip, table.names),
        (fold, table.names),
        (fold, table.headings),
        (words, table.names),
        (words, [re.sub(r"[(\[].*", "", name) for name in table.names]),
    )
    for spell, names in spellings:
        found = [at for at, name in enumerate(names) if spell(name) == spell(given) != ""]
        if len(found) > 1:
            raise InputError(
                f"columns {' and '.join(str(at + 1) for at in found[:6])} are each named "
                f"{given!r}; give the number with {option} NUMBER"
            )
        if found:
            return found
    if re.fullmatch("[0-9]{1,5}", given.strip()) and 1 <= int(given) <= len(table.names):
        return [int(given) - 1]
    parts = [_named(table, part, option) for part in given.split("+")] if "+" in given else [[]]
    return [part[0] for part in parts] if all(parts) else []


def _listed(names: Row) -> str:
    if not any(names):
        return f"its {len(names)} unnamed columns (a column's number serves as its name)"
    names = [repr(name[:60]) for name in dict.fromkeys(names) if name]
    return ", ".join(names[:40]) + (f" and {len(names) - 40} more" if len(names) > 40 else "")


def _preference(heading: str) -> tuple[bool, ...]:
    """Named times come first, and local ones before UTC. HR may be the humidity, in Spanish."""
    said = words(heading).split()
    return not vocabulary.mentions_time(heading), said == ["hr"], "utc" in said or "gmt" in said


def _mostly(cells: list[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def _role(table: Table, column: int, part: str | None, is_time: bool) -> str | None:
    cells = table.cells(column)[:15]
    if _mostly(cells, lambda cell: re.fullmatch(r"[ap]\.? ?m\.?", fold(cell))):
        return "half"
    is_numeric = _mostly(cells, lambda cell: re.fullmatch(r"[0-9]*[.,]?[0-9]+", cell))
    unit = vocabulary.count_unit(table.headings[column])
    if is_numeric and unit and to_float(cells[0]) < 1e8:
        return unit
    if is_numeric and _is_hhmm(table, column):
        return "clock"
    if is_numeric and not is_time:
        return None
    if _mostly(cells, lambda cell: parse_stamp(cell)[0]):
        return "stamp"
    if is_numeric:
        return _numbered_role(part, [to_float(cell) for cell in table.cells(column)])
    is_clock = _mostly(cells, lambda cell: not math.isnan(parse_clock(cell)[0]))
    return "clock" if is_clock and (is_time or _mostly(cells, lambda cell: ":" in cell)) else None


def _is_hhmm(table: Table, column: int) -> bool:
    """Whether the cells run as 0, 30, 100, 130 do: evenly as times, but not as numbers."""
    numbers = [to_float(cell) for cell in table.cells(column)]
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    return len(steps) > 1 and any(steps <= {step, step + 40, step - 2360} for step in range(1, 31))


def _numbered_role(part: str | None, numbers: list[float]) -> str | None:
    """The part of the time that a name claims, if its numbers agree: DD may be a wind direction."""
    if part is None or part == "hour":
        is_humidity = part and sum(24 < number <= 100 for number in numbers) > 0.75 * len(numbers)
        return None if is_humidity else "clock"
    if 10 * sum(number > _HIGHEST[part] or number % 1 > 0 for number in numbers) > len(numbers):
        return {"second": "second" if max(numbers) < 61 else "s"}.get(part)
    jumps = sum(abs(later - earlier) > 1 for earlier, later in pairwise(numbers))
    return None if part == "day" and max(numbers) > 31 and jumps > len(numbers) / 4 else part


def _has_own_clock(table: Table, column: int, alone: bool) -> bool:
    """Beside a column of times, dates that are all at midnight are only dates."""
    seconds = {parse_stamp(cell)[1] for cell in table.cells(column)}
    times = {second for second in seconds if not math.isnan(second)}
    return len(times) > (0 if alone else 1)
