"""The gain under other assumptions, and with water from a tank."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from pvlib_irrig.plots.style import COLOURS, PALETTE

# The optimum has larger marks, so that it shows behind rules that equal it.
_CURVES = {
    "optimum": ("Optimum (DP)", COLOURS["optimum"], "o-", 7),
    "rules": ("New rules, sensor", COLOURS["sensor"], "s--", 3.5),
}
_DESIGNS = PALETTE["sky"], PALETTE["vermilion"], PALETTE["orange"]


def sweep_figure(gains: pd.DataFrame) -> Figure:
    """A chart for each assumption of `analysis.sensitivity.sweep`."""
    figure, grid = plt.subplots(2, 4, sharey=True, figsize=(9.6, 6.8))
    top = max(gains["optimum"].max(), 0.1)
    for axes, assumption in zip(grid.flat, gains.index.unique("assumption"), strict=False):
        table = gains.loc[assumption]
        for name in gains.columns.drop("base"):
            label, colour, style, size = _CURVES[name]
            axes.plot(table[name], style, color=colour, markersize=size, label=label)
        axes.axvline(table["base"].idxmax(), color="black", linestyle=":", label="Starting value")
        axes.axhline(0, color=COLOURS["dry"])
        axes.set(xlabel=assumption, ylim=(-0.5 * top, 1.08 * top))
        axes.locator_params(axis="x", nbins=4)
    for axes in grid[:, 0]:
        axes.set_ylabel("Gain over a dry panel (%)")
    grid[-1, -1].axis("off")
    grid[-1, -1].legend(*grid[0, 0].get_legend_handles_labels(), loc="center")
    return figure


def tank_figure(designs: Mapping[str, pd.DataFrame], offset: float, gain: float) -> Figure:
    """Each design's warmth and gain by volume, against the study's `offset` [K] and `gain` [%]."""
    figure, both = plt.subplots(1, 2, sharex=True, figsize=(9, 5.6))
    charts = [
        ("water_above_air_k", "Water above the air while pumping (K)", offset),
        ("gain_pct", "Gain over a dry panel (%)", gain),
    ]
    for axes, (column, quantity, level) in zip(both, charts, strict=True):
        for (label, table), colour in zip(designs.items(), _DESIGNS, strict=True):
            axes.semilogx(table[column], "o-", color=colour, label=label)
        axes.axhline(level, color="black", linestyle=":", label="The study's ideal water")
        axes.set(xlabel="Water per panel (L)", ylabel=quantity)
        axes.set_xticks(table.index, map(str, table.index))
    figure.legend(*both[0].get_legend_handles_labels(), loc="outside right center")
    return figure
