"""Rows of cells from the sheets of an xlsx workbook, spelled as a text file would spell them."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from pvlib_irrig.errors import InputError
from pvlib_irrig.weather.reading import limits
from pvlib_irrig.weather.reading.options import ReadOptions
from pvlib_irrig.weather.reading.table import Row
from pvlib_irrig.weather.reading.units import fold


def is_workbook(path: Path) -> bool:
    """Whether the file is an xlsx workbook, whatever its name."""
    if not zipfile.is_zipfile(path):
        return False
    with _damage_reported(), zipfile.ZipFile(path) as archive:
        return any(name.startswith("xl/") for name in archive.namelist())


def sheets(path: Path, options: ReadOptions) -> Iterator[tuple[str, Iterator[Row]]]:
    """Each sheet's name and rows. A formula gives the value that was saved with it."""
    import openpyxl

    with path.open("rb") as file:
        with _damage_reported():
            _check_archive(zipfile.ZipFile(file))
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        with closing(book):
            wanted = fold(options.sheet or "")
            chosen = [sheet for sheet in book.worksheets if wanted in ("", fold(sheet.title))]
            if not chosen:
                raise InputError(
                    f"no sheet is named {options.sheet!r}; give one of "
                    f"{', '.join(map(repr, book.sheetnames[:20]))} with --sheet NAME"
                )
            for sheet in chosen:
                yield sheet.title, _rows(sheet)


def _check_archive(archive: zipfile.ZipFile) -> None:
    """Check the declared sizes, past which `zipfile` unpacks nothing."""
    parts = archive.infolist()
    unpacked = sum(part.file_size for part in parts)
    other = sum(part.file_size for part in parts if not part.filename.startswith("xl/worksheets/"))
    allowed = 20_000_000 + limits.MAX_PACKING_RATIO * sum(part.compress_size for part in parts)
    limits.check_size(unpacked, limits.MAX_UNPACKED_BYTES, "bytes unpacked")
    limits.check_size(unpacked, allowed, "bytes unpacked from so small a workbook")
    limits.check_size(other, limits.MAX_UNPACKED_OTHER_BYTES, "bytes unpacked outside the sheets")


@contextmanager
def _damage_reported() -> Iterator[None]:
    """openpyxl has no error type of its own: a damaged file can raise nearly anything."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the workbook is damaged ({type(error).__name__}: {error})") from error


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs store a wrong size
    rows = sheet.iter_rows(values_only=True)
    while True:
        with _damage_reported():
            block = [list(map(_spelled, row)) for row in islice(rows, 1000)]
        if not block:
            return
        yield from block


def _spelled(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        text = repr(value)
        has_three_decimals = text[-4:-3] == "." and "e" not in text
        if has_three_decimals:  # 1.234 could be read as 1234, but 1.2340 cannot
            text += "0"
        return text
    if isinstance(value, datetime) and value.year <= 1900:  # a time of day, such as 24:00
        value = value - datetime(1899, 12, 31)
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"
    return str(value)
