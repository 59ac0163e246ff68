"""Every weather table in a file, in a workbook's sheets or in a folder's files."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading import limits
from pvlib_irrig.weather.reading.columns import WEATHER, Wanted
from pvlib_irrig.weather.reading.formats import is_tmy2, tmy2_rows
from pvlib_irrig.weather.reading.options import ReadOptions
from pvlib_irrig.weather.reading.readings import Readings, read_table
from pvlib_irrig.weather.reading.table import NotWeatherError, Row, find_table
from pvlib_irrig.weather.reading.text import text_rows
from pvlib_irrig.weather.reading.workbook import is_workbook, sheets


def read_tables(
    path: Path, options: ReadOptions, notes: list[str], wanted: Wanted = WEATHER
) -> list[Readings]:
    """The source's tables. A file or a sheet with no weather in it is passed over, with a note."""
    tables: list[Readings] = []
    passed_over: dict[str, str] = {}
    rows = 0
    for file in _files(path):
        place = file.name if file != path else ""
        with _faults_of(place, passed_over):
            for sheet, cells in _sheets(file, options, notes):
                title, own = sheet and f"sheet {sheet}", list[str]()
                where = ", ".join(filter(None, [place, title]))
                with _faults_of(title, passed_over, listed_as=where):
                    tables.append(
                        read_table(
                            find_table(sheet or file.stem, cells, options), options, own, wanted
                        )
                    )
                    notes += [_located(where, note) if _is_count(note) else note for note in own]
                    rows += len(tables[-1].stamps.dates)
                limits.check_size(rows, limits.MAX_ROWS, "rows or more")
    if not tables:
        raise InputError(_located(*max(passed_over.items(), key=lambda item: len(item[1]))))
    if passed_over:
        names = "; ".join(islice(passed_over, 10)) + ("; …" if len(passed_over) > 10 else "")
        notes.append(f"Passed over, with no weather table found: {len(passed_over):,} ({names}).")
    if len(tables) > 1:
        notes.append(f"{len(tables):,} tables were joined.")
    return tables


@contextmanager
def _faults_of(place: str, passed_over: dict[str, str], listed_as: str = "") -> Iterator[None]:
    """Pass over a file or a sheet that holds no weather, and name it in any other error."""
    try:
        yield
    except NotWeatherError as error:
        passed_over[listed_as or place] = str(error)
    except InputError as error:
        raise InputError(_located(place, str(error))) from None


def _files(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError("there is no such file or folder; a source is uis, demo or a path")
    if path.is_dir():
        entries = list(islice(path.iterdir(), limits.MAX_FILES + 1))
        limits.check_size(len(entries), limits.MAX_FILES, "files or more")
        files = sorted(each for each in entries if each.is_file() and each.name[0] not in ".~")
    else:
        files = [path] if path.is_file() else []
    if not files:
        raise InputError(
            "the folder holds no files" if path.is_dir() else "it is not a regular file"
        )
    limits.check_size(sum(file.stat().st_size for file in files), limits.MAX_BYTES, "bytes")
    return files


def _sheets(
    file: Path, options: ReadOptions, notes: list[str]
) -> Iterator[tuple[str, Iterator[Row]]]:
    """A text file counts as one sheet with no name."""
    if is_workbook(file):
        yield from sheets(file, options)
    else:
        yield "", tmy2_rows(file) if is_tmy2(file) else text_rows(file, options, notes)


def _is_count(note: str) -> bool:
    """Whether a note counts one table's faults, rather than saying what all have in common."""
    return "(the first:" in note


def _located(place: str, message: str) -> str:
    return f"{place}: {message}" if place else message
