"""What a notebook's set-up cell says about the panel and the water."""

import math
import re
import warnings

from pvlib_irrig.physics.guards import ModelWarning, panel_cautions
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.water import Water, flow_warning
from pvlib_irrig.settings import Settings, study_notes


def heading(label: str, settings: Settings) -> str:
    """One line with the data set, the panel and the pump."""
    panel = settings.panel
    return (
        f"Data set: {label}. Panel: {panel.rated_power:g} W, {panel.area:g} m². "
        f"Pump: {panel.pump_power:g} W, {panel.pump_flow:g} L/min."
    )


def notes(settings: Settings) -> list[str]:
    """What a student should hear about the settings."""
    found = study_notes(settings)
    # The usual warning advises water that warms, but the lessons use ideal water in any case.
    usual = flow_warning(settings.panel, Water())
    if usual in found:
        found.remove(usual)
    if usual:
        found.append(_flow_note(settings.panel))
    return found


def do_not_repeat(panel: Panel) -> None:
    """Silence the warnings about the panel itself, which every simulation would give again."""
    for caution in panel_cautions(panel, Water()):
        warnings.filterwarnings("ignore", f".*{re.escape(caution)}", ModelWarning)


def _flow_note(panel: Panel) -> str:
    # The heat that water can carry grows with its flow, and the heat that it is given with 1 / R.
    published = Panel()
    enough = published.pump_flow * published.film_resistance / panel.film_resistance
    return (
        f"A flow of {panel.pump_flow:g} L/min cannot cool this panel as much as ideal water does, "
        "so the lessons overstate the gain. They need a flow of at least "
        f"{math.ceil(10 * enough) / 10:g} L/min (flow under [pump], in your settings file). If "
        "your pump gives less, rely on the appendix on water, where the water warms."
    )
