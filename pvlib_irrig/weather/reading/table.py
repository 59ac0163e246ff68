"""Find the table among a sheet's or a file's rows: past the titles, under its headings."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, zip_longest
from statistics import mode
from typing import NamedTuple

from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading import vocabulary
from pvlib_irrig.weather.reading.cells import is_blank, is_number
from pvlib_irrig.weather.reading.options import COLUMN_OPTION, ReadOptions
from pvlib_irrig.weather.reading.spelling import parse_stamp
from pvlib_irrig.weather.reading.units import fold
from pvlib_irrig.weather.variables import HUMIDITY

Row = list[str]
HEAD_ROWS = 400  # the table must begin within these
_HEADING_ROWS = 5


class NotWeatherError(InputError):
    """A file or a sheet holds no weather table. Among others that do, it is passed over."""


class _Layout(NamedTuple):
    """How a table lies among the first rows of its file."""

    top: int  # the row where its headings start
    start: int  # the row where its data start
    names: Row
    headings: Row


class Slab(list[str]):
    """Many rows of one width, end to end. The reader no longer uses it, but it was released."""

    width: int

    def rows(self) -> list[Row]:
        """The same cells, row by row."""
        return [self[start : start + self.width] for start in range(0, len(self), self.width)]


@dataclass(frozen=True, kw_only=True)
class Table:
    """Rows of text cells under their headings.

    Attributes
    ----------
    name : the file's or the sheet's name
    preamble : the rows above the headings
    names : each column's name, or "" where it has none
    headings : each name followed by what stands below it, such as a unit
    sample : the first data rows, padded to the headings' width
    rows : every row from the first data row on; to be read once
    """

    name: str
    names: Row
    headings: Row
    preamble: list[Row] = field(default_factory=list)
    sample: list[Row] = field(default_factory=list)
    rows: Iterator[Row] = field(default_factory=lambda: iter(()))

    def label(self, column: int) -> str:
        """A column's name, or else its number, for people."""
        return "".join(filter(str.isprintable, self.names[column][:120])) or f"column {column + 1}"

    def cells(self, column: int) -> Row:
        """A column's cells in the sample, without the blank ones."""
        return [row[column].strip() for row in self.sample if not is_blank(row[column])]

    def is_numeric(self, column: int) -> bool:
        """Whether numbers are at least half of a column's cells in the sample."""
        cells = self.cells(column)
        return 2 * sum(map(is_number, cells)) >= len(cells)


def is_data(row: Sequence[str]) -> bool:
    """Whether a row holds readings rather than titles, names or units."""
    numbers, texts, stamps = 0, 0, []
    for cell in row[:100]:
        if is_blank(cell):
            continue
        if is_number(cell):
            numbers += 1
        elif is_stamp(cell):
            stamps.append(cell)
        else:
            texts += 1
    if not stamps:
        return numbers >= 2 and numbers > texts
    has_date_and_time = any(parse_stamp(cell)[0] and ":" in cell for cell in stamps)
    if has_date_and_time and len(row) > 2:
        return True  # perhaps one variable's row, whose value is blank
    return numbers >= 2 or (len(row) > 1 and texts <= 4 * numbers)


def is_stamp(cell: str) -> bool:
    """Whether a cell spells a date or a time of day."""
    if not re.search("[0-9]", cell):
        return False
    day, seconds, _ = parse_stamp(cell)
    return bool(day) or not math.isnan(seconds)


def find_table(name: str, rows: Iterator[Row], options: ReadOptions) -> Table:
    """The run of data rows whose headings name the most of what is wanted."""
    head = [row for row in islice(rows, HEAD_ROWS) if not _is_rule(row)]
    if not head:
        raise NotWeatherError("it is empty")
    runs = _runs(head)
    if not runs:
        raise _no_data(head)

    layout = _epw_layout(head) or _best_layout(head, runs, options)
    data = head[layout.start :]
    sample = [row for row in data[:60] if len(row) > 1]
    usual_width = mode(map(len, sample)) if sample else 0
    width = max(len(layout.headings), usual_width)
    return Table(
        name=name,
        preamble=head[: layout.top],
        names=padded(layout.names, width),
        headings=padded(layout.headings, width),
        sample=[padded(row, width) for row in sample if is_data(row)],
        rows=chain(data, rows),
    )


def padded(row: Row, width: int) -> Row:
    """A row cut or filled to this width."""
    return row[:width] + [""] * (width - len(row))


def _no_data(head: list[Row]) -> NotWeatherError:
    """The error for rows of which none is data, with the cause if the last of them shows one."""
    fault = f"no rows of numbers in its first {HEAD_ROWS} lines"
    is_one_cell = len(head) > 1 and len(head[-1]) == 1
    if is_one_cell and re.search(r"[0-9][,;].*[,;]", head[-1][0]):
        if is_data(re.split("[,;]", head[-1][0])):
            fault += "; whole lines seem to be inside quotation marks"
        else:
            fault += "; a row with more words than numbers needs a date such as 2024-03-21 14:30"
    return NotWeatherError(fault)


