"""Rules run the way the thesis ran them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pvlib_irrig._types import Floats, Ints
from pvlib_irrig.control.rule_control import THESIS_ATTRIBUTES, RuleController, observed_rows
from pvlib_irrig.control.simulation import Controller, Decide, Reading, Run
from pvlib_irrig.lcs import Rules
from pvlib_irrig.thesis.protocols import THESIS
from pvlib_irrig.weather.days import Weather

PUBLISHED_PUMP_SHARE = 0.4


def held(rules: Rules) -> RuleController:
    """The thesis's design: a vote every ten minutes, held until the next."""
    return RuleController(rules, THESIS.step_minutes, THESIS.step_minutes)


def pulsed(rules: Rules) -> RuleController:
    """The same votes, with each "on" lasting the one minute that the `thesis` step integrates."""
    return RuleController(rules, THESIS.step_minutes, 1)


@dataclass(frozen=True)
class AsPublished:
    """`controller` with its pump power times 0.4, as behind the thesis's rule-based figures.

    Under the `thesis` protocol each "on" step is then charged 6 W and freezes the temperature.
    """

    controller: Controller

    def start(self, days: Sequence[int]) -> Decide:
        decide = self.controller.start(days)
        return lambda now: PUBLISHED_PUMP_SHARE * np.asarray(decide(now))


def training_rows(weather: Weather, optimum: Run) -> tuple[Floats, Ints]:
    """The thesis's table 1: a row per step of `optimum`, day after day, and the DP's action.

    Values are rounded to the sensors' resolution, so that a seed gives the same rules anywhere.
    """
    sun, air, wind = (values.T for values in weather.interpolated(optimum.minutes))
    unseen = np.full_like(air, np.nan)
    minutes: Any = optimum.minutes  # every step of the day as one reading
    day = Reading(0, minutes, minutes, sun.round(), air.round(1), wind.round(1), unseen)
    rows = observed_rows(day, THESIS_ATTRIBUTES)
    return rows.reshape(-1, len(THESIS_ATTRIBUTES)), optimum.pump.ravel().astype(np.int64)
