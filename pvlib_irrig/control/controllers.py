"""Simple strategies for the pump. Each is a `simulation.Controller`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.control.simulation import Decide, Reading
from pvlib_irrig.errors import InputError


@dataclass(frozen=True)
class Dry:
    """Never pump."""

    def start(self, days: Sequence[int]) -> Decide:
        return lambda now: False


@dataclass(frozen=True)
class Regime:
    """Pump for `on` minutes and rest for `off`, from `first` until `last` (thesis, section 2.2).

    `first` and `last` are minutes after midnight. With `off=0` it is continuous irrigation.
    """

    on: int = 1
    off: int = 9
    first: int = 9 * 60
    last: int = 15 * 60

    def __post_init__(self) -> None:
        if np.any(np.less(self.on, 1) | np.less(self.off, 0) | np.less(self.last, self.first)):
            raise InputError("a regime needs on ≥ 1, off ≥ 0 and first ≤ last")

    def start(self, days: Sequence[int]) -> Decide:
        def decide(now: Reading) -> bool:
            in_window = (self.first <= now.minute) & (now.minute < self.last)
            return in_window & ((now.minute - self.first) % (self.on + self.off) < self.on)

        return decide


@dataclass(frozen=True)
class Thermostat:
    """Pump for a step when the panel is more than `threshold` K above the air.

    With `above_air=False` the threshold is the panel's own temperature [°C].
    """

    threshold: float = 9.5
    above_air: bool = True

    def start(self, days: Sequence[int]) -> Decide:
        return lambda now: now.temp_module - now.temp_air * self.above_air > self.threshold


@dataclass(frozen=True, eq=False)
class Schedule:
    """A stored schedule: `pump` is (days, steps), with a row for each of the numbers in `days`."""

    pump: Bools | Floats
    days: Sequence[int]

    def start(self, days: Sequence[int]) -> Decide:
        row_of = {day: row for row, day in enumerate(self.days)}
        if unknown := set(days) - row_of.keys():
            raise InputError(f"the schedule has no day {min(unknown)}")
        pump = np.asarray(self.pump)[[row_of[day] for day in days]]

        def decide(now: Reading) -> np.ndarray:
            if now.step >= pump.shape[1]:
                raise InputError(f"the schedule's {pump.shape[1]} steps end before the day does")
            return pump[:, now.step]

        return decide
