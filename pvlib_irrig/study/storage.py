"""Arrays and tables as bytes that are the same on every run."""

import io
import re
import zipfile
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pvlib_irrig._checks import version
from pvlib_irrig.errors import InputError

VERSION = 1
_FORMULA = re.compile(r"'*[=+@\t\r-]")  # after quotes too, so that the text's own ones come back


def pack(arrays: dict[str, Any]) -> bytes:
    """Named arrays in NumPy's npz format, with the format's version among them."""
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, version=VERSION, **arrays)
    return buffer.getvalue()


def unpack(path: Path) -> dict[str, Any]:
    """The arrays that `pack` stored. Single values come back as plain Python ones."""
    try:
        with np.load(path, allow_pickle=False) as stored:
            arrays = dict(stored)
    except (OSError, ValueError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"cannot read {path} ({error}): run the notebook that makes it") from error
    for name, array in arrays.items():
        if array.ndim == 0:
            arrays[name] = array.item()
    version(arrays.pop("version", None), VERSION, f"the version of {path}")
    return arrays


def fields_of(record: Any) -> dict[str, Any]:
    """A dataclass's fields, not copied. One that is None is left out, and reads back as None."""
    values = {each.name: getattr(record, each.name) for each in fields(record)}
    return {name: value for name, value in values.items() if value is not None}


def as_csv(table: pd.DataFrame, decimals: int) -> bytes:
    """A rounded table. Text that a spreadsheet would take for a formula gets a leading quote."""

    def cell(value: Any) -> Any:
        if isinstance(value, float):
            return round(value, decimals) + 0.0  # no negative zero
        if isinstance(value, str) and _FORMULA.match(value):
            return f"'{value}"
        return value

    if any(table.index.names):  # an index with no name only counts the rows
        table = table.reset_index()
    written = table.astype(object).map(cell).rename(columns=cell)
    return written.to_csv(index=False, lineterminator="\n").encode()


def read_table(path: Path, index_col: int | None = None) -> pd.DataFrame:
    """A table that `as_csv` stored, with its text as it was given. Only an empty cell is NaN."""
    quote = re.compile(f"^'(?={_FORMULA.pattern})")
    table = pd.read_csv(path, keep_default_na=False, na_values=[""])
    table = table.replace(quote, "", regex=True).rename(columns=lambda name: quote.sub("", name))
    if index_col is None:
        return table
    return table.set_index(table.columns[index_col])
