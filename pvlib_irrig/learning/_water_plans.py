"""The DP under real water, kept for some days so that it can be asked about any state."""

from collections.abc import Sequence

import numpy as np

from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.control.controllers import Schedule
from pvlib_irrig.control.interface import LOOK_SECONDS, Decide
from pvlib_irrig.control.water_dp import WaterPlan
from pvlib_irrig.control.water_loop import Rig
from pvlib_irrig.physics.water import Water


class WaterPlans:
    """The solved DP of a rig's days. As a controller, it is their optimum."""

    def __init__(self, rig: Rig, water: Water, look_seconds: int) -> None:
        self.look_seconds = look_seconds
        pumps, self._temps, self._advantages = [], [], []
        for row in range(len(rig.weather)):
            plan = WaterPlan(rig, row, water, look_seconds)
            pumps.append(plan.pump[:: look_seconds // LOOK_SECONDS])
            self._temps.append(plan.temps)
            self._advantages.append(plan.advantages().astype(np.float32))
        self._films = plan.films
        self._schedule = Schedule(np.array(pumps, dtype=bool), rig.weather.numbers)

    def start(self, days: Sequence[int]) -> Decide:
        """Follow the best schedule. See `Controller`."""
        return self._schedule.start(days)

    def advantage(self, temp: Floats, film: Floats, is_running: Bools) -> Floats:
        """What pumping gains over not pumping [Wh], in states shaped (looks, days)."""
        found = np.empty(temp.shape)
        looks = np.arange(len(temp))
        for day, (temps, table) in enumerate(zip(self._temps, self._advantages, strict=True)):
            grid = temps[looks * len(temps) // len(looks)]
            colder, hotter, to_hotter = _between(grid, temp[:, day])
            drier, wetter, to_wetter = _between(np.tile(self._films, (len(looks), 1)), film[:, day])
            phase = is_running[:, day].astype(int)
            at_films = []
            for node in drier, wetter:
                cold, hot = table[looks, phase, node, colder], table[looks, phase, node, hotter]
                at_films.append(cold + to_hotter * (hot - cold))
            found[:, day] = at_films[0] + to_wetter * (at_films[1] - at_films[0])
        return found


def _between(grids: Floats, values: Floats) -> tuple[np.ndarray, np.ndarray, Floats]:
    """In each row of `grids`, the nodes below and above a value, and its share of the way up."""
    rows, last = np.arange(len(grids)), grids.shape[1] - 1
    below = ((grids <= values[:, None]).sum(axis=1) - 1).clip(0, last)
    above = np.minimum(below + 1, last)
    width = grids[rows, above] - grids[rows, below]
    share = (values - grids[rows, below]) / np.where(width > 0, width, np.inf)
    return below, above, share.clip(0, 1)
