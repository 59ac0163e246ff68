"""A protocol says how the heat balance becomes numbers: steps, sky, integrator, accounting.

`PHYSICAL` is what a real panel would do. The two that stand behind the publications' figures
are in `pvlib_irrig.thesis`. Vary any of them with `dataclasses.replace`.
"""

from collections.abc import Callable
from dataclasses import dataclass

from pvlib_irrig._types import Floats
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics import thermal
from pvlib_irrig.physics.panel import Panel


@dataclass(frozen=True, kw_only=True)
class Protocol:
    """The numerical conventions of a computation.

    Attributes
    ----------
    step_minutes : clock time between decisions; weather is held at its value at the step's start
    step_seconds : time over which a step's heat is integrated; None for the whole step
    kelvin : 0 °C in kelvin
    sky : (irradiance, air temperature, panel) → sky temperature [°C]
    integrator : (Q, T, Ta, Δt/(A Cp)) → the next and the step's mean temperature
    partial_step : (T, Ta) → the next temperature with the pump neither off nor fully on;
        None forbids that
    first_temperature : the panel at the day's start [°C]; None for the air's temperature
    report_at_start : report the power at the step's first temperature, not at its mean
    report_last_step : count the day's last step in its energy
    grid_step : spacing of the DP's temperature grid [K]
    grid_limits : its ends [°C]; None for whatever the weather needs
    interpolate_policy : run the optimum by interpolating its table of actions, not by comparing
        the two actions at the actual temperature
    """

    name: str
    step_minutes: int = 1
    step_seconds: float | None = None
    kelvin: float = thermal.KELVIN
    sky: Callable[[Floats, Floats, Panel], Floats] = thermal.sky_temperature
    integrator: Callable[[thermal.Flow, Floats, Floats, float], tuple[Floats, Floats]] = (
        thermal.exact_step
    )
    partial_step: Callable[[Floats, Floats], Floats] | None = None
    first_temperature: float | None = None
    report_at_start: bool = False
    report_last_step: bool = True
    grid_step: float = 0.1
    grid_limits: tuple[float, float] | None = None
    interpolate_policy: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.step_minutes, int) or self.step_minutes < 1:
            raise InputError(f"step_minutes must be a whole number from 1, not {self.step_minutes}")
        if not 0.001 <= self.grid_step <= 10:
            raise InputError(f"grid_step must be from 0.001 to 10 K, not {self.grid_step}")

    def kelvin_per_watt(self, panel: Panel) -> float:
        """Δt / (A Cp): how far one watt warms the panel in one step."""
        return (self.step_seconds or 60 * self.step_minutes) / (panel.area * panel.heat_capacity)


PHYSICAL = Protocol(name="physical")
