"""One day under a film: what two controllers gain, and what they leave on the glass."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from pvlib_irrig.control.controllers import Dry
from pvlib_irrig.control.interface import LOOK_SECONDS
from pvlib_irrig.control.water_loop import Rig
from pvlib_irrig.control.water_run import WaterRun
from pvlib_irrig.plots.strategies import FAMILIES
from pvlib_irrig.plots.style import COLOURS, clock_axis, legend_above
from pvlib_irrig.weather.days import Weather

_HOUR = 3600 // LOOK_SECONDS  # in looks


def film_figure(day: Weather, runs: Mapping[str, WaterRun]) -> Figure:
    """Two traced runs of one day, with the hour enlarged in which the second gains most."""
    first, second = runs.values()
    minutes = first.seconds / 60
    dry = Rig(day, first.panel).run(Dry(), first.water, trace=True)
    air = np.interp(minutes, day.minutes, day.temp_air[0])

    lead = np.cumsum(second.net_power[0] - first.net_power[0])
    length = min(_HOUR, len(lead) - 1)
    start = int(np.argmax((lead[length:] - lead[:-length]).round(3)))
    hour = slice(start, start + length + 1)

    figure, (gains, rises, films) = plt.subplots(3, figsize=(8, 7))
    for (name, run), style in zip(runs.items(), ("--", "-"), strict=True):
        line = {"color": COLOURS[FAMILIES[name]], "linestyle": style}
        gained = np.cumsum(run.net_power[0] - dry.net_power[0]) / _HOUR
        gains.plot(minutes, gained, label=name, **line)
        rises.plot(minutes[hour], (run.temp_module[0] - air)[hour], **line)
        films.plot(minutes[hour], run.film[0, hour], **line)
    limits = minutes[start], minutes[start + length]
    gains.axvspan(*limits, color="#E6E6E6", zorder=0)
    gains.set(xlim=(minutes[0], minutes[-1]), ylabel="Energy gained so far (Wh)")
    rises.set(xlim=limits, ylabel="Panel above the air (K)")
    films.set(xlim=limits, ylabel="Water on the glass (L)")
    for axes in gains, rises, films:
        clock_axis(axes)
    legend_above(gains)
    return figure
