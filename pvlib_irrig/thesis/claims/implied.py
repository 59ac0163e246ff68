"""Read the constants of the authors' computation back from its archived trajectories.

Two successive temperatures give the heat of one Euler step. Each method frees one constant of the
heat balance, holds the others, and returns the value that best explains every archived step.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from pvlib_irrig._ranges import RANGES
from pvlib_irrig._types import Floats
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import Protocol
from pvlib_irrig.physics.thermal import SWINBANK, HeatFlows, heat_flows
from pvlib_irrig.thesis.archive import Trajectory
from pvlib_irrig.weather.days import Weather

_SAME = 1e-9  # K


class ArchivedSteps:
    """The steps of some archived days, given by day number, laid end to end."""

    def __init__(
        self, days: Mapping[int, Trajectory], weather: Weather, panel: Panel, protocol: Protocol
    ) -> None:
        self._panel, self._protocol = panel, protocol
        runs = list(days.values())
        minutes = weather.start_minute + protocol.step_minutes * np.arange(len(runs[0].pump))
        self._sun, self._air, self._wind = (
            values.T.ravel() for values in weather.select(days).interpolated(minutes)
        )
        self._pump = np.concatenate([run.pump for run in runs])
        self._net_power = np.concatenate([run.net_power for run in runs])
        self._before = np.concatenate([run.temp_module[:-1] for run in runs])
        after = np.concatenate([run.temp_module[1:] for run in runs])
        self._change = after - self._before
        # A step that was floored at the air's temperature, or frozen, says nothing about heat.
        self._free = (after > self._air + _SAME) & (np.abs(self._change) > _SAME)

    def pump_power(self) -> float:
        """The usual difference [W] between output and net power in a step that pumps."""
        output = self._flows(self._panel).electric(self._before)
        return float(np.median((output - self._net_power)[self._pump]))

    def constant(self, name: str, guess: float) -> float:
        """A field of the panel."""

        def warming(value: float) -> Floats:
            panel = replace(self._panel, **{name: value})
            return self._heat(self._flows(panel)) * self._protocol.kelvin_per_watt(panel)

        return self._best(warming, guess, (RANGES[name].low, RANGES[name].high))

    def step_seconds(self, guess: float) -> float:
        """The time over which a step's heat was integrated."""
        rate = self._heat(self._flows(self._panel)) / (self._panel.area * self._panel.heat_capacity)
        return self._best(lambda seconds: rate * seconds, guess)

    def sky_constant(self, guess: float) -> float:
        """The factor of the clear sky's Ta^1.5."""
        cloudy = (1 - self._air / self._panel.clear_sky_irradiance) * self._air
        clear = (self._protocol.sky(self._sun, self._air, self._panel) - cloudy) / SWINBANK
        return self._best_flows(
            lambda value: self._flows(self._panel, cloudy + value * clear), guess
        )

    def back_sky_view(self, guess: float) -> float:
        """The share of the sky in what the panel's back sees."""
        flows = self._flows(self._panel)
        none, half = (self._flows(replace(self._panel, tilt=t)).back_radiation for t in (0, 90))

        def with_view(view: float) -> HeatFlows:
            terms = none.terms + 2 * view * (half.terms - none.terms)
            return replace(flows, back_radiation=replace(none, terms=terms))

        return self._best_flows(with_view, guess)

    def wet_front_share(self, guess: float) -> float:
        """The share of the dry front's losses that goes on under the film."""
        flows = self._flows(self._panel)
        front = (flows.front_radiation + flows.convection).terms

        def with_share(share: float) -> HeatFlows:
            return replace(flows, film=replace(flows.film, terms=flows.film.terms + share * front))

        return self._best_flows(with_share, guess)

    def _flows(self, panel: Panel, sky: Floats | None = None) -> HeatFlows:
        sky = self._protocol.sky(self._sun, self._air, panel) if sky is None else sky
        return heat_flows(self._sun, self._air, self._wind, sky, panel, self._protocol.kelvin)

    def _heat(self, flows: HeatFlows) -> Floats:
        dry, wet = flows.balance()(self._before)
        return np.where(self._pump, wet, dry)

    def _best_flows(self, flows: Callable[[float], HeatFlows], guess: float) -> float:
        per_watt = self._protocol.kelvin_per_watt(self._panel)
        return self._best(lambda value: self._heat(flows(value)) * per_watt, guess)

    def _best(
        self,
        warming: Callable[[float], Floats],
        guess: float,
        limits: tuple[float, float] = (-np.inf, np.inf),
    ) -> float:
        from scipy.optimize import least_squares  # slow to import, and the captions do not need it

        def errors(values: Floats) -> Floats:
            return (warming(float(values[0])) - self._change)[self._free]

        found = least_squares(errors, [guess], bounds=limits, x_scale="jac", gtol=1e-14)
        return float(found.x[0])
