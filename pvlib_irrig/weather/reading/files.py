"""Every weather table in a file, in a workbook's sheets, in an archive or in a folder's files."""

import bz2
import gzip
import lzma
import re
import tempfile
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import IO, Any, NamedTuple

from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading import formats, limits
from pvlib_irrig.weather.reading.columns import WEATHER, Wanted, lacking
from pvlib_irrig.weather.reading.notes import Question
from pvlib_irrig.weather.reading.options import ReadOptions
from pvlib_irrig.weather.reading.readings import Readings, read_table
from pvlib_irrig.weather.reading.table import NotWeatherError, Row, find_table
from pvlib_irrig.weather.reading.text import text_rows
from pvlib_irrig.weather.reading.workbook import is_workbook, sheets

_DAMAGE = zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, RuntimeError
_COMPRESSIONS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh": bz2, b"\xfd7zXZ": lzma}
_IN_PYTHON = {
    "uis": "load that weather with: from pvlib_irrig.thesis import Archive; "
    "weather = Archive.open().weather()",
    "demo": "read the file Path(pvlib.__file__).parent / 'data' / '723170TYA.CSV'",
}


class _Found(NamedTuple):
    """A table that was read, with the notes on it."""

    place: str  # its file and its sheet, for people
    table: Readings
    notes: list[str]


def read_tables(
    path: Path, options: ReadOptions, notes: list[str], wanted: Wanted = WEATHER
) -> list[Readings]:
    """The source's tables. A file or a sheet with no weather in it is passed over, with a note."""
    found, passed_over = _read_all(path, options, notes, wanted)
    if not found:  # the longest reason tells the most
        place = max(passed_over, key=lambda place: len(passed_over[place]))
        raise InputError(_located(place, passed_over[place]))

    # Where no table has all the variables, each may have its own.
    is_split = all(_absent(wanted, [each.table]) for each in found)
    tables_with_note: Counter[str] = Counter()
    for each in found:
        tables_with_note.update(set(each.notes))
    tables = []
    for place, table, own_notes in found:
        absent = [] if is_split else _absent(wanted, [table])
        if not table.values or len(absent) > 1:
            passed_over[place] = ""
            continue
        if absent:
            notes.append(Question(_located(place, lacking(absent, table.offered, options))))
        if is_split:
            table = replace(table, format=replace(table.format, is_split=True))
        tables.append(table)
        for note in own_notes:
            if len(found) > 1 and tables_with_note[note] == 1:  # say which table, and keep its kind
                note = type(note)(_located(place, note))
            notes.append(note)

    absent = _absent(wanted, tables)
    if absent or not tables:
        notes.insert(0, _nowhere(absent or list(wanted), found, passed_over, options))
    if passed_over:
        names = "; ".join(islice(passed_over, 10))
        if len(passed_over) > 10:
            names += "; …"
        notes.append(f"Passed over, with no weather table found: {len(passed_over):,} ({names}).")
    if len(tables) > 1:
        notes.append(f"{len(tables):,} tables were joined.")
    return tables


def _read_all(
    path: Path, options: ReadOptions, notes: list[str], wanted: Wanted
) -> tuple[list[_Found], dict[str, str]]:
    """Each table that can be read and, for each other file or sheet, why it was passed over."""
    found = []
    passed_over: dict[str, str] = {}
    rows = 0
    for file_name, file in _files(path):
        with _faults_of(file_name, passed_over):
            for sheet, cells in _sheets(file, options, notes):
                sheet_name = f"sheet {sheet}" if sheet else ""
                place = ", ".join(filter(None, [file_name, sheet_name]))
                with _faults_of(sheet_name, passed_over, listed_as=place):
                    own_notes: list[str] = []
                    text = find_table(sheet or file.stem, cells, options)
                    table = read_table(text, options, own_notes, wanted)
                    found.append(_Found(place, table, own_notes))
                    rows += len(table.stamps.dates)
                limits.check_size(rows, limits.MAX_ROWS, "rows or more")
    return found, passed_over


def _absent(wanted: Wanted, tables: list[Readings]) -> list[str]:
    """The variables that must be found, and that none of these tables has."""
    present: set[str] = set()
    for table in tables:
        present.update(table.values)
    return [name for name, is_needed in wanted.items() if is_needed and name not in present]


