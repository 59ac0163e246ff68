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
from pvlib_irrig.weather.reading.vocabulary import WORDS, Match, words
from pvlib_irrig.weather.variables import HUMIDITY, LABEL, VARIABLES

Wanted = dict[str, bool]  # the variables to look for, and whether each must be found
WEATHER = dict.fromkeys(VARIABLES, True)
STEADY_WIND = "give a steady wind in m/s with --constant-wind SPEED"
_FLAG = {variable: flag(option) for variable, option in COLUMN_OPTION.items()}
_COUNTS = ("s", "ms", "min")  # the roles of a count since the log began, the best first
_INTERVAL = re.compile(r"[0-9]:[0-9]{2}.*(?:/P|[-–/ ].*[0-9]:[0-9]{2})")
_HIGHEST = {"year": 2200, "month": 12, "day": 9999, "day_of_year": 366, "minute": 60, "second": 60}


def variable_columns(
    table: Table, options: ReadOptions, notes: list[str], wanted: Iterable[str] = VARIABLES
) -> dict[str, list[int]]:
    """The column of each variable that the table has, or the columns of its components."""
    wanted = list(wanted)
    chosen: dict[str, list[int]] = {}
    taken: list[int] = []
    # The user's columns come first, so that no guess takes one of them.
    for variable in wanted:
        given = getattr(options, COLUMN_OPTION[variable])
        if given:
            chosen[variable] = _named(table, given, _FLAG[variable])
            taken += chosen[variable]
    if len(set(taken)) < len(taken):
        raise InputError("one column is given twice; each variable needs its own")
    for variable in wanted:
        if variable not in chosen:
            free = {at: heading for at, heading in enumerate(table.headings) if at not in taken}
            chosen[variable] = _best(table, variable, free, notes)
            taken += chosen[variable]
    for variable, columns in chosen.items():
        if len(columns) > 1:
            _check_components(variable, [table.headings[column] for column in columns], notes)
    return {variable: chosen[variable] for variable in wanted if chosen[variable]}


def wanted_variables(wanted: Wanted, options: ReadOptions) -> Wanted:
    """A column that the user names must be found, and a steady wind needs none."""
    wanted = dict(wanted)
    for variable in wanted:
        if getattr(options, COLUMN_OPTION[variable]):
            wanted[variable] = True
    if options.constant_wind is not None:
        wanted.pop("wind_speed", None)
    return wanted


def lacking(variables: list[str], names: Row, options: ReadOptions) -> Question:
    """The question for variables that no column holds."""
    what = []
    for variable in variables:
        given = getattr(options, COLUMN_OPTION[variable])
        if given:
            what.append(f"column {given!r}")
        else:
            what.append(f"{LABEL[variable]} column")
    text = f"no {' and no '.join(what)} among {_listed(names)}. "
    if "poa_global" in variables and WORDS["component"]["light"].search(words(str(names))):
        text += "Illuminance in lux, PAR and direct normal irradiance cannot stand for sunshine. "
    flags = " and ".join(_FLAG[name] for name in variables)
    text += f"If the file has one under another name, give {flags}"
    if "wind_speed" in variables:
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
        columns = []
        for column, heading in enumerate(table.headings):
            if column not in taken and not vocabulary.is_other_time(heading):
                columns.append(column)
        columns.sort(key=lambda column: _preference(table.headings[column]))

    roles: dict[str, int] = {}
    for column in columns:
        part = _claimed_part(table, column, has_month="month" in roles)
        is_time = bool(given) or vocabulary.is_time(table.headings[column])
        role = _role(table, column, part, is_time)
        if role:
            roles.setdefault(role, column)
    roles = _consistent(table, roles)
    if given and roles.keys().isdisjoint(_COUNTS):
        _check_all_used(table, columns, roles)
    return roles


def _claimed_part(table: Table, column: int, has_month: bool) -> str | None:
    """The part of the time that a column's name and its legend claim for it."""
    name = table.names[column]
    if fold(name) == "mm" and has_month:  # the second MM of YYYY, MM, DD, HH, MM
        return "minute"
    part = vocabulary.time_part(name)
    if part == "day" and "day of year" in fold(legend(name, remarks(table))):
        return "day_of_year"
    return part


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
    if unknown and "clock" in roles:  # a whole stamp needs no other part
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
    counts = [unit for unit in _COUNTS if unit in roles]
    if counts and len(counts) == len(roles):  # a count serves only where nothing else does
        return {counts[0]: roles[counts[0]]}
    roles = _without(roles, _COUNTS)
    if list(roles) == ["second"]:  # seconds with no clock are a count too
        return {"s": roles["second"]}

    if "stamp" in roles:
        if _has_own_clock(table, roles["stamp"], alone="clock" not in roles):
            return {role: roles[role] for role in ("stamp", "half") if role in roles}
        roles = _without(roles, ("year", "month", "day", "day_of_year"))
    if "clock" not in roles:
        _check_no_intervals(table)
        raise _no_time_of_day(table, has_dates=bool(roles))
    if "month" in roles and "day" not in roles and "day_of_year" not in roles:
        raise InputError(f"there is a column of months but none of days in {_listed(table.names)}")
    if not _mostly(table.cells(roles["clock"]), is_number):  # 14:30 has its own minutes
        return _without(roles, ("minute", "second"))
    return roles


