"""What a run was made from, in a few numbers, so that `compare` can refuse a run of other inputs.

A run may be cut, reordered and stored, so each of its days has its own row of checksums.
"""

import zlib
from dataclasses import fields

import numpy as np
from numpy.typing import ArrayLike

from pvlib_irrig._types import Ints
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import PHYSICAL, Protocol
from pvlib_irrig.physics.water import PUBLISHED_WATER, Water, air_humidity
from pvlib_irrig.weather.days import Weather

COLUMNS = ("weather", "panel", "protocol", "pump", "water")
FELT_WHEN_DRY = ("weather", "panel", "protocol")

_OF_THE_PUMP = ("pump_power", "pump_flow", "film_resistance", "water_offset")
# These say how an optimum is searched for. They do not change what a schedule gives.
_OF_THE_SEARCH = ("name", "grid_step", "grid_limits", "interpolate_policy")


def checksums(
    weather: Weather, panel: Panel, water: Water = PUBLISHED_WATER, protocol: Protocol = PHYSICAL
) -> Ints:
    """A checksum of each of the `COLUMNS` on each day, shaped (days, columns)."""
    clock = np.tile([weather.start_minute, weather.step_minutes], (len(weather), 1))
    samples = np.hstack([clock, weather.poa_global, weather.temp_air, weather.wind_speed])
    of_panel = [getattr(panel, f.name) for f in fields(Panel) if f.name not in _OF_THE_PUMP]
    of_pump = [getattr(panel, name) for name in _OF_THE_PUMP]

    table = np.empty((len(weather), len(COLUMNS)), dtype=np.int64)
    table[:, COLUMNS.index("weather")] = _of_each_row(samples)
    table[:, COLUMNS.index("panel")] = _of_each_row(of_panel)
    table[:, COLUMNS.index("protocol")] = _of_protocol(protocol)
    table[:, COLUMNS.index("pump")] = _of_each_row(of_pump)
    table[:, COLUMNS.index("water")] = _of_water(weather, water)
    return table


def _of_water(weather: Weather, water: Water) -> list[int]:
    """Only what acts is counted: the humidity that is really used, and none with no film."""
    constants = [water.warms, water.priming_seconds, water.optical_gain]
    if not water.film_mm * water.cover:
        return _of_each_row(constants)
    constants += [water.film_mm, water.cover, water.pressure]
    humidity = air_humidity(weather, water, weather.minutes).T
    return _of_each_row(np.hstack([np.tile(constants, (len(weather), 1)), humidity]))


def _of_protocol(protocol: Protocol) -> int:
    words = []
    for field in fields(Protocol):
        if field.name in _OF_THE_SEARCH:
            continue
        value = getattr(protocol, field.name)
        if callable(value):  # its address changes from one session to the next, but not its name
            words.append(getattr(value, "__name__", type(value).__name__))
        elif value is None:
            words.append("none")
        else:
            words.append(str(float(value)))
    return zlib.crc32(" ".join(words).encode())


def _of_each_row(numbers: ArrayLike) -> list[int]:
    # The last bits may change on the way through a file or a frame. Adding 0 turns -0 into 0.
    rows = np.atleast_2d(np.asarray(numbers, dtype=float)).round(9) + 0.0
    return [zlib.crc32(row.tobytes()) for row in rows]