def _best_layout(head: list[Row], runs: list[tuple[int, int]], options: ReadOptions) -> _Layout:
    """The first of the best headed runs. A stray word is no heading: then the longest run wins."""
    layouts, merits = [], []
    previous_stop = 0
    for start, stop in runs:
        above = head[max(previous_stop, start - _HEADING_ROWS) : start]
        used, names, headings = _headings(above, options)
        layouts.append(_Layout(start - used, start, names, headings))
        score = _score(headings, options)
        if score >= 2:
            merits.append((score, 0))
        else:
            merits.append((0, stop - start))
        previous_stop = stop
    return layouts[merits.index(max(merits))]


def _epw_layout(head: list[Row]) -> _Layout | None:
    """An EPW file has no headings, and its own lines of words and numbers could pass for some."""
    keywords = [fold(row[0]) for row in head[:12]]
    if keywords[0] != "location" or "data periods" not in keywords:
        return None
    start = keywords.index("data periods") + 1
    return _Layout(top=start, start=start, names=[], headings=[])


def _runs(head: list[Row]) -> list[tuple[int, int]]:
    """Where each run of data rows starts and stops. A long run ends the search."""
    runs: list[tuple[int, int]] = []
    for at, row in enumerate(head):
        if not is_data(row):
            continue
        start = at
        if runs and runs[-1][1] == at:  # this row continues the last run
            start, _ = runs.pop()
        runs.append((start, at + 1))
        if at - start > 40:
            break
    return runs


def _is_rule(row: Row) -> bool:
    """Whether a row is blank, or only a line drawn with dashes or the like."""
    return not "".join(row).strip(" \t-=_+:`\x1a")


def _headings(rows: list[Row], options: ReadOptions) -> tuple[int, Row, Row]:
    """How many of the rows just above the data head it, and the names and headings they give."""
    scores = [_score(row, options) for row in rows]
    if not any(scores):  # no name is known, but the last row may still hold names
        if rows and sum(bool(cell.strip()) for cell in rows[-1]) >= 3:
            return 1, _joined(rows[-1:]), _joined(rows[-1:])
        return 0, [], []

    at = max(range(len(rows)), key=lambda row: (scores[row], row))
    if at + 1 < len(rows) and _has_time(rows[at + 1]) and not _has_time(rows[at]):
        at += 1  # the best row only names groups of columns
    names = _joined([rows[at]])
    below = [row for row in rows[at + 1 :] if len(row) > 1]
    if at and len(rows[at - 1]) > 1:  # the names may begin in the row above
        above = rows[at - 1]
        both = _joined([_spread(above, names), names])
        gain = _score(both, options) - scores[at]
        # A row that starts with a blank names groups, unless it is the end of another table.
        is_groups = not above[0].strip() and not any(map(is_number, above))
        keeps_time = _time_parts(both) >= _time_parts(names)
        if gain > 0 or (gain == 0 and is_groups and keeps_time):
            at, names = at - 1, both
    return len(rows) - at, names, _joined([names, *below])


def _spread(groups: Row, names: Row) -> Row:
    """Carry each group's name over the columns of its merged cell, where names repeat."""
    groups, counts = padded(groups, len(names)), Counter(names)
    for column in range(1, len(names)):
        if not groups[column].strip() and names[column] and counts[names[column]] > 1:
            groups[column] = groups[column - 1]
    return groups


def _joined(rows: list[Row]) -> Row:
    """One row, in which each column's cells are joined by single spaces."""
    return [" ".join(" ".join(cells).split()) for cells in zip_longest(*rows, fillvalue="")]


def _time_parts(row: Row) -> int:
    return len({vocabulary.time_part(cell) for cell in row} - {None})


def _has_time(row: Row) -> bool:
    return any(map(vocabulary.mentions_time, row))


def _score(row: Row, options: ReadOptions) -> float:
    """How much a row looks like the headings. The time counts most: a row of units lacks it."""
    cells = [cell for cell in row if cell.strip()]
    if len(cells) < 2:
        return 0
    folded = {fold(cell) for cell in cells}
    score = 1.5 if _has_time(cells) else 0.0
    if any(map(vocabulary.WORDS["any"]["value"].fullmatch, folded)):
        score += 0.5
    for variable in COLUMN_OPTION.keys() - {HUMIDITY}:
        given = getattr(options, COLUMN_OPTION[variable])
        found = vocabulary.matches(variable, dict(enumerate(cells)))
        if any(each.level for each in found.values()) or (given and fold(given) in folded):
            score += 1
        elif found:  # by its unit alone
            score += 0.1
    return round(score, 1)
