"""Numbers as people write them: either decimal mark, grouped thousands, a unit, or a blank."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np
import pandas as pd

from pvlib_irrig._types import Floats, Ints
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading.notes import Question
from pvlib_irrig.weather.reading.units import find_unit, fold, without_units
from pvlib_irrig.weather.variables import HUMIDITY, LABEL

_NUMBER = re.compile(r"([-+]?[.,]?[0-9](?:[0-9.,]|[ '](?=[0-9]{3}))*(?:[eE][-+]?[0-9]+)?) ?(.*)")
_EITHER_MARK = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"([-+]?[0-9]{1,3}([., '])[0-9]{3}(?:\2[0-9]{3})*)(?!\2)([.,][0-9]*)?")
_COMMA_AS_POINT = str.maketrans(",.", ".,")
_STATES = dict.fromkeys(["on", "true", "yes", "si", "sim", "encendida", "encendido", "ligada"], 1.0)
_STATES |= dict.fromkeys(["off", "false", "no", "nao", "apagada", "apagado", "desligada"], 0.0)
_BLANK = re.compile(r"(?i)[-–—*/?. ]*|[-+]?(?:nan|inf\w*)|n/?[ad]|null|none|s/?d|m|missing|#.*")


def distinct(cells: Iterable[str]) -> tuple[Ints, list[str]]:
    """The different cells, and each cell's place among them. A column repeats itself a lot."""
    places, texts = pd.factorize(np.fromiter(cells, object))
    return places, texts.tolist()


def is_blank(cell: str) -> bool:
    """Whether a cell is empty or spells out that its value is missing."""
    return bool(_BLANK.fullmatch(cell.strip()))


@lru_cache(maxsize=16_384)
def is_number(cell: str) -> bool:
    """Whether a cell is a number, with at most a short unit after it."""
    found = _NUMBER.fullmatch(_tidy(cell))
    return found is not None and bool(re.fullmatch(r"(?:[^\d\s:-][^\s:]{0,4})?", found[2]))


@lru_cache(maxsize=16_384)
def to_float(cell: str, mark: str = ".") -> float:
    """A bare number's value, or NaN. `mark` matters only to a cell such as 1,234."""
    text = _tidy(cell)
    grouped = _GROUPED.fullmatch(text)
    if _EITHER_MARK.fullmatch(text):
        if mark not in text:  # so its mark sets off thousands
            text = re.sub("[.,]", "", text)
    elif grouped:
        whole, separator, decimals = grouped.groups("")
        text = whole.replace(separator, "") + decimals
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return np.nan


def decimal_mark(columns: Iterable[Sequence[str]]) -> str:
    """The decimal mark that these columns of numbers show, or an error if that is in doubt."""
    votes: Counter[str] = Counter()
    doubtful = ""
    for column in columns:
        cells = map(_tidy, list(dict.fromkeys(column))[:2000])
        numbers = [found[1] for found in map(_NUMBER.fullmatch, cells) if found]
        either = list(filter(_EITHER_MARK.fullmatch, numbers))
        for number in set(numbers).difference(either):
            marks = re.findall("[.,]", number)
            if marks:  # any before the last set off thousands
                votes[marks[-1]] += 1
        # 1.234 is taken as it looks, unless it stands among numbers such as 987.
        has_hundreds = any(number.isdigit() and len(number) == 3 for number in numbers)
        if either and ("," in either[0] or has_hundreds):
            doubtful = either[0]
    if doubtful and not votes:
        raise InputError(
            f"the mark in {doubtful!r} may set off decimals or thousands; give --decimal"
        )
    return "," if votes[","] > votes["."] else "."


class NumberColumn:
    """Gathers a variable's cells, block by block, as numbers.

    `units` holds the units that were written after the numbers.
    """

    def __init__(self, variable: str, mark: str) -> None:
        self._variable = variable
        self._mark = mark
        self._blocks: list[Floats] = []
        self.unreadable: Counter[str] = Counter()
        self.units: set[str] = set()

    def parse(self, cells: Sequence[str]) -> Floats:
        """These cells' values, with NaN for each that has none."""
        try:
            values = self._all_bare(cells)
        except ValueError:
            places, texts = distinct(cells)
            counts = np.bincount(places).tolist()
            values = np.array(list(map(self._one, texts, counts)))[places]
        values[np.isinf(values)] = np.nan
        return values

    def add(self, cells: Sequence[str]) -> None:
        """Keep these cells' values."""
        self._blocks.append(self.parse(cells))

    def finish(self, notes: list[str]) -> Floats:
        """All the values. The cells that were neither numbers nor blank go into the notes."""
        label = LABEL.get(self._variable, self._variable)
        values = np.concatenate(self._blocks)
        self._blocks.clear()
        if len(self.units) > 1:
            notes.append(Question(f"the {label} mixes units: {' and '.join(sorted(self.units))}"))
        count = self.unreadable.total()
        if count:
            text = f"{label} cells that are not numbers: {count:,} of {len(values):,}"
            text += f" (the first: {next(iter(self.unreadable))!r})"
            if count > len(values) / 2:
                notes.append(Question(f"too many {text}"))
            else:
                notes.append(f"Taken as missing, {text}.")
        return values

    def _all_bare(self, cells: Sequence[str]) -> Floats:
        """The usual case, done fast. A ValueError says that some cell needs more care."""
        if self._mark == ".":
            return np.fromiter(map(float, cells), float)
        places, texts = distinct(cells)
        numbers = [float(text.translate(_COMMA_AS_POINT)) for text in texts]
        return np.array(numbers)[places]

    def _one(self, text: str, count: int) -> float:
        """The value of a cell that occurs `count` times."""
        with suppress(ValueError):
            return float(text.translate(_COMMA_AS_POINT) if self._mark == "," else text)
        if self._variable == "pump" and fold(text) in _STATES:
            return _STATES[fold(text)]
        value = self._with_unit(text)
        if np.isnan(value) and not is_blank(text):
            example = text[:40] if len(self.unreadable) < 100 else "other text"
            self.unreadable[example] += count
        return value

    def _with_unit(self, text: str) -> float:
        """The value of a number that at most a unit of the variable follows, or else NaN."""
        found = _NUMBER.fullmatch(_tidy(text))
        if not found:
            return np.nan
        number, after = found.groups()
        takes_any_unit = self._variable in ("pump", HUMIDITY)
        if not takes_any_unit and without_units(self._variable, after).strip():
            return np.nan
        unit = find_unit(self._variable, after)
        if unit:
            self.units.add(unit)
        return to_float(number, self._mark)


def _tidy(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell[:60].replace("º", "°"))
    return text.replace("−", "-").replace("’", "'").strip().lstrip("'")
