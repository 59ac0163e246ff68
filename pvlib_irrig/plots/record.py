"""A picture of what was read, in which a shifted clock or a dead sensor shows at a glance."""

import matplotlib.dates as mdates
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pvlib_irrig.plots.style import PALETTE, clock_axis
from pvlib_irrig.weather.variables import LABEL, SI_UNIT, VARIABLES

_MOST_COLUMNS = 288  # a cell is at least 5 minutes wide


def plot_readings(frame: pd.DataFrame, step_minutes: float) -> Figure:
    """For each variable, a map of every day by the time of day, over the mean day and its range."""
    width = max(step_minutes, 1440 / _MOST_COLUMNS)
    midnights = frame.index.normalize()
    minutes = ((frame.index - midnights) / pd.Timedelta(minutes=1)).to_numpy()
    first = np.median(minutes % width) - width  # each reading lies in the middle of its cell
    columns = np.round((minutes - first) / width).astype(int)
    cells = frame.groupby([midnights, columns]).mean()
    centres = first + width * np.arange(columns.min(), columns.max() + 1)
    dates = pd.date_range(midnights.min(), midnights.max())
    is_dated = dates[0].year >= 1900
    days = mdates.date2num(dates) - (0 if is_dated else mdates.date2num(pd.Timestamp("1799-12-31")))
    extent = centres[0] - width / 2, centres[-1] + width / 2, days[-1] + 0.5, days[0] - 0.5

    figure = Figure(figsize=(11, 6.5))
    maps, means = figure.subplots(2, 3, sharex=True, height_ratios=(5, 2))
    for name, above, below in zip(VARIABLES, maps, means, strict=True):
        table = (
            cells[name].unstack().reindex(dates, columns=range(columns.min(), columns.max() + 1))
        )
        label = f"{LABEL[name].capitalize()} [{SI_UNIT[name]}]"
        image = above.imshow(table, aspect="auto", extent=extent, interpolation="nearest")
        figure.colorbar(image, ax=above, location="top", label=label)
        above.grid(False)
        above.set(xlim=(0, 1440), yticks=[])
        below.fill_between(
            centres, table.min(), table.max(), color=PALETTE["sky"], alpha=0.35, lw=0
        )
        below.plot(centres, table.mean(), color=PALETTE["blue"])
        below.set_ylabel(label)
        clock_axis(below, most_ticks=4)
    ticks = np.unique(np.linspace(0, len(days) - 1, 8).round().astype(int))
    labels = (
        dates[ticks].strftime("%Y-%m-%d") if is_dated else [f"day {d:.0f}" for d in days[ticks]]
    )
    maps[0].set_yticks(days[ticks], labels)
    return figure
