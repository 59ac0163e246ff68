"""The simplest controller that looks more often than once a minute."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pvlib_irrig._checks import is_number
from pvlib_irrig._types import Floats
from pvlib_irrig.control.interface import LOOK_SECONDS as LOOK_SECONDS  # its earlier path
from pvlib_irrig.control.interface import Decide, InSeconds, Reading
from pvlib_irrig.control.interface import look_seconds as look_seconds  # its earlier path
from pvlib_irrig.errors import InputError


@dataclass(frozen=True)
class Pulses(InSeconds):
    """Start a pulse when the panel is hot and the pump has rested. It looks every 5 s.

    Run it with `simulate_water`. With no rest, a pulse that follows another needs no new priming.

    Parameters
    ----------
    rise : float
        A pulse starts when the panel is more than this above the air. [K]
    pulse : float
        How long the pump draws power, its priming included. [s]
    rest : float, default 0
        The least time from the end of one pulse to the start of the next. [s]

    Examples
    --------
    >>> print(Pulses(3, 25, 300))
    pulses=3,25,300
    """

    rise: float
    pulse: float
    rest: float = 0.0

    def __post_init__(self) -> None:
        finite = is_number(self.rise) and is_number(self.pulse) and is_number(self.rest)
        if not (finite and self.pulse > 0 and self.rest >= 0):
            raise InputError(
                "pulses need a finite rise [K], a pulse above 0 s and a rest of 0 s or more, "
                f"not {self.rise}, {self.pulse} and {self.rest}"
            )

    def start(self, days: Sequence[int]) -> Decide:
        """For each `Reading`, the share of the time until the next for which the pump runs."""
        pulse_left, wait_left = np.zeros((2, len(days)))

        def decide(now: Reading) -> Floats:
            starts = (wait_left <= 0) & (now.temp_module - now.temp_air > self.rise)
            pulse_left[starts], wait_left[starts] = self.pulse, self.pulse + self.rest
            share = (pulse_left / self.look_seconds).clip(0, 1)
            pulse_left[:] -= self.look_seconds
            wait_left[:] -= self.look_seconds
            return share

        return decide

    def __str__(self) -> str:
        return f"pulses={self.rise:g},{self.pulse:g},{self.rest:g}"
