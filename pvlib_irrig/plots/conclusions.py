"""The conclusions' values and intervals, case by case. Tables are as in conclusions.csv."""

import textwrap

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pvlib_irrig.analysis import conclusions
from pvlib_irrig.analysis.conclusions import CONCLUSIONS, PANELS, case_names
from pvlib_irrig.plots.style import COLOURS, PALETTE

_PANELS = {  # label, marker, and whether it is filled
    conclusions.PUBLISHED: ("The publications' model (uis)", "o", True),
    conclusions.OPEN_RACK: ("Fitted to measured modules (open_rack)", "s", False),
    conclusions.YOURS: ("Your settings", "D", True),
}
_MEASURED = "One measured record", "^", False
_OUTCOMES = {
    conclusions.HOLDS: PALETTE["blue"],
    conclusions.UNSURE: PALETTE["grey"],
    conclusions.FAILS: PALETTE["vermilion"],
}
_MEASURES = {"gain_pct": "Gain over a dry panel (%)", "capture_pct": "Capture (%)"}
_COLUMNS = 3
_TITLE_LETTERS = 42


def answer_figure(table: pd.DataFrame) -> Figure:
    """The best gain in each period and with each kind of water. It is narrow, for a telephone."""
    rows = table[
        (table.index == "water_gain")
        | ((table.index == "optimum") & (table.period != conclusions.CHRONOLOGICAL))
    ]
    figure, axes = plt.subplots(figsize=(5, 3.9))
    _intervals(axes, rows, [COLOURS["optimum"]] * len(rows))
    axes.axvline(0, color=PALETTE["black"], linewidth=0.8)
    axes.legend(
        handles=_markers(rows, COLOURS["optimum"]),
        loc="lower left",
        bbox_to_anchor=(0, 1),
        borderaxespad=0.2,
    )
    return figure


def conclusions_figure(table: pd.DataFrame) -> Figure:
    """A chart for each conclusion, with its limit, coloured by the outcome of each case."""
    groups = list(table.groupby("conclusion", sort=False))
    lines = len(groups) // _COLUMNS + 1  # with room for the legend
    figure = plt.figure(figsize=(11, 1.2 + 2.1 * lines))
    for place, (name, rows) in enumerate(groups, start=1):
        axes = figure.add_subplot(lines, _COLUMNS, place)
        _intervals(axes, rows, rows.outcome.map(_OUTCOMES).tolist())
        axes.axvline(CONCLUSIONS[name].limit, color=PALETTE["black"], linestyle=":")
        axes.set_title(textwrap.fill(rows.statement.iloc[0], _TITLE_LETTERS), loc="right")
    keys = [Line2D([], [], color=colour, label=name) for name, colour in _OUTCOMES.items()]
    corner = figure.add_subplot(lines, _COLUMNS, len(groups) + 1)
    corner.axis("off")
    corner.legend(handles=_markers(table, PALETTE["black"]) + keys, loc="center right")
    return figure


def _intervals(axes: Axes, rows: pd.DataFrame, colours: list[str]) -> None:
    cases = np.where(rows.panel.isin(PANELS), case_names(rows), rows.panel)
    places, names = pd.factorize(cases)
    shown = [name for name in PANELS if name in set(rows.panel)]
    offsets = {name: 0.28 * (at - (len(shown) - 1) / 2) for at, name in enumerate(shown)}
    heights = places + rows.panel.map(offsets).fillna(0).to_numpy()
    axes.hlines(heights, rows.low, rows.high, colors=colours, linewidth=1.5)
    for row, height, colour in zip(rows.itertuples(), heights, colours, strict=True):
        _, marker, filled = _PANELS.get(row.panel, _MEASURED)
        axes.plot(row.value, height, marker, c=colour, mfc=colour if filled else "white", ms=5)
    axes.set_yticks(range(len(names)), names)
    axes.set_xlabel(_MEASURES[rows.measure.iloc[0]], loc="right")
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.locator_params(axis="x", nbins=5)
    axes.grid(False, axis="y")


def _markers(rows: pd.DataFrame, colour: str) -> list[Line2D]:
    styles = dict.fromkeys(_PANELS.get(name, _MEASURED) for name in rows.panel)
    return [
        Line2D([], [], ls="", marker=mark, c=colour, mfc=colour if filled else "white", label=label)
        for label, mark, filled in styles
    ]
