"""Fit a panel's constants to measured dry temperatures, and compare with pvlib's models."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from pvlib_irrig._types import Floats
from pvlib_irrig.analysis.measured import Measured
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.model import UIS_PANEL, Model
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import PHYSICAL
from pvlib_irrig.physics.thermal import STC_IRRADIANCE, Flow, exact_step
from pvlib_irrig.weather.days import Weather

BASIC = ("convection_still", "convection_linear", "heat_capacity")
FITTABLE = (*BASIC, "absorptance", "clear_sky_irradiance", "emittance_front", "emittance_back")
CANDIDATES = {
    "basic": BASIC,
    "with absorptance": (*BASIC, "absorptance"),
    "with sky": (*BASIC, "clear_sky_irradiance"),
    "with both": (*BASIC, "absorptance", "clear_sky_irradiance"),
}
OPEN_RACK_NOCT = 45.0  # °C, pvlib's value for Fuentes's model of a free-standing module
MAX_FOLDS = 4
_RANGES = {constant.name: constant.metadata["range"] for constant in fields(Panel)}
_SAMPLES_PER_CONSTANT = 5
_DIFFERENCE_STEP = 1e-6  # as a share of a constant's range
_AT_LIMIT = 1e-4  # likewise


@dataclass(frozen=True)
class Fit:
    """A calibrated panel, and its error [K] on the days that it was fitted to.

    `at_limit` names those of the `free` constants that ended on a limit of their range. Such a
    value is no measurement: it stands in for something that the model lacks. `cross_validated`
    is the error on days left out of the fit, which `choose` supplies.
    """

    panel: Panel
    rmse: float
    free: tuple[str, ...]
    at_limit: tuple[str, ...]
    cross_validated: float = np.nan


def dry_temperature(weather: Weather, panel: Panel = UIS_PANEL) -> Floats:
    """The dry panel's temperature [°C] at each sample, under the physical protocol."""
    return _dry_temperatures(weather, [panel])[0]


def calibrate(measured: Measured, panel: Panel = UIS_PANEL, free: Sequence[str] = BASIC) -> Fit:
    """Fit the `free` constants of `panel` by least squares, to three significant digits.

    Where `convection_linear` is free, convection becomes a straight line in the wind: the default
    curvature belongs to the default slope, and would flatten a smaller one in a light breeze.
    """
    if not free or len(set(free)) < len(free) or not set(free) <= set(FITTABLE):
        raise InputError(f"free must name some of {', '.join(FITTABLE)}, each once, not {free!r}")
    if (count := measured.scored.sum()) < (needed := _SAMPLES_PER_CONSTANT * len(free)):
        raise InputError(f"{len(free)} constants need {needed} sunlit samples, not {count}")
    if "convection_linear" in free:
        panel = replace(panel, convection_quadratic=0.0)
    # A panel must absorb more than it turns into electricity.
    least = np.ceil(100 * panel.rated_power / (STC_IRRADIANCE * panel.area) + 1) / 100
    ranges = _RANGES | {"absorptance": (np.clip(least, _RANGES["absorptance"][0], 0.99), 1)}
    low, high = np.array([ranges[name] for name in free], dtype=float).T

    def panel_at(values: Floats) -> Panel:
        return replace(panel, **dict(zip(free, values.tolist(), strict=True)))

    def errors(*trials: Floats) -> Floats:
        return measured.errors(_dry_temperatures(measured.weather, list(map(panel_at, trials))))

    def jacobian(values: Floats) -> Floats:
        steps = _DIFFERENCE_STEP * (high - low) * np.where(2 * values < low + high, 1, -1)
        here, *moved = errors(values, *(values + np.diag(steps)))
        return np.transpose(moved - here) / steps

    start = np.clip([getattr(panel, name) for name in free], low, high)
    found = least_squares(
        lambda values: errors(values)[0], start, jacobian, (low, high), x_scale="jac", ftol=1e-7
    )
    best = np.array([float(f"{value:.3g}") for value in found.x])
    near = _AT_LIMIT * (high - low)  # the solver approaches a limit without reaching it
    best = np.select([best < low + near, best > high - near], [low, high], best)
    fitted = panel_at(best)
    limited = (best == low) | (best == high)
    return Fit(
        panel=fitted,
        rmse=measured.rmse(dry_temperature(measured.weather, fitted)),
        free=tuple(free),
        at_limit=tuple(name for name, flag in zip(free, limited, strict=True) if flag),
    )


def cross_validate(
    measured: Measured, panel: Panel = UIS_PANEL, free: Sequence[str] = BASIC
) -> float:
    """The RMSE [K] when each of up to four blocks of days is predicted by a fit to the others."""
    if len(measured) < 2:
        raise InputError("cross-validation needs at least two measured days")
    rows, predicted = np.arange(len(measured)), np.empty_like(measured.temp_module)
    for fold in np.array_split(rows, min(len(rows), MAX_FOLDS)):
        fit = calibrate(measured.take(np.delete(rows, fold)), panel, free)
        predicted[fold] = dry_temperature(measured.weather.take(fold), fit.panel)
    return measured.rmse(predicted)


def choose(measured: Measured, panel: Panel = UIS_PANEL) -> tuple[dict[str, Fit], str]:
    """A fit of each of `CANDIDATES`, and the name of the one that cross-validates best.

    Errors are compared to 0.01 K, and a tie goes to the simpler set. A candidate is left out if
    the samples are too few to cross-validate it; "basic" is always fitted.
    """
    fits = {}
    for name, free in CANDIDATES.items():
        try:
            error = cross_validate(measured, panel, free)
        except InputError:
            break
        fits[name] = replace(calibrate(measured, panel, free), cross_validated=error)
    fits = fits or {"basic": calibrate(measured, panel)}
    return fits, min(fits, key=lambda name: round(fits[name].cross_validated, 2))


def reference_temperatures(weather: Weather) -> dict[str, Floats]:
    """The module's temperature [°C] at each sample by three of pvlib's models, none of them fitted.

    Prilliman's is Faiman's, smoothed to give it thermal mass; it needs steps under 20 minutes,
    and is left out otherwise.
    """
    from pvlib import temperature  # slow to import

    index = pd.Timestamp(0) + pd.to_timedelta(weather.minutes, unit="min")
    models: dict[str, list[pd.Series]] = {"Fuentes": [], "Faiman": [], "Prilliman": []}
    for day in zip(weather.poa_global, weather.temp_air, weather.wind_speed, strict=True):
        sun, air, wind = (pd.Series(values, index) for values in day)
        models["Fuentes"].append(temperature.fuentes(sun, air, wind, OPEN_RACK_NOCT))
        models["Faiman"].append(steady := temperature.faiman(sun, air, wind))
        if weather.step_minutes < 20:
            models["Prilliman"].append(temperature.prilliman(steady, wind))
    return {name: np.array(days) for name, days in models.items() if days}


def _dry_temperatures(weather: Weather, panels: Sequence[Panel]) -> Floats:
    """(panels, days, samples). One pass steps all the panels, so a Jacobian costs about one run."""
    models = [Model(weather, panel) for panel in panels]
    heat = np.stack([model.heat[:, :, 0] for model in models], axis=2)
    per_watt = np.array([[PHYSICAL.kelvin_per_watt(panel)] for panel in panels])
    air = models[0].temp_air
    path = np.empty((len(heat) + 1, len(panels), len(weather)))
    path[0] = air[0]
    for step, terms in enumerate(heat):
        path[step + 1], _ = exact_step(Flow(terms), path[step], air[step], per_watt)  # type: ignore[arg-type]
    return path[:: weather.step_minutes].transpose(1, 2, 0)
