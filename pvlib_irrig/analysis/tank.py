"""A closed tank: the water comes back with the panel's heat, and loses it only through the wall.

    c V dTw/dt = pump · (T − Tw)/R − k (Tw − Ta)

The water is well mixed. Evaporation, sun on the tank and the pump's own heat are left out. The
pump runs for a minute whenever the panel is more than a threshold above the water.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pvlib_irrig._types import Floats
from pvlib_irrig.control.controllers import Thermostat
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.model import UIS_PANEL, Model
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.thermal import chosen, exact_step
from pvlib_irrig.weather.days import Weather

WATER_CAPACITY = 4180.0  # J/(L K); Rojas Luna et al. 2020, table 1
_STEP_SECONDS = 60.0
# A morning's water above the air [K]. Beyond the inner values the pump runs always, or never.
_MORNINGS = (-60, -20, -10, -5, -2.5, 0, 2.5, 5, 7.5, 10, 12.5, 15, 20, 25, 35, 100)


@dataclass(frozen=True)
class Tank:
    """One panel's share of a tank: its volume [L], and its wall's conductance to the air [W/K].

    The default conductance is the paper's cooling coefficient, from its table 1.
    """

    litres: float
    cooling: float = 3.5

    def __post_init__(self) -> None:
        if not (0 < self.litres < np.inf and 0 <= self.cooling < np.inf):
            raise InputError(
                f"a tank needs litres > 0 and cooling ≥ 0, not {self.litres} and {self.cooling}"
            )


@dataclass(frozen=True, eq=False)
class TankRun:
    """What happened with each tank on each day. Every array is shaped (tanks, days).

    Attributes
    ----------
    energy : net energy [Wh]
    heat : heat that the water took from the panel [Wh]
    first_water, last_water : the water's temperature at the day's ends [°C]
    pump_minutes : how long the pump ran
    excess_minutes : the water's rise over the air, summed over those minutes [K min]
    """

    energy: Floats
    heat: Floats
    first_water: Floats
    last_water: Floats
    pump_minutes: Floats
    excess_minutes: Floats

    @property
    def water_excess(self) -> Floats:
        """(tanks,) the water's mean rise over the air while pumping [K]; NaN if it never does."""
        minutes = self.pump_minutes.sum(axis=1)
        return self.excess_minutes.sum(axis=1) / np.where(minutes > 0, minutes, np.nan)


def smallest_tank(panel: Panel) -> float:
    """The fewest litres for which the water may be held at one temperature during a step."""
    return _STEP_SECONDS / (panel.film_resistance * WATER_CAPACITY)


def run_tanks(
    weather: Weather,
    tanks: Sequence[Tank],
    panel: Panel = UIS_PANEL,
    threshold: float = Thermostat.threshold,
    refill: bool = False,
) -> TankRun:
    """Irrigate from each tank. It starts at the air's temperature, plus the panel's water offset.

    With `refill` it does so every morning. Otherwise the days count as consecutive, and each
    starts with the water that the day before left, cooled through the night.
    """
    if not tanks or min(tank.litres for tank in tanks) < smallest_tank(panel):
        raise InputError(f"give one or more tanks of at least {smallest_tank(panel):.3g} L")
    model = Model(weather, panel)
    capacity = np.array([[tank.litres * WATER_CAPACITY] for tank in tanks])
    rate = np.array([[tank.cooling] for tank in tanks]) / capacity
    around = weather.temp_air + panel.water_offset

    def run_from(first_water: Floats) -> TankRun:
        return _run_days(model, capacity, rate, threshold, first_water)

    first = np.tile(around[:, 0], (len(tanks), 1))
    if refill or len(weather) == 1:
        return run_from(first)
    # The days run side by side, so none can wait for the one before. Each day's evening is
    # tabulated against its morning, and the mornings then follow by interpolation, day by day.
    evenings = np.array([run_from(first + offset).last_water for offset in _MORNINGS])
    night_air = (around[:-1, -1] + around[1:, 0]) / 2
    kept = np.exp(-rate[:, 0] * _STEP_SECONDS * max(0, 1440 - len(model.minutes)))
    for tank, mornings in enumerate(first):
        for day, air in enumerate(night_air):
            evening = np.interp(mornings[day] - around[day, 0], _MORNINGS, evenings[:, tank, day])
            mornings[day + 1] = air + kept[tank] * (evening - air)
    return run_from(first)


def _run_days(
    model: Model, capacity: Floats, rate: Floats, threshold: float, first_water: Floats
) -> TankRun:
    panel, water = model.panel, first_water
    module = np.broadcast_to(model.first_temperature, water.shape)
    kept = np.exp(-rate * _STEP_SECONDS)
    power, heat, minutes, excess = np.zeros((4, *water.shape))
    for step, air in enumerate(model.temp_air):
        assumed = air + panel.water_offset  # the water of the model's own heat balance
        pump = module - water > threshold
        conductance = pump / panel.film_resistance
        balance = chosen(model.heat[step], pump)
        balance.terms[0] += conductance * (water - assumed)
        module, mean = exact_step(balance, module, air, model.kelvin_per_watt)
        film = conductance * (mean - water)
        constant, slope = model.electric[step]
        power += constant + slope * mean - panel.pump_power * pump
        heat += film
        minutes += pump
        excess += pump * (water - air)
        water = assumed + kept * (water - assumed) + film * (_STEP_SECONDS / capacity)
    hours = _STEP_SECONDS / 3600
    return TankRun(power * hours, heat * hours, first_water, water, minutes, excess)