def _without(roles: dict[str, int], unwanted: tuple[str, ...]) -> dict[str, int]:
    return {role: column for role, column in roles.items() if role not in unwanted}


def _no_time_of_day(table: Table, has_dates: bool) -> NotWeatherError:
    found = "no readable date and time"
    if has_dates:
        found = "dates but no time of day, as in daily data,"
    example = ", ".join(table.sample[0][:6])[:100] if table.sample else ""
    return NotWeatherError(
        f"{found} in rows like {example!r}. Readings must be at most an hour apart; "
        f"name their time with --time-column NAME"
    )


def _best(table: Table, variable: str, free: dict[int, str], notes: list[str]) -> list[int]:
    """The free column that best holds the variable, or the columns of its components, or none."""
    exact = [at for at in free if table.names[at] == variable]
    if len(exact) == 1:
        return exact

    parts = vocabulary.components(variable, free)
    candidates, described = _candidates(table, variable, free, parts)
    if not candidates:
        return parts
    best = max(candidates.values())
    if parts and best.level < _level_of_components(variable, free[parts[0]]):
        return parts  # components give way only to a whole whose name tells as much as theirs

    winners = [at for at in candidates if candidates[at] == best]
    with_legend = [at for at in winners if at in described]
    if with_legend:  # a legend breaks a tie
        winners = with_legend
    _explain(table, variable, winners, candidates, notes)
    return winners[:1]


def _candidates(
    table: Table, variable: str, free: dict[int, str], parts: list[int]
) -> tuple[dict[int, Match], set[int]]:
    """The columns that may hold the whole variable, and all those whose legend names it.

    They are found by their headings, or else by their legends. The cells have the last word.
    """
    lines = remarks(table)
    legends = {at: legend(table.names[at], lines) for at in free if table.is_numeric(at)}
    described = vocabulary.matches(variable, legends)
    named = vocabulary.matches(variable, free)
    for at in named.keys() - described.keys():
        is_hour = variable == HUMIDITY and _counts_hours(table, at)
        if is_hour or _is_overruled(table.names[at], named[at], legends.get(at, ""), described):
            del named[at]

    found = named or described
    wholes = {at: found[at] for at in found if at not in parts}
    plausible = {at: wholes[at] for at in wholes if _may_hold(variable, table, at)}
    return plausible or wholes, set(described)


def _is_overruled(name: str, found: Match, own_legend: str, described: dict[int, Match]) -> bool:
    """Whether a legend that does not name the variable shows a short name to mean another thing."""
    says = words(own_legend)
    if len(name) > 3 or not says:
        return False
    if WORDS["any"]["other"].search(says):
        return True
    return bool(described) and found.level < vocabulary.BY_EXACT_NAME


def _level_of_components(variable: str, heading: str) -> int:
    """How much it tells of the variable that components such as this one were found."""
    if vocabulary.is_in_plane(heading):
        return vocabulary.BY_PLANE
    if variable == "wind_speed":  # a lone V may be one of them, and not the speed
        return vocabulary.BY_EXACT_NAME
    return vocabulary.BY_UNIT


def _explain(
    table: Table, variable: str, winners: list[int], candidates: dict[int, Match], notes: list[str]
) -> None:
    """Ask which of several winners is meant, or note a choice that was not obvious."""
    option, label = _FLAG[variable], LABEL[variable]
    chosen = winners[0]
    name, found = table.label(chosen), candidates[chosen]
    if len(winners) > 1:
        names = " or ".join(f"{table.label(at)!r} (number {at + 1})" for at in winners[:6])
        notes.append(Question(f"the {label} may be column {names}; choose with {option}"))
    elif len(candidates) > 1:
        losers = [repr(table.label(at)) for at in candidates if at != chosen]
        others = " or ".join(losers[:4])
        notes.append(f"The {label} is {name!r} rather than {others}; {option} chooses another.")
    elif found.level == vocabulary.BY_UNIT or not found.is_clear or len(name) == 1:
        notes.append(f"{name!r} was taken for the {label}; if not, give {option}.")


