"""Rules run the way the thesis ran them."""

from __future__ import annotations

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
    """Rules run as the thesis designed them: each decision lasts for 10 minutes.

    Parameters
    ----------
    rules : Rules
        Rules whose classes are 0 (pump off) and 1 (pump on), such as `Archive.rules`.

    Returns
    -------
    RuleController
        It takes a vote every 10 minutes, and keeps the result until the next vote.

    See Also
    --------
    pulsed : The same votes, with a pulse of one minute for each "on".

    References
    ----------
    .. [1] Ávila Suárez and Pérez Rodríguez (2020), thesis, Universidad Industrial de Santander.

    Examples
    --------
    >>> from pvlib_irrig import simulate
    >>> from pvlib_irrig.lcs import Attribute
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> sun = [Attribute("poa_global", "W/m²")]
    >>> rules = Rules(attributes=sun, classes=[0, 1], low=[[800]], high=[[np.inf]], action=[1])
    >>> simulate(clear_day(), held(rules)).pump_minutes
    array([230])
    """
    return RuleController(rules, THESIS.step_minutes, THESIS.step_minutes)


def pulsed(rules: Rules) -> RuleController:
    """Rules that vote every 10 minutes, and pump for one minute when the vote is "on".

    One minute is the time over which the `THESIS` protocol integrates each step. So this is the
    action that the rules' training rows describe.

    Parameters
    ----------
    rules : Rules
        Rules whose classes are 0 (pump off) and 1 (pump on), such as `Archive.rules`.

    Returns
    -------
    RuleController

    Examples
    --------
    >>> from pvlib_irrig import simulate
    >>> from pvlib_irrig.lcs import Attribute
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> sun = [Attribute("poa_global", "W/m²")]
    >>> rules = Rules(attributes=sun, classes=[0, 1], low=[[800]], high=[[np.inf]], action=[1])
    >>> simulate(clear_day(), pulsed(rules)).pump_minutes
    array([23])
    """
    return RuleController(rules, THESIS.step_minutes, 1)


@dataclass(frozen=True)
class AsPublished:
    """A controller whose pump power is multiplied by 0.4, as behind the thesis's figures.

    Under the `THESIS` and `PAPER` protocols, each "on" step is then charged 6 W of the 15 W, and
    the panel neither cools nor warms. `PHYSICAL` refuses a pump that is partly on.

    Parameters
    ----------
    controller : Controller
        The strategy that decides, such as ``held(rules)``.

    Examples
    --------
    >>> from pvlib_irrig import Regime, simulate
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> run = simulate(clear_day(), AsPublished(Regime(off=0)), protocol=THESIS)
    >>> float(np.ptp(run.temp_module[0, :-1][run.pump[0]]))  # no change in six hours of pumping
    0.0
    """

    controller: Controller

    def start(self, days: Sequence[int]) -> Decide:
        """Begin a run.

        Parameters
        ----------
        days : sequence of int
            The numbers of the days that are simulated together.

        Returns
        -------
        callable
            From a `Reading` to each day's share of the pump's power: 0 or 0.4.
        """
        decide = self.controller.start(days)
        return lambda now: PUBLISHED_PUMP_SHARE * np.asarray(decide(now))


def training_rows(weather: Weather, optimum: Run) -> tuple[Floats, Ints]:
    """The table from which the thesis learns: the weather at each step, and the DP's action.

    Parameters
    ----------
    weather : Weather
        The days.
    optimum : Run
        Their optimal run, with the same days in the same order. The thesis uses `THESIS`.

    Returns
    -------
    rows : numpy.ndarray, shape (days × steps, 4)
        Day after day: the time as a fraction of a day, the irradiance [W/m²], the air's
        temperature [°C] and the wind [m/s]. They are rounded to the sensors' resolution, so that
        a seed gives the same rules on any machine.
    actions : numpy.ndarray of int, shape (days × steps,)
        1 where the DP pumps, and 0 elsewhere.

    References
    ----------
    .. [1] Ávila Suárez and Pérez Rodríguez (2020), thesis, Universidad Industrial de Santander,
       table 1.

    Examples
    --------
    >>> from pvlib_irrig import optimize
    >>> from pvlib_irrig.weather.synthetic import tropical_days
    >>> days = tropical_days(2)
    >>> rows, actions = training_rows(days, optimize(days, protocol=THESIS))
    >>> rows.shape, float(rows[0, 0])  # 06:00 is a quarter of a day
    ((144, 4), 0.25)
    """
    sun, air, wind = (values.T for values in weather.interpolated(optimum.minutes))
    unseen = np.full_like(air, np.nan)
    minutes: Any = optimum.minutes  # every step of the day as one reading
    day = Reading(0, minutes, minutes, sun.round(), air.round(1), wind.round(1), unseen)
    rows = observed_rows(day, THESIS_ATTRIBUTES)
    return rows.reshape(-1, len(THESIS_ATTRIBUTES)), optimum.pump.ravel().astype(np.int64)
