"""When does it pay to cool a photovoltaic panel with water?

The package has three rings. To understand the method, read only the first.

1. The core: the weather (`weather.days`), the panel and its heat balance (`physics.panel`,
   `protocols`, `thermal` and `model`), the closed loop and the optimum (`control.interface`,
   `simulation` and `dp`), the learning cycle and its rules (`lcs.kernel`, `lcs.rules`), and the
   score (`comparison`, `analysis.scores`).
2. The rest of the library: real water and its optimum, the other controllers, the intervals, and
   the learner's files and checks.
3. The applications: the file reader, `settings`, the appendices' analyses, `learning`, `thesis`,
   `plots`, `roof`, `study` and `cli`. Importing this package loads none of them.

docs/architecture.md gives an order of reading, and lists the public API.
"""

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
