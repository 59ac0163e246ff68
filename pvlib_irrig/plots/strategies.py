"""Strategies side by side: their scores, their robustness, and the rules against the DP."""

from collections.abc import Mapping
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pvlib_irrig._types import Floats
from pvlib_irrig.control.controllers import Dry, Thermostat
from pvlib_irrig.control.dp import solve
from pvlib_irrig.control.rule_control import RuleController
from pvlib_irrig.control.simulation import Reading, run_model
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import PHYSICAL
from pvlib_irrig.plots.style import COLOURS, PALETTE
from pvlib_irrig.weather.days import Weather

_NEAR_OPTIMAL = 90  # capture [%] from which a strategy gets a closer look
_WINDS = (0.0, 0.5, 2.0, np.inf)  # m/s, the edges of the boundary figure's panels
_SUNS = np.arange(0.0, 1201, 100)  # W/m²
_RISES = np.arange(4, 20.1, 0.25)  # K
_MOST_DAYS = 128


def strategies_figure(table: pd.DataFrame, colours: Mapping[str, str]) -> Figure:
    """Each strategy's gain, and the capture of the best. `table` has rows of `metrics.score`."""
    figure, (gain, close) = plt.subplots(1, 2, sharey=True, figsize=(9, 5), width_ratios=[3, 2])
    shades = [COLOURS[colours[name]] for name in table.index]
    bars = gain.barh(range(len(table)), table.gain_pct, color=shades)
    gain.bar_label(bars, fmt="{:+z.2f}", padding=3)
    gain.axvline(0, color=PALETTE["black"], linewidth=0.8)
    gain.use_sticky_edges = False
    gain.margins(x=0.16, y=0.02)
    gain.set_yticks(range(len(table)), table.index)
    gain.set_xlabel("Gain over a dry panel (%)")
    gain.invert_yaxis()
    for place, (shade, row) in enumerate(zip(shades, table.itertuples(), strict=True)):
        if row.capture_pct >= _NEAR_OPTIMAL:
            close.hlines(place, row.capture_low, row.capture_high, color=shade, linewidth=2)
            close.plot(row.capture_pct, place, "o", color=shade, markersize=5)
            close.text(row.capture_high + 0.3, place, f"{row.capture_pct:.1f}", va="center")
    close.set(xlabel="Capture (%), with its 95 % interval", xlim=(_NEAR_OPTIMAL, 101.8))
    close.set_title(f"Those above {_NEAR_OPTIMAL} %")
    return figure


def robustness_figure(captures: pd.DataFrame) -> Figure:
    """A table of captures [%], shaded."""
    figure, axes = plt.subplots(figsize=(9.5, 5))
    shades = axes.imshow(captures, cmap="Blues", vmin=50, vmax=100, aspect="auto")
    figure.colorbar(shades, label="Capture (%)", extend="min")
    for (row, column), value in np.ndenumerate(captures):
        colour = "white" if value > 82 else "black"
        text = f"{value:z.1f}" if np.isfinite(value) else "–"
        axes.text(column, row, text, ha="center", va="center", color=colour)
    axes.set_xticks(range(captures.shape[1]), captures.columns, fontsize=7.5)
    axes.set_yticks(range(len(captures)), captures.index)
    axes.grid(False)
    return figure


def boundary_figure(
    weather: Weather, panel: Panel, rules: RuleController, thermostat: Thermostat
) -> tuple[Figure, pd.DataFrame]:
    """The DP's policy by irradiance, rise and wind, under two controllers' boundaries.

    The table gives the rise [K] from which the DP mostly pumps.
    """
    sun, wind, dry_rise, policy = _probe(weather, panel)
    figure, panels = plt.subplots(1, 3, sharex=True, sharey=True, figsize=(9.5, 4.3))
    middles, boundaries = _SUNS[:-1] + np.diff(_SUNS) / 2, {}
    for axes, calmest, windiest in zip(panels, _WINDS, _WINDS[1:], strict=False):
        name = f"Wind from {calmest:g}" + f" to {windiest:g}" * (windiest < np.inf) + " m/s"
        windy = (calmest <= wind) & (wind < windiest)
        share = np.full((len(middles), len(_RISES)), np.nan)
        hottest = np.full(len(middles), np.nan)
        for column in range(len(middles)):
            moments = windy & (np.digitize(sun, _SUNS) == column + 1)
            if moments.sum() >= 3:
                share[column] = 100 * policy[moments].mean(axis=0)
                hottest[column] = np.percentile(dry_rise[moments], 95)
        mostly = share >= 50
        boundaries[name] = np.where(mostly.any(axis=1), _RISES[mostly.argmax(axis=1)], np.nan)
        mesh = axes.pcolormesh(middles, _RISES, share.T, cmap="Blues", vmin=0, vmax=200)
        usual = np.median(wind[windy]) if windy.any() else calmest
        axes.plot(*_boundary(rules, usual), color=COLOURS["sensor"], lw=2.2, label="New rules")
        axes.axhline(thermostat.threshold, color=COLOURS["thermostat"], label="Thermostat")
        axes.plot(middles, hottest, ":", color="black", label="A dry panel's 95th percentile")
        axes.set(title=name, xlabel="Irradiance (W/m²)", ylim=_RISES[[0, -1]])
        axes.grid(False)
    panels[0].set_ylabel("Panel above air (K)")
    figure.colorbar(mesh, label="The DP pumps (% of moments)").ax.set_ylim(0, 100)
    panels[1].legend(loc="lower center", bbox_to_anchor=(0.5, 1.06), ncols=3).set_in_layout(False)
    panels[1].annotate(" ", (0.5, 1.14), xycoords="axes fraction")  # room for the legend
    return figure, pd.DataFrame(boundaries, index=middles.astype(int))[1::2]


def _probe(weather: Weather, panel: Panel) -> tuple[Floats, Floats, Floats, Floats]:
    """For every tenth minute: sun, wind, a dry panel's rise, and the policy at each of `_RISES`."""
    days = weather.take(slice(None, None, -(-len(weather) // _MOST_DAYS)))
    span = days.temp_air.min(), days.temp_air.max() + _RISES[-1]
    plan = solve(days, panel, replace(PHYSICAL, grid_step=0.5), span)
    steps = np.arange(0, len(plan.model.minutes), 10)
    sun, air, wind = days.interpolated(plan.model.minutes[steps])
    policy = [
        plan.policy(step, each[:, None] + _RISES)
        for step, each in zip(steps.tolist(), air, strict=True)
    ]
    dry_rise = run_model(plan.model, Dry()).temp_module.T[steps] - air
    return sun.ravel(), wind.ravel(), dry_rise.ravel(), np.concatenate(policy)


def _boundary(rules: RuleController, wind: float) -> tuple[Floats, Floats]:
    sun, rises = np.linspace(_SUNS[0], _SUNS[-1], 241), np.arange(0.005, 30, 0.05)
    air = np.zeros(1)
    pumps = rules.vote(Reading(0, 0, 0, sun[:, None], air, air + wind, rises))
    return sun, np.where(pumps.any(axis=1), rises[pumps.argmax(axis=1)], np.nan)
