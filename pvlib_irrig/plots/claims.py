"""The thesis's case days among all the days of its record."""

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from pvlib_irrig.plots.style import COLOURS, legend_above
from pvlib_irrig.thesis.archive import CASE_DAYS


def case_days_figure(gains: pd.DataFrame) -> Figure:
    """Each day's gain [%] under the rules (the column `held`) against that of the `optimum`."""
    cases = gains.loc[list(CASE_DAYS)]
    figure, axes = plt.subplots(figsize=(8, 5.6))
    axes.plot(gains.optimum, gains.held, ".", color=COLOURS["thesis"], alpha=0.35, label="All days")
    axes.plot(cases.optimum, cases.held, "ko", markerfacecolor="none", label="The case days")
    axes.axline((0, 0), slope=1, color=COLOURS["optimum"], label="Equal to the DP")
    axes.axhline(0, color=COLOURS["dry"])
    for day, case in cases.iterrows():
        # A label goes on the side that faces away from the diagonal.
        if case.held >= case.optimum:
            offset, across, up = (-5, 4), "right", "bottom"
        else:
            offset, across, up = (5, -3), "left", "top"
        point = case.optimum, case.held
        axes.annotate(str(day), point, offset, textcoords="offset points", ha=across, va=up)
    axes.set(xlabel="Gain of the DP (%)", ylabel="Gain of the rules, as published (%)")
    legend_above(axes)
    return figure
