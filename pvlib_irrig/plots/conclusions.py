"""The answer's one day, and the conclusions case by case. Tables are as in conclusions.csv."""

import math
import textwrap

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pvlib_irrig.analysis import conclusions
from pvlib_irrig.analysis.conclusions import CONCLUSIONS, PANELS, period_names
from pvlib_irrig.control.simulation import Run
from pvlib_irrig.plots.style import COLOURS, MODELS, PALETTE, clock_axis, legend_above

_PANELS = {  # label, marker, and whether it is filled
    conclusions.PUBLISHED: (MODELS["uis"], "o", True),
    conclusions.OPEN_RACK: (MODELS["open_rack"], "s", False),
    conclusions.YOURS: (MODELS["yours"], "D", True),
}
_MEASURED = "A panel fitted to one record", "^", False
_OUTCOMES = {
    conclusions.HOLDS: PALETTE["blue"],
    conclusions.UNSURE: PALETTE["grey"],
    conclusions.FAILS: PALETTE["vermilion"],
}
_MEASURES = {"gain_pct": "Gain over a dry panel (%)", "capture_pct": "Capture (%)"}
_COLUMNS = 3
_TITLE_LETTERS = 32
_ROW_INCHES = 0.19


def one_day_figure(dry: Run, cooled: Run) -> Figure:
    """What cooling does on the one day of these runs, for a reader who knows none of our terms."""
    edges = np.append(dry.minutes, dry.minutes[-1] + dry.step_minutes)
    extra = (cooled.net_power[0] - dry.net_power[0]) * dry.step_hours
    gained = np.append(0, np.cumsum(extra))
    blue = COLOURS["optimum"]
    figure, (heat, pump, energy) = plt.subplots(
        3, sharex=True, height_ratios=[6, 0.7, 3], figsize=(7, 4.2)
    )

    heat.plot(edges, dry.temp_module[0], color=COLOURS["dry"], label="Dry panel")
    heat.plot(edges, cooled.temp_module[0], color=blue, lw=0.9, label="Panel cooled with water")
    heat.set_ylabel("Temperature (°C)")
    legend_above(heat)

    # Snapped to whole pixels, one pulse would vanish and another look twice as long.
    pump.stairs(cooled.pump[0], edges, fill=True, color=blue, lw=0, snap=False)
    pump.set_ylim(0, 1)
    pump.set_yticks([0.5], ["Pumping"])
    pump.tick_params(length=0)
    pump.spines[:].set_visible(False)
    pump.grid(False)

    energy.plot(edges, gained, color=blue)
    energy.fill_between(edges, gained, color=blue, alpha=0.15, lw=0)
    energy.set_ylabel("Energy\ngained (Wh)")
    energy.set_xlim(edges[0], edges[-1])
    clock_axis(energy)
    return figure


def answer_figure(table: pd.DataFrame) -> Figure:
    """The best gain and a thermostat's, in every case of the grid."""
    charts = {
        "optimum": ("The best schedule", COLOURS["optimum"]),
        "thermostat_gain": ("An untuned thermostat", COLOURS["thermostat"]),
    }
    height = 2.2 + max(_ROW_INCHES * len(_lines(table[table.index == "optimum"])), 1.6)
    figure, both = plt.subplots(1, 2, sharex=True, sharey=True, figsize=(6.4, height))
    for axes, (name, (title, colour)) in zip(both, charts.items(), strict=True):
        rows = table[table.index == name]
        _intervals(axes, rows, [colour] * len(rows))
        axes.axvline(0, color=PALETTE["black"], linewidth=0.8)
        axes.set_title(title)
    both[0].legend(
        handles=_markers(rows, PALETTE["black"]), loc="lower left", bbox_to_anchor=(0, 1.1)
    )
    return figure


