"""From the published computation to the physical one, a change at a time."""

from dataclasses import replace
from typing import Any

import pandas as pd
from joblib import Parallel, delayed

from pvlib_irrig.control.controllers import Dry
from pvlib_irrig.control.dp import optimize
from pvlib_irrig.control.simulation import Controller, net_energy
from pvlib_irrig.lcs import Rules
from pvlib_irrig.physics.model import UIS_PANEL, Model
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import PHYSICAL, Protocol
from pvlib_irrig.thesis.protocols import THESIS
from pvlib_irrig.thesis.replay import AsPublished, held, pulsed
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
    """Net energy [Wh] by rung and day: `dry`, `optimum`, and the rules `held` and `pulsed`.

    The two ways to run the rules are one and the same while a step lasts ten minutes.
    """
    protocols = rung_protocols()
    tables = Parallel(n_jobs=n_jobs)(
        delayed(_energies)(weather, rules, panel, protocol) for protocol in protocols.values()
    )
    return pd.concat(tables, keys=list(protocols), names=["rung", "day"])


def _energies(weather: Weather, rules: Rules, panel: Panel, protocol: Protocol) -> pd.DataFrame:
    model = Model(weather, panel, protocol)
    controllers: dict[str, Controller] = {"held": held(rules), "pulsed": pulsed(rules)}
    if protocol.partial_step:
        controllers = {name: AsPublished(each) for name, each in controllers.items()}
    energies = {
        "dry": net_energy(model, Dry()),
        "optimum": optimize(weather, panel, protocol).energy,
    }
    energies |= {name: net_energy(model, each) for name, each in controllers.items()}
    return pd.DataFrame(energies, index=list(weather.numbers))
