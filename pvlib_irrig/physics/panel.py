"""The panel and its pump: every constant of the model, with its unit and source."""

import math
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

from pvlib_irrig.errors import InputError


def _constant(default: float, unit: str, low: float, high: float, source: str) -> Any:
    return field(default=default, metadata={"unit": unit, "range": (low, high), "source": source})


_TABLE = "Rojas Luna et al. 2020, table 1"
_TEXT = "Rojas Luna et al. 2020, text"
_ARCHIVE = "the authors' archived results"


@dataclass(frozen=True, kw_only=True)
class Panel:
    """One panel with its share of the pump. The defaults are those of the UIS roof.

    Each field's metadata holds its unit, its allowed range and the source of its default.
    Convection is h = `convection_still` + `convection_linear` v + `convection_quadratic` v².
    `water_offset` is the water's temperature above the air's.
    """

    rated_power: float = _constant(250.0, "W", 1, 5000, _TABLE)
    area: float = _constant(1.6, "m²", 0.01, 25, _TABLE)
    temp_coefficient: float = _constant(-0.0043, "1/K", -0.01, 0, _TABLE)
    absorptance: float = _constant(0.9, "", 0.3, 1, _TABLE)
    heat_capacity: float = _constant(10140.0, "J/(m² K)", 1000, 100_000, _TABLE)
    tilt: float = _constant(10.0, "°", 0, 90, _TABLE)
    clear_sky_irradiance: float = _constant(1278.0, "W/m²", 500, 1500, _TABLE)
    emittance_front: float = _constant(0.90, "", 0, 1, _ARCHIVE)
    emittance_back: float = _constant(0.85, "", 0, 1, _ARCHIVE)
    convection_still: float = _constant(2.25, "W/(m² K)", 0.1, 100, _ARCHIVE)
    convection_linear: float = _constant(9.5819, "W s/(m³ K)", 0, 50, _ARCHIVE)
    convection_quadratic: float = _constant(-0.5345, "W s²/(m⁴ K)", -10, 0, _ARCHIVE)
    film_resistance: float = _constant(0.00285, "K/W", 1e-4, 1, _TABLE)
    water_offset: float = _constant(0.0, "K", -30, 30, _TEXT)
    pump_power: float = _constant(15.0, "W", 0, 5000, _TEXT)
    pump_flow: float = _constant(4.5, "L/min", 0.01, 1000, _TABLE)

    def __post_init__(self) -> None:
        for constant in fields(self):
            value = getattr(self, constant.name)
            low, high = constant.metadata["range"]
            is_number = isinstance(value, Real) and not isinstance(value, bool)
            if not (is_number and math.isfinite(value) and low <= value <= high):
                limits = f"{low:g} to {high:g} {constant.metadata['unit']}".strip()
                raise InputError(f"{constant.name} must be a number from {limits}, not {value!r}")
        if self.rated_power >= 1000 * self.area * self.absorptance:
            raise InputError(
                f"rated_power of {self.rated_power:g} W is more than an area of {self.area:g} m² "
                f"absorbs at 1000 W/m² with absorptance {self.absorptance:g}"
            )
