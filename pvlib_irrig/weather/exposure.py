"""From the weather at the sensors to the weather at the panel: wind height and plane."""

import numpy as np
import pandas as pd

from pvlib_irrig._types import Floats
from pvlib_irrig.weather.reading.formats import Format
from pvlib_irrig.weather.reading.notes import Caution, Question
from pvlib_irrig.weather.reading.options import ReadOptions

ROUGHNESS = 0.03  # m; open, level ground, where weather stations stand
PANEL_HEIGHT = 2.0  # m
_ROWS_AT_ONCE = 200_000  # bounds the working memory


class _Transposed(str):
    """The note that says to which plane the irradiance was transposed."""


def wind_at_panel(
    speed: Floats, height: float | None, options: ReadOptions, notes: list[str]
) -> Floats:
    """Scale wind measured at `height` [m] by the logarithmic profile."""
    panel = options.panel_height or PANEL_HEIGHT
    if height is None:
        notes.append("Wind was taken as at the panel's height. If not, give --wind-height METRES.")
        return speed
    factor = np.log(panel / ROUGHNESS) / np.log(height / ROUGHNESS)
    if height != panel:
        notes.append(
            f"Wind at {height:g} m was brought to a panel height of {panel:g} m (× {factor:.3f}); "
            f"--panel-height METRES changes that."
        )
    return speed * factor


def irradiance_on_panel(
    sun: Floats, utc: Floats, site: Format, options: ReadOptions, notes: list[str]
) -> Floats:
    """Irradiance as it is or, on request, transposed from the horizontal at these UTC times [s]."""
    if not options.transpose:
        if site.is_in_plane:
            notes.append("The irradiance is in-plane, and that plane was taken for the panel's.")
        else:
            notes.append("Irradiance was taken as in-plane. If it is horizontal, give --transpose.")
        return sun
    if site.is_in_plane:
        text = "Check the plane: the irradiance is already in-plane, so it was not transposed."
        notes.append(Caution(f"{text} For a horizontal column, give --irradiance-column."))
        return sun
    lacking = []
    if site.latitude is None:
        lacking.append("--latitude DEGREES")
    if site.longitude is None:
        lacking.append("--longitude DEGREES")
    if np.isnan(utc).any():
        lacking.append("--timezone ZONE")
    if lacking or site.latitude is None:
        notes.append(Question(f"to transpose, the sun's place needs {' and '.join(lacking)}"))
        return sun
    from pvlib import irradiance, solarposition  # slow to import, and seldom needed

    to_equator = 180.0 if site.latitude >= 0 else 0.0
    azimuth = to_equator if options.azimuth is None else options.azimuth
    on_panel, lit = sun.copy(), np.flatnonzero(sun > 0)
    for first in range(0, len(lit), _ROWS_AT_ONCE):
        rows = lit[first : first + _ROWS_AT_ONCE]
        times = pd.DatetimeIndex(utc[rows].astype("M8[s]"), tz="UTC")
        position = solarposition.ephemeris(times, site.latitude, site.longitude)
        zenith, days = position["zenith"].to_numpy(), times.day_of_year.to_numpy()
        parts = irradiance.erbs(sun[rows], zenith, days)
        on_panel[rows] = irradiance.get_total_irradiance(
            options.tilt,
            azimuth,
            zenith,
            position["azimuth"].to_numpy(),
            dni=parts["dni"],
            ghi=sun[rows],
            dhi=parts["dhi"],
            dni_extra=irradiance.get_extra_radiation(days),
            model="haydavies",
        )["poa_global"]
    text = (
        f"Irradiance was transposed from the horizontal to a tilt of {options.tilt:g}° facing "
        f"{azimuth:g}°, at {site.latitude:g}° N, {site.longitude:g}° E (Erbs, then Hay-Davies)."
    )
    notes.append(_Transposed(text))
    return on_panel


def known_tilt(source: object, options: ReadOptions, notes: list[str]) -> float | None:
    """The tilt [°] to which a source's irradiance was transposed, now or before it was a frame."""
    if any(isinstance(note, _Transposed) for note in notes):
        return options.tilt
    if isinstance(source, pd.DataFrame):
        return source.attrs.get("transposed_to")
    return None


def at_panel(
    values: dict[str, Floats], utc: Floats, site: Format, options: ReadOptions, notes: list[str]
) -> dict[str, Floats]:
    """Each variable as it is at the panel, at these UTC times [s]."""
    values = dict(values)
    if "poa_global" in values:
        values["poa_global"] = irradiance_on_panel(values["poa_global"], utc, site, options, notes)
    if options.constant_wind is not None:
        values["wind_speed"] = np.full(len(utc), float(options.constant_wind))
        notes.append(f"Wind is a steady {options.constant_wind:g} m/s at the panel, as given.")
    elif "wind_speed" in values:
        values["wind_speed"] = wind_at_panel(values["wind_speed"], site.wind_height, options, notes)
    return values