def _nowhere(
    variables: list[str], found: list[_Found], passed_over: dict[str, str], options: ReadOptions
) -> Question:
    """The question for variables that no table holds. They may be in one that was passed over."""
    offered = []
    for each in found:
        offered += each.table.offered
    faults = [f". {_located(place, why)}" for place, why in passed_over.items() if why]
    return Question(lacking(variables, offered, options) + max(faults, key=len, default=""))


@contextmanager
def _faults_of(place: str, passed_over: dict[str, str], listed_as: str = "") -> Iterator[None]:
    """Pass over a file or a sheet that holds no weather, and name it in any other error."""
    try:
        yield
    except NotWeatherError as error:
        passed_over[listed_as or place] = str(error)
    except InputError as error:
        raise InputError(_located(place, str(error))) from None


def _files(path: Path) -> Iterator[tuple[str, Path]]:
    """Each file to read, and its name for people. A packed one is unpacked while it is read."""
    files = _files_at(path)
    size = sum(file.stat().st_size for file in files)
    limits.check_size(size, limits.MAX_BYTES, "bytes")
    most_unpacked = min(limits.MAX_BYTES, 20_000_000 + limits.MAX_PACKING_RATIO * size)
    unpacked = 0
    for file in files:
        place = file.name if file != path else ""
        is_packed = False
        with _damage_reported(place):
            for name, member in _members(file):
                is_packed = True
                safe_name = re.sub(r"[^\w .-]", "_", name)[-100:]
                with tempfile.TemporaryDirectory() as folder:
                    copy = Path(folder) / safe_name
                    with member, copy.open("wb") as target:
                        while block := member.read(1_000_000):
                            unpacked += target.write(block)
                            limits.check_size(unpacked, most_unpacked, "bytes or more unpacked")
                    yield _located(place, name), copy
        if not is_packed:
            yield place, file


def _files_at(path: Path) -> list[Path]:
    """The file itself, or a folder's files without the hidden and the temporary ones."""
    if not path.exists():
        fault = "there is no such file or folder; the command and make also take uis and demo"
        if str(path) in _IN_PYTHON:
            fault += f". In Python, {_IN_PYTHON[str(path)]}"
        raise InputError(fault)
    if path.is_file():
        return [path]
    if not path.is_dir():
        raise InputError("it is not a file")
    entries = list(islice(path.iterdir(), limits.MAX_FILES + 1))
    limits.check_size(len(entries), limits.MAX_FILES, "files or more")
    files = sorted(each for each in entries if each.is_file() and each.name[0] not in ".~")
    if not files:
        raise InputError("the folder holds no files")
    return files


@contextmanager
def _damage_reported(place: str) -> Iterator[None]:
    """Each way of packing has errors of its own for a damaged file."""
    try:
        yield
    except _DAMAGE as error:
        if getattr(error, "errno", None):  # the disk's fault, not the file's
            raise
        cause = f"it is damaged, and cannot be unpacked ({error})"
        raise InputError(_located(place, cause)) from None


def _members(file: Path) -> Iterator[tuple[str, IO[bytes]]]:
    """The name and content of each file that is packed in this one."""
    with file.open("rb") as opened:
        start = opened.read(6)
    for mark, module in _COMPRESSIONS.items():
        if start.startswith(mark):
            yield file.stem, module.open(file)
    if start.startswith(b"PK\x03\x04") and not is_workbook(file):
        with zipfile.ZipFile(file) as archive:
            limits.check_size(len(archive.namelist()), limits.MAX_FILES, "files")
            for name in sorted(archive.namelist()):
                own = name.rpartition("/")[2]
                if own[:1] not in ".~":
                    yield own, archive.open(name)


def _sheets(
    file: Path, options: ReadOptions, notes: list[str]
) -> Iterator[tuple[str, Iterator[Row]]]:
    """A text file counts as one sheet with no name."""
    if is_workbook(file):
        yield from sheets(file, options)
    elif options.sheet:
        raise NotWeatherError("it is no workbook, so it has no sheets; leave out --sheet")
    elif formats.is_tmy2(file):
        yield "", formats.tmy2_rows(file)
    elif formats.is_surfrad(file):
        yield "", formats.surfrad_rows(file)
    else:
        yield "", text_rows(file, options, notes)


def _located(place: str, message: str) -> str:
    return f"{place}: {message}" if place else message
