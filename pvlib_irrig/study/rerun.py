"""Did this run give the published tables again?

They are in data/published, where no run writes: only `make refresh` does.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from pvlib_irrig._layout import PUBLISHED
from pvlib_irrig.plots.language import translate
from pvlib_irrig.study.folders import Folders
from pvlib_irrig.study.manifest import tables_made
from pvlib_irrig.study.refresh import is_default
from pvlib_irrig.study.stages import FIRST
from pvlib_irrig.thesis.sources import DEMO, UIS

_CHANGE_NO_TABLE = {"LABELS", "PDF", "JOBS"}


def verdict(folders: Folders) -> list[str]:
    """How many tables match, and a line for each other one. A user's own record gets no line."""
    language = folders.request(FIRST)["parameters"].get("LABELS", "en")
    say = partial(translate, language=language)
    published = sorted(PUBLISHED.glob("*.csv"))
    if folders.name not in (UIS, DEMO) or not published:
        return []
    if folders.name == DEMO:
        return [say("The published tables are of the data set uis, so this run is not compared.")]
    if not is_default(folders, apart_from=_CHANGE_NO_TABLE):
        return [say("This run has settings of its own, so its tables are not compared.")]

    made, lines = tables_made(folders), []
    for path in published:
        if path.name in made:
            how = _difference(folders.processed / path.name, path, say)
        else:
            how = say("This run did not make it.")
        if how:
            lines.append(f"- {path.name}: {how}")
    same = len(published) - len(lines)
    return [say(f"This run gave {same} of the {len(published)} published tables again."), *lines]


def _difference(rerun: Path, published: Path, say: Callable[[str], str]) -> str:
    """How far two tables differ; "" if they do not."""
    new, old = (pd.read_csv(path, dtype=str, keep_default_na=False) for path in (rerun, published))
    columns = new.columns.symmetric_difference(old.columns)
    if len(columns):
        return f"{say('Only one of the two has these columns:')} {', '.join(columns)}."
    if len(new) != len(old):
        return say(f"Rows: {len(new)} in this run, and {len(old)} in the published table.")
    new = new[old.columns]
    differs = (new != old).to_numpy()
    if not differs.any():
        return ""

    count = say(f"Cells that differ: {differs.sum()} of {differs.size}.")
    gaps = np.nan_to_num(abs(_numbers(new) - _numbers(old)))
    if gaps.any():
        row, column = np.argwhere(gaps == gaps.max())[0]
        gap = np.format_float_positional(gaps.max(), precision=4, fractional=False, trim="-")
        what = say(f"The largest difference is {gap}.")
    else:
        row, column = np.argwhere(differs)[0]
        what = say("The difference is in text, or in an empty cell.")
    place = f"{say(f'Row {row + 1}')}, {old.columns[column]}"
    values = f"{new.iat[row, column]!r}; {say('published:')} {old.iat[row, column]!r}"
    return f"{count} {what}\n  {place}: {values}"


def _numbers(table: pd.DataFrame) -> np.ndarray:
    """The cells as numbers, with NaN for text."""
    return table.apply(pd.to_numeric, errors="coerce").to_numpy(float)
