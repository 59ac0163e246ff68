"""Weather, panel and protocol joined into one system that can be stepped."""

from typing import Any

import numpy as np

from pvlib_irrig._types import Floats, Ints
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import PHYSICAL, Protocol
from pvlib_irrig.physics.thermal import Flow, chosen, heat_flows
from pvlib_irrig.weather.days import Weather

UIS_PANEL = Panel()


class Model:
    """The panel on some days. Temperatures are in °C, with the days on their last axis.

    Attributes
    ----------
    minutes : (steps,) clock time at which each step starts
    temp_air : (steps, days)
    heat : (steps, 3, 2, days) terms of the heat balance with the pump off and on
    electric : (steps, 2, days) the panel's output is electric[0] + electric[1] · T
    first_temperature : (days,)
    """

    def __init__(
        self, weather: Weather, panel: Panel = UIS_PANEL, protocol: Protocol = PHYSICAL
    ) -> None:
        self.weather, self.panel, self.protocol = weather, panel, protocol
        step = protocol.step_minutes
        self.minutes = np.arange(weather.start_minute, weather.minutes[-1] - step + 1, step)
        if not len(self.minutes):
            raise InputError(f"the days are shorter than the {protocol.name} protocol's step")
        sun, air, wind = weather.interpolated(self.minutes)
        sky = protocol.sky(sun, air, panel)
        flows = heat_flows(sun, air, wind, sky, panel, protocol.kelvin)
        # One table, so that the DP spreads a step's row over its states in one go.
        rows = [air, *flows.electric.terms[:2], *flows.balance().terms.reshape(6, *air.shape)]
        self._table = np.stack(rows, axis=1)
        self.heat = self._table[:, 3:].reshape(len(air), 3, 2, -1)
        self.electric, self.temp_air = self._table[:, 1:3], self._table[:, 0]
        self.kelvin_per_watt = protocol.kelvin_per_watt(panel)
        first = protocol.first_temperature
        self.first_temperature = self.temp_air[0] if first is None else np.full(len(weather), first)

    def outcomes(self, step: int, states: Floats, per_day: Ints | int) -> tuple[Floats, Floats]:
        """The next temperature and the mean net power [W] of both actions, shaped (2, states).

        `states` lists temperatures day after day, `per_day` of them for each.
        """
        table = self._table[step, :7].repeat(per_day, axis=1)
        air, constant, slope = table[:3]
        quartic = self._table[step, 7:, :1]  # the same on every day
        terms: Any = table[3:5], table[5:7], quartic
        heat = Flow(terms, self.protocol.kelvin)
        after, power = self.protocol.integrator(heat, states, air, self.kelvin_per_watt)
        power *= slope
        power += constant
        power[1] -= self.panel.pump_power
        return after, power

    def advance(self, step: int, temp_module: Floats, pump: Floats) -> tuple[Floats, Floats]:
        """The next temperature and the reported net power [W], for a pump share of 0 to 1."""
        protocol, air = self.protocol, self.temp_air[step]
        on = pump == 1
        heat = chosen(self.heat[step], on, protocol.kelvin)
        after, mean = protocol.integrator(heat, temp_module, air, self.kelvin_per_watt)
        if pump.dtype != bool and (partial := pump != on).any():
            if protocol.partial_step is None:
                raise InputError(f"under the {protocol.name} protocol the pump is either 0 or 1")
            after = np.where(partial, protocol.partial_step(temp_module, air), after)
        constant, slope = self.electric[step]
        output = constant + slope * (temp_module if protocol.report_at_start else mean)
        return after, output - self.panel.pump_power * pump

    @property
    def step_hours(self) -> Floats:
        """(steps,) the time for which each step's power counts toward the day's energy."""
        hours = np.full(len(self.minutes), self.protocol.step_minutes / 60)
        hours[-1] *= self.protocol.report_last_step
        return hours
