"""What a controller does not expect: sensors with errors, and a panel unlike its model."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from pvlib_irrig._ranges import RANGES
from pvlib_irrig.control.interface import Controller, Decide, Reading, started
from pvlib_irrig.physics.panel import Panel


@dataclass(frozen=True)
class Misread:
    """Run `controller` on readings with errors. The panel itself feels the true weather.

    Attributes
    ----------
    irradiance_factor : the pyranometer reads this many times the truth
    irradiance_noise : standard deviation of each sample, as a share of its value
    temperature_noise : of each sample of the air, and each minute's reading of the panel [K]
    wind_noise : of each sample [m/s]
    """

    controller: Controller
    _: KW_ONLY
    irradiance_factor: float = 1.0
    irradiance_noise: float = 0.0
    temperature_noise: float = 0.0
    wind_noise: float = 0.0
    seed: int = 0

    def start(self, days: Sequence[int]) -> Decide:
        """The pump's state as a function of each `Reading`. See `Controller`."""
        inner = started(self.controller, days)
        rng = np.random.default_rng([self.seed, days[0]])
        sample, errors = None, np.empty(0)

        def decide(now: Reading) -> ArrayLike:
            nonlocal sample, errors
            if now.sample_minute != sample:
                sample, errors = now.sample_minute, rng.standard_normal((3, len(days)))
            sun_error, air_error, wind_error = errors
            panel_error = rng.normal(0, self.temperature_noise, len(days))
            sun_factor = self.irradiance_factor + self.irradiance_noise * sun_error
            misread = now._replace(
                poa_global=now.poa_global * sun_factor,
                temp_air=now.temp_air + self.temperature_noise * air_error,
                wind_speed=np.maximum(now.wind_speed + self.wind_noise * wind_error, 0),
                temp_module=now.temp_module + panel_error,
            )
            return inner(misread)

        return decide


def with_convection_times(panel: Panel, factor: float) -> Panel:
    """The panel with each term of its convection multiplied, as far as that term's range allows."""
    scaled = {}
    for name in "convection_still", "convection_linear", "convection_quadratic":
        low, high, _ = RANGES[name]
        scaled[name] = float(np.clip(factor * getattr(panel, name), low, high))
    return replace(panel, **scaled)
