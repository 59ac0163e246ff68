"""Rows of cells from a text file, whatever its encoding and separator."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, compress, islice
from pathlib import Path

from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading import limits
from pvlib_irrig.weather.reading.options import ReadOptions
from pvlib_irrig.weather.reading.spelling import parse_date
from pvlib_irrig.weather.reading.table import HEAD_ROWS, NotWeatherError, Row, is_data

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# In order of trust: a comma may be a decimal mark, and a space may be anywhere.
_SEPARATORS = "\t;|, "
_HALF_DAY = re.compile(r"(?i)(?<=:[0-9]{2})\s([ap])(?:\.?\s?m\.?)?(?=\s|$)")
_TOKEN = re.compile(r'"[^"]*"|\S+')
_NAME_AND_UNIT = re.compile(r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?')
Span = tuple[int, int]


def text_rows(path: Path, options: ReadOptions, notes: list[str]) -> Iterator[Row]:
    """Each line's cells."""
    encoding = _encoding(path, options, notes)
    _check_lines(path)
    try:
        with path.open(encoding=encoding, errors="replace") as file:
            head = [line.replace("\ufeff", "") for line in islice(file, HEAD_ROWS)]
            separator = _separator(head)
            if separator == " ":
                yield from _aligned(head, file)
            else:
                yield from _separated(chain(head, file), separator)
    except csv.Error as error:
        raise InputError(f"a quotation mark is left open, or a cell is huge ({error})") from None
    except UnicodeError:
        raise InputError(f"it is not {encoding} text; check --encoding") from None


def _encoding(path: Path, options: ReadOptions, notes: list[str]) -> str:
    with path.open("rb") as file:
        start = file.read(100_000)
    if options.encoding:
        return options.encoding
    for mark, name in _MARKS.items():
        if start.startswith(mark):
            return name
    # In UTF-16 with no mark, every other byte of a Latin text is zero.
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes) and start.count(0) < 0.6 * len(start):
            return name
    if re.search(rb"[\x00-\x08\x0e-\x19]", start[:500]):
        raise NotWeatherError(
            "it is neither text nor an xlsx workbook; unpack it, or save it as CSV"
        )
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        notes.append("The text is not UTF-8 and was read as Windows-1252; --encoding changes that.")
        return "cp1252"
    return "utf-8"


def _check_lines(path: Path) -> None:
    """Refuse too many lines or an endless one, before any is parsed."""
    lines = 0
    with path.open("rb") as file:
        while block := file.read(limits.MAX_LINE_BYTES):
            ends = block.count(b"\n") or block.count(b"\r")
            if not ends and len(block) == limits.MAX_LINE_BYTES:
                raise limits.TooLargeError(f"too large: a line is longer than {len(block):,} bytes")
            lines += ends
            limits.check_size(lines, limits.MAX_ROWS, "lines or more")