def _may_hold(variable: str, table: Table, column: int) -> bool:
    """A column named "Wind" may hold compass points or degrees, and one named "t" the time."""
    cells = table.cells(column)
    if not table.is_numeric(column):
        return variable == "pump"
    if variable == "poa_global" or find_unit(variable, table.headings[column]):
        return True
    if variable == "wind_speed":
        directions = sum(100 < to_float(cell) <= 360 for cell in cells)
        return directions <= len(cells) / 4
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
    # The strictest comparison comes first: as written, in any case, by words, with no unit.
    spellings: tuple[tuple[Callable[[str], str], Row], ...] = (
        (str.strip, table.names),
        (fold, table.names),
        (fold, table.headings),
        (words, table.names),
        (words, [re.sub(r"[(\[].*", "", name) for name in table.names]),
    )
    for spell, names in spellings:
        sought = spell(given)
        found = [at for at, name in enumerate(names) if sought and spell(name) == sought]
        if len(found) > 1:
            raise InputError(
                f"columns {' and '.join(str(at + 1) for at in found[:6])} are each named "
                f"{given!r}; give the number with {option} NUMBER"
            )
        if found:
            return found
    if re.fullmatch("[0-9]{1,5}", given.strip()) and 1 <= int(given) <= len(table.names):
        return [int(given) - 1]
    if "+" in given:
        parts = [_named(table, part, option) for part in given.split("+")]
        if all(parts):
            return [part[0] for part in parts]
    return []


def _listed(names: Row) -> str:
    if not any(names):
        return f"its {len(names)} unnamed columns (a column's number serves as its name)"
    names = [repr(name[:60]) for name in dict.fromkeys(names) if name]
    listed = ", ".join(names[:40])
    if len(names) > 40:
        listed += f" and {len(names) - 40} more"
    return listed


def _preference(heading: str) -> tuple[bool, ...]:
    """Named times come first, and local ones before UTC. HR may be the humidity, in Spanish."""
    said = words(heading).split()
    return not vocabulary.mentions_time(heading), said == ["hr"], "utc" in said or "gmt" in said


def _mostly(cells: list[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def _role(table: Table, column: int, part: str | None, is_time: bool) -> str | None:
    """The role that a column's cells can play. `part` and `is_time` are what its name claims."""
    cells = table.cells(column)[:15]
    if _mostly(cells, lambda cell: re.fullmatch(r"[ap]\.? ?m\.?", fold(cell))):
        return "half"
    has_dates = _mostly(cells, lambda cell: parse_stamp(cell)[0])

    if _mostly(cells, lambda cell: re.fullmatch(r"[0-9]*[.,]?[0-9]+", cell)):
        unit = vocabulary.count_unit(table.headings[column])
        if unit and to_float(cells[0]) < 1e8:  # a larger count is Unix time
            return unit
        numbers = [to_float(cell) for cell in table.cells(column)]
        if _is_hhmm(numbers):
            return "clock"
        if not is_time:  # any other numbers are a time only if their name says so
            return None
        if has_dates:
            return "stamp"
        return _numbered_role(part, numbers)

    if has_dates:
        return "stamp"
    has_times = _mostly(cells, lambda cell: not math.isnan(parse_clock(cell)[0]))
    if has_times and (is_time or _mostly(cells, lambda cell: ":" in cell)):
        return "clock"
    return None


def _is_hhmm(numbers: list[float]) -> bool:
    """Whether these run as 0, 30, 100, 130 do: evenly as times, but not as numbers."""
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    if len(steps) < 2:
        return False
    # The number gains 40 more at each new hour, and falls back at midnight.
    return any(steps <= {step, step + 40, step - 2360} for step in range(1, 31))


def _numbered_role(part: str | None, numbers: list[float]) -> str | None:
    """The part of the time that a name claims, if its numbers agree: DD may be a wind direction."""
    if part is None:
        return "clock"
    if part == "hour":
        like_humidity = sum(24 < number <= 100 for number in numbers)
        return None if like_humidity > 0.75 * len(numbers) else "clock"

    misfits = sum(number > _HIGHEST[part] or number % 1 > 0 for number in numbers)
    if misfits > len(numbers) / 10:
        if part != "second":
            return None
        # Seconds may have fractions, or run on from the start of the log.
        return "second" if max(numbers) < 61 else "s"
    if part == "day" and max(numbers) > 31:
        jumps = sum(abs(later - earlier) > 1 for earlier, later in pairwise(numbers))
        if jumps > len(numbers) / 4:
            return None
    return part


def _has_own_clock(table: Table, column: int, alone: bool) -> bool:
    """Beside a column of times, dates that are all at midnight are only dates."""
    seconds = {parse_stamp(cell)[1] for cell in table.cells(column)}
    times = {second for second in seconds if not math.isnan(second)}
    return len(times) > 1 or (alone and len(times) == 1)
