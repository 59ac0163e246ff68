"""What every way of running the model refuses, and what it warns of.

A public function checks once and warns once. The loops that tune a controller do neither.
"""

import sys
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.model import CANNOT_COOL, RUNAWAY_CELSIUS, UIS_PANEL
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.thermal import STC_IRRADIANCE, heat_flows, sky_temperature
from pvlib_irrig.physics.water import Water, flow_warning
from pvlib_irrig.weather.days import Weather

FROST_CELSIUS = 4.0  # in air as cold as this, water on the glass or in a pipe may freeze
_BEST_EFFICIENCY = 0.26  # a little above that of the best modules on sale


class ModelWarning(UserWarning):
    """The model gave a result that a real panel, pump or water would not give."""


def warn(cautions: Iterable[str]) -> None:
    """Warn whoever called the public function that calls this."""
    for text in cautions:
        warnings.warn(text, ModelWarning, stacklevel=3)


def show_plainly(occasion: Callable[[], object] = lambda: None) -> None:
    """From now on, show each `ModelWarning` once, without Python's file name and line of code.

    It is shown again when `occasion()` changes, such as with each run of a notebook's cell.
    """
    show_other, shown = warnings.showwarning, set()

    def show(message: Warning | str, category: type[Warning], *place: Any) -> None:
        if category is not ModelWarning:
            show_other(message, category, *place)
        elif (occasion(), str(message)) not in shown:
            shown.add((occasion(), str(message)))
            print(f"warning: {message}", file=sys.stderr)

    warnings.showwarning = show  # type: ignore[assignment]


def check_panel(weather: Weather | pd.DataFrame, panel: Panel) -> None:
    """Refuse a panel that would run away, dry or wet, in the strongest sun and the weakest wind."""
    if not isinstance(panel, Panel):
        raise InputError(f"panel must be a Panel, such as Panel.preset('uis'), not {panel!r:.60}")
    sun, air, wind = weather.poa_global.max(), weather.temp_air.max(), weather.wind_speed.min()
    flows = heat_flows(sun, air, wind, sky_temperature(sun, air, panel), panel)
    if flows.balance()(np.array(RUNAWAY_CELSIUS)).max() > 0:
        raise InputError(CANNOT_COOL)


def panel_cautions(panel: Panel, water: Water, pumps: bool = True) -> list[str]:
    """Sentences on a panel that is too good to be real and, if it `pumps`, on too small a flow."""
    cautions = []
    efficiency = panel.rated_power / (STC_IRRADIANCE * panel.area)
    if efficiency > _BEST_EFFICIENCY:
        cautions.append(
            f"A rated_power of {panel.rated_power:g} W on an area of {panel.area:g} m² makes the "
            f"panel {100 * efficiency:.0f} % efficient, which is more than any ordinary panel. "
            "Give its area too."
        )
    too_little_flow = flow_warning(panel, water)
    if pumps and too_little_flow:
        cautions.append(too_little_flow)
    return cautions


def plane_cautions(transposed_to: float | None, panel: Panel) -> list[str]:
    """A sentence on irradiance that was transposed to another tilt [°] than the panel's."""
    if transposed_to is None or transposed_to == panel.tilt:
        return []
    return [
        f"The irradiance was transposed to a tilt of {transposed_to:g}°, but the panel's tilt is "
        f"{panel.tilt:g}°. Read the weather again with tilt={panel.tilt:g} among its options, or "
        f"give the panel tilt={transposed_to:g}."
    ]


def wind_note(panel: Panel) -> str:
    """Sentences on a panel that has the publications' convection, or "" for any other."""
    terms = "convection_still", "convection_linear", "convection_quadratic"
    if any(getattr(panel, term) != getattr(UIS_PANEL, term) for term in terms):
        return ""
    return (
        "The panel has the publications' convection. With the wind of a weather station it runs "
        "too cold, and the gain can be many times too small. For such wind, believe the open_rack "
        'model: Panel.preset("open_rack"), or preset = "open_rack" under [panel] in the settings.'
    )


def frost_caution(how_much: str) -> str:
    """The sentences on pumping in frost, around one that says how much of it there was."""
    return (
        f"The pump runs in frost, with the air at or below {FROST_CELSIUS:g} °C. {how_much} "
        "The model's water never freezes, and a controller on a roof does not pump in frost."
    )