def _separated(lines: Iterable[str], separator: str) -> Iterator[Row]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _separator(head: list[str]) -> str:
    """The most trusted separator among those that turn the lines into data."""
    lines = [line[:5000] for line in head if re.search("[0-9]", line)]
    lines = lines[:: max(1, len(lines) // 20)]
    data_lines = dict.fromkeys(_SEPARATORS, 0)
    for separator in _SEPARATORS:
        for line in lines:
            if separator in line and is_data(_cells(line, separator)):
                data_lines[separator] += 1
    enough = max(data_lines.values()) / 2
    return next(separator for separator in _SEPARATORS if data_lines[separator] >= enough)


def _cells(line: str, separator: str) -> Row:
    if separator == " ":
        return _tokens(line)
    return next(_separated([line], separator))


def _glued(line: str) -> str:
    """The line with "1:30 p. m." made one word, and every other word left in its place."""
    return _HALF_DAY.sub(lambda found: found[1].ljust(len(found[0])), line)


def _tokens(line: str) -> Row:
    """A line's words. What stands in quotation marks is one word."""
    line = _glued(line)
    if '"' not in line:
        return line.split()
    return [cell.strip('"') for cell in _TOKEN.findall(line)]


def _aligned(head: list[str], rest: Iterable[str]) -> Iterator[Row]:
    """Cells set apart by spaces. Where some are left blank, their positions tell which."""
    is_reading = [is_data(_tokens(line)) for line in head]
    full = _full_lines(list(compress(head, is_reading)))
    example = _tokens(full[0]) if full else []
    spans = _column_spans(full)

    # The table begins with the run of readings that holds its first full line.
    first = head.index(full[0]) if full else len(head)
    while first and is_reading[first - 1]:
        first -= 1
    for at, line in enumerate(head[:first]):
        may_be_heading = full and not is_reading[at] and first - at <= 5
        if may_be_heading:
            yield _heading_cells(line, spans, example)
        else:
            yield [line.strip()]
    for line in chain(head[first:], rest):
        cells = _tokens(line)
        if len(cells) >= len(example):
            yield cells
        else:
            yield _short_row(line, cells, spans)


def _full_lines(data: list[str]) -> list[str]:
    """The lines with no blank cell: the widest, of a width that occurs three times if any does."""
    widths = [len(_tokens(line)) for line in data]
    usual = [width for width, count in Counter(widths).items() if count >= 3]
    widest = max(usual or widths, default=0)
    return [line for line, width in zip(data, widths, strict=True) if width == widest]


def _column_spans(full: list[str]) -> list[Span]:
    """Where each column starts and stops, over all these lines."""
    spans = []
    for column in zip(*map(_spans, full), strict=False):
        starts, stops = zip(*column, strict=True)
        spans.append((min(starts), max(stops)))
    return spans


def _spans(line: str) -> list[Span]:
    return [found.span() for found in _TOKEN.finditer(_glued(line))]


def _short_row(line: str, cells: Row, spans: list[Span]) -> Row:
    """A row with blanks. If its words do not line up with the columns, only its stamp is kept."""
    placed = _by_position(line, spans)
    word_counts = {len(cell.split()) for cell in placed} - {0}
    lefts = {left for left, _ in spans}
    rights = {right for _, right in spans}
    is_flush = all(start in lefts or stop in rights for start, stop in _spans(line))
    if is_flush and len(word_counts) == 1:
        return placed
    return [cell for cell in cells if re.search(r"[0-9][-/:]", cell)]


def _heading_cells(line: str, spans: list[Span], example: Row) -> Row:
    """A line of names, one to a column. A date and its time may share a name."""
    indent = len(line) - len(line.lstrip())
    if indent > spans[0][1]:  # the first column has no name on this line
        return _by_position(line, spans)
    text = line.strip().lstrip("#").strip()
    by_wide_gaps = re.split(r"\s{2,}", text)
    by_words = [word.strip('"') for word in _NAME_AND_UNIT.findall(text)]
    dated = _date_before_time(example)
    for names in by_wide_gaps, by_words:
        if len(names) == len(spans):
            return names
        if len(names) == len(spans) - 1 and dated is not None:
            return names[: dated + 1] + names[dated:]
    return _by_position(line, spans)


def _date_before_time(row: Row) -> int | None:
    """The column of a row's first date, if its time stands in the next."""
    for column, cell in enumerate(row[:-1]):
        if parse_date(cell):
            return column if ":" in row[column + 1] else None
    return None


def _by_position(line: str, spans: list[Span]) -> Row:
    """Give each word to the column that it overlaps most, or else to the next on its right."""
    line = _glued(line)
    cells = [""] * len(spans)
    for start, stop in _spans(line):
        overlaps = [min(stop, right) - max(start, left) for left, right in spans]
        column = overlaps.index(max(overlaps))
        is_between = overlaps[column] <= 0 and spans[column][1] <= start
        if is_between and column + 1 < len(spans) and re.match(r" \S", line[stop:]):
            column += 1
        cells[column] = f"{cells[column]} {line[start:stop]}".strip()
    return cells
