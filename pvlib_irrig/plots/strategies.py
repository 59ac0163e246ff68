"""Strategies side by side: their scores, their robustness, and the rules against the DP."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pvlib_irrig._types import Floats
from pvlib_irrig.control.controllers import Dry, Thermostat
from pvlib_irrig.control.dp import solve
from pvlib_irrig.control.rule_control import RuleController
from pvlib_irrig.control.simulation import Reading, run_model
from pvlib_irrig.learning.baselines import threshold_by_formula
from pvlib_irrig.learning.split import at_most
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import PHYSICAL
from pvlib_irrig.plots.style import COLOURS, PALETTE, legend_above
from pvlib_irrig.weather.days import Weather

# Each strategy of the notebooks, and the key of its colour.
FAMILIES = {
    "Continuous": "timer",
    "Best timer": "timer",
    "Thesis's rules": "thesis",
    "Thesis's rules, held": "thesis",
    "Thesis's rules, pulses": "thesis",
    "Retrained rules": "retrained",
    "Retrained rules, held": "retrained",
    "Retrained rules, pulses": "retrained",
    "Thermostat on T": "thermostat",
    "Thermostat on T − Ta": "thermostat",
    "Thermostat on T − Ta, no sensor": "thermostat",
    "New rules, no sensor": "no_sensor",
    "New rules, sensor": "sensor",
    "Tuned thermostat": "thermostat",
    "Tuned pulses": "tuned",
    "Learned rules": "sensor",
}
OPTIMUM_LABEL = "Optimum (DP)"
_NEAR_OPTIMAL = 90  # capture [%] from which a strategy gets a closer look
_MOST_LOSS = 4  # the axis of the gains shows losses up to this many times the best gain
_SHOWN = ("gain_pct", "gain_low", "gain_high", "capture_pct", "capture_low", "capture_high")
_WINDS = (0.0, 0.5, 2.0, np.inf)  # m/s, the edges of the boundary figure's panels
_SUNS = np.arange(0.0, 1201, 100)  # W/m²
_AROUND = np.arange(-6, 10.1, 0.25)  # K, the boundary figure's rises about the thermostat's
_MOST_DAYS = 128


def label(strategy: str) -> str:
    """A stored name as it is shown, where "held" could be mistaken for "held-out"."""
    return strategy.replace("rules, held", "rules, for 10 min")


def strategies_figure(
    table: pd.DataFrame, colours: Mapping[str, str], least_capture: float = _NEAR_OPTIMAL
) -> Figure:
    """Each strategy's gain, and its capture if that is at least `least_capture` [%].

    `table` is a comparison's `table`, or has rows of `score`. A colour may be a key of `COLOURS`.
    """
    size = 9, 1.8 + 0.25 * len(table)
    figure, (gains, captures) = plt.subplots(1, 2, sharey=True, figsize=size, width_ratios=[3, 2])
    table = table.reindex(columns=_SHOWN)
    best = np.nanmax([0, *table.gain_pct, *table.gain_high])
    lowest = -_MOST_LOSS * best if best > 0 else -np.inf  # a large loss would hide every gain
    for place, row in enumerate(table.itertuples()):
        shade = COLOURS.get(colours[row.Index], colours[row.Index])
        gains.barh(place, row.gain_pct, color=shade)
        gains.hlines(place, row.gain_low, row.gain_high, color=PALETTE["grey"])
        end = np.nanmax([0, row.gain_pct, row.gain_high])
        if row.gain_pct < lowest:
            _write_after(gains, f"← {row.gain_pct:+z.2f}", 0, place)
        else:
            _write_after(gains, f"{row.gain_pct:+z.2f}", end, place)
        if row.capture_pct >= least_capture:
            captures.hlines(place, row.capture_low, row.capture_high, color=shade, linewidth=2)
            captures.plot(row.capture_pct, place, "o", color=shade, markersize=5, clip_on=False)
            end = np.nanmax([row.capture_pct, row.capture_high])
            _write_after(captures, f"{row.capture_pct:z.1f}", end, place)
        elif np.isfinite(row.capture_pct):
            _write_after(captures, f"← {row.capture_pct:z.0f}", least_capture, place)
    gains.axvline(0, color=PALETTE["black"], linewidth=0.8)
    gains.use_sticky_edges = False
    gains.margins(x=0.16)
    if gains.get_xlim()[0] < lowest:
        gains.set_xlim(lowest, 2 * best)
    gains.set_yticks(range(len(table)), table.index.map(label))
    gains.set(xlabel="Gain over a dry panel (%)", ylim=(len(table) - 0.4, -0.6))
    most = np.nanmax([100, *table.capture_pct, *table.capture_high])
    captures.set(xlabel="Capture (%)", xlim=(least_capture, most + 0.18 * (most - least_capture)))
    for axes, low in (gains, table.gain_low), (captures, table.capture_low):
        if low.notna().any():
            axes.set_title("A line is a 95 % interval")
    if table.capture_pct.isna().all():
        captures.set_title("There is no optimum with a gain to capture")
    return figure


def _write_after(axes: Axes, text: str, x: float, y: float) -> None:
    axes.annotate(text, (x, y), xytext=(5, 0), textcoords="offset points", va="center")


def robustness_figure(captures: pd.DataFrame) -> Figure:
    """A table of captures [%], shaded."""
    figure, axes = plt.subplots(figsize=(9.5, 5))
    shades = axes.imshow(captures, cmap="Blues", vmin=50, vmax=100, aspect="auto")
    figure.colorbar(shades, label="Capture (%)", extend="min")
    for (row, column), value in np.ndenumerate(captures):
        colour = "white" if value > 82 else "black"
        text = f"{value:z.1f}" if np.isfinite(value) else "–"
        axes.text(column, row, text, ha="center", va="center", color=colour)
    axes.set_xticks(range(captures.shape[1]), captures.columns, rotation=25, ha="right")
    names = captures.rename(index={"DP, knowing the day": f"{OPTIMUM_LABEL}, replayed"}).index
    axes.set_yticks(range(len(captures)), names.map(label))
    axes.grid(False)
    return figure


def threshold_figure(table: pd.DataFrame, panel: Panel) -> Figure:
    """The formula's threshold and the tuned one by the pump's power, and what each captures."""
    figure, (threshold, capture) = plt.subplots(1, 2, sharex=True, figsize=(9, 3.8))
    watts = np.linspace(table.index[0], table.index[-1], 60)
    formula = [threshold_by_formula(replace(panel, pump_power=each)) for each in watts]
    line: dict[str, Any] = {"color": PALETTE["black"], "label": "From the formula"}
    dots: dict[str, Any] = {
        "color": COLOURS["thermostat"],
        "label": "Tuned thermostat",
        "marker": "o",
        "ls": "",
    }
    threshold.plot(watts, formula, **line)
    threshold.plot(table.tuned_k, **dots)
    threshold.set(xlabel="Pump power (W)", ylabel="Panel above air (K)")
    capture.plot(table.formula_capture_pct, marker=".", **line)
    capture.plot(table.tuned_capture_pct, **dots)
    capture.set(xlabel="Pump power (W)", ylabel="Capture (%)")
    legend_above(threshold)
    return figure


def boundary_figure(
    weather: Weather, panel: Panel, rules: RuleController, thermostat: Thermostat
) -> tuple[Figure, pd.DataFrame]:
    """The DP's policy by irradiance, rise and wind, under two controllers' boundaries.

    The table gives the rise [K] from which the DP mostly pumps.
    """
    rises = 2 * round(thermostat.threshold / 2) + _AROUND
    sun, wind, dry_rise, policy = _probe(weather, panel, rises)
    figure, panels = plt.subplots(1, 3, sharex=True, sharey=True, figsize=(9.5, 4.3))
    middles, boundaries = _SUNS[:-1] + np.diff(_SUNS) / 2, {}
    for axes, calmest, windiest in zip(panels, _WINDS, _WINDS[1:], strict=False):
        if windiest < np.inf:
            name = f"Wind from {calmest:g} to {windiest:g} m/s"
        else:
            name = f"Wind from {calmest:g} m/s"
        windy = (calmest <= wind) & (wind < windiest)
        share = np.full((len(middles), len(rises)), np.nan)
        hottest = np.full(len(middles), np.nan)
        for column in range(len(middles)):
            moments = windy & (np.digitize(sun, _SUNS) == column + 1)
            if moments.sum() >= 3:
                share[column] = 100 * policy[moments].mean(axis=0)
                hottest[column] = np.percentile(dry_rise[moments], 95)
        mostly = share >= 50
        boundaries[name] = np.where(mostly.any(axis=1), rises[mostly.argmax(axis=1)], np.nan)
        mesh = axes.pcolormesh(middles, rises, share.T, cmap="Blues", vmin=0, vmax=200)
        usual = np.median(wind[windy]) if windy.any() else calmest
        axes.plot(
            *_boundary(rules, usual, rises), color=COLOURS["sensor"], lw=2.2, label="New rules"
        )
        axes.axhline(thermostat.threshold, color=COLOURS["thermostat"], label="Thermostat")
        axes.plot(middles, hottest, ":", color="black", label="A dry panel's 95th percentile")
        axes.set(title=name, xlabel="Irradiance (W/m²)", ylim=rises[[0, -1]])
        axes.grid(False)
    panels[0].set_ylabel("Panel above air (K)")
    figure.colorbar(mesh, label="The DP pumps (% of moments)").ax.set_ylim(0, 100)
    panels[1].legend(loc="lower center", bbox_to_anchor=(0.5, 1.06), ncols=3).set_in_layout(False)
    panels[1].annotate(" ", (0.5, 1.14), xycoords="axes fraction")  # room for the legend
    return figure, pd.DataFrame(boundaries, index=middles.astype(int))[1::2]


def _probe(weather: Weather, panel: Panel, rises: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """For every tenth minute: sun, wind, a dry panel's rise, and the policy at each rise."""
    days = weather.select(at_most(weather.numbers, _MOST_DAYS))
    span = days.temp_air.min() + min(rises[0], 0), days.temp_air.max() + rises[-1]
    plan = solve(days, panel, replace(PHYSICAL, grid_step=0.5), span)
    steps = np.arange(0, len(plan.model.minutes), 10)
    sun, air, wind = days.interpolated(plan.model.minutes[steps])
    policy = [
        plan.policy(step, each[:, None] + rises)
        for step, each in zip(steps.tolist(), air, strict=True)
    ]
    dry_rise = run_model(plan.model, Dry()).temp_module.T[steps] - air
    return sun.ravel(), wind.ravel(), dry_rise.ravel(), np.concatenate(policy)


def _boundary(rules: RuleController, wind: float, shown: Floats) -> tuple[Floats, Floats]:
    sun, rises = (
        np.linspace(_SUNS[0], _SUNS[-1], 241),
        np.arange(shown[0] - 3.995, shown[-1] + 10, 0.05),
    )
    air = np.zeros(1)
    pumps = rules.vote(Reading(0, 0, 0, sun[:, None], air, air + wind, rises))
    return sun, np.where(pumps.any(axis=1), rises[pumps.argmax(axis=1)], np.nan)
