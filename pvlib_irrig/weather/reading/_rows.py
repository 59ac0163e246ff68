"""Parse a table's rows a block at a time, and account for those that cannot be parsed."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress, islice
from operator import itemgetter

import numpy as np

from pvlib_irrig._types import Floats
from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading import limits
from pvlib_irrig.weather.reading.cells import NumberColumn, decimal_mark, is_blank, is_number
from pvlib_irrig.weather.reading.notes import Caution
from pvlib_irrig.weather.reading.options import ReadOptions
from pvlib_irrig.weather.reading.stamps import StampReader, Stamps
from pvlib_irrig.weather.reading.table import NotWeatherError, Row, Table, padded
from pvlib_irrig.weather.reading.units import fold
from pvlib_irrig.weather.variables import HUMIDITY

_BLOCK_ROWS = 20_000
_BATCH_ROWS = 250  # few enough to be freed before the garbage collector looks at them
_MOST_REMARKS = 500
_Block = dict[int, Row]  # the cells of some rows, by column


class RowParser:
    """Parses one table, given the columns of its time by role and what its numbers are by column.

    Attributes
    ----------
    table : the table, with what its rows tell: the units in their cells, and the footnotes
    kinds : a number for each different set of cells in the `keys` columns
    kind_of_row : that number for each row, if there are `keys`
    """

    def __init__(
        self,
        table: Table,
        roles: dict[str, int],
        variables: dict[int, str],
        keys: Sequence[int] = (),
    ) -> None:
        self.table = replace(table, preamble=list(table.preamble), headings=list(table.headings))
        self.roles = roles
        self.kinds: dict[tuple[str, ...], int] = {}
        self.kind_of_row: list[int] = []
        self._variables = variables
        self._keys = keys
        self._skipped = 0
        self._first_fault = ""

    def parse(self, options: ReadOptions, notes: list[str]) -> tuple[Stamps, dict[int, Floats]]:
        """The rows' stamps, and the numbers in each variable's column."""
        reader = StampReader()
        columns: dict[int, NumberColumn] = {}
        stamps = []
        for block in self._blocks():
            found, block = self._timed_rows(reader, block)
            stamps.append(found)
            if not columns:  # the first block settles the decimal mark
                mark = options.decimal or self._decimal_mark(block)
                columns = {at: NumberColumn(name, mark) for at, name in self._variables.items()}
            for at, column in columns.items():
                column.add(block[at])
            for kind in zip(*(block[at] for at in self._keys), strict=True):
                self.kind_of_row.append(self.kinds.setdefault(kind, len(self.kinds)))
        self._report_skipped(sum(len(each.dates) for each in stamps), notes)

        numbers = {}
        for at, column in columns.items():
            self.table.headings[at] = " ".join([self.table.headings[at], *column.units])
            numbers[at] = column.finish(notes)
        dates, seconds, offsets = map(np.concatenate, zip(*stamps, strict=True))
        return Stamps(dates, seconds, offsets), numbers

    def _blocks(self) -> Iterator[_Block]:
        """The cells of the columns that are needed, a block of rows at a time."""
        columns = [*self.roles.values(), *self._variables, *self._keys]
        width = len(self.table.names)
        block: _Block = {at: [] for at in columns}
        total = 0
        while batch := list(islice(self.table.rows, _BATCH_ROWS)):
            rows = [row if len(row) == width else self._mended(row) for row in batch]
            for at, cells in block.items():
                cells.extend(map(itemgetter(at), rows))
            total += len(rows)
            if len(block[columns[0]]) >= _BLOCK_ROWS:
                limits.check_size(total, limits.MAX_ROWS, "rows or more")
                yield block
                block = {at: [] for at in columns}
        if block[columns[0]]:
            yield block

    def _mended(self, row: Row) -> Row:
        """A row of another width, brought to the table's. One with extra numbers is made blank."""
        width = len(self.table.names)
        if row and row[-1].count("\n") > 1:
            raise InputError(f"a quotation mark is left open in the row of {row[0][:40]!r}")
        if len(row) > width and is_number(row[width]):
            why = "broken quotation marks" if '"' in "".join(row) else "too many cells"
            self._skip(f"{why} in {', '.join(row)[:60]!r}")
            return padded([], width)
        starts_with_word = row and re.match(r"\W*[^\W\d]", row[0])
        if starts_with_word and len(self.table.preamble) < _MOST_REMARKS:  # a footnote
            self.table.preamble.append(row)
        return padded(row, width)

    def _timed_rows(self, reader: StampReader, block: _Block) -> tuple[Stamps, _Block]:
        """The stamps and the cells of those rows that have a stamp."""
        found = reader.parse({role: block[at] for role, at in self.roles.items()})
        is_timed = (found.dates > 0) & ~np.isnan(found.seconds)
        if is_timed.all():
            return found, block
        for row in np.flatnonzero(~is_timed).tolist():
            self._account_for({at: cells[row] for at, cells in block.items()})
        stamps = Stamps(found.dates[is_timed], found.seconds[is_timed], found.offsets[is_timed])
        return stamps, {at: list(compress(cells, is_timed)) for at, cells in block.items()}

    def _decimal_mark(self, block: _Block) -> str:
        """The humidity has a say only if it is alone, so that its faults spoil nothing else."""
        voting = [at for at, name in self._variables.items() if name != HUMIDITY]
        return decimal_mark(block[at] for at in voting or self._variables)

    def _account_for(self, row: dict[int, str]) -> None:
        """Count a row of numbers that has no stamp, and refuse headings that change midway."""
        stamp = " ".join(row[at] for at in self.roles.values()).strip()[:40]
        if not any(is_number(row[at]) for at in self._variables):
            if stamp:
                self._check_repeated_headings(row)
        elif '"' in "".join(row.values()):
            self._skip(f"broken quotation marks near {stamp!r}")
        else:
            self._skip(f"the time {stamp!r}; write it like 2024-03-21 14:30, or give --time-column")

    def _check_repeated_headings(self, row: dict[int, str]) -> None:
        """If this row repeats one of the names, it must repeat those of the variables too."""
        names = set(map(fold, self.table.names)) - {""}
        if names.isdisjoint(map(fold, row.values())):
            return
        for at in self._variables:
            if not is_blank(row[at]) and fold(row[at]) not in fold(self.table.headings[at]):
                raise InputError(
                    f"the heading {self.table.label(at)!r} changes to {row[at][:60]!r} part of "
                    "the way down; save each part as a file of its own, in one folder"
                )

    def _skip(self, why: str) -> None:
        self._skipped += 1
        self._first_fault = self._first_fault or why

    def _report_skipped(self, parsed: int, notes: list[str]) -> None:
        """A few unreadable rows get a caution, and many an error."""
        skipped, example = self._skipped, f"(the first: {self._first_fault})"
        fault = f"{skipped:,} of {skipped + parsed:,} rows cannot be read {example}"
        if not parsed:
            raise NotWeatherError(fault)
        if skipped > max(5, parsed / 10):
            raise InputError(fault)
        if skipped:
            notes.append(Caution(f"Rows left out as unreadable: {skipped:,} {example}."))