def conclusions_figure(table: pd.DataFrame) -> Figure:
    """A chart for each conclusion, with its limit, coloured by the outcome of each case."""
    groups = list(table.groupby("conclusion", sort=False))
    down = math.ceil(len(groups) / _COLUMNS)
    heights = [1.3] * down
    for place, (_, rows) in enumerate(groups):
        heights[place // _COLUMNS] = max(
            heights[place // _COLUMNS], _ROW_INCHES * len(_lines(rows))
        )
    figure = plt.figure(figsize=(9, sum(heights) + 1.15 * down + 1))
    places = figure.add_gridspec(down + 1, _COLUMNS, height_ratios=[*heights, 0.3])
    for place, (name, rows) in enumerate(groups):
        axes = figure.add_subplot(places[place])
        _intervals(axes, rows, rows.outcome.map(_OUTCOMES).tolist())
        axes.axvline(CONCLUSIONS[name].limit, color=PALETTE["black"], linestyle=":")
        title = textwrap.fill(rows.statement.iloc[0], _TITLE_LETTERS, break_on_hyphens=False)
        axes.set_title(title, loc="right", fontsize=8.5)
    key = figure.add_subplot(places[-1, :])
    keys = [Line2D([], [], color=colour, label=name) for name, colour in _OUTCOMES.items()]
    key.legend(handles=_markers(table, PALETTE["black"]) + keys, loc="center", ncols=3)
    key.axis("off")
    return figure


def _cases(rows: pd.DataFrame) -> list[tuple[str, str]]:
    """The heading under which each row stands, and its own label."""
    cases = []
    for row, period in zip(rows.itertuples(), period_names(rows), strict=True):
        if row.panel not in PANELS:
            cases.append(("Panel fitted to", row.panel))
        elif pd.isna(row.water):
            cases.append(("Period", period))
        elif rows.period.nunique() > 1:
            cases.append((f"Water: {row.water}", period))
        else:
            cases.append(("", f"Water: {row.water}"))
    return cases


def _lines(rows: pd.DataFrame) -> list[tuple[str, str]]:
    """The chart's lines from the top. A heading has a line of its own, with no label."""
    lines, cases = [], dict.fromkeys(_cases(rows))
    for heading in dict.fromkeys(heading for heading, _ in cases):
        if heading:
            lines.append((heading, ""))
        lines += [case for case in cases if case[0] == heading]
    return lines


def _intervals(axes: Axes, rows: pd.DataFrame, colours: list[str]) -> None:
    lines = _lines(rows)
    shown = [name for name in PANELS if name in set(rows.panel)]
    offsets = {name: 0.3 * (at - (len(shown) - 1) / 2) for at, name in enumerate(shown)}
    for row, case, colour in zip(rows.itertuples(), _cases(rows), colours, strict=True):
        height = lines.index(case) + offsets.get(row.panel, 0)
        _, marker, filled = _PANELS.get(row.panel, _MEASURED)
        axes.plot([row.low, row.high], [height, height], c=colour, solid_capstyle="butt")
        axes.plot(row.value, height, marker, c=colour, mfc=colour if filled else "white", ms=4.5)
    axes.set_yticks(range(len(lines)), [label or heading for heading, label in lines])
    for tick, (_, label) in zip(axes.get_yticklabels(), lines, strict=False):
        tick.set_fontweight("normal" if label else "bold")
    axes.tick_params(axis="y", length=0)
    axes.set_xlabel(_MEASURES[rows.measure.iloc[0]], loc="right")
    axes.set_ylim(len(lines) - 0.5, -0.5)
    axes.locator_params(axis="x", nbins=3)
    axes.grid(False, axis="y")


def _markers(rows: pd.DataFrame, colour: str) -> list[Line2D]:
    styles = dict.fromkeys(_PANELS.get(name, _MEASURED) for name in rows.panel)
    return [
        Line2D([], [], ls="", marker=mark, c=colour, mfc=colour if filled else "white", label=label)
        for label, mark, filled in styles
    ]
