"""On how many days does our computation give what the authors archived?"""

import numpy as np
import pandas as pd

from pvlib_irrig.control.dp import optimize
from pvlib_irrig.control.simulation import simulate
from pvlib_irrig.thesis.archive import CASE_DAYS, Archive
from pvlib_irrig.thesis.protocols import THESIS
from pvlib_irrig.thesis.replay import AsPublished, held

_SAME_POWER = 1e-8  # [W]


def agreement(archive: Archive) -> pd.DataFrame:
    """The number of `days` that the archive holds, and on how many of them ours is the `same`.

    The row "schedules" is for the DP's schedule of every day. The row "energies" is for the net
    power at each step of the case days, of both the DP and the rules. The panel is the authors',
    whatever the study's settings are.
    """
    weather = archive.weather()
    optimum = optimize(weather, protocol=THESIS)
    _, actions = archive.labels()
    same_schedule = (actions.reshape(optimum.pump.shape) == optimum.pump).all(axis=1)

    ruled = simulate(weather.select(CASE_DAYS), AsPublished(held(archive.rules())), protocol=THESIS)
    same_energy = []
    for day in CASE_DAYS:
        dp_error = optimum.net_power[optimum.days.index(day)] - archive.optimum(day).net_power
        rules_error = ruled.net_power[ruled.days.index(day)] - archive.rule_run(day).net_power
        same_energy.append(np.abs([dp_error, rules_error]).max() < _SAME_POWER)

    return pd.DataFrame(
        {
            "same": [sum(same_schedule), sum(same_energy)],
            "days": [len(same_schedule), len(same_energy)],
        },
        index=pd.Index(["schedules", "energies"], name="archived"),
    )
