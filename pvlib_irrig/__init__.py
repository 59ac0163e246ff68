"""When does it pay to cool a photovoltaic panel with water? docs/architecture.md lists the API."""

from functools import partial as _partial

from pvlib_irrig._moved import earlier_module as _earlier_module
from pvlib_irrig.comparison import Comparison, compare
from pvlib_irrig.control.adaptive import Adaptive
from pvlib_irrig.control.controllers import Dry, Regime, Schedule, Thermostat
from pvlib_irrig.control.dp import optimize, solve
from pvlib_irrig.control.estimator import Sensorless
from pvlib_irrig.control.interface import Reading
from pvlib_irrig.control.pulses import Pulses
from pvlib_irrig.control.rule_control import RuleController
from pvlib_irrig.control.simulation import Run, simulate
from pvlib_irrig.control.water_loop import WaterRun, simulate_water
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import PHYSICAL, Protocol
from pvlib_irrig.physics.temperature import module_temperature
from pvlib_irrig.physics.water import Water
from pvlib_irrig.weather.days import Weather

__all__ = [
    "PHYSICAL",
    "Adaptive",
    "Comparison",
    "Dry",
    "InputError",
    "Panel",
    "Protocol",
    "Pulses",
    "Reading",
    "Regime",
    "RuleController",
    "Run",
    "Schedule",
    "Sensorless",
    "Thermostat",
    "Water",
    "WaterRun",
    "Weather",
    "compare",
    "module_temperature",
    "optimize",
    "simulate",
    "simulate_water",
    "solve",
]

__getattr__ = _partial(_earlier_module, __name__)
