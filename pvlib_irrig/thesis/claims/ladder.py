"""From the published computation to the physical one, a change at a time."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from pvlib_irrig._types import Bools
from pvlib_irrig.control.controllers import Dry, Schedule
from pvlib_irrig.control.dp import optimize
from pvlib_irrig.control.simulation import net_energy, simulate
from pvlib_irrig.lcs import Rules
from pvlib_irrig.physics.model import UIS_PANEL, Model
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import PHYSICAL, Protocol
from pvlib_irrig.thesis.protocols import THESIS
from pvlib_irrig.thesis.replay import AsPublished, held
from pvlib_irrig.weather.days import Weather

# At each rung, these fields of the protocol take their physical values, and keep them.
RUNGS = {
    "As published": (),
    "Pump accounting": ("partial_step", "interpolate_policy"),
    "Time step": ("step_minutes", "step_seconds"),
    "Integrator": ("integrator", "report_at_start", "grid_limits"),
    "Sky temperature": ("sky", "kelvin"),
    "Ends of the day": ("first_temperature", "report_last_step"),
}


def rung_protocols() -> dict[str, Protocol]:
    """The protocol of each rung: the first is `thesis`, the last `physical`, but for the names."""
    protocols, protocol = {}, THESIS
    for rung, names in RUNGS.items():
        changes: dict[str, Any] = {name: getattr(PHYSICAL, name) for name in names}
        protocols[rung] = protocol = replace(protocol, name=rung, **changes)
    return protocols


def ladder(
    weather: Weather, rules: Rules, panel: Panel = UIS_PANEL, n_jobs: int | None = None
) -> pd.DataFrame:
    """The energies under each rung of `RUNGS`, from the published computation to the physical one.

    Parameters
    ----------
    weather : Weather
        The days.
    rules : Rules
        Rules of the thesis's design, which vote every ten minutes from the time and the weather.
    panel : Panel, optional
        By default, the authors'.
    n_jobs : int, optional
        The number of joblib workers. The result does not depend on it.

    Returns
    -------
    DataFrame
        Net energy [Wh] by rung and day: `dry`, `optimum`, and the rules `held` for ten minutes
        and `pulsed` for one. The last two are equal while a step lasts ten minutes.
    """
    protocols = rung_protocols()
    votes = simulate(weather, held(rules), panel, THESIS).pump  # the same at every rung
    tables = Parallel(n_jobs=n_jobs, prefer="threads")(
        delayed(_energies)(weather, votes, panel, protocol) for protocol in protocols.values()
    )
    return pd.concat(tables, keys=list(protocols), names=["rung", "day"])


def _energies(weather: Weather, votes: Bools, panel: Panel, protocol: Protocol) -> pd.DataFrame:
    model = Model(weather, panel, protocol)
    steps_a_vote = THESIS.step_minutes // protocol.step_minutes
    for_ten_minutes = votes.repeat(steps_a_vote, axis=1)
    for_one_step = for_ten_minutes & (np.arange(len(model.minutes)) % steps_a_vote == 0)
    energies = {
        "dry": net_energy(model, Dry()),
        "optimum": optimize(weather, panel, protocol).energy,
    }
    for name, pump in ("held", for_ten_minutes), ("pulsed", for_one_step):
        schedule = Schedule(pump, weather.numbers)
        energies[name] = net_energy(
            model, AsPublished(schedule) if protocol.partial_step else schedule
        )
    return pd.DataFrame(energies, index=list(weather.numbers))
