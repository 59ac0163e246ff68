"""The conventions of the computations behind the paper's and the thesis's figures.

They reproduce the archive; for new work use `pvlib_irrig.PHYSICAL`. docs/model.md compares them.
"""

from dataclasses import replace

import numpy as np

from pvlib_irrig._types import Floats
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import Protocol
from pvlib_irrig.physics.thermal import SWINBANK, Flow


def celsius_sky(poa_global: Floats, temp_air: Floats, panel: Panel) -> Floats:
    """The sky formula in °C, with the air's temperature in the irradiance's place.

    The power of 1.5 has no value in frost, which the UIS record never sees; it is taken as 0.
    """
    cloud = 1 - temp_air / panel.clear_sky_irradiance
    warm = np.maximum(temp_air, 0)
    return (1 - cloud) * SWINBANK * warm * np.sqrt(warm) + cloud * temp_air


def floored_euler_step(
    heat: Flow, temp_module: Floats, temp_air: Floats, kelvin_per_watt: float
) -> tuple[Floats, Floats]:
    """One explicit Euler step, not allowed below the air. The mean is taken before that floor."""
    half = heat(temp_module)
    half *= kelvin_per_watt / 2
    mean = half + temp_module
    half += mean
    return np.maximum(half, temp_air, out=half), mean


def frozen_step(temp_module: Floats, temp_air: Floats) -> Floats:
    """With the pump between off and on, neither the dry nor the wet rate applies."""
    return np.maximum(temp_module, temp_air)


PAPER = Protocol(
    name="paper",
    kelvin=273.0,
    sky=celsius_sky,
    integrator=floored_euler_step,
    partial_step=frozen_step,
    first_temperature=23.0,
    report_at_start=True,
    report_last_step=False,
    grid_step=0.1,
    grid_limits=(20.0, 80.0),
    interpolate_policy=True,
)
THESIS = replace(PAPER, name="thesis", step_minutes=10, step_seconds=60.0)
