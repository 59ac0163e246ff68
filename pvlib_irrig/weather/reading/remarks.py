"""What a file says around its table: remarks, the legend of each column, and angles."""

import re
from itertools import pairwise

from pvlib_irrig.weather.reading.table import Table
from pvlib_irrig.weather.reading.units import find_unit, fold, foreign_unit
from pvlib_irrig.weather.reading.vocabulary import BY_UNIT, WORDS, match

_NUMBER = r"[0-9]{1,3}(?:[.,][0-9]+)?"
_CLAUSE_END = re.compile(r";|(?<=[)\]])[\t,]|\t(?= ?\S+ )|\. ")


def remarks(table: Table) -> list[str]:
    """The lines above the table. Keys over values, and columns of one fact, give "key: value"."""
    lines = ["\t".join(row).rstrip() for row in table.preamble]
    for keys, values in pairwise(table.preamble):
        is_prose = re.search(r"(?m)^\s*[-+]?[0-9]|[:=]| - ", "\n".join(keys))
        if 1 < len(keys) <= len(values) + 1 and not is_prose:
            lines += [f"{key.strip()}: {value}" for key, value in zip(keys, values, strict=False)]
    for column, name in enumerate(table.names):
        is_fact = re.search(r"^l(?:at|on|ng)|unit|unidad|zone|height", fold(name))
        if is_fact and len(set(table.cells(column))) == 1:
            lines.append(f"{name}: {table.cells(column)[0]}")
    return [line[:300] for line in lines]


def legend(name: str, lines: list[str]) -> str:
    """What the lines that start with a column's name say of it."""
    start = re.compile(rf"[#\s]*{re.escape(name.lstrip('# '))}(?!\w)[\s:=–-]*(.*)", re.IGNORECASE)
    return " ".join(found[1] for found in map(start.match, lines) if name and found)


def unit_remark(variable: str, lines: list[str]) -> str:
    """The words that give the variable's unit: "Wind is in km/h", or else "Units: F, km/h"."""
    for line in lines:
        for clause in _CLAUSE_END.split(line):
            if _gives_unit(variable, clause):
                return clause
    for line in lines:
        if re.match(r"(?i)\W*(?:units|unidades)\b", line):
            unit = find_unit(variable, line)
            if unit:
                return unit
    return ""


def _gives_unit(variable: str, clause: str) -> bool:
    """Whether a clause has a unit, and otherwise reads as a clear heading of the variable."""
    text = re.sub(r"(?<=[a-z]{3})_", " ", fold(clause))
    text = WORDS["any"]["filler"].sub(" ", text)
    unit = find_unit(variable, text)
    foreign = foreign_unit(text, unit)
    if not unit and not foreign:
        return False
    if foreign:
        text = text.replace(foreign, " ")
    found = match(variable, text)
    return found is not None and found.level > BY_UNIT and found.is_clear


def degrees(text: str, limit: float) -> float | None:
    """An angle in degrees, perhaps with minutes, seconds and its side. South and west are < 0.

    The side may stand in a label before it, as in "(deg W): 73.1".
    """
    label, _, angle = fold(text).replace("_", " ").replace("]", ")").rpartition(")")
    numbers = [float(number.replace(",", ".")) for number in re.findall(_NUMBER, angle)]
    value = sum(number / 60**place for place, number in enumerate(numbers))
    if not numbers or value > limit:
        return None
    if re.search(r"-[0-9]|(?<![a-z])[swo]", angle):  # the O is of "oeste"
        return -value
    names_side = re.search(r"\b(?:s|w|south|west)\b", label)
    explains_sign = re.search("[-+]|neg|pos", label)  # as "(negative is west)" does
    if names_side and not explains_sign:
        return -value
    return value
